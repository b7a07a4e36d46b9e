//! The lattice on which the shaders measure.

use crate::base::parallel;
use crate::data::distances::exact::squares;

/// The coordinates in one of the shaders' vectors.
pub(super) const VECTOR: usize = 8;

/// Rounding to it moves a row by at most √n / 2 units, and leaves every squared distance within 32 bits.
pub(super) struct Lattice {
    centre: Vec<f64>,
    /// Its units in one of the data's.
    pub scale: f64,
}

impl Lattice {
    /// One that holds two sets of rows. None where squares could overflow or vanish.
    pub fn new(rows: &[f64], others: &[f64], n: usize) -> Option<Self> {
        let (mut centre, count) = (vec![0.0; n], (rows.len() / n) as f64);
        rows.chunks_exact(n).for_each(|row| centre.iter_mut().zip(row).for_each(|(sum, x)| *sum += x / count));
        let all = rows.chunks_exact(n).chain(others.chunks_exact(n));
        let radius = all.map(|row| squares(&centre, [row])[0]).fold(0.0, f64::max).sqrt();
        (1e-100..1e100).contains(&radius).then(|| Self { centre, scale: (32_766.0 - (n as f64).sqrt()) / radius })
    }

    /// The most units by which a distance can be off, with one to spare.
    pub fn error(&self) -> f64 {
        (self.centre.len() as f64).sqrt().ceil() + 1.0
    }

    /// The rows vector by vector, so that neighbouring invocations read neighbouring words.
    pub fn vectors(&self, rows: &[f64]) -> Vec<[i16; VECTOR]> {
        let (n, count) = (self.centre.len(), rows.len() / self.centre.len());
        parallel::map(n.div_ceil(VECTOR) * count, |at| {
            let (first, mut vector) = (at / count * VECTOR, [0; VECTOR]);
            let offsets = rows[at % count * n..][first..n].iter().zip(&self.centre[first..]);
            for (unit, (x, centre)) in vector.iter_mut().zip(offsets) {
                *unit = ((x - centre) * self.scale).round() as i16;
            }
            vector
        })
    }
}
