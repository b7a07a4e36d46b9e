//! What the colours, sizes and widths of a mapper graph mean.

use super::{Anchor, Svg, add, text_width};
use crate::report::graph::{Colouring, Drawing};
use crate::report::palette::{self, FAINT, INK, RAMP};
use crate::report::words::{clipped, count};

/// The legend, and its width.
pub(in crate::report) fn legend(drawing: &Drawing, colouring: &Colouring) -> (Svg, f64) {
    let mut svg = Svg::default();
    svg.text([0.0, 0.0], Anchor::Start, 13.0, INK, &clipped(&colouring.name, 20));
    let mut y = 22.0;
    if let Some(labels) = &colouring.ramp {
        add!(svg, "<linearGradient id='ramp' x1='0' y1='1' x2='0' y2='0'>");
        for share in (0..RAMP.len()).map(|stop| stop as f64 / (RAMP.len() - 1) as f64) {
            add!(svg, "<stop offset='{share}' stop-color='{}'/>", palette::ramp(share));
        }
        add!(svg, "</linearGradient>\n<rect x='6' y='{y}' width='14' height='140' fill='url(#ramp)'/>\n");
        for label in labels.iter().rev() {
            svg.line([20.0, y], [24.0, y], FAINT, 0.8);
            svg.text([28.0, y], Anchor::Start, 11.0, INK, label);
            y += 70.0;
        }
        y -= 46.0;
    }
    for (colour, label) in &colouring.swatches {
        svg.disc([13.0, y], 6.0, colour);
        svg.text([28.0, y], Anchor::Start, 11.0, INK, &clipped(label, 20));
        y += 19.0;
    }
    y += 16.0;
    svg.text([0.0, y], Anchor::Start, 13.0, INK, "rows");
    for rows in drawing.sizes() {
        y += 27.0;
        svg.disc([13.5, y], drawing.radius(rows), "#fff");
        svg.text([34.0, y], Anchor::Start, 11.0, INK, &count(rows));
    }
    let labels = colouring.ramp.iter().flatten().chain(colouring.swatches.iter().map(|(_, label)| label));
    let widths = labels.chain([&colouring.name]).map(|label| text_width(&clipped(label, 20), 13.0));
    (svg, 44.0 + widths.fold(56.0, f64::max).ceil())
}
