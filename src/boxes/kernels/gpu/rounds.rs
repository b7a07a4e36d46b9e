//! Takes a batch through its levels, many rounds to a submission.
//!
//! A round grows the blocks from the top down and then the leaves under those that are open, tests for a cone, and
//! paints. The shaders size and skip each other's dispatches, so the host only looks whether any job still runs.

use bytemuck::cast_slice;
use wgpu::Buffer;

use super::batch::{Batch, Output, Plan};
use super::kernels::GrownLinks;
use super::list::List;
use super::records::{HEIGHTS, Job, Node, RoundParams, Size, words};
use super::scan::{Scan, along};
use super::shader::{Kernel, Purpose, RUN, Shader, Variant};
use super::{births, spot_check};
use crate::base::error::Result;
use crate::base::options::Stage;
use crate::base::parallel;
use crate::base::resources::gpu::{Groups, Read, Recorder, Session, WORKGROUP};
use crate::boxes::coverage::CoverageImage;
use crate::boxes::kernels::interface::Links;
use crate::boxes::kernels::packed_histories::PackedHistories;

/// The most rounds of a submission. Between two submissions a run reports its progress, and can be cancelled.
const ROUNDS: usize = 24;
/// About the reads and writes that painting makes for each cell of each level, on each axis.
const PAINT_READS: usize = 2;

pub(super) fn unions(session: &Session, plans: &[Plan]) -> Result<Vec<(usize, (CoverageImage, bool))>> {
    let context = session.context;
    let blank = parallel::try_tasks(plans, |plan| CoverageImage::new(plan.run.sites, context))?;
    let batch = Batch::new(session, plans, Output::Union)?;
    let cells = plans.iter().map(|plan| plan.layout.cells()).sum();
    let planes = session.zeros(plans.iter().map(|plan| 4 * plan.layout.cells() * plan.copies()).sum())?;
    let images = session.zeros(cells)?;
    let jobs = Rounds::new(session, &batch, &planes, Some(&images))?.run(session, None, |_| Ok(()))?;

    let sample = spot_check::sample(&batch);
    let nodes = sample.iter().map(|&(_, node)| (&batch.nodes, node * words::<Node>()..(node + 1) * words::<Node>()));
    let reads: Vec<Read> = [(&images, 0..cells)].into_iter().chain(nodes).collect();
    let mut reads = Recorder::new(session).submit(&reads)?;
    let levels = reads.remove(0);
    spot_check::nodes(session, &batch, &sample, &reads, &levels)?;
    let union = |((plan, job), mut image): ((&Plan, Job), CoverageImage)| {
        // The adapter counts levels from 1, and has 0 for a bare cell.
        let levels = &levels[job.image as usize..][..image.cells.len()];
        image.cells.iter_mut().zip(levels).for_each(|(cell, &level)| *cell = (level - 1) as u32);
        image.steps = plan.levels.steps[..levels.iter().copied().max().unwrap_or(0) as usize].to_vec();
        (plan.position, (image, job.cone.0 > 0))
    };
    Ok(parallel::tasks(plans.iter().zip(jobs).zip(blank), union))
}

pub(super) fn histories(session: &Session, plans: &[Plan]) -> Result<GrownLinks> {
    let (batch, faces) = (Batch::new(session, plans, Output::Histories)?, plans[0].run.sites.faces());
    let pivots = plans.iter().flat_map(|plan| plan.run.pivots.chunks_exact(faces));
    let mut links: Links = pivots.map(|pivot| [&[0], pivot].concat()).collect();
    let most_levels = plans.iter().map(|plan| plan.levels.steps.len()).max().unwrap_or(0);
    let (list, mut kept) = (List::of_links(session, links.len(), most_levels, faces)?, 0);
    let jobs = Rounds::new(session, &batch, &list.buffer, None)?.run(session, Some(list.header()), |header| {
        PackedHistories::afford(kept, session.context)?;
        list.drain(session, header, |link| {
            let job = batch.jobs.partition_point(|job| job.heights[1] <= link[0]);
            links[link[0] as usize].push(plans[job].levels.steps[link[1] as usize] as i32);
            links[link[0] as usize].extend_from_slice(&link[2..]);
            kept += faces + 1;
        })
    })?;
    let mut links = links.into_iter();
    let history = |(plan, job): (&Plan, Job)| {
        let reached = if job.cone.0 > 0 { plan.levels.steps[job.cone.0 as usize - 1] } else { plan.run.last };
        (plan.position, (links.by_ref().take(plan.run.pivots.len() / faces).collect(), reached))
    };
    Ok(plans.iter().zip(jobs).map(history).collect())
}

struct Rounds<'a> {
    batch: &'a Batch<'a>,
    variant: Variant,
    /// Where the ascent records its boxes: a union's planes, or a list of links.
    record: &'a Buffer,
    /// None for histories.
    images: Option<&'a Buffer>,
    /// The sizes of the dispatches that `witness` and `end_round` may skip, and of those that `enqueue` fills.
    gates: Buffer,
    sizes: Buffer,
    heights: usize,
    /// To a submission.
    rounds: usize,
}

impl<'a> Rounds<'a> {
    fn new(session: &Session, batch: &'a Batch<'a>, record: &'a Buffer, images: Option<&'a Buffer>) -> Result<Self> {
        let (plans, limits) = (batch.plans, session.limits());
        let variant = plans[0].layout.variant;
        let heights = (0..HEIGHTS - 1).filter(|&height| batch.groups_per_job(height) > 0).count();
        let dispatches = 2 * heights + 6 + 2 * variant.dimension;
        let painted = plans.iter().map(|plan| plan.layout.cells() * images.map_or(0, |_| plan.round)).sum::<usize>();
        let queued = batch.jobs.len() * batch.groups_per_job(0) * WORKGROUP;
        let affordable = limits.reads / (PAINT_READS * variant.dimension * painted + 32 * queued);
        // Some rounds are short, and some are repeated because an ascent paused.
        let needed = plans.iter().map(|plan| plan.levels.steps.len().div_ceil(plan.round) + 4).max().unwrap_or(0);
        let rounds = needed.min(affordable).min(limits.words / words::<Size>() / dispatches).clamp(1, ROUNDS);
        let sizes = || session.zeros(rounds * dispatches * words::<Size>());
        Ok(Self { batch, variant, record, images, gates: sizes()?, sizes: sizes()?, heights, rounds })
    }

    /// Submits until every job has ended, and returns them. `after` gets what `extra` reads after each submission.
    fn run(
        &self,
        session: &Session,
        extra: Option<Read>,
        mut after: impl FnMut(&[i32]) -> Result<()>,
    ) -> Result<Vec<Job>> {
        births::find(session, self.batch)?;
        let mut recorder = Recorder::new(session);
        for round in 0..self.rounds {
            self.record_round(&mut recorder, round);
            recorder.allow_break();
        }
        let jobs = (&self.batch.job_buffer, 0..self.batch.jobs.len() * words::<Job>());
        let submission = recorder.prepare(&[jobs].into_iter().chain(extra).collect::<Vec<_>>())?;
        loop {
            let reads = submission.submit()?;
            reads[1..].iter().try_for_each(|read| after(read))?;
            let jobs: &[Job] = cast_slice(&reads[0]);
            if jobs.iter().all(|job| job.first > job.last) {
                return Ok(jobs.to_vec());
            }
            let done: f64 = jobs.iter().map(|job| f64::from(job.first) / f64::from(job.last + 1)).sum();
            session.context.progress(Stage::Growth, session.advance(done / jobs.len() as f64)?)?;
        }
    }

    fn params(&self, height: usize) -> RoundParams {
        RoundParams {
            jobs: self.batch.jobs.len() as i32,
            groups_per_job: self.batch.groups_per_job(height) as i32,
            height: height as i32,
            gradients: self.batch.gradients(),
            ..RoundParams::default()
        }
    }

    fn gated(&self, params: RoundParams, open: bool) -> Groups<'_> {
        Groups::Gated((params.jobs * params.groups_per_job) as usize, &self.gates, open)
    }

    fn record_round(&self, recorder: &mut Recorder, round: usize) {
        let Batch { job_buffer: jobs, nodes, array_buffer, births, .. } = self.batch;
        for height in (0..self.heights).rev() {
            let purpose = if height == 0 { Purpose::GrowLeaves } else { Purpose::GrowBlocks };
            self.grow(recorder, RoundParams { purpose: purpose as i32, ..self.params(height) }, round == 0);
        }

        let (leaves, shader) = (self.params(0), |kernel| Shader(kernel, Variant::of(self.variant.dimension)));
        let testing = RoundParams { gated: if self.images.is_some() { 4 } else { 2 }, ..leaves };
        recorder.dispatch(shader(Kernel::Witness), testing, &[jobs, nodes, &self.gates], Groups::Fixed(1));
        if self.images.is_some() {
            self.grow(recorder, RoundParams { purpose: Purpose::TestCone as i32, ..leaves }, false);
        }
        for kernel in [Kernel::Core, Kernel::Apex] {
            recorder.dispatch(shader(kernel), leaves, &[jobs, nodes], self.gated(leaves, false));
        }

        let ending = RoundParams {
            gated: self.images.map_or(0, |_| 2 * self.variant.dimension as i32),
            gated_next: if round + 1 < self.rounds { 2 * self.heights as i32 } else { 0 },
            ..leaves
        };
        let end_round = Shader(Kernel::EndRound, Variant::ANY);
        recorder.dispatch(end_round, ending, &[jobs, array_buffer, &self.gates, births], Groups::Fixed(1));
        if let Some(images) = self.images {
            self.paint(recorder, images);
        }
    }

    /// Two dispatches.
    fn grow(&self, recorder: &mut Recorder, params: RoundParams, open: bool) {
        let Batch { tables, job_buffer: jobs, nodes, queue, .. } = self.batch;
        let params = RoundParams { groups_per_job: (params.groups_per_job as usize).div_ceil(RUN) as i32, ..params };
        let enqueue = Shader(Kernel::Enqueue, self.variant);
        recorder.dispatch(enqueue, params, &[&tables.sums, jobs, nodes, queue, &self.sizes], self.gated(params, open));
        let ascent = Shader(self.images.map_or(Kernel::HistoryAscent, |_| Kernel::UnionAscent), self.variant);
        let buffers = [&tables.sums, jobs, nodes, queue, &self.sizes, self.record];
        recorder.dispatch(ascent, params, &buffers, Groups::Queued(&self.sizes)).with_texture(&tables.diagonals);
    }

    /// Two dispatches for each axis.
    fn paint(&self, recorder: &mut Recorder, images: &Buffer) {
        let Batch { plans, tables, job_buffer: jobs, arrays, array_buffer, .. } = self.batch;
        let ((planes, covered), n) = (arrays.split_at(plans.len()), self.variant.dimension);
        let gated = |groups| Groups::Gated(groups, &self.gates, false);
        Scan { kernel: Kernel::ScanPlanes, arrays: planes, records: (array_buffer, 0), values: self.record }.record(
            recorder,
            1..n,
            gated,
        );
        // One invocation takes all the planes of its cells.
        let ((params, groups), buffers) =
            (along(0, covered, 0), [array_buffer, self.record, jobs, images, &tables.sums]);
        recorder.dispatch(Shader(Kernel::Paint, Variant::ANY), params, &buffers, gated(groups));
        Scan { kernel: Kernel::Scan, arrays: covered, records: (array_buffer, plans.len()), values: &tables.sums }
            .record(recorder, 0..n, gated);
    }
}
