//! The entry to growth: many jobs in, shared between the CPU and an adapter.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, MutexGuard};
use std::time::Instant;

use super::grower::Grower;
use super::history::Histories;
use super::job::{Grown, Growth, Job};
use crate::base::error::{Error, ErrorKind, Result};
use crate::base::message::Notes;
use crate::base::options::{Backend, Complex, Solver, Stage};
use crate::base::parallel;
use crate::base::resources::gpu::{Contest, Session, on_adapters};
use crate::base::resources::{Context, Pace};
use crate::boxes::kernels::{Cpu, Kernels, PackedHistories, Route, Trajectory, on_adapter};

/// The most memory of jobs that run side by side. Larger ones keep the threads busy alone.
const SIDE_BY_SIDE: f64 = 1e9;
/// Of more jobs than this, none makes submissions of its own: what an adapter cannot do for all at once, the CPU does.
const FEW_JOBS: usize = 16;
/// Among other jobs, one of this size ends too soon for its own progress to matter.
const SMALL: f64 = 1e5;

/// Grows the jobs on the back end that the resources ask for, and hands each to `finish` with its position. They may
/// be of many clouds. Neighbours on the same sites share their table.
///
/// After a GPU fault `finish` may see a job again, so it must have no effect but its result.
pub(crate) fn grow_all<T: Send>(
    jobs: &[Job],
    context: &Context,
    notes: &mut Notes,
    finish: impl Fn(usize, Grown) -> Result<T> + Sync,
) -> Result<Vec<T>> {
    parallel::try_map(jobs.len(), |job| jobs[job].afford_nerve(context))?;
    each_grown(jobs, true, context, notes, |job, growth, grower| match growth {
        Growth::Union(image, cone) => finish(job, Grown::Union { image, cone }),
        Growth::Histories(histories) => {
            let nerve = context.time_portable(|| grower.nerve(&histories, jobs[job].last))?;
            drop(histories);
            finish(job, nerve)
        }
    })
}

/// The same for jobs of flag complexes whose nerves are not wanted. `finish` gets the boxes up to the last step or to
/// a cone, and whether there was one.
pub(crate) fn grow_boxes<T: Send>(
    jobs: &[Job],
    context: &Context,
    notes: &mut Notes,
    finish: impl Fn(usize, PackedHistories, bool) -> Result<T> + Sync,
) -> Result<Vec<T>> {
    each_grown(jobs, false, context, notes, |job, growth, _| {
        let Growth::Histories(histories) = growth else { unreachable!("a flag complex has no union") };
        let (chains, is_cone) =
            (histories.chains(histories.cone.map_or(jobs[job].last, |cone| cone.step)), histories.cone.is_some());
        drop(histories);
        finish(job, chains, is_cone)
    })
}

fn each_grown<T: Send>(
    jobs: &[Job],
    has_nerves: bool,
    context: &Context,
    notes: &mut Notes,
    finish: impl Fn(usize, Growth, Grower) -> Result<T> + Sync,
) -> Result<Vec<T>> {
    let results: Vec<Mutex<Option<T>>> = jobs.iter().map(|_| Mutex::new(None)).collect();
    let finish = |job: usize, growth, grower: Grower| {
        finish(job, growth, grower).map(|result| *locked(&results[job]) = Some(result))
    };
    let backends = Mutex::new(vec![None; jobs.len()]);
    Batch { jobs, has_nerves, context, finish: &finish, backends, finished: AtomicUsize::new(0) }.grow(notes)?;
    Ok(results.iter().map(|result| locked(result).take().expect("every job is finished")).collect())
}

fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().expect("no panic while it is locked")
}

/// Takes a job's position, its boxes, and the means to find their overlaps.
type Finish<'a> = &'a (dyn Fn(usize, Growth, Grower) -> Result<()> + Sync);

struct Batch<'a> {
    jobs: &'a [Job<'a>],
    has_nerves: bool,
    context: &'a Context,
    finish: Finish<'a>,
    /// Where each finished job was grown, and how many there are.
    backends: Mutex<Vec<Option<Backend>>>,
    finished: AtomicUsize,
}

impl Batch<'_> {
    fn grow(&self, notes: &mut Notes) -> Result<()> {
        let from_adapter: Finish = &|job, growth, grower| self.finish(job, growth, grower, Backend::Gpu);
        if self.context.resources.backend == Backend::Gpu && !self.jobs.is_empty() {
            on_adapters(self.context, notes, &mut |session| {
                self.forget_adapter();
                self.whole(session, &self.left(), from_adapter)?;
                self.step_by_step(session)
            })?;
        }
        let (contest, start) = (Contest::new(self.context), Instant::now());
        let all: f64 = self.jobs.iter().map(Job::size).sum();
        loop {
            let left = self.left();
            let size: f64 = left.iter().map(|&job| self.jobs[job].size()).sum();
            if let Some(&first) = left.first().filter(|_| self.jobs.len() > 1) {
                let pace = Pace::steady(start.elapsed().as_secs_f64(), all - size, size);
                contest.challenge(&pace, &|| self.jobs[first].programs(), &mut |session| {
                    self.whole(session, &left, from_adapter)?;
                    Ok(self.left().len() < left.len())
                })?;
            }
            if contest.has_failed() {
                self.forget_adapter();
            }
            match &self.left()[..] {
                [] => break,
                left => self.on_cpu(&left[..self.side_by_side(left.iter().copied())], &contest)?,
            }
        }
        contest.end(locked(&self.backends).contains(&Some(Backend::Gpu)), notes);
        Ok(())
    }

    fn left(&self) -> Vec<usize> {
        let backends = locked(&self.backends);
        (0..self.jobs.len()).filter(|&job| backends[job].is_none()).collect()
    }

    fn finish(&self, job: usize, growth: Growth, grower: Grower, backend: Backend) -> Result<()> {
        (self.finish)(job, growth, grower)?;
        locked(&self.backends)[job] = Some(backend);
        self.finished.fetch_add(1, Relaxed);
        Ok(())
    }

    fn forget_adapter(&self) {
        for backend in locked(&self.backends).iter_mut().filter(|backend| **backend == Some(Backend::Gpu)) {
            *backend = None;
            self.finished.fetch_sub(1, Relaxed);
        }
    }

    /// Reports the progress of the whole batch, from that of a job in hand.
    fn progress(&self, stage: Stage, done: f64) -> Result<()> {
        match self.jobs.len() {
            1 => self.context.progress(stage, done),
            count => self.context.progress(Stage::Growth, (self.finished.load(Relaxed) as f64 + done) / count as f64),
        }
    }

    /// How many of the first jobs may run side by side. It is at least one.
    fn side_by_side(&self, jobs: impl Iterator<Item = usize>) -> usize {
        let mut bytes = 0.0;
        let fit = jobs.take_while(|&job| {
            bytes += self.jobs[job].bytes(self.has_nerves);
            bytes < SIDE_BY_SIDE && self.context.fits(bytes)
        });
        fit.count().max(1)
    }

    /// Some jobs side by side.
    fn on_cpu(&self, jobs: &[usize], contest: &Contest) -> Result<()> {
        let (quiet, sharers) = (self.context.quiet(), jobs.len().min(rayon::current_num_threads()));
        let is_small = |job: usize| self.jobs.len() > 1 && self.jobs[job].size() < SMALL;
        let grow = |same: &[usize]| {
            let cpu = Cpu::new(self.jobs[same[0]].sites, if is_small(same[0]) { &quiet } else { self.context });
            let grow = |&position: &usize| {
                let job = &self.jobs[position];
                if !is_small(position) {
                    return self.contested(position, &cpu, contest, sharers);
                }
                self.progress(Stage::Growth, 0.0)?;
                let grow = || self.context.time(Stage::Growth, || job.grow(&cpu, &quiet));
                let growth = self.context.time_portable(grow)?;
                self.finish(position, growth, job.grower(&cpu, self.context), Backend::Cpu)
            };
            parallel::tasks(same, grow).into_iter().collect::<Result<()>>()
        };
        let clouds = jobs.chunk_by(|&a, &b| std::ptr::eq(self.jobs[a].sites, self.jobs[b].sites));
        parallel::tasks(clouds, grow).into_iter().collect()
    }

    /// One job on the CPU, unless an adapter overtakes it. The adapter has its turn while the CPU reports its progress.
    fn contested(&self, position: usize, cpu: &Cpu, contest: &Contest, sharers: usize) -> Result<()> {
        let (job, start) = (&self.jobs[position], Instant::now());
        let (pace, overtaken) = (Mutex::new(Pace::unstarted()), Mutex::new(None));
        let watch = |stage, done| {
            // A job's other threads go on while one of them holds the pace.
            if let (Stage::Growth, Ok(mut pace)) = (stage, pace.try_lock()) {
                pace.mark(done, start.elapsed().as_secs_f64(), sharers);
                if locked(&overtaken).is_none() {
                    contest.challenge(&pace, &|| job.programs(), &mut |session| {
                        self.whole(session, &[position], &|_, growth, _| {
                            *locked(&overtaken) = Some(growth);
                            Ok(())
                        })?;
                        Ok(locked(&overtaken).is_some())
                    })?;
                }
            }
            if locked(&overtaken).is_some() {
                return Err(Error::new(ErrorKind::Cancelled, "the adapter is faster"));
            }
            self.progress(stage, done)
        };
        let growth = self.context.watched(&watch, |context| context.time_portable(|| job.grow(cpu, context)));
        let (overtaken, grower) = (locked(&overtaken).take(), job.grower(cpu, self.context));
        match overtaken {
            Some(growth) => self.finish(position, growth, grower, Backend::Gpu),
            None => self.finish(position, growth?, grower, Backend::Cpu),
        }
    }

    /// Delivers those of some jobs that an adapter takes whole.
    fn whole(&self, session: &Session, positions: &[usize], deliver: Finish) -> Result<()> {
        let Self { jobs, context, .. } = *self;
        let (unions, nerves): (Vec<usize>, Vec<usize>) = (positions.iter())
            .filter(|&&job| jobs[job].rule.solver == Solver::Direct)
            .partition(|&&job| jobs[job].complex == Complex::Cubical);
        let kernels = on_adapter(session, jobs[positions[0]].sites);
        let Route::Adapter(adapter) = kernels.route() else { unreachable!("these are an adapter's kernels") };

        // Overlaps take submissions for each job, and `auto` neither times nor checks them.
        let has_overlaps = context.resources.backend == Backend::Gpu && jobs.len() <= FEW_JOBS;
        let deliver = |position: usize, growth| {
            let cpu = Cpu::new(jobs[position].sites, context);
            let kernels: &dyn Kernels = if has_overlaps { &*kernels } else { &cpu };
            deliver(position, growth, jobs[position].grower(kernels, context))
        };

        let run = |&job: &usize| jobs[job].rule.union_run(jobs[job].sites, jobs[job].pivots.all(), jobs[job].last);
        adapter.unions(&unions.iter().map(run).collect::<Vec<Trajectory>>(), &mut |images| {
            let images = images.into_iter().map(|(run, (image, cone))| (unions[run], Growth::Union(image, cone)));
            self.in_waves(images.collect(), &deliver)
        })?;

        let run = |&job: &usize| jobs[job].rule.nerve_run(jobs[job].sites, jobs[job].pivots.all(), jobs[job].last);
        let runs: Vec<Trajectory> = nerves.iter().map(run).collect();
        adapter.histories(&runs, &mut |links| {
            let links = links.into_iter().map(|(run, links)| (nerves[run], (run, links)));
            self.in_waves(links.collect(), &|position, (run, links)| {
                deliver(position, Growth::Histories(Histories::of_run(&runs[run], links)))
            })
        })
    }

    /// The work on each job's item, for as many jobs at once as may run side by side.
    fn in_waves<S: Send>(&self, items: Vec<(usize, S)>, work: &(dyn Fn(usize, S) -> Result<()> + Sync)) -> Result<()> {
        let mut items = items.into_iter();
        while items.len() > 0 {
            let count = self.side_by_side(items.as_slice().iter().map(|item| item.0));
            let results = parallel::tasks(items.by_ref().take(count), |(job, item)| work(job, item));
            results.into_iter().collect::<Result<()>>()?;
        }
        Ok(())
    }

    /// The jobs that an adapter did not take whole, with a round trip at each step.
    fn step_by_step(&self, session: &Session) -> Result<()> {
        let mut left = self.left();
        left.retain(|&job| self.jobs.len() <= FEW_JOBS || self.jobs[job].rule.solver != Solver::Direct);
        for same in left.chunk_by(|&a, &b| std::ptr::eq(self.jobs[a].sites, self.jobs[b].sites)) {
            let kernels = on_adapter(session, self.jobs[same[0]].sites);
            for &position in same {
                let job = &self.jobs[position];
                let growth = job.grow(&*kernels, self.context)?;
                self.finish(position, growth, job.grower(&*kernels, self.context), Backend::Gpu)?;
            }
        }
        Ok(())
    }
}
