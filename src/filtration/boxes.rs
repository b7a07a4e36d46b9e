//! The boxes of a run. They are grown again on request, so that a run that is not asked keeps none.

use std::io::Write;
use std::sync::Arc;

use rayon::prelude::*;

use crate::cloud::Cloud;
use crate::cover::Sites;
use crate::error::Result;
use crate::geometry::{Bounds, NEVER};
use crate::growth::{Grower, Rule, Until};
use crate::kernels::{Kernels, with_backend};
use crate::options::{Complex, Cover, Stage};
use crate::persistence::{Cubical, Flag, Pair};
use crate::resources::{Context, Resources};

/// The most words of boxes held at once while they are streamed.
const STREAMED_WORDS: usize = 1 << 23;

/// The boxes of one run, computed on request. Pivots are numbered in the lexicographic order of their sites.
///
/// ```
/// use boxfilt_gpu::{BoxFiltration, Cloud, Cover};
///
/// let cloud = Cloud::new(vec![0.0, 3.0], 1)?;
/// let result = BoxFiltration::new().cover(Cover::Point).step(1.0).alphas(["0.5".parse()?]).run(&cloud)?;
/// let boxes = result.runs()[0].boxes().expect("a box filtration has boxes");
/// assert_eq!(boxes.at(4)?[0].hi(), [3.0]);
/// assert_eq!(boxes.nerve(4)?.edges(), [(0, 1, 4)]);
/// # Ok::<(), boxfilt_gpu::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Boxes {
    pub(super) cloud: Cloud,
    pub(super) sites: Arc<Sites>,
    pub(super) rule: Rule,
    pub(super) last: u32,
    pub(super) complex: Complex,
    pub(super) settled: u32,
    pub(super) resources: Resources,
}

/// The vertices and edges of a nerve, each with the step at which it appears.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Nerve {
    births: Vec<Option<u32>>,
    edges: Vec<(usize, usize, u32)>,
}

impl Nerve {
    /// For each pivot, the step at which its box enters, if it has.
    pub fn births(&self) -> &[Option<u32>] {
        &self.births
    }

    /// Each pair of pivots whose boxes meet, the lower first, and the first step at which they do.
    pub fn edges(&self) -> &[(usize, usize, u32)] {
        &self.edges
    }
}

pub(super) enum Computed {
    Flag(Flag),
    Cubical(Cubical),
}

impl Computed {
    pub fn pairs(&self) -> &[Pair] {
        match self {
            Self::Flag(flag) => &flag.pairs,
            Self::Cubical(cubical) => &cubical.pairs,
        }
    }

    pub fn last_change(&self) -> u32 {
        self.pairs().iter().map(|pair| if pair.death == NEVER { pair.birth } else { pair.death }).max().unwrap_or(0)
    }
}

impl Boxes {
    /// The cover that the boxes grow from.
    pub fn cover(&self) -> Cover {
        if self.sites.are_pixels() { Cover::Pixel } else { Cover::Point }
    }

    /// The pixel size, or the unit of the lattice that a point cover is put on.
    pub fn unit(&self) -> f64 {
        self.sites.lattice.unit.value()
    }

    /// The number of boxes.
    pub fn pivots(&self) -> usize {
        self.sites.len()
    }

    /// The pivot of each point of the cloud.
    pub fn pivot_of_points(&self) -> Result<Vec<usize>> {
        Ok(self.pivots_of(&self.cloud)?.into_iter().map(|pivot| pivot as usize).collect())
    }

    /// The pivot of each point of a part of the cloud.
    pub(crate) fn pivots_of(&self, part: &Cloud) -> Result<Vec<u32>> {
        self.resources.run(|_| Ok(self.sites.of_points(part)))
    }

    /// When a box enters the nerve.
    pub(crate) fn birth(&self) -> crate::options::Birth {
        self.rule.birth
    }

    /// The filtration value of a step: that many step lengths.
    pub fn value(&self, step: u32) -> f64 {
        self.rule.schedule.length.times(step.into())
    }

    /// The run's last step. Any later step stands for this one.
    pub fn last_step(&self) -> u32 {
        self.last
    }

    /// The last step at which a bar of the diagram begins or ends.
    pub fn last_change(&self) -> u32 {
        self.settled
    }

    /// Every pivot's box at a step.
    pub fn at(&self, step: u32) -> Result<Vec<Bounds>> {
        let boxes = self.grow(|grower| grower.boxes_at(&self.sites.boxes, step.min(self.last)))?;
        Ok(boxes.chunks_exact(self.sites.faces()).map(|faces| self.sites.lattice.bounds(faces)).collect())
    }

    /// The nerve up to a step.
    pub fn nerve(&self, step: u32) -> Result<Nerve> {
        let step = step.min(self.last);
        self.grow(|grower| {
            grower.afford_nerve(step)?;
            let histories = grower.histories(&self.sites.boxes, Until::Step(step))?;
            let births = histories.births(step).into_iter().map(|birth| (birth != NEVER).then_some(birth));
            let edges = grower
                .edges(&histories.chains(step))?
                .into_iter()
                .map(|edge| (edge.v as usize, edge.u as usize, edge.step));
            Ok(Nerve { births: births.collect(), edges: edges.collect() })
        })
    }

    /// For each of some pivots, its box at step 0 and at each step up to `last` where it changes.
    pub(crate) fn histories(&self, pivots: &[usize], last: u32) -> Result<Vec<Vec<(u32, Bounds)>>> {
        let starts: Vec<i32> = pivots.iter().flat_map(|&pivot| self.sites.get(pivot)).copied().collect();
        self.grow(|grower| {
            let histories = grower.histories(&starts, Until::Step(last.min(self.last)))?;
            let history = |i| histories.get(i).map(|(step, faces)| (step, self.sites.lattice.bounds(faces))).collect();
            Ok((0..pivots.len()).into_par_iter().map(history).collect())
        })
    }

    /// Writes a row for each pivot at step 0 and at each change, a batch of pivots at a time.
    pub(super) fn write_rows(&self, first_field: &str, out: &mut dyn Write) -> Result<()> {
        let longest = (self.last as usize).min(self.sites.len()) + 1;
        let all: Vec<usize> = (0..self.pivots()).collect();
        for pivots in all.chunks((STREAMED_WORDS / (longest * (self.sites.faces() + 8))).max(64)) {
            for (pivot, history) in pivots.iter().zip(self.histories(pivots, self.last)?) {
                for (step, bounds) in history {
                    write!(out, "{first_field},{pivot},{step}")?;
                    bounds
                        .lo()
                        .iter()
                        .chain(bounds.hi())
                        .try_for_each(|x| write!(out, ",{}", crate::output::Number(*x)))?;
                    writeln!(out)?;
                }
            }
        }
        Ok(())
    }

    /// `auto` stays on the CPU here: there is no one to tell of a fault.
    pub(super) fn grow<T: Send>(&self, mut work: impl FnMut(Grower) -> Result<T> + Send) -> Result<T> {
        self.resources.run(|context| {
            with_backend(&self.sites, 0.0, context, &mut Vec::new(), |kernels| {
                work(Grower { sites: &self.sites, kernels, context, rule: self.rule })
            })
        })
    }

    /// The pairs, and whether they are final.
    pub(super) fn persistence(
        &self,
        kernels: &dyn Kernels,
        context: &Context,
        max_dimension: usize,
        traced: bool,
    ) -> Result<(Computed, bool)> {
        let (sites, last) = (&*self.sites, self.last);
        let grower = Grower { sites, kernels, context, rule: self.rule };
        // A union of boxes in n dimensions has no homology from dimension n on.
        let max_dimension = max_dimension.min(sites.dimension() - 1);
        let (computed, cone) = if self.complex == Complex::Cubical {
            let (canvas, cone) = grower.union(last)?;
            context.progress(Stage::Persistence, 0.0)?;
            (
                Computed::Cubical(
                    context.time(Stage::Persistence, || Cubical::new(canvas, max_dimension, traced, context))?,
                ),
                cone,
            )
        } else {
            grower.afford_nerve(last)?;
            let histories = grower.histories(&sites.boxes, Until::Cone(last))?;
            let cone = histories.cone;
            let births = histories.births(cone.map_or(last, |cone| cone.step));
            let edges = match cone.map_or(Some(last), |cone| cone.step.checked_sub(1)) {
                Some(before) => grower.edges(&histories.chains(before))?,
                None => Vec::new(),
            };
            let flag = context.time(Stage::Persistence, || Flag::new(&births, edges, cone, max_dimension, context))?;
            (Computed::Flag(flag), cone.is_some())
        };
        Ok((computed, cone || last == self.rule.last_step(sites)))
    }
}
