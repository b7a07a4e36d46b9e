//! Scaling and normalising a cloud.

use std::sync::Arc;

use super::eigen::{eigenpairs, orientation};
use super::moments::{self, Axis};
use super::points::{Cloud, MAX_DIMENSION};
use super::transform::Change;
use crate::base::error::{Error, Result};
use crate::base::message::message;
use crate::base::options::Normalization;
use crate::base::options::frame::{NORMALIZE, SCALE};
use crate::base::parallel;

/// A direction is flat if its deviation is below this share of that of the columns it combines. A covariance matrix
/// resolves no less than about 1e-8, and data that was once single precision carries noise near 1e-7.
const FLATNESS: f64 = 1e-6;

pub(crate) fn check_scale(scale: f64) -> Result<()> {
    if scale.is_finite() && scale > 0.0 {
        return Ok(());
    }
    Err(Error::usage(message![SCALE, " is {scale:?}; give a finite number above 0"]))
}

impl Cloud {
    /// Multiplies the coordinates by `scale`.
    pub(crate) fn scaled(mut self, scale: f64) -> Result<Cloud> {
        check_scale(scale)?;
        if scale != 1.0 {
            self.check_unframed()?;
            self.multiply(scale)?;
        }
        Ok(self)
    }

    /// A cloud with its input's axes, as it was before it was scaled.
    pub(crate) fn unscaled(mut self) -> Self {
        let scale = std::mem::replace(&mut self.transform.scale, 1.0);
        if scale == 1.0 {
            return self;
        }
        Arc::make_mut(&mut self.coordinates).iter_mut().for_each(|x| *x /= scale);
        Arc::make_mut(&mut self.periods).iter_mut().flatten().for_each(|x| *x /= scale);
        for cut in self.transform.cuts.iter_mut().flat_map(|cuts| &mut Arc::make_mut(cuts).moved) {
            cut.period.vector.iter_mut().for_each(|x| *x /= scale);
            cut.period.dual.iter_mut().for_each(|x| *x *= scale);
        }
        self.input = self.input.map(|input| Arc::new(Arc::unwrap_or_clone(input).unscaled()));
        self
    }

    fn multiply(&mut self, scale: f64) -> Result<()> {
        let largest = self.coordinates.iter().fold(0.0, |largest, x| x.abs().max(largest));
        self.transform.scale *= scale;
        if (largest * scale).is_infinite() || self.transform.scale.is_infinite() {
            return Err(Error::usage(message![
                SCALE.at(format_args!("{scale:?}")),
                " overflows with coordinates as large as {largest:?}; give a smaller ",
                SCALE
            ]));
        }
        if scale < 1.0 && (largest > 0.0 && largest * scale < f64::MIN_POSITIVE || self.transform.scale == 0.0) {
            return Err(Error::usage(message![
                SCALE.at(format_args!("{scale:?}")),
                " underflows with coordinates no larger than {largest:?}; give a larger ",
                SCALE
            ]));
        }
        Arc::make_mut(&mut self.coordinates).iter_mut().for_each(|x| *x *= scale);
        Arc::make_mut(&mut self.periods).iter_mut().flatten().for_each(|x| *x *= scale);
        Ok(())
    }

    /// Gives the columns these `spreads`, or else whitens them. The `far` points, rising, move with the others but have
    /// no say in the means and spreads.
    pub(crate) fn normalize(
        &mut self,
        normalization: Normalization,
        spreads: Option<&[f64]>,
        far: &[usize],
    ) -> Result<()> {
        self.check_dimension()?;
        let input = Arc::new(self.clone());
        let others = || (0..self.len()).filter(|point| far.binary_search(point).is_err()).collect::<Vec<_>>();
        let bulk = (!far.is_empty()).then(|| self.select(&others(), None));
        let fitted = bulk.as_ref().unwrap_or(self);
        let n = self.dimension();
        let whiten = spreads.is_none();
        let axes = moments::axes(fitted);
        // These rows act on coordinates after their gains, where nothing can overflow.
        let rows = spreads.map_or_else(|| whitening(fitted, &axes), |spreads| standardizing(fitted, &axes, spreads));
        let matrix: Vec<Vec<f64>> =
            rows.iter().map(|row| row.iter().zip(&axes).map(|(w, axis)| w * axis.gain + 0.0).collect()).collect();
        if matrix.iter().flatten().any(|w| !w.is_finite()) {
            return Err(Error::usage(message![
                "the coordinates differ too little for ",
                NORMALIZE,
                "; give a larger ",
                SCALE
            ]));
        }

        parallel::tasks(Arc::make_mut(&mut self.coordinates).chunks_mut(4096 * n), |block| {
            let centered = &mut [0.0; MAX_DIMENSION][..n];
            for point in block.chunks_exact_mut(n) {
                for ((out, axis), x) in centered.iter_mut().zip(&axes).zip(&*point) {
                    *out = x * axis.gain - axis.mean * axis.gain;
                }
                for (i, (out, row)) in point.iter_mut().zip(&rows).enumerate() {
                    let used = if whiten { 0..n } else { i..i + 1 };
                    *out = used.fold(0.0, |sum, j| sum + row[j] * centered[j]);
                }
            }
        });

        if let Some(&point) = far.iter().find(|&&point| self.point(point).iter().any(|x| !x.is_finite())) {
            let row = self.row(point);
            return Err(Error::limit(message![
                "row {row} lies too far from the others for ",
                NORMALIZE,
                "; remove it"
            ]));
        }
        if whiten {
            self.transform.columns = Some(self.axes[..].into());
            self.axes = (0..n).map(|i| format!("pc{i}")).collect();
        }
        let flat: Vec<&str> = (0..n).filter(|&i| rows[i].iter().all(|&w| w == 0.0)).map(|i| &*self.axes[i]).collect();
        if !flat.is_empty() {
            let cause = if whiten { "constant or collinear columns" } else { "constant columns" };
            self.notes.push(message![
                NORMALIZE.at(normalization),
                " set ",
                flat.join(", "),
                " to 0: the cloud has {cause}"
            ]);
        }
        let mean = axes.iter().map(|axis| axis.mean).collect();
        self.transform.normalization = normalization;
        self.transform.change = Some(Arc::new(Change::Normalized { mean, matrix }));
        (self.image, self.input) = (None, Some(input));
        Ok(())
    }
}

fn standardizing(cloud: &Cloud, axes: &[Axis], spreads: &[f64]) -> Vec<Vec<f64>> {
    let mut rows = vec![vec![0.0; axes.len()]; axes.len()];
    for (i, variance) in moments::variances(cloud, axes).into_iter().enumerate() {
        rows[i][i] = if variance > 0.0 { spreads[i] / variance.sqrt() } else { 0.0 };
    }
    rows
}

fn whitening(cloud: &Cloud, axes: &[Axis]) -> Vec<Vec<f64>> {
    let n = axes.len();
    // Principal axes need one unit for all columns: that of the widest.
    let least_gain = axes.iter().map(|axis| axis.gain).filter(|&gain| gain > 0.0).fold(f64::INFINITY, f64::min);
    let units: Vec<f64> = axes.iter().map(|axis| if axis.gain > 0.0 { least_gain / axis.gain } else { 0.0 }).collect();
    let mut covariance = moments::covariance(cloud, axes);
    for (row, row_unit) in covariance.iter_mut().zip(&units) {
        row.iter_mut().zip(&units).for_each(|(entry, unit)| *entry *= row_unit * unit);
    }
    let noise: Vec<f64> = (0..n).map(|i| FLATNESS * covariance[i][i].sqrt() + axes[i].rounding * units[i]).collect();

    let mut pairs = eigenpairs(covariance, &noise);
    pairs.sort_by(|a, b| b.0.total_cmp(&a.0));
    let row = |(variance, vector): (f64, Vec<f64>)| {
        let sign = orientation(&vector);
        vector.iter().zip(&units).map(|(v, unit)| sign * v * (unit / variance.sqrt())).collect()
    };
    let mut rows: Vec<Vec<f64>> = pairs.into_iter().map(row).collect();
    rows.resize(n, vec![0.0; n]);
    rows
}

#[cfg(test)]
mod tests;
