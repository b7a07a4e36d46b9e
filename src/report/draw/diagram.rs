//! The persistence diagram.

use super::{Anchor, PLOT, Spot, Svg, add, text_width};
use crate::report::bars::Stack;
use crate::report::palette::{self, FAINT, INK, RULE, WASH};
use crate::report::study::Entry;
use crate::report::ticks::Ticks;
use crate::report::words::homology;

/// Places filtration values along a side of the plot, with room at the end for infinity.
#[derive(Clone, Copy)]
pub(super) struct Ruler {
    pub top: f64,
}

impl Ruler {
    fn along(self, value: f64) -> f64 {
        PLOT.side * if value.is_finite() { 0.045 + 0.835 * (value / self.top) } else { 0.95 }
    }

    pub fn x(self, value: f64) -> f64 {
        PLOT.left + self.along(value)
    }

    fn y(self, value: f64) -> f64 {
        PLOT.bottom() - self.along(value)
    }

    /// The title and ticks of an axis, placed by `place`, and with the label of infinity if it is `endless`.
    pub fn ticks(self, name: &str, place: fn(Self, f64) -> f64, endless: bool) -> (String, Vec<(f64, String)>) {
        let ticks = Ticks::new(self.top / 2.0, self.top / 2.0);
        let mark = |(at, label): &(f64, String)| (place(self, self.top * at.midpoint(1.0).min(1.0)), label.clone());
        let infinity = endless.then(|| (place(self, f64::INFINITY), "∞".to_owned()));
        (ticks.title(name), ticks.marks.iter().map(mark).chain(infinity).collect())
    }

    /// An empty path, with the measures by which a page shapes it to show the current step.
    pub fn cursor(self, svg: &mut Svg) {
        let (x0, x1, y0, y1) = (self.x(0.0), self.x(self.top), self.y(0.0), self.y(self.top));
        add!(svg, "<path class='cursor' d='M0 0' data-ruler='{x0:.1} {x1:.1} {y0:.1} {y1:.1} ");
        add!(svg, "{} {} {}'/>\n", PLOT.left, PLOT.top, PLOT.bottom());
    }
}

pub(in crate::report) fn diagram(entry: &Entry) -> Svg {
    let (mut svg, ruler, bars) = (Svg::default(), Ruler { top: entry.top }, &entry.bars);
    let (left, right, top, bottom) = (PLOT.left, PLOT.right(), PLOT.top, PLOT.bottom());
    svg.heading(PLOT, &(entry.title() + if entry.run.is_complete() { "" } else { ", stopped early" }));
    add!(svg, "<path d='M{left} {bottom}H{right}V{top}z' fill='{WASH}'/>\n");
    ruler.cursor(&mut svg);
    svg.line([left, bottom], [right, top], RULE, 0.8);
    let endless = ruler.y(f64::INFINITY);
    add!(svg, "<path d='M{left} {endless:.1}H{right}' stroke='{FAINT}' stroke-width='.8' stroke-dasharray='4 3'/>\n");
    svg.frame(PLOT);
    let (title, marks) = ruler.ticks("birth", Ruler::x, false);
    svg.bottom_axis(PLOT, &title, &marks);
    let (title, marks) = ruler.ticks("death", Ruler::y, true);
    svg.left_axis(PLOT, &title, &marks);

    let spots: Vec<Spot> = bars.stacks.iter().map(|s| [ruler.x(s.bar.birth()), ruler.y(s.bar.death())]).collect();
    for dimension in 0..bars.totals.len() {
        // The longest go last, to lie on top.
        let stacks: Vec<_> = bars.of_dimension(dimension).collect();
        let single = if stacks.len() > 50 { 2.5 } else { 3.2 };
        for &(index, stack) in stacks.iter().rev() {
            add!(svg, "<g class='bar' data-bar='{index}'><title>{}</title>", stack.name());
            let radius = single + libm::log10(stack.count as f64).min(2.0);
            mark(&mut svg, dimension, spots[index], radius);
            add!(svg, "</g>\n");
        }
    }
    counts(&mut svg, &bars.stacks, &spots);
    key(&mut svg, entry);
    if bars.stacks.is_empty() {
        svg.text([left + 0.3 * PLOT.side, top + 0.3 * PLOT.side], Anchor::Middle, 13.0, FAINT, "no bars");
    }
    svg
}

/// Dimensions differ in shape too, for print without colour.
fn mark(svg: &mut Svg, dimension: usize, [x, y]: Spot, r: f64) {
    let (long, side) = (1.35 * r, 1.8 * r);
    match dimension % 3 {
        0 => add!(svg, "<circle cx='{x:.1}' cy='{y:.1}' r='{r:.1}'"),
        1 => {
            add!(svg, "<path d='M{x:.1} {:.1}l{long:.1} {long:.1}-{long:.1} {long:.1}-{long:.1}-{long:.1}z'", y - long)
        }
        _ => add!(svg, "<path d='M{:.1} {:.1}h{side:.1}v{side:.1}h-{side:.1}z'", x - side / 2.0, y - side / 2.0),
    }
    let colour = palette::of_dimension(dimension);
    add!(svg, " fill='{colour}' fill-opacity='.65' stroke='{colour}' stroke-width='.7'/>");
}

/// Writes the count beside each repeated bar, where it would cover no mark and no other count. The crowded
/// column at birth 0 gets a second rank of counts, on leader lines.
fn counts(svg: &mut Svg, stacks: &[Stack], spots: &[Spot]) {
    let mut taken: Vec<[f64; 4]> = spots.iter().map(|[x, y]| [x - 3.0, y - 3.0, x + 3.0, y + 3.0]).collect();
    for (stack, &[x, y]) in stacks.iter().zip(spots).filter(|(stack, _)| stack.count > 1) {
        let text = stack.times();
        let width = text_width(&text, 9.0);
        // The dashed line would strike out the count of an endless bar.
        let y = if stack.bar.death().is_finite() { y } else { y - 7.0 };
        let free = |&[left, top, right, bottom]: &[f64; 4]| {
            (PLOT.left < left && right < PLOT.right())
                && taken.iter().all(|t| t[2] < left || right < t[0] || t[3] < top || bottom < t[1])
        };
        let places = [x + 7.0, x - 7.0 - width, x + 31.0].map(|left| [left, y - 4.0, left + width, y + 4.0]);
        if let Some(place) = places.into_iter().take(if stack.bar.birth() == 0.0 { 3 } else { 2 }).find(free) {
            svg.text([place[0], y], Anchor::Start, 9.0, palette::of_dimension(stack.dimension), &text);
            if place[0] > x + 8.0 {
                add!(svg, "<path d='M{:.1} {y:.1}h24' stroke='{RULE}' stroke-width='.4'/>\n", x + 6.0);
            }
            taken.push(place);
        }
    }
}

/// Below the diagonal, where no bar can be.
fn key(svg: &mut Svg, entry: &Entry) {
    let bars = &entry.bars;
    let line = |dimension| format!("{}: {}", homology(dimension), bars.tally(dimension, usize::MAX));
    let lines: Vec<String> = (0..bars.totals.len()).map(line).collect();
    let x = PLOT.right() - 10.0 - lines.iter().map(|line| text_width(line, 11.0)).fold(0.0, f64::max);
    for (dimension, line) in lines.iter().enumerate() {
        let y = PLOT.bottom() + 3.0 - 17.0 * (lines.len() - dimension) as f64;
        mark(svg, dimension, [x - 10.0, y], 3.2);
        svg.text([x, y], Anchor::Start, 11.0, INK, line);
    }
}
