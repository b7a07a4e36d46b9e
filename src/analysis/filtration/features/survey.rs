//! Repeats a run, and keeps its longest bars' places and, for a picture, its growth.

use std::cmp::Reverse;
use std::collections::BTreeSet;
use std::sync::OnceLock;

use super::feature::Feature;
use super::locator::Locator;
use super::lookups::kept;
use super::raster::Raster;
use super::tracer::trace_loops;
use super::union;
use crate::analysis::filtration::boxes::Boxes;
use crate::analysis::filtration::dtm_metric::DtmMetric;
use crate::analysis::filtration::pipeline::Computed;
use crate::base::error::Result;
use crate::base::options::Birth;
use crate::base::random::Random;
use crate::base::resources::{Context, Resources};
use crate::boxes::geometry::{Bounds, NEVER};
use crate::boxes::growth::{Grower, Histories, Until};
use crate::data::cloud::Cloud;
use crate::topology::levels::LevelSets;
use crate::topology::persistence::{Graph, Pair, tighten};

/// The most boxes that are followed one by one. A page tests every pair of them at each move of its slider.
const FOLLOWED: usize = 400;

#[derive(Clone, Debug, Default)]
pub(crate) struct Survey {
    /// By dimension, and then longest first.
    pub features: Vec<Feature>,
    /// For a box filtration, if it was asked for.
    pub growth: Option<Growth>,
}

#[derive(Clone, Debug)]
pub(crate) struct Growth {
    /// The last step that the diagram needs: its last change, or where the run was stopped.
    pub last: u32,
    pub union: Option<Raster>,
    /// For some pivots, the most telling first, the box at step 0 and at each change.
    pub histories: Vec<Vec<(u32, Bounds)>>,
}

impl Survey {
    /// `counts` has the number of bars to locate in each dimension of the diagram.
    pub(in crate::analysis::filtration) fn of_points(metric: &DtmMetric, counts: &[usize]) -> Result<Self> {
        metric.resources.run(|context| {
            let (flag, values) = metric.persistence(counts.len() - 1, context)?;
            let value = |step: u32| values.get(step as usize).copied().unwrap_or(f64::INFINITY);
            let feature = |pair: &Pair| {
                let location = (pair.death != NEVER).then(|| {
                    let corners: Vec<_> =
                        flag.destroyer(pair).iter().map(|&v| metric.cloud.point(metric.points[v as usize])).collect();
                    let mean = |axis: usize| corners.iter().map(|point| point[axis] / corners.len() as f64).sum();
                    (0..metric.cloud.dimension()).map(mean).collect()
                });
                let vertices: Vec<u32> = match pair.dimension {
                    0 => (0..).zip(flag.component(pair)).filter_map(|(v, inside)| inside.then_some(v)).collect(),
                    1 => tighten(flag.loop_of(pair), &mut Neighbours { metric, value: value(pair.birth), context })?,
                    _ => Vec::new(),
                };
                let points = match pair.dimension {
                    0 => metric.points_of(&vertices),
                    _ => vertices.iter().map(|&v| metric.points[v as usize]).collect(),
                };
                context.check().map(|()| Feature::new(&metric.cloud, pair, value, location, &points))
            };
            let pairs = longest(&flag.pairs, counts, |pair| value(pair.death) - value(pair.birth));
            let mut features: Vec<Feature> = pairs.iter().map(feature).collect::<Result<_>>()?;
            // Values are diameters.
            trace_loops(&mut features, &metric.cloud, &OnceLock::new(), |birth| birth / 2.0, context)?;
            Ok(Self { features, growth: None })
        })
    }

    /// The same for the level sets of a cloud's image. Rows are the numbers of pixels.
    pub(in crate::analysis::filtration) fn of_levels(
        levels: &LevelSets,
        cloud: &Cloud,
        resources: &Resources,
        counts: &[usize],
    ) -> Result<Self> {
        resources.run(|context| {
            let (cubical, values) = levels.persistence(counts.len() - 1, has_loops(counts), context)?;
            let value = |step: u32| values.get(step as usize).copied().unwrap_or(f64::INFINITY);
            let feature = |pair: &Pair| {
                context.check()?;
                let pixels = match pair.dimension {
                    0 => levels.component(&cubical, pair),
                    1 => levels.cycle(&cubical, pair),
                    _ => Vec::new(),
                };
                let location = (pair.death != NEVER).then(|| levels.location(&cubical, pair));
                Ok(Feature::of_rows(cloud, pair, value, location, pixels.clone(), |at| levels.center(pixels[at])))
            };
            let pairs = longest(&cubical.pairs, counts, |pair| value(pair.death) - value(pair.birth));
            Ok(Self { features: pairs.iter().map(feature).collect::<Result<_>>()?, growth: None })
        })
    }

    /// The same for boxes, with the growth if it is to be `drawn`.
    pub(in crate::analysis::filtration) fn of_boxes(boxes: &Boxes, counts: &[usize], drawn: bool) -> Result<Self> {
        boxes.grow(|grower| {
            let traced = has_loops(counts);
            let (computed, complete) = boxes.persistence(grower.kernels, grower.context, counts.len() - 1, traced)?;
            let mut locator = Locator::new(grower, &computed, boxes.last, complete);
            let pivots = kept(&boxes.lookups.pivots, || boxes.point_pivots());

            let length = |pair: &Pair| f64::from(if pair.death == NEVER { NEVER } else { pair.death - pair.birth });
            let (mut features, mut longest_loop) = (Vec::new(), None);
            for pair in &longest(computed.pairs(), counts, length) {
                grower.context.check()?;
                let points: Vec<usize> = match pair.dimension {
                    0 => {
                        let inside = locator.component(pair)?;
                        (0..pivots.len()).filter(|&point| inside[pivots[point] as usize]).collect()
                    }
                    1 => {
                        let path = locator.cycle(pair)?;
                        longest_loop.get_or_insert_with(|| path.clone());
                        let first_points = kept(&boxes.lookups.first_points, || boxes.representatives());
                        path.iter().map(|&pivot| first_points[pivot as usize]).collect()
                    }
                    _ => Vec::new(),
                };
                let location = (pair.death != NEVER).then(|| locator.location(pair)).transpose()?;
                features.push(Feature::new(&boxes.cloud, pair, |s| boxes.rule.schedule.value(s), location, &points));
            }
            trace_loops(
                &mut features,
                &boxes.cloud,
                &boxes.lookups.pool,
                |birth| birth + boxes.unit(),
                grower.context,
            )?;
            let last = if complete { boxes.settled } else { boxes.last };
            let followed = || followed(&longest_loop.unwrap_or_default(), pivots, grower.sites.len());
            Ok(Self { features, growth: drawn.then(|| growth(grower, &computed, &followed(), last)).transpose()? })
        })
    }
}

fn has_loops(counts: &[usize]) -> bool {
    counts.get(1).is_some_and(|&loops| loops > 0)
}

/// The longest pairs, as many of each dimension as `counts` has.
fn longest(pairs: &[Pair], counts: &[usize], length: impl Fn(&Pair) -> f64) -> Vec<Pair> {
    let mut pairs = pairs.to_vec();
    pairs.sort_by_key(|pair| (pair.dimension, Reverse(length(pair).to_bits()), pair.birth, pair.creator));
    let by_dimension = pairs.chunk_by(|a, b| a.dimension == b.dimension);
    by_dimension.flat_map(|pairs| pairs.iter().take(counts[pairs[0].dimension])).copied().collect()
}

/// The pivots of a loop, and then those of points taken at random, so that boxes are dense where the cloud is.
fn followed(cycle: &[u32], pivot_of_points: &[u32], pivots: usize) -> Vec<u32> {
    let of_cycle = cycle.iter().copied().step_by(cycle.len().div_ceil(FOLLOWED / 2).max(1));
    let (mut random, mut seen) = (Random::new(0), BTreeSet::new());
    let of_points = (0..4 * FOLLOWED).map(|_| pivot_of_points[random.below(pivot_of_points.len())]);
    // The draws may miss a light pivot of a cover that is small enough to follow whole.
    of_cycle.chain(of_points).chain(0..pivots as u32).filter(|&pivot| seen.insert(pivot)).take(FOLLOWED).collect()
}

fn growth(grower: Grower, computed: &Computed, followed: &[u32], last: u32) -> Result<Growth> {
    let (sites, lattice) = (grower.sites, &grower.sites.lattice);
    let history = |histories: &Histories, pivot: usize| {
        let links = histories.get(pivot).take_while(|&(step, _)| step <= last);
        links.map(|(step, faces)| (step, lattice.bounds(faces))).collect()
    };
    let (union, histories) = match computed {
        Computed::Flag(_, all) => {
            let unborn = usize::from(grower.rule.birth == Birth::Grown);
            let links = (0..sites.len()).flat_map(|pivot| all.get(pivot).skip(unborn));
            let union =
                union::of_boxes(&links.filter(|link| link.0 <= last).collect::<Vec<_>>(), lattice, grower.context)?;
            (union, followed.iter().map(|&pivot| history(all, pivot as usize)).collect())
        }
        // Painting the image solves only the boxes that add to it, and keeps none.
        Computed::Cubical(cubical) => {
            let starts: Vec<i32> = followed.iter().flat_map(|&pivot| sites.get(pivot as usize)).copied().collect();
            let some = grower.histories(&starts, Until::Step(last))?;
            let histories = (0..followed.len()).map(|pivot| history(&some, pivot)).collect();
            (Some(union::of_coverage(&cubical.coverage, lattice, last)), histories)
        }
    };
    Ok(Growth { last, union, histories })
}

/// The edges of Rips or DTM up to a value.
struct Neighbours<'a> {
    metric: &'a DtmMetric,
    value: f64,
    context: &'a Context,
}

impl Graph for Neighbours<'_> {
    fn squared(&self, a: u32, b: u32) -> f64 {
        self.metric.squared(a as usize, b as usize)
    }

    fn between(&self, _: u32, _: u32) -> Vec<u32> {
        (0..self.metric.points.len() as u32).collect()
    }

    fn load(&mut self, _: impl Iterator<Item = u32>) -> Result<()> {
        self.context.check()
    }

    fn adjacent(&self, a: u32, b: u32) -> bool {
        self.metric.value(a as usize, b as usize) <= self.value
    }
}
