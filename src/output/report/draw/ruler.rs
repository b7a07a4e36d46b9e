//! Filtration values along the sides of a plot, with room at the end for bars that end far off or not at all.

use super::axes::{PLOT, TICK};
use super::svg::{Spot, Svg, add};
use crate::output::report::chart::Chart;
use crate::output::report::font;
use crate::output::report::palette::FAINT;
use crate::output::report::ticks::Ticks;

#[derive(Clone, Copy)]
pub(super) struct Ruler {
    low: f64,
    top: f64,
    complete: bool,
    reaches_far: bool,
}

impl Ruler {
    pub fn new(chart: &Chart) -> Self {
        Self { low: chart.low, top: chart.top, complete: chart.run.is_complete(), reaches_far: chart.reaches_far() }
    }

    fn half(self) -> f64 {
        self.top.midpoint(-self.low)
    }

    fn along(self, value: f64) -> f64 {
        let (share, span) = (value.midpoint(-self.low) / self.half(), if self.reaches_far { 0.74 } else { 0.835 });
        PLOT.side
            * match value {
                f64::INFINITY => 0.95,
                _ if self.reaches_far && share > 1.0 + 1e-9 => 0.87,
                _ => 0.045 + span * share,
            }
    }

    pub fn x(self, value: f64) -> f64 {
        PLOT.left + self.along(value)
    }

    pub fn y(self, value: f64) -> f64 {
        PLOT.bottom() - self.along(value)
    }

    /// The title and ticks of an axis, placed by `place`.
    pub fn ticks(self, name: &str, place: fn(Self, f64) -> f64) -> (String, Vec<(f64, String)>) {
        let middle = self.low.midpoint(self.top);
        let ticks = Ticks::new(middle, self.half());
        let mark =
            |(at, label): &(f64, String)| (place(self, middle + self.half() * at.clamp(-1.0, 1.0)), label.clone());
        (ticks.title(name), ticks.marks.iter().map(mark).collect())
    }

    /// The dashed lines of the bars that end beyond the ticks, across the plot or down it, and their labels.
    pub fn beyond(self, svg: &mut Svg, across: bool) {
        self.line(svg, across, f64::INFINITY, if self.complete { "∞" } else { "cut" });
        if self.reaches_far {
            self.line(svg, across, f64::MAX, "far");
        }
    }

    fn line(self, svg: &mut Svg, across: bool, value: f64, label: &str) {
        let (x, y) = (self.x(value), self.y(value));
        let (path, spot): (String, Spot) = match across {
            true => {
                let middle = PLOT.left - 7.0 - font::width(label, TICK.size) / 2.0;
                (format!("M{} {y:.1}H{}", PLOT.left, PLOT.right()), [middle, y])
            }
            false => (format!("M{x:.1} {}V{}", PLOT.top, PLOT.bottom()), [x, PLOT.bottom() + 12.5]),
        };
        add!(svg, "<path d='{path}' stroke='{FAINT}' stroke-width='.8' stroke-dasharray='4 3'/>\n");
        svg.text(label, spot, TICK);
    }

    /// An empty path, with the measures by which a page shapes it to show the current step.
    pub fn cursor(self, svg: &mut Svg) {
        let (x0, x1, y0, y1) = (self.x(self.low), self.x(self.top), self.y(self.low), self.y(self.top));
        add!(svg, "<path class='cursor' d='M0 0' data-ruler='{x0:.1} {x1:.1} {y0:.1} {y1:.1} ");
        add!(svg, "{} {} {}'/>\n", PLOT.left, PLOT.top, PLOT.bottom());
    }
}
