//! Markup in the making, which knows where its text lies.

use std::fmt::{self, Write};

use crate::base::text::xml_text;
use crate::output::report::font::{self, LINE};
use crate::output::report::palette::{GROUND, INK};

pub(in crate::output::report) type Spot = [f64; 2];
/// Left, top, right and bottom.
pub(super) type Area = [f64; 4];

/// How a label is set. Its spot is at the middle of its height.
#[derive(Clone, Copy)]
pub(in crate::output::report) struct Text<'a> {
    pub size: f64,
    pub colour: &'a str,
    /// Whether the spot is at the label's start, and not at its middle.
    pub starts: bool,
    pub upright: bool,
}

impl Text<'_> {
    pub const fn centred(size: f64) -> Self {
        Self { size, colour: INK, starts: false, upright: false }
    }

    pub const fn starting(size: f64) -> Self {
        Self { starts: true, ..Self::centred(size) }
    }

    /// The same, made smaller if `text` would be longer than `room`.
    pub fn fitting(self, text: &str, room: f64) -> Self {
        Self { size: self.size.min((10.0 * room / font::width(text, 1.0)).floor() / 10.0), ..self }
    }

    /// From the top of the first line to the bottom of the last.
    pub(super) fn height(self, text: &str) -> f64 {
        LINE * self.size * text.lines().count().max(1) as f64
    }

    pub(super) fn area(self, text: &str, [x, y]: Spot) -> Area {
        let (long, thick) = (font::width(text, self.size) / 2.0, self.height(text) / 2.0);
        let x = if self.starts { x + long } else { x };
        // Some room at the ends keeps two labels from reading as one.
        let [dx, dy] = if self.upright { [thick, long + 1.5] } else { [long + 1.5, thick] };
        [x - dx, y - dy, x + dx, y + dy]
    }
}

/// One line of text, on a baseline through the origin. The origin is at its start, or else at its middle.
pub(in crate::output::report) struct Line {
    pub text: String,
    pub size: f64,
    pub starts: bool,
    /// The attributes that place and colour it.
    pub attributes: String,
}

impl Line {
    fn element(&self) -> String {
        let (Self { text, size, attributes, .. }, anchor) = (self, if self.starts { "start" } else { "middle" });
        format!("<text {attributes} text-anchor='{anchor}' font-size='{size}'>{}</text>\n", xml_text(text))
    }
}

/// A panel. Users' text enters only through the methods that escape it.
pub(in crate::output::report) struct Svg {
    pub size: Spot,
    markup: String,
    /// Each with its offset in the markup. They are written last, since a PNG needs them as outlines.
    lines: Vec<(usize, Line)>,
    taken: Vec<Area>,
}

/// Appends formatted markup.
macro_rules! add {
    ($svg:expr, $($format:tt)*) => { $svg.markup(format_args!($($format)*)) };
}
pub(in crate::output::report) use add;

impl Svg {
    pub fn new(size: Spot) -> Self {
        Self { size, markup: String::new(), lines: Vec::new(), taken: Vec::new() }
    }

    pub fn markup(&mut self, markup: fmt::Arguments) {
        self.markup.write_fmt(markup).expect("a string takes any text");
    }

    /// A whole image, on a white ground.
    pub fn finish(self, name: &str) -> String {
        self.lettered(name, &Line::element)
    }

    /// The same, with the markup that `letter` gives for each line of text.
    pub fn lettered(&self, name: &str, letter: &dyn Fn(&Line) -> String) -> String {
        let (mut body, mut written) = (String::new(), 0);
        for (offset, line) in &self.lines {
            body += &self.markup[std::mem::replace(&mut written, *offset)..*offset];
            body += &letter(line);
        }
        body += &self.markup[written..];
        let [width, height] = self.size.map(f64::ceil);
        format!(
            "<svg xmlns='http://www.w3.org/2000/svg' width='{width}' height='{height}' viewBox='0 0 {width} {height}' \
             font-family='DejaVu Sans, Verdana, sans-serif' text-rendering='geometricPrecision' aria-label='{}'>\n\
             <rect width='{width}' height='{height}' fill='{GROUND}'/>\n{body}</svg>\n",
            xml_text(name)
        )
    }

    /// Every line that is written.
    #[cfg(feature = "png")]
    pub fn texts(&self) -> impl Iterator<Item = &str> {
        self.lines.iter().map(|(_, line)| &*line.text)
    }

    /// Puts another panel on this one, which grows to hold it.
    pub fn place(&mut self, [x, y]: Spot, part: Svg) {
        self.size = [self.size[0].max(x + part.size[0]), self.size[1].max(y + part.size[1])];
        add!(self, "<g transform='translate({x:.1} {y:.1})'>\n");
        self.lines.extend(part.lines.into_iter().map(|(offset, line)| (self.markup.len() + offset, line)));
        add!(self, "{}</g>\n", part.markup);
    }

    /// Text that has its own place. Not every viewer knows `dominant-baseline`.
    pub fn text(&mut self, text: &str, spot @ [x, y]: Spot, style: Text) {
        self.taken.push(style.area(text, spot));
        let (Text { size, colour, starts, .. }, turn) = (style, if style.upright { "rotate(-90) " } else { "" });
        for (index, line) in text.lines().enumerate() {
            let down = size * (0.35 + LINE * (index as f64 + 0.5)) - style.height(text) / 2.0;
            let attributes =
                format!("transform='translate({x:.1} {y:.1}) {turn}translate(0 {down:.1})' fill='{colour}'");
            self.lines.push((self.markup.len(), Line { text: line.to_owned(), size, starts, attributes }));
        }
    }

    /// Whether some text would stay on the panel and meet no other.
    pub(super) fn is_free(&self, text: &str, spot: Spot, style: Text) -> bool {
        let [left, top, right, bottom] = style.area(text, spot);
        let inside = left >= 0.0 && top >= 0.0 && right <= self.size[0] && bottom <= self.size[1];
        inside && self.taken.iter().all(|t| t[2] <= left || right <= t[0] || t[3] <= top || bottom <= t[1])
    }

    /// Text that is written only if its place is free. Says whether it was.
    pub fn label(&mut self, text: &str, spot: Spot, style: Text) -> bool {
        let free = self.is_free(text, spot, style);
        if free {
            self.text(text, spot, style);
        }
        free
    }

    /// Keeps labels off an area.
    pub(super) fn reserve(&mut self, area: Area) {
        self.taken.push(area);
    }

    /// Adds a paragraph below everything else, `indent` from the left.
    pub fn append(&mut self, paragraph: &str, indent: f64, style: Text) {
        for line in font::wrapped(&paragraph.replace(char::is_control, " "), style.size, self.size[0] - indent - 8.0) {
            self.size[1] += 1.4 * style.size;
            self.text(&line, [indent, self.size[1] - 0.7 * style.size], style);
        }
    }

    pub fn line(&mut self, [x0, y0]: Spot, [x1, y1]: Spot, colour: &str, width: f64) {
        add!(self, "<path d='M{x0:.1} {y0:.1}L{x1:.1} {y1:.1}' stroke='{colour}' stroke-width='{width:.1}'/>\n");
    }

    pub fn disc(&mut self, [x, y]: Spot, radius: f64, colour: &str) {
        add!(self, "<circle cx='{x:.1}' cy='{y:.1}' r='{radius:.1}' fill='{colour}' stroke='{INK}' ");
        add!(self, "stroke-width='.7'/>\n");
    }
}
