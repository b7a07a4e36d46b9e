//! Plots and their axes. `axes.js` does the same in the pages.

use super::svg::{Spot, Svg, Text, add};
use crate::output::report::font;
use crate::output::report::palette::FAINT;

/// A panel's width and height, and the plot inside it.
pub(in crate::output::report) const PANEL: Spot = [350.0, 352.0];
pub(in crate::output::report) const PLOT: Plot = Plot { left: 64.0, top: 30.0, side: 276.0 };

pub(super) const TICK: Text = Text::centred(11.0);
const TITLE: Text = Text::centred(13.0);
/// A title that would be smaller goes on two lines of this size.
const SMALL: Text = Text::centred(10.0);
/// The ems of a title that found no place at its full length.
const BRIEF: f64 = 28.0;
/// From an axis to its ticks' labels, and from those to its title.
const GAPS: [f64; 2] = [7.0, 3.5];

/// The square inside a pair of axes.
#[derive(Clone, Copy)]
pub(in crate::output::report) struct Plot {
    pub left: f64,
    pub top: f64,
    pub side: f64,
}

impl Plot {
    pub fn right(self) -> f64 {
        self.left + self.side
    }

    pub fn bottom(self) -> f64 {
        self.top + self.side
    }

    pub fn centre(self) -> Spot {
        [self.left + self.side / 2.0, self.top + self.side / 2.0]
    }

    /// The same, made smaller if its left axis has no room for these labels and its title.
    pub fn beside(self, title: &str, marks: &[(f64, String)]) -> Self {
        let (title, style) = fitted(title, 0.85 * self.side, self.side);
        let needed = widest(marks.iter().map(|(_, label)| label)) + GAPS[0] + GAPS[1] + style.height(&title) + 2.0;
        let more = (needed - self.left).max(0.0).ceil();
        Self { left: self.left + more, side: self.side - more, ..self }
    }

    /// The name of the panel.
    pub fn heading(self, svg: &mut Svg, text: &str) {
        svg.text(text, [self.left, self.top - 15.0], Text::starting(14.0).fitting(text, self.side));
    }

    /// The frame, with ticks at the given x below it, and at the given y on its left.
    pub fn frame(self, svg: &mut Svg, across: (String, Vec<(f64, String)>), up: Option<(String, Vec<(f64, String)>)>) {
        let (Self { left, top, side }, right, bottom) = (self, self.right(), self.bottom());
        add!(svg, "<path d='M{left} {top}h{side}v{side}h-{side}z' fill='none' stroke='{FAINT}' stroke-width='.8'/>\n");
        let marks = across.1.into_iter().map(|(x, label)| ([x, bottom], label)).collect();
        let ends = [[left, bottom], [right, bottom]];
        let mut axes = vec![Axis { title: across.0, marks, ends, outward: [0.0, 1.0], upright: false }];
        if let Some((title, marks)) = up {
            let marks = marks.into_iter().map(|(y, label)| ([left, y], label)).collect();
            axes.push(Axis { title, marks, ends: [[left, bottom], [left, top]], outward: [-1.0, 0.0], upright: true });
        }
        draw(svg, &axes, side);
    }
}

pub(super) struct Axis {
    pub title: String,
    /// Evenly spaced along the axis.
    pub marks: Vec<(Spot, String)>,
    pub ends: [Spot; 2],
    /// The unit normal on the side of the labels.
    pub outward: Spot,
    pub upright: bool,
}

fn widest<'a>(labels: impl Iterator<Item = &'a String>) -> f64 {
    labels.map(|label| font::width(label, TICK.size)).fold(0.0, f64::max)
}

/// A title on one line no longer than `length`, or else on two that are no longer than `room`.
fn fitted(title: &str, length: f64, room: f64) -> (String, Text<'static>) {
    if font::width(title, SMALL.size) <= length {
        return (title.to_owned(), TITLE.fitting(title, length));
    }
    let lines = font::halved(title);
    let style = SMALL.fitting(&lines, room);
    (lines, style)
}

/// Ticks take their places first. Each title, no longer than `room`, then takes the nearest that is free.
pub(super) fn draw(svg: &mut Svg, axes: &[Axis], room: f64) {
    axes.iter().for_each(|axis| axis.ticks(svg));
    for axis in axes {
        _ = axis.title(svg, &axis.title, room) || axis.title(svg, &font::shortened(&[&axis.title], BRIEF)[0], room);
    }
}

impl Axis {
    fn beyond(&self, spot: Spot, distance: f64) -> Spot {
        [0, 1].map(|i| spot[i] + distance * self.outward[i])
    }

    /// How far a tick's label reaches along the normal.
    fn depth(&self, label: &str) -> f64 {
        self.outward[0].abs() * font::width(label, TICK.size) + self.outward[1].abs() * TICK.size
    }

    /// Whether it found a place.
    fn title(&self, svg: &mut Svg, title: &str, room: f64) -> bool {
        // In a solid, a title much longer than its axis would seem to belong to another.
        let length = if self.upright { room } else { (self.ends[1][0] - self.ends[0][0]).abs().max(room / 2.0) };
        let (title, style) = fitted(title, length.min(room), room);
        let style = Text { upright: self.upright, ..style };
        let deepest = self.marks.iter().map(|(_, label)| self.depth(label)).fold(0.0, f64::max);
        let middle = [0, 1].map(|i| self.ends[0][i].midpoint(self.ends[1][i]));
        let mut spot = self.beyond(middle, GAPS[0] + deepest + GAPS[1] + style.height(&title) / 2.0);
        let [_, _, right, bottom] = style.area(&title, [0.0; 2]).map(|end| end + 0.1);
        // A long title keeps clear of the other axes by ending beside its own.
        if self.upright {
            spot[1] = spot[1].min(self.ends[0][1].max(self.ends[1][1]) - bottom);
        } else {
            spot[0] += (3.0 * self.outward[0]).clamp(-1.0, 1.0) * right;
        }
        let [x, y] = [spot[0].min(svg.size[0] - right).max(right), spot[1].min(svg.size[1] - bottom).max(bottom)];
        if svg.label(&title, [x, y], style) {
            return true;
        }
        // Moving outward costs least.
        let steps = || (-30..=30).map(|step| 4.0 * f64::from(step));
        let cost = |[dx, dy]: Spot| libm::hypot(dx, dy) - 0.8 * (dx * self.outward[0] + dy * self.outward[1]);
        let mut shifts: Vec<Spot> = steps().flat_map(|dx| steps().map(move |dy| [dx, dy])).collect();
        shifts.sort_by_cached_key(|&shift| cost(shift).to_bits());
        shifts.iter().any(|[dx, dy]| svg.label(&title, [x + dx, y + dy], style))
    }

    /// Labels that have no room are thinned evenly.
    fn ticks(&self, svg: &mut Svg) {
        svg.line(self.ends[0], self.ends[1], FAINT, 0.8);
        let needed = [widest(self.marks.iter().map(|(_, label)| label)) + 7.0, 1.3 * TICK.size];
        let stride = match &self.marks[..] {
            [(a, _), (b, _), ..] => f64::min(needed[0] / (b[0] - a[0]).abs(), needed[1] / (b[1] - a[1]).abs()),
            _ => 1.0,
        };
        let zero = self.marks.iter().position(|(_, label)| label == "0").unwrap_or(0);
        for (index, (spot, label)) in self.marks.iter().enumerate() {
            svg.line(*spot, self.beyond(*spot, 4.0), FAINT, 0.8);
            if index.abs_diff(zero).is_multiple_of(stride.ceil() as usize) {
                svg.label(label, self.beyond(*spot, GAPS[0] + self.depth(label) / 2.0), TICK);
            }
        }
    }
}
