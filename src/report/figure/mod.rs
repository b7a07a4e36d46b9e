//! Figures: panels laid out on one white SVG.

mod diagrams;
mod mapper;

use super::draw::{Anchor, Spot, Svg, text_width};
use super::palette::FAINT;
pub(super) use diagrams::diagrams;
pub(super) use mapper::mapper;

/// The most points drawn. More would only fill the panel with ink, and slow down a PDF viewer.
const POINTS: usize = 12_000;

/// Ends a figure with a line of small print.
fn captioned(mut svg: Svg, [width, height]: Spot, caption: &str) -> String {
    let size = ((width - 32.0) / text_width(caption, 1.0)).min(11.0);
    svg.text([width / 2.0, height + 10.0], Anchor::Middle, size, FAINT, caption);
    svg.finish([width, height + 26.0], caption)
}
