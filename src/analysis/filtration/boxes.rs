//! The boxes of a run. They are grown again on request, so that a run that is not asked keeps none.

use std::sync::Arc;

use rayon::prelude::*;

use super::features::Lookups;
use crate::base::error::Result;
use crate::base::message::Notes;
use crate::base::options::{Complex, Cover};
use crate::base::resources::Resources;
use crate::boxes::cover::{Pivots, Sites};
use crate::boxes::geometry::{Bounds, NEVER};
use crate::boxes::growth::{Grower, Job, Rule, Until};
use crate::boxes::kernels::with_backend;
use crate::data::cloud::Cloud;
use crate::data::frame::Landmarks;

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
    pub(super) landmarks: Option<Arc<Landmarks>>,
    /// How many landmarks there are, if they thin the cloud and do not only gather its far rows.
    pub(super) thinned_to: Option<usize>,
    pub(super) sites: Arc<Sites>,
    pub(super) lookups: Arc<Lookups>,
    pub(super) pivots: Pivots,
    pub(crate) rule: Rule,
    pub(super) last: u32,
    pub(super) complex: Complex,
    pub(super) settled: u32,
    pub(crate) resources: Resources,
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
        self.pivots.len()
    }

    /// The pivot of each point of the cloud: with landmarks, that of its nearest one.
    pub fn pivot_of_points(&self) -> Result<Vec<usize>> {
        self.resources.run(|_| Ok(self.point_pivots().into_iter().map(|pivot| pivot as usize).collect()))
    }

    /// The same, on the current threads.
    pub(crate) fn point_pivots(&self) -> Vec<u32> {
        let Some(landmarks) = &self.landmarks else { return self.sites.of_points(&self.cloud) };
        let pivots = self.sites.of_points(&landmarks.cloud);
        landmarks.nearest.iter().map(|&landmark| pivots[landmark as usize]).collect()
    }

    /// For each pivot, the first point that lies in it.
    pub(crate) fn representatives(&self) -> Vec<usize> {
        let (covered, mut points) = (self.landmarks.as_ref().map_or(&self.cloud, |l| &l.cloud), vec![0; self.pivots()]);
        for (index, pivot) in self.sites.of_points(covered).into_iter().enumerate().rev() {
            points[pivot as usize] = self.landmarks.as_ref().map_or(index, |landmarks| landmarks.points[index]);
        }
        points
    }

    /// The run, to grow again.
    pub(crate) fn job(&self) -> Job<'_> {
        Job { sites: &self.sites, pivots: &self.pivots, rule: self.rule, last: self.last, complex: self.complex }
    }

    /// When a box enters the nerve.
    pub(crate) fn birth(&self) -> crate::base::options::Birth {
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
        let boxes = self.grow(|grower| grower.boxes_at(self.pivots.all(), step.min(self.last)))?;
        Ok(boxes.chunks_exact(self.sites.faces()).map(|faces| self.sites.lattice.bounds(faces)).collect())
    }

    /// The nerve up to a step.
    pub fn nerve(&self, step: u32) -> Result<Nerve> {
        let step = step.min(self.last);
        self.grow(|grower| {
            grower.afford_nerve(step)?;
            let histories = grower.histories(self.pivots.all(), Until::Step(step))?;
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
        let starts: Vec<i32> = pivots.iter().flat_map(|&pivot| self.pivots.get(pivot)).copied().collect();
        self.grow(|grower| {
            let histories = grower.histories(&starts, Until::Step(last.min(self.last)))?;
            let history = |i| histories.get(i).map(|(step, faces)| (step, self.sites.lattice.bounds(faces))).collect();
            Ok((0..pivots.len()).into_par_iter().map(history).collect())
        })
    }

    /// `auto` stays on the CPU here: there is no one to tell of a fault.
    pub(super) fn grow<T: Send>(&self, mut work: impl FnMut(Grower) -> Result<T> + Send) -> Result<T> {
        self.resources.run(|context| {
            with_backend(&self.sites, context, &mut Notes::default(), |kernels| {
                work(Grower { sites: &self.sites, kernels, context, rule: self.rule })
            })
        })
    }
}
