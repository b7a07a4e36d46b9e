//! Weights on a cloud's points.

use std::sync::Arc;

use super::points::{Cloud, Weights};
use super::whole_weights::WholeWeights;
use crate::base::decimal::Decimal;
use crate::base::error::{Error, Result};
use crate::base::message::Message;
use crate::base::text::counted;

impl Weights {
    /// Without those that are 0.
    pub fn of_rounded(WholeWeights { unit, mut counts, .. }: WholeWeights) -> Self {
        counts.retain(|&count| count > 0);
        Self::new(counts, unit)
    }
}

impl Cloud {
    /// Gives each point a weight of 0 or more. A whole weight acts as that many copies of the point, and a mass is a
    /// share of the total weight.
    ///
    /// Points of weight 0 are left out, and join the [skipped rows](Self::skipped_rows). Weights are held as whole
    /// multiples of one unit, 250,000,000 of them at most. If that rounds them, a [note](Self::messages) gives the unit.
    ///
    /// ```
    /// use boxfilt_gpu::Cloud;
    ///
    /// let cloud = Cloud::new(vec![1.0, 2.0, 3.0], 1)?.with_weights(&[2.5, 0.0, 1.0])?;
    /// assert_eq!((cloud.coordinates(), cloud.row(1)), (&[1.0, 3.0][..], 2));
    /// assert_eq!(cloud.weights(), Some(vec![2.5, 1.0]));
    /// # Ok::<(), boxfilt_gpu::Error>(())
    /// ```
    pub fn with_weights(mut self, weights: &[f64]) -> Result<Self> {
        self.check_weights(weights)?;
        let whole = WholeWeights::of(weights)?;
        self.notes.extend(whole.note().map(Message::from));
        if whole.counts.contains(&0) {
            if self.len() <= self.dimension() {
                // The warning is recognised by the table's shape, which is about to change.
                self = self.without_shape_warning();
            }
            self.retain(|point| whole.counts[point] > 0);
        }
        self.weights = Some(Arc::new(Weights::of_rounded(whole)));
        Ok(self)
    }

    /// The weight of each point, after any rounding, if they were given.
    pub fn weights(&self) -> Option<Vec<f64>> {
        let weights = self.weights.as_ref()?;
        Some(weights.counts.iter().map(|&count| weights.unit.times(count.into())).collect())
    }

    /// The weights, in their unit. Each is at least 1.
    pub(crate) fn counts(&self) -> Option<&[u32]> {
        self.weights.as_ref().map(|weights| &weights.counts[..])
    }

    /// One point's count.
    #[inline]
    pub(crate) fn weight(&self, point: usize) -> u32 {
        self.counts().map_or(1, |counts| counts[point])
    }

    /// The sum of the counts.
    pub(crate) fn total_weight(&self) -> usize {
        self.weights.as_ref().map_or(self.len(), |weights| weights.total)
    }

    /// The weight that a count of 1 stands for.
    pub(crate) fn weight_unit(&self) -> Decimal {
        self.weights.as_ref().map_or(Decimal::power_of_ten(0), |weights| weights.unit)
    }

    /// Some of the points, with new counts or else their own. They keep the axes but no distance matrix, and
    /// their rows start again from 0.
    pub(crate) fn select(&self, points: &[usize], counts: Option<Vec<u32>>) -> Self {
        let counts = counts.or_else(|| self.counts().map(|all| points.iter().map(|&point| all[point]).collect()));
        let coordinates = points.iter().flat_map(|&point| self.point(point)).copied().collect();
        let mut transform = self.transform.clone();
        transform.change.take_if(|_| self.distances().is_some());
        Self {
            weights: counts.map(|counts| Arc::new(Weights::new(counts, self.weight_unit()))),
            transform,
            name: self.name.clone(),
            has_shared_unit: self.has_shared_unit,
            ..Self::bare(coordinates, self.axes.clone())
        }
    }

    fn check_weights(&self, weights: &[f64]) -> Result<()> {
        if self.sparse.is_none() {
            self.check_unframed()?;
        }
        if self.weights.is_some() {
            return Err(Error::usage("this cloud has weights already; start again from the original"));
        }
        if weights.len() != self.len() {
            let (weights, points) = (counted(weights.len(), "weight"), counted(self.len(), "point"));
            return Err(Error::input(format!("{weights} cannot go with {points}; give one for each")));
        }
        if let Some(point) = weights.iter().position(|weight| !(weight.is_finite() && *weight >= 0.0)) {
            let (row, weight) = (self.row(point), weights[point]);
            return Err(Error::input(format!("row {row} has the weight {weight}; give a finite number of 0 or more")));
        }
        Ok(())
    }
}
