//! What colours and sizes mean.

use super::svg::{Svg, Text, add};
use crate::output::report::colouring::Colouring;
use crate::output::report::font;
use crate::output::report::palette::{self, FAINT, GROUND, RAMP};
use crate::output::report::words::count;

const HEADING: Text = Text::starting(13.0);
const ENTRY: Text = Text::starting(11.0);

/// A panel just large enough for a colouring, and for `sizes`: the radius of a node and its rows.
pub(in crate::output::report) fn legend(colouring: &Colouring, sizes: &[(f64, usize)]) -> Svg {
    let mut svg = Svg::new([0.0; 2]);
    let write = |svg: &mut Svg, text: &str, x: f64, y: f64, style: Text| {
        svg.size = [svg.size[0].max(x + font::width(text, style.size) + 12.0), y + 16.0];
        svg.text(text, [x, y], style);
    };
    let mut y = 10.0;
    for line in font::wrapped(&colouring.name, HEADING.size, 220.0) {
        write(&mut svg, &line, 0.0, y, HEADING);
        y += 16.0;
    }
    y += 6.0;
    if let Some(labels) = &colouring.ramp {
        add!(svg, "<linearGradient id='ramp' x1='0' y1='1' x2='0' y2='0'>");
        for share in (0..RAMP.len()).map(|stop| stop as f64 / (RAMP.len() - 1) as f64) {
            add!(svg, "<stop offset='{share}' stop-color='{}'/>", palette::ramp(share));
        }
        add!(svg, "</linearGradient>\n<rect x='6' y='{y}' width='14' height='140' fill='url(#ramp)'/>\n");
        for label in labels.iter().rev() {
            svg.line([20.0, y], [24.0, y], FAINT, 0.8);
            write(&mut svg, label, 28.0, y, ENTRY);
            y += 70.0;
        }
        y -= 46.0;
    }
    for (colour, label) in &colouring.swatches {
        svg.disc([13.0, y], 6.0, colour);
        write(&mut svg, label, 28.0, y, ENTRY);
        y += 19.0;
    }
    if !sizes.is_empty() {
        y += 16.0;
        write(&mut svg, "rows", 0.0, y, HEADING);
    }
    for &(radius, rows) in sizes {
        y += 27.0;
        svg.disc([13.5, y], radius, GROUND);
        write(&mut svg, &count(rows), 34.0, y, ENTRY);
    }
    svg
}

/// Adds rows of coloured dots with their short labels below a panel, `indent` from its left.
pub(in crate::output::report) fn key<'a>(
    svg: &mut Svg,
    indent: f64,
    entries: impl Iterator<Item = (&'a str, &'a str)>,
) {
    let mut x = f64::INFINITY;
    for (colour, label) in entries {
        let width = 24.0 + font::width(label, ENTRY.size);
        if x + width > svg.size[0] {
            (x, svg.size[1]) = (indent, svg.size[1] + 16.0);
        }
        svg.disc([x + 4.5, svg.size[1] - 8.0], 4.5, colour);
        svg.text(label, [x + 13.0, svg.size[1] - 8.0], ENTRY);
        x += width;
    }
}
