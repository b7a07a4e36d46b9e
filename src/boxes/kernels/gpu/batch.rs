//! Sorts runs on grids into batches, and puts each batch on the adapter.

use wgpu::Buffer;

use super::levels::Levels;
use super::records::{Array, HEIGHTS, Job, Node, QueueEntry, words};
use super::shader::Variant;
use super::tables::{Layout, Tables};
use crate::base::error::Result;
use crate::base::options::Birth;
use crate::base::parallel;
use crate::base::resources::gpu::{Session, WORKGROUP};
use crate::boxes::coverage::CoverageImage;
use crate::boxes::geometry::{NEVER, excess};
use crate::boxes::kernels::block_tree::BlockTree;
use crate::boxes::kernels::interface::Trajectory;
use crate::boxes::kernels::table_shape::TableShape;

/// A round of several levels solves at most about one box for this many cells, whose painting costs as much, on a line,
/// in the plane and in space.
const CELLS_PER_BOX: [usize; 3] = [4, 4, 8];
/// Or this many boxes, which cost less than the round's dispatches.
const FEW_BOXES: usize = 4096;
/// The rounds in which histories are grown, so that they stop soon after a cone.
const HISTORY_ROUNDS: usize = 12;
/// With fewer gradients to a dispatch, rounds would mostly be repeats.
const FEW_GRADIENTS: usize = 4;
/// The words of its largest buffer at which a batch takes no more runs.
const BATCH_WORDS: usize = 1 << 25;
const MOST_RUNS: usize = 1 << 13;
/// The bytes of all its buffers for each of those words, at most.
const BYTES: f64 = 20.0;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Output {
    Union,
    Histories,
}

/// A run that fits the adapter.
pub(super) struct Plan<'a> {
    /// Among the runs that were asked for.
    pub position: usize,
    pub run: Trajectory<'a>,
    pub layout: Layout<'a>,
    pub levels: Levels,
    /// The most levels of a round.
    pub round: usize,
    /// The levels in one vector of a union's planes.
    depth: usize,
    /// Its greatest share of any buffer.
    words: usize,
}

impl<'a> Plan<'a> {
    /// Runs of one kind need the same shaders.
    fn kind(&self) -> (Variant, bool) {
        (self.layout.variant, self.run.birth == Birth::Grown)
    }

    /// The vectors of a union's planes for each cell.
    pub fn copies(&self) -> usize {
        self.round / self.depth
    }

    fn new(session: &Session, position: usize, run: Trajectory<'a>, output: Output) -> Option<Self> {
        let (sites, room, is_union) = (run.sites, session.limits().words, output == Output::Union);
        if if is_union { !CoverageImage::is_dense(sites) } else { TableShape::of(sites).is_none() } {
            return None;
        }
        let layout = Layout::new(sites, is_union || sites.layers.gapless, session)?;
        let (levels, cells) = (Levels::of(&run, room)?, layout.cells());
        let fits = |words: usize| words <= room && session.context.fits(BYTES * words as f64);
        // A cell is under at most one box of each leaf at a level, so half a word may be enough to count them.
        let leaves = run.pivots.len() / sites.faces();
        let depth = if leaves <= u16::MAX.into() { 8 } else { 4 };
        let round = match output {
            // More levels make fewer and wider dispatches, but leave more blocks open. `paint.wgsl` takes two vectors.
            Output::Union if fits(2 * 4 * cells) => 2 * depth,
            Output::Union => depth,
            Output::Histories if run.exact_from == NEVER => levels.steps.len(),
            Output::Histories => levels.steps.len().div_ceil(HISTORY_ROUNDS),
        };
        let nodes = BlockTree::most_nodes(leaves);
        let sums = layout.words() + cells + levels.steps.len();
        let words = (nodes * words::<Node>()).max(sums).max(words::<Job>()).max(if is_union {
            4 * round / depth * cells
        } else {
            0
        });
        (layout.gradients >= FEW_GRADIENTS && fits(words)).then_some(Self {
            position,
            run,
            layout,
            levels,
            round,
            depth,
            words,
        })
    }
}

/// The runs that fit the adapter, in batches that do, each of one kind.
pub(super) fn plan<'a>(session: &Session, runs: &[Trajectory<'a>], output: Output) -> Vec<Vec<Plan<'a>>> {
    let mut plans: Vec<Plan> =
        runs.iter().enumerate().filter_map(|(position, &run)| Plan::new(session, position, run, output)).collect();
    plans.sort_by_key(Plan::kind);
    // One workgroup passes over all the runs, in a few iterations for each.
    let most_runs = (session.limits().iterations / 32 * WORKGROUP).min(MOST_RUNS);
    let (mut batches, mut largest): (Vec<Vec<Plan>>, _) = (Vec::new(), 0);
    for plan in plans {
        // Dispatches give every run as many workgroups as the largest needs.
        let takes = |batch: &&mut Vec<Plan>| {
            let words = (batch.len() + 1) * plan.words.max(largest);
            let in_texture = plan.layout.variant.texel_words() * session.limits().texels;
            (batch[0].kind() == plan.kind() && batch.len() < most_runs)
                && (words <= session.limits().words.min(in_texture).min(BATCH_WORDS)
                    && session.context.fits(BYTES * words as f64))
        };
        match batches.last_mut().filter(takes) {
            Some(batch) => {
                largest = plan.words.max(largest);
                batch.push(plan);
            }
            None => {
                largest = plan.words;
                batches.push(vec![plan]);
            }
        }
    }
    batches
}

/// What stays on the adapter for the whole of a batch.
pub(super) struct Batch<'a> {
    pub plans: &'a [Plan<'a>],
    pub tables: Tables,
    /// As they were at the start.
    pub jobs: Vec<Job>,
    /// Each job's planes, and then each job's covered cells.
    pub arrays: Vec<Array>,
    pub job_buffer: Buffer,
    pub array_buffer: Buffer,
    pub nodes: Buffer,
    pub queue: Buffer,
    /// For each job and level, the leaves whose boxes are known to move first there.
    pub births: Buffer,
}

impl<'a> Batch<'a> {
    pub fn new(session: &Session, plans: &'a [Plan<'a>], output: Output) -> Result<Self> {
        let same_sites = || plans.chunk_by(|a, b| std::ptr::eq(a.run.sites, b.run.sites));
        let layouts: Vec<Layout> = same_sites().map(|same| same[0].layout).collect();
        let reaches = plans.iter().flat_map(|plan| &plan.levels.reaches).copied().collect();
        let cells = plans.iter().filter(|_| output == Output::Union).map(|plan| plan.layout.cells()).sum();
        let tables = Tables::new(session, &layouts, reaches, cells)?;
        let grids = same_sites().zip(&tables.grids).flat_map(|(same, &grid)| same.iter().map(move |_| grid));

        let same_pivots = || plans.chunk_by(|a, b| std::ptr::eq(a.run.pivots, b.run.pivots));
        let forests = parallel::tasks(same_pivots(), |same| Forest::new(&same[0].run, output));
        let forests = same_pivots().zip(&forests).flat_map(|(same, forest)| same.iter().map(move |_| forest));

        let mut jobs = Vec::new();
        let mut nodes = Vec::with_capacity(forests.clone().map(|forest| forest.nodes.len()).sum());
        let (mut reaches, mut image, mut planes, mut leaves) = (0, 0, 0, 0);
        for ((plan, grid), forest) in plans.iter().zip(grids).zip(forests) {
            let Plan { run, levels, round, .. } = plan;
            let first = nodes.len() as i32;
            let shifted = |node: i32| if node < 0 { node } else { first + node };
            // A pivot that is born at once is a change to record.
            let moved = i32::from(output == Output::Union && run.birth == Birth::Pivot);
            nodes.extend(forest.nodes.iter().map(|node| Node { parent: shifted(node.parent), moved, ..*node }));
            jobs.push(Job {
                grid,
                price: run.price.into(),
                last: levels.steps.len() as i32 - 1,
                round: if output == Output::Union { 1 } else { *round as i32 },
                longest_round: if output == Output::Union { *round as i32 } else { 0 },
                budget: (plan.layout.cells() / CELLS_PER_BOX[plan.layout.variant.dimension - 1]).max(FEW_BOXES) as i32,
                reaches,
                covered: tables.spare as i32 + image,
                image,
                planes,
                depth: plan.depth as i32,
                heights: forest.heights.map(shifted),
                born_at_pivot: (run.birth == Birth::Pivot).into(),
                exact_from: if run.exact_from == NEVER { NEVER as i32 } else { levels.at(run.exact_from) as i32 },
                apex_candidate: shifted(forest.apex_candidate),
                witnesses: forest.witnesses.map(shifted),
                ..Job::default()
            });
            reaches += levels.steps.len() as i32;
            leaves += forest.heights[1] as usize;
            if output == Output::Union {
                (image, planes) = (image + grid.cells, planes + grid.cells * plan.copies() as i32);
            }
        }
        let each = || plans.iter().zip(&jobs);
        let arrays: Vec<Array> = (each().map(|(plan, job)| plan.layout.array(job.planes as usize, plan.copies())))
            .chain(each().map(|(plan, job)| plan.layout.array(job.covered as usize, 1)))
            .collect();
        Ok(Self {
            job_buffer: session.upload(&jobs)?,
            array_buffer: session.upload(&arrays)?,
            nodes: session.upload(&nodes)?,
            queue: session.zeros(words::<QueueEntry>() * leaves.min(session.limits().row * WORKGROUP))?,
            births: session.zeros(reaches as usize)?,
            plans,
            tables,
            jobs,
            arrays,
        })
    }

    /// The most gradients of a box in one dispatch.
    pub fn gradients(&self) -> i32 {
        self.plans.iter().map(|plan| plan.layout.gradients).min().unwrap_or(0) as i32
    }

    /// The workgroups that give each job's nodes of one height an invocation each.
    pub fn groups_per_job(&self, height: usize) -> usize {
        let nodes = self.jobs.iter().map(|job| job.heights[height + 1] - job.heights[height]).max();
        (nodes.unwrap_or(0) as usize).div_ceil(WORKGROUP)
    }
}

/// One run's nodes, height by height, numbered from 0.
struct Forest {
    nodes: Vec<Node>,
    heights: [i32; HEIGHTS],
    apex_candidate: i32,
    witnesses: [i32; 6],
}

impl Forest {
    /// Histories need every box, so they have only leaves, in the pivots' order.
    fn new(run: &Trajectory, output: Output) -> Self {
        let (faces, hull) = (run.sites.faces(), &run.sites.hull);
        let tree = match output {
            Output::Union => BlockTree::new(run.sites, run.pivots),
            Output::Histories => BlockTree { pivots: vec![run.pivots.to_vec()], members: Vec::new() },
        };
        let mut forest = Self { nodes: Vec::new(), heights: [0; HEIGHTS], apex_candidate: -1, witnesses: [-1; 6] };
        for (height, pivots) in tree.pivots.iter().enumerate() {
            forest.nodes.extend(pivots.chunks_exact(faces).map(|pivot| Node::new(pivot, pivot)));
            forest.heights[height + 1..].fill(forest.nodes.len() as i32);
        }
        for (below, blocks) in tree.members.iter().enumerate() {
            for (parent, members) in (forest.heights[below + 1]..).zip(blocks) {
                let members =
                    &mut forest.nodes[forest.heights[below] as usize..][members.start as usize..members.end as usize];
                members.iter_mut().for_each(|member| member.parent = parent);
            }
        }
        if output == Output::Union {
            // The most central leaf is likely to be an apex, and the outermost are likely to be the last that it meets.
            let spread = |leaf: &[i32]| hull.iter().zip(leaf).map(|(&h, &y)| i64::from(h - y).pow(2)).sum::<i64>();
            let least = |key: &dyn Fn(&[i32]) -> i32, tie: i64| {
                let leaves = tree.pivots[0].chunks_exact(faces).enumerate();
                let lowest = leaves.clone().map(|(_, leaf)| key(leaf)).min();
                let tied = leaves.filter(|(_, leaf)| Some(key(leaf)) == lowest);
                tied.min_by_key(|(_, leaf)| tie * spread(leaf)).map_or(0, |(number, _)| number)
            };
            let chosen = (0..faces).map(|f| least(&|leaf| leaf[f], -1)).chain([least(&|leaf| excess(hull, leaf), 1)]);
            for (f, leaf) in chosen.enumerate() {
                // Their boxes must be up to date, covered or not.
                forest.nodes[leaf].parent = -1;
                *forest.witnesses[..faces].get_mut(f).unwrap_or(&mut forest.apex_candidate) = leaf as i32;
            }
        }
        forest
    }
}
