//! SVG panels, and the few shapes that they are made of.

mod axes;
mod barcode;
mod diagram;
mod legend;
mod ruler;
mod scene;
mod svg;

pub(super) use axes::{PANEL, PLOT, Plot};
pub(super) use barcode::barcode;
pub(super) use diagram::diagram;
pub(super) use legend::{key, legend};
pub(super) use scene::Scene;
#[cfg(feature = "png")]
pub(super) use svg::Line;
pub(super) use svg::{Svg, Text, add};
