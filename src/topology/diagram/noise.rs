//! How long the bars are that chance alone makes.
//!
//! Where a birth is the scale at which enough points came within reach, the noise has no scale of its own: its bars die
//! within some multiple of their birth, wherever the cloud is dense or sparse (Bobrowski and Skraba, 2023). The log of
//! that multiple falls as the root of the number of points that are averaged over. The constants are set just above
//! the bars of clouds that have no feature, and `benches/accuracy.rs` counts how often such bars still pass.

use super::Bar;

/// What a reading knows of the noise in a diagram. By default, nothing.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Noise {
    /// The length that births and deaths are rounded to.
    pub(super) step: Option<f64>,
    /// The length below which a birth says nothing of the density.
    pub(super) blur: f64,
    /// The log of death over birth that noise reaches among pieces, if their births are a scale, and among holes.
    pub(super) pieces: Option<f64>,
    pub(super) holes: Option<f64>,
    /// How many boxes there are. With as many bars of dimension 0, no two touched from the start.
    pub(super) boxes: usize,
}

impl Noise {
    /// Where the distance to the measure averages over so many points. With one, it gives the Rips filtration.
    pub fn of_dtm(points: usize) -> Self {
        let error = (points as f64).sqrt().recip();
        let pieces = (points > 1).then_some(0.1 + 4.3 * error);
        Self { pieces, holes: Some(0.15 + 0.95 * error), ..Self::default() }
    }

    /// Where a face moves for so many independent points. `is_grown` is whether a box is born when it first grows.
    pub fn of_boxes(points: f64, step: f64, blur: f64, is_grown: bool, boxes: usize) -> Self {
        let error = points.max(1.0).sqrt().recip();
        Self {
            step: Some(step),
            blur,
            pieces: is_grown.then_some(0.4 + 2.6 * error),
            holes: Some(0.17 + 0.3 * error),
            boxes,
        }
    }

    /// A finite bar's log of death over birth, as a multiple of what noise reaches; if births are a scale.
    pub(super) fn strength(&self, dimension: usize) -> Option<impl Fn(Bar) -> f64 + use<>> {
        let (reach, blur) = (if dimension == 0 { self.pieces } else { self.holes }?, self.blur);
        Some(move |bar: Bar| libm::log(bar.death / (bar.birth.max(blur) + blur)) / reach)
    }
}
