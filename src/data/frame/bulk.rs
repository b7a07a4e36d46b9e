//! Tells a cloud's bulk from a few far rows, such as a mistyped value or a code for a missing one leaves.

use rustc_hash::FxHashSet;
use serde_json::{Value, json};

use crate::base::error::Result;
use crate::base::message::{Message, message};
use crate::base::options::Normalization;
use crate::base::options::frame::NORMALIZE;
use crate::base::parallel;
use crate::base::text::{count, counted};
use crate::data::cloud::{Cloud, Extent};
use crate::data::quantile::quantile;

/// Far points hold at most one part in this many of the weight. A small cloud may have a tenth, up to five points.
const FEW: usize = 20;
/// The bulk ends where the next point is this many times further from the centre.
const GAP: f64 = 2.5;
/// Beyond a gap this wide, they may hold one part in `SEVERAL` of any cloud, as codes for missing values do.
const WIDE_GAP: f64 = 30.0;
const SEVERAL: usize = 10;
/// A tail with no gap is cut at `CUT` times the core's radius, if it reaches beyond `LONG_TAIL` times.
const LONG_TAIL: f64 = 20.0;
const CUT: f64 = 3.0;
/// Points are far only if they make the cloud this many times longer.
const STRETCH: f64 = 2.0;
/// The points drawn to show that a large cloud has no far ones.
const SAMPLE: usize = 512;
/// Far points in more cells than this, each as long as the bulk, are scattered.
const PLACES: usize = 32;
/// A shape of far points spans more cells of half their distance from the bulk than codes for missing values do, and
/// has several points in each.
const SHAPE_CELLS: usize = 16;
const IN_CELL: usize = 3;
/// The widest column drowns the others if it is this many times the second.
const NARROW: f64 = 10.0;
/// The most rows that a note lists.
const LISTED: usize = 8;

/// A cloud without its far points. It depends neither on the order of the rows, nor on whether they are repeated or
/// weighted.
#[derive(Clone, Debug)]
pub(crate) struct Bulk {
    /// The far points, rising. Most clouds have none.
    pub far: Vec<usize>,
    /// The extent of the others.
    pub extent: Extent,
    /// The extent of them all.
    pub whole: Extent,
}

/// How the columns compare.
#[derive(Clone, Copy, PartialEq)]
enum Units {
    Shared,
    /// Each is measured by its own spread.
    Separate,
}

impl Bulk {
    pub fn of(cloud: &Cloud) -> Result<Self> {
        Self::new(cloud, Units::Shared)
    }

    /// For columns that are about to be normalised, where a row may be far in a narrow one.
    pub fn by_column(cloud: &Cloud) -> Result<Self> {
        Self::new(cloud, Units::Separate)
    }

    fn new(cloud: &Cloud, units: Units) -> Result<Self> {
        let whole = Extent::of(cloud)?;
        let stretches = |extent: &Extent| match units {
            Units::Shared => STRETCH * extent.length() <= whole.length(),
            Units::Separate => extent.sides().zip(whole.sides()).any(|(side, all)| all > 0.0 && STRETCH * side <= all),
        };
        let is_large = cloud.len() > 2 * SAMPLE;
        if cloud.image().is_none() && (!is_large || stretches(&inner_extent(cloud, units)?)) {
            let weight = cloud.total_weight();
            let few = outlying(cloud, (weight / FEW).max((weight / SEVERAL).min(5)), GAP, LONG_TAIL, units);
            let several = outlying(cloud, weight / SEVERAL, WIDE_GAP, f64::INFINITY, units);
            let far = if several.len() > few.len() { several } else { few };
            let extent = Extent::without(cloud, &far)?;
            let bulk = Self { far, extent, whole: whole.clone() };
            if stretches(&bulk.extent) && !bulk.far_points_make_a_shape(cloud) {
                return Ok(bulk);
            }
        }
        Ok(Self { far: Vec::new(), extent: whole.clone(), whole })
    }

    /// Whether the far points lie in so many places that boxes as fine as the bulk needs would take minutes to pass
    /// them all, and make loops of their own.
    pub fn is_scattered(&self, cloud: &Cloud) -> bool {
        self.far_cells(cloud, self.extent.length()) > PLACES
    }

    /// Whether the far points are in many places, but much nearer to each other than any is to the bulk, as in a ring
    /// round a tight cluster. Outliers are as far from each other as the nearest is from the bulk.
    fn far_points_make_a_shape(&self, cloud: &Cloud) -> bool {
        let Extent { low, high } = &self.extent;
        let beyond = |&point: &usize| {
            let sides = cloud.point(point).iter().zip(low.iter().zip(high));
            sides.fold(0.0, |most: f64, (x, (low, high))| most.max(low - x).max(x - high))
        };
        let gap = self.far.iter().map(beyond).fold(f64::INFINITY, f64::min);
        let distinct = || {
            let bits = |&point: &usize| cloud.point(point).iter().map(|x| x.to_bits()).collect::<Vec<_>>();
            self.far.iter().map(bits).collect::<FxHashSet<_>>().len()
        };
        let cells = self.far_cells(cloud, gap / 2.0);
        gap > 0.0 && self.is_scattered(cloud) && cells > SHAPE_CELLS && IN_CELL * cells <= distinct()
    }

    /// How many cells of a grid hold a far point.
    fn far_cells(&self, cloud: &Cloud, side: f64) -> usize {
        let cell = |&point: &usize| -> Vec<u64> {
            let offsets = cloud.point(point).iter().zip(&self.extent.low).map(|(x, low)| x - low);
            offsets.map(|offset| ((offset / side).floor() + 0.0).to_bits()).collect()
        };
        self.far.iter().map(cell).collect::<FxHashSet<_>>().len()
    }

    pub fn if_far<T>(&self, value: T) -> Option<T> {
        (!self.far.is_empty()).then_some(value)
    }

    /// The far rows for the record, if there are any.
    pub fn json(&self, cloud: &Cloud) -> Value {
        let rows: Vec<usize> = self.far.iter().map(|&point| cloud.row(point)).collect();
        self.if_far(json!({"far_rows": rows})).unwrap_or_default()
    }

    /// Says if the widest column drowns all the others, or is `flat` times the narrowest.
    pub fn uneven_columns(&self, cloud: &Cloud, flat: f64) -> Option<Message> {
        let mut sides: Vec<(f64, &String)> = self.extent.sides().zip(cloud.axes()).collect();
        sides.sort_by(|a, b| b.0.total_cmp(&a.0));
        let (widest, name) = sides[0];
        // What is narrower still is rounding error in a constant column.
        sides.retain(|side| side.0 > 1e-12 * widest);
        let (second, narrowest) = (sides.get(1)?, sides.last()?);
        let (side, other) =
            [(second, NARROW), (narrowest, flat)].into_iter().find(|(side, by)| side.0 * by <= widest)?.0;
        Some(message![
            format!(
                "column {name:?} spreads {} times as far as {other:?}, which then hardly counts; ",
                count((widest / side).round() as usize)
            ),
            "if their units differ, use ",
            NORMALIZE.at(Normalization::Standard)
        ])
    }

    /// Says which rows are far, if any is.
    pub fn note(&self, cloud: &Cloud) -> Option<Message> {
        let mut rows: Vec<String> = self.far.iter().take(LISTED).map(|&point| cloud.row(point).to_string()).collect();
        if self.far.len() > LISTED {
            rows.push(format!("{} more", count(self.far.len() - LISTED)));
        }
        let subject = match rows.split_last()? {
            (only, []) => format!("row {only} (counting from 0) lies"),
            (last, others) => format!("rows {} and {last} (counting from 0) lie", others.join(", ")),
        };
        Some(format!("{subject} far from the other {}", counted(cloud.len() - self.far.len(), "point")).into())
    }
}

/// An extent within the bulk's, from a sample by weight that is trimmed harder.
fn inner_extent(cloud: &Cloud, units: Units) -> Result<Extent> {
    let sample = cloud.select(&cloud.drawn(SAMPLE, 0), Some(vec![1; SAMPLE]));
    Extent::without(&sample, &outlying(&sample, 3 * SAMPLE / FEW, GAP, CUT, units))
}

/// The points beyond the bulk, in the maximum norm. The core is the cube that leaves a weight of `few` outside it.
fn outlying(cloud: &Cloud, few: usize, gap: f64, long_tail: f64, units: Units) -> Vec<usize> {
    let (points, last) = (0..cloud.len(), cloud.total_weight() - 1);
    let middle = |axis: usize| {
        let mut values: Vec<_> = points.clone().map(|point| (cloud.point(point)[axis], cloud.weight(point))).collect();
        let (low, high) = (quantile(&mut values, few), quantile(&mut values, last - few));
        // A column that is nearly constant has no spread to measure by.
        let spread = if high > low { high - low } else { f64::INFINITY };
        (low.midpoint(high), if units == Units::Shared { 1.0 } else { spread })
    };
    let center: Vec<(f64, f64)> = parallel::map(cloud.dimension(), middle);
    let radius = |point: usize| {
        cloud.point(point).iter().zip(&center).fold(0.0, |most, (x, (c, unit))| ((x - c) / unit).abs().max(most))
    };
    let radii: Vec<f64> = parallel::map(cloud.len(), radius);
    let core =
        quantile(&mut points.clone().map(|point| (radii[point], cloud.weight(point))).collect::<Vec<_>>(), last - few);
    if core == 0.0 {
        return Vec::new();
    }
    let mut tail: Vec<f64> = radii.iter().copied().filter(|&radius| radius > core).collect();
    tail.sort_unstable_by(f64::total_cmp);
    let reach = tail.into_iter().fold(core, |reach, radius| if radius <= gap * reach { radius } else { reach });
    let reach = if reach > long_tail * core { CUT * core } else { reach };
    points.filter(|&point| radii[point] > reach).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::random::Random;

    /// A Gaussian cloud whose first rows are replaced.
    fn cloud(rows: usize, spreads: [f64; 2], first: &[[f64; 2]]) -> Cloud {
        let mut random = Random::new(2);
        let mut normal = || [0, 1].map(|axis| spreads[axis] * random.normals()[0]);
        Cloud::new((0..rows).flat_map(|row| first.get(row).copied().unwrap_or_else(&mut normal)).collect(), 2).unwrap()
    }

    fn far(cloud: &Cloud) -> Vec<usize> {
        Bulk::of(cloud).unwrap().far
    }

    #[test]
    fn strays_and_codes_are_far_in_a_cloud_of_any_size() {
        for rows in [40, 5000] {
            assert_eq!(far(&cloud(rows, [1.0; 2], &[])), [0; 0]);
            assert_eq!(far(&cloud(rows, [1.0; 2], &[[50.0, 0.0], [0.0, 0.0], [3.0, -1e9]])), [0, 2]);
            assert_eq!(far(&cloud(rows, [1.0; 2], &vec![[-999.0, 0.0]; rows / 12])), Vec::from_iter(0..rows / 12));
        }
    }

    #[test]
    fn a_large_cluster_a_heavy_row_and_a_ring_are_not_far() {
        assert_eq!(far(&cloud(400, [1.0; 2], &[[500.0, 0.0]; 80])), [0; 0]);
        let weights = Vec::from_iter((0..400).map(|row| if row == 0 { 100.0 } else { 1.0 }));
        assert_eq!(far(&cloud(400, [1.0; 2], &[[500.0, 0.0]]).with_weights(&weights).unwrap()), [0; 0]);
        let mut random = Random::new(0);
        let ring = Vec::from_iter((0..200).map(|_| random.circle().map(|x| 500.0 * x)));
        assert_eq!(far(&cloud(5000, [1.0; 2], &ring)), [0; 0]);
    }

    #[test]
    fn a_row_may_be_far_in_a_narrow_column_alone() {
        let cloud = cloud(300, [1e4, 1.0], &[[0.0, 99.0]]);
        assert_eq!((far(&cloud), Bulk::by_column(&cloud).unwrap().far), (vec![], vec![0]));
    }
}
