//! Drives the transport kernel, whose problems stay on the adapter from their first level to their last.

use bytemuck::cast_slice;
use wgpu::Buffer;

use super::kernels::GrownLinks;
use super::levels::Levels;
use super::list::List;
use super::records::{Flow, SiteCursor, TransportFace, TransportJob, TransportParams, TransportState, words};
use super::shader::{Kernel, Shader, Variant, lanes, looks};
use crate::base::error::Result;
use crate::base::options::{Birth, Stage};
use crate::base::resources::gpu::{Groups, Recorder, Session};
use crate::boxes::cover::Sites;
use crate::boxes::geometry::{self, NEVER, Price, meet};
use crate::boxes::kernels::interface::{Links, Trajectory};
use crate::boxes::kernels::packed_histories::PackedHistories;

/// The dispatches of a submission.
const DISPATCHES: usize = 96;
/// The most supply of one site's record, and the most that a face takes.
const MOST_SUPPLY: u64 = i32::MAX as u64;
/// The words of all problems at which a batch takes no more runs.
const BATCH_WORDS: usize = 1 << 26;
/// Runs go this share of their levels at a time, so that they stop soon after a cone.
const STAGES: usize = 12;

/// Some sites with a price and their levels, which fit the adapter.
struct Supplies<'a> {
    sites: &'a Sites,
    price: Price,
    reaches: Vec<i32>,
    /// A supply too large for 32 bits is shared among copies of its site.
    records: usize,
}

impl<'a> Supplies<'a> {
    fn new(session: &Session, sites: &'a Sites, price: Price, reaches: Vec<i32>) -> Option<Self> {
        let copies = sites.weights.iter().map(|&weight| (u64::from(weight) * price.q).div_ceil(MOST_SUPPLY) as usize);
        let supplies = Self { sites, price, reaches, records: copies.sum() };
        let words = supplies.words().max(problem_words(sites.dimension(), supplies.slots()));
        let fits = words <= session.limits().words && session.context.fits(8.0 * words as f64);
        (fits && price.p <= MOST_SUPPLY && turns(session, sites.dimension()) > 0).then_some(supplies)
    }

    fn words(&self) -> usize {
        self.records * (self.sites.dimension() + 1) + self.reaches.len()
    }

    /// A path adds its flow before the one that it empties is a hole.
    fn slots(&self) -> usize {
        self.price.p.min(self.records as u64) as usize + 1
    }

    fn append(&self, words: &mut Vec<i32>) -> TransportJob {
        let (corners, n, mut supplies) = (words.len() as i32, self.sites.dimension(), Vec::new());
        for (site, &weight) in self.sites.boxes.chunks_exact(2 * n).zip(&self.sites.weights) {
            let whole = u64::from(weight) * self.price.q;
            for given in (0..whole).step_by(MOST_SUPPLY as usize) {
                words.extend_from_slice(&site[n..]);
                supplies.push((whole - given).min(MOST_SUPPLY) as i32);
            }
        }
        words.extend(supplies.iter().chain(&self.reaches));
        TransportJob {
            corners,
            sites: self.records as i32,
            width: self.sites.lattice.width,
            capacity: self.price.p as i32,
            reaches: (words.len() - self.reaches.len()) as i32,
            levels: self.reaches.len() as i32,
            horizon: 0,
        }
    }
}

/// The turns of a dispatch, from the most loop iterations of one: its bid, the choice of the lowest, and then a path's
/// two passes or the search for the next level.
fn turns(session: &Session, dimension: usize) -> usize {
    let (faces, lanes) = (2 * dimension, lanes(dimension));
    let (own_faces, look) = (faces.div_ceil(lanes), dimension + 2);
    let bid = (looks(dimension) * 2 * look + 64).max(16 * (own_faces + 2));
    let turn = bid + lanes + (2 * faces).max(32) + 6 * own_faces + 24;
    (session.limits().iterations - 24) / turn
}

fn problem_words(dimension: usize, slots: usize) -> usize {
    let each_face = words::<TransportFace>() + slots * words::<Flow>();
    words::<TransportState>() + lanes(dimension) * words::<SiteCursor>() + 2 * dimension * each_face
}

/// Grows each box to its answer over its window. False where the sites, or one problem, do not fit the adapter.
pub(super) fn ascend(
    session: &Session,
    sites: &Sites,
    price: Price,
    windows: &[i32],
    boxes: &mut [i32],
) -> Result<bool> {
    // A window is its own neighbourhood, at a reach of 0.
    let Some(supplies) = Supplies::new(session, sites, price, vec![0]) else { return Ok(false) };
    let (faces, mut items) = (sites.faces(), boxes.len() / sites.faces());
    while items > 1 && !session.context.fits(8.0 * (items * problem_words(faces / 2, supplies.slots())) as f64) {
        items /= 2;
    }
    let shared = Shared::new(session, &[&supplies], items)?;
    for (windows, boxes) in windows.chunks(shared.items * faces).zip(boxes.chunks_mut(shared.items * faces)) {
        let starts =
            windows.chunks_exact(faces).zip(boxes.chunks_exact(faces)).map(|(window, faces)| (0, window, faces));
        let problems = Problems::new(session, &shared, &starts.collect::<Vec<_>>())?;
        let mut record = |link: &[i32]| boxes[link[0] as usize * faces..][..faces].copy_from_slice(&link[2..]);
        problems.advance(session, &shared, &mut record, &mut |_| Ok(()))?;
    }
    Ok(true)
}

/// A run that fits the adapter.
pub(super) struct Plan<'a> {
    /// Among the runs that were asked for.
    position: usize,
    run: Trajectory<'a>,
    steps: Vec<u32>,
    supplies: Supplies<'a>,
}

impl Plan<'_> {
    fn pivots(&self) -> std::slice::ChunksExact<'_, i32> {
        self.run.pivots.chunks_exact(self.run.sites.faces())
    }

    /// Whether one of the latest boxes is in the nerve and meets all the others.
    fn is_cone(&self, links: &[Vec<i32>]) -> bool {
        let faces = self.run.sites.faces();
        let core = geometry::core(faces, links.iter().map(|links| &links[links.len() - faces..]));
        let is_born = |links: &[i32]| self.run.birth == Birth::Pivot || links.len() > faces + 1;
        links.iter().any(|links| is_born(links) && meet(&links[links.len() - faces..], &core))
    }
}

/// The runs that fit the adapter, in batches that do, each of one dimension.
pub(super) fn plan<'a>(session: &Session, runs: impl Iterator<Item = (usize, Trajectory<'a>)>) -> Vec<Vec<Plan<'a>>> {
    let mut batches: Vec<Vec<Plan>> = Vec::new();
    // Of the last batch: its problems, the slots that each has, and the words of its supplies.
    let mut sizes = (0, 0, 0);
    for (position, run) in runs {
        let (n, room) = (run.sites.dimension(), session.limits().words);
        let Some(Levels { steps, reaches }) = Levels::of(&run, room) else { continue };
        let Some(supplies) = Supplies::new(session, run.sites, run.price, reaches) else { continue };
        let own = (run.pivots.len() / (2 * n), supplies.slots(), supplies.words() + words::<TransportJob>());
        let joined = (sizes.0 + own.0, sizes.1.max(own.1), sizes.2 + own.2);
        let words = |(problems, slots, supplies)| problems * problem_words(n, slots) + supplies;
        let fits = |sizes| session.context.fits(4.0 * words(sizes) as f64);
        let plan = Plan { position, run, steps, supplies };
        match batches.last_mut().filter(|batch| batch[0].run.sites.dimension() == n) {
            Some(batch) if words(joined) <= BATCH_WORDS.min(room) && fits(joined) => {
                sizes = joined;
                batch.push(plan);
            }
            _ if fits(own) => {
                sizes = own;
                batches.push(vec![plan]);
            }
            _ => {}
        }
    }
    batches
}

pub(super) fn histories(session: &Session, plans: &[Plan]) -> Result<GrownLinks> {
    let starts = plans.iter().enumerate().flat_map(|(job, plan)| plan.pivots().map(move |pivot| (job, pivot, pivot)));
    let starts: Vec<Start> = starts.collect();
    let mut shared = Shared::new(session, &plans.iter().map(|plan| &plan.supplies).collect::<Vec<_>>(), starts.len())?;
    let tiles = starts.chunks(shared.items).map(|starts| Problems::new(session, &shared, starts));
    let tiles = tiles.collect::<Result<Vec<_>>>()?;
    let mut links: Links = starts.iter().map(|&(_, pivot, _)| [&[0], pivot].concat()).collect();
    let (mut is_running, mut shares) = (vec![true; plans.len()], vec![0.0; tiles.len()]);

    while is_running.contains(&true) {
        for ((job, plan), _) in shared.jobs.iter_mut().zip(plans).zip(&is_running).filter(|(_, runs)| **runs) {
            let first = plan.steps.partition_point(|&step| step < plan.run.exact_from);
            job.horizon =
                (job.horizon.max(first as i32) + plan.steps.len().div_ceil(STAGES) as i32).min(job.levels - 1);
        }
        session.write(&shared.job_buffer, &shared.jobs)?;
        for (number, tile) in tiles.iter().enumerate() {
            let mut record = |link: &[i32]| {
                let item = number * shared.items + link[0] as usize;
                links[item].push(plans[starts[item].0].steps[link[1] as usize] as i32);
                links[item].extend_from_slice(&link[2..]);
            };
            tile.advance(session, &shared, &mut record, &mut |share| {
                shares[number] = share;
                session
                    .context
                    .progress(Stage::Growth, session.advance(shares.iter().sum::<f64>() / starts.len() as f64)?)
            })?;
        }
        PackedHistories::afford(links.iter().map(Vec::len).sum(), session.context)?;
        let mut rest = &links[..];
        for ((plan, job), is_running) in plans.iter().zip(&shared.jobs).zip(&mut is_running) {
            let own = rest.split_off(..plan.pivots().len()).expect("each pivot has links");
            *is_running = *is_running && job.horizon + 1 < job.levels && !plan.is_cone(own);
        }
    }
    let mut links = links.into_iter();
    let history = |(plan, job): (&Plan, &TransportJob)| {
        let reached = if job.horizon + 1 < job.levels { plan.steps[job.horizon as usize] } else { plan.run.last };
        (plan.position, (links.by_ref().take(plan.pivots().len()).collect(), reached))
    };
    Ok(plans.iter().zip(&shared.jobs).map(history).collect())
}

/// What all the problems of a batch share on the adapter.
struct Shared {
    dimension: usize,
    params: TransportParams,
    /// The most problems in one set of buffers.
    items: usize,
    jobs: Vec<TransportJob>,
    job_buffer: Buffer,
    sites: Buffer,
    list: List,
}

impl Shared {
    fn new(session: &Session, supplies: &[&Supplies], problems: usize) -> Result<Self> {
        let (dimension, limits, mut words) = (supplies[0].sites.dimension(), session.limits(), Vec::new());
        let jobs: Vec<TransportJob> = supplies.iter().map(|supplies| supplies.append(&mut words)).collect();
        let slots = supplies.iter().map(|supplies| supplies.slots()).max().unwrap_or(0);
        let items = limits.items(problem_words(dimension, slots), 1).min(limits.row * limits.row).min(problems.max(1));
        let levels = jobs.iter().map(|job| job.levels as usize).max().unwrap_or(0);
        Ok(Self {
            dimension,
            params: TransportParams { slots: slots as i32, turns: turns(session, dimension) as i32 },
            items,
            job_buffer: session.upload(&jobs)?,
            sites: session.upload(&words)?,
            list: List::of_links(session, items, levels, 2 * dimension)?,
            jobs,
        })
    }
}

/// A problem's job, its pivot, and a box inside its first answer.
type Start<'a> = (usize, &'a [i32], &'a [i32]);

struct Problems {
    items: usize,
    states: Buffer,
    faces: Buffer,
    cursors: Buffer,
    flows: Buffer,
}

impl Problems {
    fn new(session: &Session, shared: &Shared, starts: &[Start]) -> Result<Self> {
        let state =
            |start: &Start| TransportState { job: start.0 as i32, reached: -(NEVER as i32), ..Default::default() };
        let face = |(&pivot, &position)| TransportFace { pivot, position, recorded: position, ..Default::default() };
        let faces: Vec<TransportFace> = starts.iter().flat_map(|start| start.1.iter().zip(start.2).map(face)).collect();
        Ok(Self {
            items: starts.len(),
            states: session.upload(&starts.iter().map(state).collect::<Vec<_>>())?,
            faces: session.upload(&faces)?,
            cursors: session.zeros(starts.len() * lanes(shared.dimension) * words::<SiteCursor>())?,
            flows: session.zeros(faces.len() * shared.params.slots as usize * words::<Flow>())?,
        })
    }

    /// Brings every problem through its job's horizon, and hands over each new link. `progress` gets the sum over the
    /// problems of the share of their levels that is done.
    fn advance(
        &self,
        session: &Session,
        shared: &Shared,
        record: &mut dyn FnMut(&[i32]),
        progress: &mut dyn FnMut(f64) -> Result<()>,
    ) -> Result<()> {
        let (mut recorder, shader) = (Recorder::new(session), Shader(Kernel::Transport, Variant::of(shared.dimension)));
        let Shared { sites, job_buffer, list, .. } = shared;
        let buffers = [sites, job_buffer, &self.states, &self.faces, &self.cursors, &self.flows, &list.buffer];
        for _ in 0..DISPATCHES {
            recorder.dispatch(shader, shared.params, &buffers, Groups::Fixed(self.items)).allow_break();
        }
        let submission =
            recorder.prepare(&[list.header(), (&self.states, 0..self.items * words::<TransportState>())])?;
        loop {
            let reads = submission.submit()?;
            list.drain(session, &reads[0], &mut *record)?;
            let states = cast_slice::<_, TransportState>(&reads[1]).iter();
            let levels = states.map(|state| (state.level, shared.jobs[state.job as usize]));
            progress(
                levels.clone().map(|(level, job)| f64::from(level.min(job.horizon)) / f64::from(job.levels)).sum(),
            )?;
            if levels.clone().all(|(level, job)| level > job.horizon) {
                return Ok(());
            }
        }
    }
}
