//! SVG panels, and the few shapes that they are made of.

mod barcode;
mod diagram;
mod legend;
mod scene;

use std::fmt::{self, Write};

use super::palette::{FAINT, INK};
use crate::text::xml_text;
pub(super) use barcode::barcode;
pub(super) use diagram::diagram;
pub(super) use legend::legend;
pub(super) use scene::Scene;

/// A panel's width and height, and the plot inside it.
pub(super) const PANEL: Spot = [344.0, 352.0];
pub(super) const PLOT: Plot = Plot { left: 58.0, top: 30.0, side: 276.0 };

pub(super) type Spot = [f64; 2];

/// The square inside a pair of axes.
#[derive(Clone, Copy)]
pub(super) struct Plot {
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
}

#[derive(Clone, Copy)]
pub(super) enum Anchor {
    Start,
    Middle,
    End,
}

/// Markup in the making. Users' text enters only through the methods that escape it.
#[derive(Default)]
pub(super) struct Svg(String);

/// Appends formatted markup.
macro_rules! add {
    ($svg:expr, $($format:tt)*) => { $svg.markup(format_args!($($format)*)) };
}
pub(super) use add;

impl Svg {
    pub fn markup(&mut self, markup: fmt::Arguments) {
        self.0.write_fmt(markup).expect("a string takes any text");
    }

    /// A whole image, on a white ground.
    pub fn finish(self, [width, height]: Spot, name: &str) -> String {
        format!(
            "<svg xmlns='http://www.w3.org/2000/svg' width='{width}' height='{height}' viewBox='0 0 {width} {height}' \
             font-family='DejaVu Sans, Verdana, sans-serif' aria-label='{}'>\n\
             <rect width='{width}' height='{height}' fill='#fff'/>\n{}</svg>\n",
            xml_text(name),
            self.0
        )
    }

    pub fn place(&mut self, [x, y]: Spot, part: Svg) {
        add!(self, "<g transform='translate({x} {y})'>\n{}</g>\n", part.0);
    }

    /// Text whose middle is at the height of the spot. Not every viewer knows `dominant-baseline`.
    pub fn text(&mut self, [x, y]: Spot, anchor: Anchor, size: f64, colour: &str, text: &str) {
        let (y, anchor, text) = (y + 0.36 * size, ["start", "middle", "end"][anchor as usize], xml_text(text));
        add!(self, "<text x='{x:.1}' y='{y:.1}' text-anchor='{anchor}' font-size='{size:.1}' fill='{colour}'>");
        add!(self, "{text}</text>\n");
    }

    pub fn line(&mut self, [x0, y0]: Spot, [x1, y1]: Spot, colour: &str, width: f64) {
        add!(self, "<path d='M{x0:.1} {y0:.1}L{x1:.1} {y1:.1}' stroke='{colour}' stroke-width='{width:.1}'/>\n");
    }

    pub fn disc(&mut self, [x, y]: Spot, radius: f64, colour: &str) {
        add!(self, "<circle cx='{x:.1}' cy='{y:.1}' r='{radius:.1}' fill='{colour}' stroke='{INK}' ");
        add!(self, "stroke-width='.7'/>\n");
    }

    /// The name of a panel, made smaller if it would not fit.
    pub fn heading(&mut self, plot: Plot, text: &str) {
        let size = (plot.side / text_width(text, 1.0)).min(14.0);
        self.text([plot.left, plot.top - 14.0], Anchor::Start, size, INK, text);
    }

    pub fn frame(&mut self, Plot { left, top, side }: Plot) {
        add!(self, "<path d='M{left} {top}h{side}v{side}h-{side}z' fill='none' stroke='{FAINT}' stroke-width='.8'/>\n");
    }

    /// Ticks at the given x, and a title.
    pub fn bottom_axis(&mut self, plot: Plot, title: &str, marks: &[(f64, String)]) {
        let y = plot.bottom();
        for (x, label) in marks {
            self.line([*x, y], [*x, y + 4.0], FAINT, 0.8);
            self.text([*x, y + 13.0], Anchor::Middle, 11.0, INK, label);
        }
        self.text([plot.centre()[0], y + 32.0], Anchor::Middle, 13.0, INK, title);
    }

    /// Ticks at the given y, and a title.
    pub fn left_axis(&mut self, plot: Plot, title: &str, marks: &[(f64, String)]) {
        for (y, label) in marks {
            self.line([plot.left - 4.0, *y], [plot.left, *y], FAINT, 0.8);
            self.text([plot.left - 6.0, *y], Anchor::End, 11.0, INK, label);
        }
        let widest = marks.iter().map(|(_, label)| text_width(label, 11.0)).fold(0.0, f64::max);
        let x = (plot.left - widest - 18.0).max(7.0);
        add!(self, "<g transform='translate({x:.1} {}) rotate(-90)'>", plot.centre()[1]);
        self.text([0.0, 0.0], Anchor::Middle, 13.0, INK, title);
        add!(self, "</g>\n");
    }
}

/// An estimate, since the reader's font is not known.
pub(super) fn text_width(text: &str, size: f64) -> f64 {
    size * text.chars().map(|c| if c.is_ascii_lowercase() || c == ' ' { 0.54 } else { 0.68 }).sum::<f64>()
}
