//! Where a bar is: the place where it dies, and the rows that make it.

use std::cmp::Reverse;

use rayon::prelude::*;

use super::boxes::Boxes;
use super::dtm_metric::DtmMetric;
use super::pipeline::Computed;
use crate::cloud::Cloud;
use crate::diagram::Bar;
use crate::error::Result;
use crate::geometry::{self, NEVER, contains, meet};
use crate::growth::Grower;
use crate::options::Birth;
use crate::persistence::{Pair, tighten};

/// A bar of a diagram, placed in the cloud.
///
/// ```
/// use boxfilt_gpu::{BoxFiltration, Example};
///
/// let cloud = Example::NoisyCircle.generate(None, None, 0)?;
/// let result = BoxFiltration::new().run(&cloud)?;
/// let features = result.runs()[0].features(1)?;
/// let ring = features.iter().find(|feature| feature.dimension() == 1).expect("the circle is a loop");
/// assert_eq!(ring.path().first(), ring.path().last());
/// assert_eq!(ring.path()[0], cloud.point(ring.rows()[0]));
/// # Ok::<(), boxfilt_gpu::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Feature {
    dimension: usize,
    bar: Bar,
    location: Option<Vec<f64>>,
    rows: Vec<usize>,
    path: Vec<Vec<f64>>,
}

impl Feature {
    /// The homology dimension: 0 for a component, 1 for a loop.
    pub fn dimension(&self) -> usize {
        self.dimension
    }

    /// The bar.
    pub fn bar(&self) -> Bar {
        self.bar
    }

    /// Where the bar dies: where a component joins an older one, or a hole closes. None for an endless bar.
    pub fn location(&self) -> Option<&[f64]> {
        self.location.as_deref()
    }

    /// Input rows. For a component, all of its rows just before it dies. For a loop, one row for each vertex of a
    /// cycle that exists at the bar's birth and bounds nothing before its death, in order. Otherwise none.
    pub fn rows(&self) -> &[usize] {
        &self.rows
    }

    /// For a loop, the points of its rows, and the first again at the end. Otherwise empty.
    pub fn path(&self) -> &[Vec<f64>] {
        &self.path
    }

    fn new(
        cloud: &Cloud,
        pair: &Pair,
        value: impl Fn(u32) -> f64,
        location: Option<Vec<f64>>,
        points: &[usize],
    ) -> Self {
        let closed = points.iter().chain(points.first()).filter(|_| pair.dimension == 1);
        Self {
            dimension: pair.dimension,
            bar: Bar::new(value(pair.birth), value(pair.death)).expect("values rise with the step"),
            location,
            rows: points.iter().map(|&point| cloud.row(point)).collect(),
            path: closed.map(|&point| cloud.point(point).to_vec()).collect(),
        }
    }
}

/// The `count` longest pairs of each dimension.
fn longest(pairs: &[Pair], count: usize, length: impl Fn(&Pair) -> f64) -> Vec<Pair> {
    let mut pairs = pairs.to_vec();
    pairs.sort_by_key(|pair| (pair.dimension, Reverse(length(pair).to_bits()), pair.birth, pair.creator));
    pairs.chunk_by(|a, b| a.dimension == b.dimension).flat_map(|pairs| pairs.iter().take(count)).copied().collect()
}

pub(super) fn of_points(metric: &DtmMetric, max_dimension: usize, count: usize) -> Result<Vec<Feature>> {
    metric.resources.run(|context| {
        let (flag, values) = metric.persistence(max_dimension, context)?;
        let value = |step: u32| values.get(step as usize).copied().unwrap_or(f64::INFINITY);
        let all: Vec<u32> = (0..metric.points.len() as u32).collect();
        let feature = |pair: &Pair| {
            let location = (pair.death != NEVER).then(|| {
                let corners: Vec<_> =
                    flag.destroyer(pair).iter().map(|&v| metric.cloud.point(metric.points[v as usize])).collect();
                let mean = |axis: usize| corners.iter().map(|point| point[axis] / corners.len() as f64).sum();
                (0..metric.cloud.dimension()).map(mean).collect()
            });
            let vertices = match pair.dimension {
                0 => all.iter().zip(flag.component(pair)).filter_map(|(&v, inside)| inside.then_some(v)).collect(),
                1 => {
                    let birth = value(pair.birth);
                    let adjacent = |u, v| metric.value(u as usize, v as usize) <= birth;
                    tighten(flag.loop_of(pair), &all, adjacent, |u, v| metric.squared(u as usize, v as usize))
                }
                _ => Vec::new(),
            };
            let points: Vec<usize> = vertices.iter().map(|&v| metric.points[v as usize]).collect();
            context.check().map(|()| Feature::new(&metric.cloud, pair, value, location, &points))
        };
        longest(&flag.pairs, count, |pair| value(pair.death) - value(pair.birth)).iter().map(feature).collect()
    })
}

pub(super) fn of_boxes(boxes: &Boxes, max_dimension: usize, count: usize) -> Result<Vec<Feature>> {
    boxes.grow(|grower| {
        let (computed, complete) = boxes.persistence(grower.kernels, grower.context, max_dimension, true)?;
        let locator = Locator { grower, computed: &computed, last: boxes.last, complete };
        let pivots = grower.sites.of_points(&boxes.cloud);
        let mut first_points = vec![0; grower.sites.len()];
        pivots.iter().enumerate().rev().for_each(|(point, &pivot)| first_points[pivot as usize] = point);
        let feature = |pair: &Pair| {
            let points: Vec<usize> = match pair.dimension {
                0 => {
                    let inside = locator.component(pair)?;
                    (0..pivots.len()).filter(|&point| inside[pivots[point] as usize]).collect()
                }
                1 => {
                    let path = locator.cycle(pair)?;
                    path.iter().map(|&pivot| first_points[pivot as usize]).collect()
                }
                _ => Vec::new(),
            };
            let location = (pair.death != NEVER).then(|| locator.location(pair)).transpose()?;
            Ok(Feature::new(&boxes.cloud, pair, |step| boxes.rule.schedule.value(step), location, &points))
        };
        let length = |pair: &Pair| if pair.death == NEVER { f64::INFINITY } else { f64::from(pair.death - pair.birth) };
        longest(computed.pairs(), count, length).iter().map(feature).collect()
    })
}

struct Locator<'a> {
    grower: Grower<'a>,
    computed: &'a Computed,
    last: u32,
    complete: bool,
}

impl Locator<'_> {
    /// Every box at a step, and the pivots whose boxes are in the nerve.
    fn nerve_at(&self, step: u32) -> Result<(Vec<i32>, Vec<u32>)> {
        let sites = self.grower.sites;
        let boxes = self.grower.boxes_at(&sites.boxes, step)?;
        let grown = boxes.chunks_exact(sites.faces()).enumerate().map(|(pivot, faces)| faces != sites.get(pivot));
        let born = (0..)
            .zip(grown)
            .filter_map(|(pivot, grown)| (grown || self.grower.rule.birth == Birth::Pivot).then_some(pivot));
        let born = born.collect();
        Ok((boxes, born))
    }

    /// The centre of the cell that ends a bar, or of the common part of the boxes that do.
    fn location(&self, pair: &Pair) -> Result<Vec<f64>> {
        let sites = self.grower.sites;
        let place = match self.computed {
            Computed::Cubical(cubical) => cubical.destroyer(pair),
            Computed::Flag(flag) => {
                let pivots: Vec<i32> =
                    flag.destroyer(pair).iter().flat_map(|&v| sites.get(v as usize)).copied().collect();
                geometry::core(sites.faces(), self.grower.boxes_at(&pivots, pair.death)?.chunks_exact(sites.faces()))
            }
        };
        Ok(sites.lattice.bounds(&place).center())
    }

    fn component(&self, pair: &Pair) -> Result<Vec<bool>> {
        let sites = self.grower.sites;
        let connected = match self.computed {
            // The run may have stopped at a cone, which every later box joins.
            _ if pair.death == NEVER && self.complete && self.is_only_survivor() => vec![true; sites.len()],
            Computed::Flag(flag) => flag.component(pair),
            Computed::Cubical(cubical) => cubical.component(pair, sites.boxes.chunks_exact(sites.faces())),
        };
        if self.grower.rule.birth == Birth::Pivot {
            return Ok(connected);
        }
        let mut inside = vec![false; sites.len()];
        for pivot in self.nerve_at(self.last.min(pair.death - 1))?.1 {
            inside[pivot as usize] = connected[pivot as usize];
        }
        Ok(inside)
    }

    fn is_only_survivor(&self) -> bool {
        self.computed.pairs().iter().filter(|pair| pair.dimension == 0 && pair.death == NEVER).count() == 1
    }

    /// A loop of the nerve: the flag complex's own, or one whose boxes cover the image's loop edge by edge.
    fn cycle(&self, pair: &Pair) -> Result<Vec<u32>> {
        let sites = self.grower.sites;
        let (boxes, born) = self.nerve_at(pair.birth)?;
        let faces = |pivot: u32| &boxes[pivot as usize * sites.faces()..][..sites.faces()];
        let squared = |a: &[i32], b: &[i32]| a.iter().zip(b).map(|(a, b)| f64::from(a - b).powi(2)).sum::<f64>();
        let nearest = |edge: &Vec<i32>| {
            let covering = born.iter().copied().filter(|&pivot| contains(faces(pivot), edge));
            covering.min_by_key(|&pivot| squared(sites.get(pivot as usize), edge).to_bits()).expect("a box covers it")
        };
        let mut path = match self.computed {
            Computed::Flag(flag) => flag.loop_of(pair),
            Computed::Cubical(cubical) => cubical.loop_of(pair).par_iter().map(nearest).collect(),
        };
        path.dedup();
        self.grower.context.check()?;
        Ok(tighten(
            path,
            &born,
            |a, b| meet(faces(a), faces(b)),
            |a, b| squared(sites.get(a as usize), sites.get(b as usize)),
        ))
    }
}
