//! Clouds in a space that repeats, such as a periodic box or a map of the Earth.

use std::sync::Arc;

use super::points::Cloud;
use crate::base::error::{Error, Result};

/// A translation under which space repeats.
#[derive(Clone, Debug)]
pub(crate) struct Period {
    pub vector: Vec<f64>,
    /// Its product with this vector is 1, and with the other periods 0.
    pub dual: Vec<f64>,
}

impl Period {
    /// How many periods along a place lies.
    pub fn turns(&self, place: &[f64]) -> f64 {
        self.dual.iter().zip(place).map(|(dual, x)| dual * x).sum()
    }

    /// Moves a place by whole periods, to between `start` and `start + 1` of them.
    pub fn wrap(&self, place: &mut [f64], start: f64) {
        let whole = (self.turns(place) - start).floor();
        if whole != 0.0 {
            place.iter_mut().zip(&self.vector).for_each(|(x, step)| *x -= whole * step);
        }
    }
}

/// An axis that wraps, but has no empty place at which to cut it.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct FilledAxis {
    pub name: String,
    /// In the input's units.
    pub period: f64,
}

/// A period along which points were moved. The starts are in periods.
#[derive(Clone, Debug)]
pub(crate) struct Cut {
    pub period: Period,
    /// Where the range that now holds the points starts.
    pub start: f64,
    /// Where the input's own range starts.
    pub input_start: f64,
}

/// What was done about a cloud's periods.
#[derive(Clone, Debug, Default)]
pub(crate) struct Cuts {
    pub moved: Vec<Cut>,
    pub filled: Vec<FilledAxis>,
}

impl Cloud {
    /// Says that space repeats under each of these translations, as a periodic box does along its edges. A
    /// [`Frame`](crate::Frame) then cuts it open where the cloud is empty.
    pub fn with_periods(mut self, vectors: Vec<Vec<f64>>) -> Result<Self> {
        self.check_unframed()?;
        let n = self.dimension();
        if vectors.iter().any(|vector| vector.len() != n || vector.iter().any(|x| !x.is_finite())) {
            return Err(Error::input(format!("each period must have {n} finite coordinates, as the points do")));
        }
        self.periods = Arc::new(vectors);
        Ok(self)
    }

    /// The translations that [`with_periods`](Self::with_periods) or the file gave.
    pub fn periods(&self) -> &[Vec<f64>] {
        &self.periods
    }

    /// The same for the edges of a cell in x, y and z, of which the cloud may have only some, in any order.
    pub(crate) fn with_cell(self, edges: &[[f64; 3]]) -> Result<Self> {
        let kept: Vec<_> = self.axes.iter().map(|name| ["x", "y", "z"].iter().position(|axis| axis == name)).collect();
        self.with_periods(restricted(edges, &kept))
    }

    pub(crate) fn filled_axes(&self) -> &[FilledAxis] {
        self.transform.cuts.as_ref().map_or(&[], |cuts| &cuts.filled)
    }

    /// Whether its periods have been seen to.
    pub(crate) fn is_cut(&self) -> bool {
        self.transform.cuts.is_some()
    }

    /// The same rows, with the coordinates that the cuts gave them if they moved any.
    pub(crate) fn cut(mut self, cuts: Cuts, coordinates: Option<Vec<f64>>) -> Self {
        if let Some(coordinates) = coordinates {
            self.input = Some(Arc::new(self.clone()));
            self.coordinates = Arc::new(coordinates);
        }
        self.transform.cuts = Some(Arc::new(cuts));
        self
    }
}

/// The axis along which a vector mostly runs.
pub(crate) fn main_axis(vector: &[f64]) -> usize {
    (0..vector.len()).rev().max_by(|&a, &b| vector[a].abs().total_cmp(&vector[b].abs())).unwrap_or(0)
}

/// Periods on other axes, each of which may be one of the old ones. Those that lose their main axis are left out.
pub(super) fn restricted(vectors: &[impl AsRef<[f64]>], kept: &[Option<usize>]) -> Vec<Vec<f64>> {
    let vectors = vectors.iter().map(AsRef::as_ref).filter(|vector| kept.contains(&Some(main_axis(vector))));
    vectors.map(|vector| kept.iter().map(|axis| axis.map_or(0.0, |axis| vector[axis])).collect()).collect()
}
