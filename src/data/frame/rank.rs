//! How many principal axes are worth keeping.

use super::structure::{STRONG, Sample};
use crate::base::error::Result;
use crate::data::cloud::Cloud;
use crate::data::neighbours::{KdTree, Points};
use crate::data::quantile::at_share;

/// The most axes that can stand above a floor of noise.
const MOST_ABOVE_NOISE: usize = 32;
/// How many axes must be found to choose among them.
pub(super) const SEEN: usize = MOST_ABOVE_NOISE + 1;
/// Fewer axes than this make no floor: the third axis of a torus is not noise.
const LEAST_FLOOR: usize = 4;
/// The ratio of variances that makes a gap above a level floor, and above an uneven one.
const GAP: f64 = 2.0;
const WIDE_GAP: f64 = 10.0;
/// Without a floor, axes are kept down to this share of the first one's variance, and to this number.
const FAINT: f64 = 0.02;
const MOST_WITHOUT_FLOOR: usize = 24;
/// Leaving out some of so few axes would remove little noise.
const FEW_AXES: usize = 10;
/// The ratio of variances above which two axes are a pair.
const PAIR: f64 = 0.6;
/// The points whose distances to their nearest give the spacing.
const PROBES: usize = 64;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Rank {
    pub axes: usize,
    /// Whether the other axes form a floor of noise.
    pub has_floor: bool,
}

impl Rank {
    /// By the variances alone. They are the first of `axes` that add up to `total`, and `aspect` is the ratio of the
    /// table's shorter side to its longer.
    pub fn above_noise(variances: &[f64], total: f64, axes: usize, aspect: f64) -> Self {
        // The optimal hard threshold of Gavish and Donoho (2014), with the mean of the later axes as the noise.
        let threshold = 2.0 * (aspect + 1.0) + 8.0 * aspect / (aspect + 1.0 + (aspect * (aspect + 14.0) + 1.0).sqrt());
        let passes = |&kept: &usize| {
            let noise = (total - variances[..kept].iter().sum::<f64>()).max(0.0) / (axes - kept) as f64;
            variances[kept - 1] > threshold * noise
        };
        let last = MOST_ABOVE_NOISE.min(variances.len() - 1).min(axes.saturating_sub(LEAST_FLOOR));
        let Some(first) = (1..=last).find(passes) else { return Self::without_floor(variances, axes) };
        let end = (first..=last).take_while(passes).last().unwrap_or(first);
        // Uneven noise passes the threshold too, but lies below a wide gap.
        let has_gap =
            |&kept: &usize| variances[kept - 1] >= variances[kept] * if passes(&(kept + 1)) { WIDE_GAP } else { GAP };
        match (first..=end).rev().find(has_gap) {
            Some(axes) => Self { axes, has_floor: true },
            None => Self::without_floor(variances, if axes > FEW_AXES { end.max(3) } else { axes }),
        }
    }

    fn without_floor(variances: &[f64], most: usize) -> Self {
        // The noise of counts is too uneven to be a floor, but the last axis that was found shows its level.
        let level = variances.get(MOST_ABOVE_NOISE).map(|last| GAP * last).filter(|&level| level < variances[1]);
        let least = level.unwrap_or(0.0).max(FAINT * variances[0]);
        let axes = variances.iter().take(most.min(MOST_WITHOUT_FLOOR)).filter(|&&variance| variance > least).count();
        Self { axes: axes.max(1), has_floor: false }
    }

    /// With every later axis that holds structure and is wider than the spacing of the points on the axes before it, as
    /// those of two small rings far apart are. `scores` gives a sample of the rows on so many axes.
    pub fn with_structure(mut self, variances: &[f64], scores: &dyn Fn(usize) -> Result<Vec<f64>>) -> Result<Self> {
        let solid = variances.iter().take(MOST_ABOVE_NOISE).filter(|&&variance| variance > 0.0).count();
        if self.axes >= solid {
            return Ok(self);
        }
        let points = Points::new(scores(solid)?, solid);
        let structure = Sample::of(&Cloud::new(points.coordinates.clone(), solid)?)?.structure();
        let tree = KdTree::new(&points);
        let spacing = |axes: usize| {
            let probes = points.iter().step_by(points.len().div_ceil(PROBES));
            at_share(probes.filter_map(|point| Some(tree.nearest(&point[..axes], 2).last()?.0)), 0.5)
        };
        for axis in self.axes..solid {
            // Noise whose size varies from place to place has weak structure, but no gap after it.
            let has_gap = variances.get(axis + 1).is_some_and(|next| variances[axis] >= GAP * next);
            let needed = if has_gap { 0.0 } else { STRONG };
            if structure[axis] > needed && variances[axis].sqrt() > spacing(self.axes) {
                self.axes = axis + 1;
            }
        }
        Ok(self)
    }

    /// For windows that span a period of a series. Each cycle in it takes a pair of axes with equal variance. Unless
    /// the rest is a floor far below them, the later axes are harmonics and wander, and only the first pair is kept.
    pub fn of_cycles(self, variances: &[f64]) -> Self {
        let ratio = |axis: usize| variances.get(axis).map_or(0.0, |next| next / variances[axis - 1]);
        match (1..self.axes).find(|&axis| ratio(axis) > PAIR) {
            Some(second) if !self.has_floor || WIDE_GAP * ratio(self.axes) > 1.0 => {
                Self { axes: second + 1, has_floor: false }
            }
            _ => self,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::random::Random;

    fn rank(first: &[f64], rest: impl IntoIterator<Item = f64>) -> (usize, bool) {
        let all: Vec<f64> = first.iter().copied().chain(rest).collect();
        let Rank { axes, has_floor } = Rank::above_noise(&all, all.iter().sum(), all.len(), 0.0);
        (axes, has_floor)
    }

    #[test]
    fn a_floor_is_level_or_lies_below_a_wide_gap() {
        assert_eq!(rank(&[9.0, 4.0], [1.0; 48]), (2, true));
        assert_eq!(rank(&[900.0, 400.0], [30.0, 25.0, 20.0, 15.0, 10.0, 8.0, 5.0, 4.0]), (2, true));
        // Neither a torus nor a long shape in five columns loses an axis to a floor that is not level.
        assert_eq!(rank(&[9.0, 9.0, 1.0], []), (3, false));
        assert_eq!(rank(&[1.5, 0.5], [0.01; 3]), (2, false));
    }

    #[test]
    fn without_a_floor_the_axes_near_the_last_ones_level_go() {
        assert_eq!(rank(&[5.0, 4.0, 3.0, 1.5, 1.1], (0..300).map(|axis| 20.0 / f64::from(30 + axis))), (5, false));
        assert_eq!(rank(&[], [1.0; 50]), (MOST_WITHOUT_FLOOR, false));
    }

    #[test]
    fn a_faint_axis_is_kept_if_it_has_structure_that_the_points_can_show() {
        let kept = |variances: [f64; 3], point: fn(&mut Random) -> [f64; 3]| {
            let mut random = Random::new(1);
            let scores: Vec<f64> = (0..500).flat_map(|_| point(&mut random)).collect();
            Rank { axes: 1, has_floor: false }.with_structure(&variances, &|_| Ok(scores.clone())).unwrap().axes
        };
        let rings = |random: &mut Random| {
            let [x, y] = random.circle();
            [100.0 * random.below(2) as f64 + random.normals()[0], x, y]
        };
        assert_eq!(kept([2500.0, 0.5, 0.5], rings), 3);
        let wire = |random: &mut Random| {
            let [x, y] = random.circle();
            [random.uniform(0.0, 1e4), x, y]
        };
        assert_eq!(kept([8e6, 0.5, 0.5], wire), 1);
        assert_eq!(kept([100.0, 1.0, 1.0], |random| [10.0, 1.0, 1.0].map(|size| size * random.normals()[0])), 1);
    }

    #[test]
    fn a_series_keeps_its_first_cycle_unless_the_others_are_clean() {
        let kept = |variances: &[f64], has_floor| Rank { axes: 4, has_floor }.of_cycles(variances).axes;
        assert_eq!(kept(&[9.0, 9.0, 4.0, 4.0, 0.1], true), 4);
        assert_eq!(kept(&[9.0, 9.0, 4.0, 4.0, 1.0], true), 2);
        assert_eq!(kept(&[30.0, 9.0, 9.0, 2.0, 1.9], false), 3);
    }
}
