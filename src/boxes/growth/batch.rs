//! The entry to growth: many jobs in, and for each what persistence is computed from.

use rayon::prelude::*;

use super::grower::Grower;
use super::history::{Histories, Until};
use super::rule::Rule;
use crate::base::error::Result;
use crate::base::message::Notes;
use crate::base::options::{Backend, Complex, Solver};
use crate::base::resources::Context;
use crate::boxes::cover::{Pivots, Sites};
use crate::boxes::coverage::CoverageImage;
use crate::boxes::geometry::{Cone, Edge};
use crate::boxes::kernels::{Kernels, Route, Trajectory, WholeRuns, with_backend};

/// The most memory of jobs that run side by side. Larger ones keep the threads busy alone.
const SIDE_BY_SIDE: f64 = 1e9;

/// One filtration to grow.
#[derive(Clone, Copy)]
pub(crate) struct Job<'a> {
    pub sites: &'a Sites,
    pub pivots: &'a Pivots,
    pub rule: Rule,
    pub last: u32,
    /// Never `Auto`.
    pub complex: Complex,
}

/// A filtration up to its last step, or up to a cone, after which its diagram cannot change.
pub(crate) enum Grown {
    Union { image: CoverageImage, cone: bool },
    Nerve { births: Vec<u32>, edges: Vec<Edge>, cone: Option<Cone> },
}

impl Grown {
    pub fn is_cone(&self) -> bool {
        matches!(self, Self::Union { cone: true, .. } | Self::Nerve { cone: Some(_), .. })
    }
}

impl Job<'_> {
    /// Whether an adapter may take it whole.
    fn is_on_grid(&self) -> bool {
        self.rule.solver == Solver::Direct && self.sites.are_pixels() && self.sites.dimension() <= 3
    }

    /// About how many boxes an adapter would solve in place of the CPU.
    fn adapter_work(&self) -> f64 {
        let steps = f64::from(self.last).min(f64::from(self.sites.diameter()));
        if self.is_on_grid() && self.sites.layers.gapless { self.pivots.len() as f64 * steps / 8.0 } else { 0.0 }
    }

    /// Its memory, where that is known before it runs.
    fn bytes(&self) -> f64 {
        match self.complex == Complex::Cubical && self.is_on_grid() && CoverageImage::is_dense(self.sites) {
            true => 4.0 * CoverageImage::bytes(CoverageImage::estimate(self.sites), self.sites.dimension()),
            false => f64::INFINITY,
        }
    }

    fn grower<'a>(&'a self, kernels: &'a dyn Kernels, context: &'a Context) -> Grower<'a> {
        Grower { sites: self.sites, kernels, context, rule: self.rule }
    }
}

/// Grows the jobs on the back end that the resources ask for, and hands each to `finish` with its position.
///
/// After a GPU fault `finish` may see a job again, so it must have no effect but its result.
pub(crate) fn grow_all<T: Send>(
    jobs: &[Job],
    context: &Context,
    notes: &mut Notes,
    finish: impl Fn(usize, Grown) -> Result<T> + Sync,
) -> Result<Vec<T>> {
    let Some(first) = jobs.first() else { return Ok(Vec::new()) };
    let batch = Batch { jobs, context, finish };
    with_backend(first.sites, jobs.iter().map(Job::adapter_work).sum(), context, notes, |kernels| {
        let mut results: Vec<Option<T>> = jobs.iter().map(|_| None).collect();
        if let Route::Adapter(adapter) = kernels.route() {
            batch.on_adapter(adapter, kernels, &mut results)?;
        }
        batch.one_by_one(kernels, &mut results)?;
        Ok(results.into_iter().flatten().collect())
    })
}

struct Batch<'a, F> {
    jobs: &'a [Job<'a>],
    context: &'a Context,
    finish: F,
}

impl<T: Send, F: Fn(usize, Grown) -> Result<T> + Sync> Batch<'_, F> {
    /// The jobs that the adapter takes whole.
    fn on_adapter(&self, adapter: &dyn WholeRuns, kernels: &dyn Kernels, results: &mut [Option<T>]) -> Result<()> {
        let Self { jobs, context, .. } = *self;
        let (unions, nerves): (Vec<usize>, Vec<usize>) = (0..jobs.len())
            .filter(|&job| jobs[job].is_on_grid())
            .partition(|&job| jobs[job].complex == Complex::Cubical);

        let runs: Vec<Trajectory> = unions
            .iter()
            .map(|&job| jobs[job])
            .map(|job| job.rule.union_run(job.sites, job.pivots.all(), job.last))
            .collect();
        adapter.unions(&runs, &mut |images| {
            let images = images.into_iter().map(|(run, (image, cone))| (unions[run], Grown::Union { image, cone }));
            self.finish_each(images.collect(), true, results, |_, grown| Ok(grown))
        })?;

        nerves.iter().try_for_each(|&job| jobs[job].grower(kernels, context).afford_nerve(jobs[job].last))?;
        let runs: Vec<Trajectory> = nerves
            .iter()
            .map(|&job| jobs[job])
            .map(|job| job.rule.nerve_run(job.sites, job.pivots.all(), job.last))
            .collect();
        adapter.histories(&runs, &mut |links| {
            let histories = links.into_iter().map(|(run, links)| (nerves[run], Histories::of_run(&runs[run], links)));
            self.finish_each(histories.collect(), false, results, |job, histories| {
                job.grower(kernels, context).nerve(&histories, job.last)
            })
        })
    }

    /// The jobs that are left. Neighbours on the same sites share their kernels, and so their table.
    fn one_by_one(&self, kernels: &dyn Kernels, results: &mut [Option<T>]) -> Result<()> {
        let left: Vec<usize> = (0..self.jobs.len()).filter(|&job| results[job].is_none()).collect();
        for same in left.chunk_by(|&a, &b| std::ptr::eq(self.jobs[a].sites, self.jobs[b].sites)) {
            let kernels = kernels.for_sites(self.jobs[same[0]].sites);
            let on_cpu = kernels.backend() == Backend::Cpu;
            self.finish_each(same.iter().map(|&job| (job, ())).collect(), on_cpu, results, |job, ()| {
                job.grower(&*kernels, self.context).grown(job.pivots, job.complex, job.last)
            })?;
        }
        Ok(())
    }

    /// Side by side, if `grow` allows that and the jobs are sure to fit together.
    fn finish_each<S: Send>(
        &self,
        starts: Vec<(usize, S)>,
        parallel: bool,
        results: &mut [Option<T>],
        grow: impl Fn(&Job, S) -> Result<Grown> + Sync,
    ) -> Result<()> {
        let bytes: f64 = starts.iter().map(|&(job, _)| self.jobs[job].bytes()).sum();
        let finish = |(job, start)| Ok((job, (self.finish)(job, grow(&self.jobs[job], start)?)?));
        let finished: Result<Vec<(usize, T)>> =
            match parallel && starts.len() > 1 && bytes < SIDE_BY_SIDE && self.context.fits(bytes) {
                true => starts.into_par_iter().map(finish).collect(),
                false => starts.into_iter().map(finish).collect(),
            };
        finished.map(|finished| finished.into_iter().for_each(|(job, result)| results[job] = Some(result)))
    }
}

impl Grower<'_> {
    fn grown(&self, pivots: &Pivots, complex: Complex, last: u32) -> Result<Grown> {
        if complex == Complex::Cubical {
            return self.union(pivots, last).map(|(image, cone)| Grown::Union { image, cone });
        }
        self.afford_nerve(last)?;
        self.nerve(&self.histories(pivots.all(), Until::Cone(last))?, last)
    }

    fn nerve(&self, histories: &Histories, last: u32) -> Result<Grown> {
        let cone = histories.cone;
        let edges = match cone.map_or(Some(last), |cone| cone.step.checked_sub(1)) {
            Some(before) => self.edges(&histories.chains(before))?,
            None => Vec::new(),
        };
        Ok(Grown::Nerve { births: histories.births(cone.map_or(last, |cone| cone.step)), edges, cone })
    }
}
