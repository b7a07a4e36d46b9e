//! Solves a sample of an adapter's boxes again on the CPU. A driver that miscompiles a shader reports nothing.

use bytemuck::cast_slice;

use super::batch::Batch;
use super::records::{HEIGHTS, Node};
use crate::base::error::Result;
use crate::base::options::Birth;
use crate::base::resources::gpu::{Session, fault};
use crate::boxes::kernels::cpu::Cpu;
use crate::boxes::kernels::interface::{Kernels, Links, Trajectory};

/// The runs of a batch that are checked, and about the boxes of each.
const RUNS: usize = 4;
const BOXES: usize = 16;

/// A pivot, a step, and the box that the adapter found.
type Claim = (Vec<i32>, u32, Vec<i32>);

/// At most `most` indices, evenly spread over `0..count`.
fn spread(count: usize, most: usize) -> impl Iterator<Item = usize> {
    let most = most.min(count);
    (0..most).map(move |index| (2 * index + 1) * count / (2 * most))
}

fn differs(is_different: bool) -> Result<()> {
    if is_different { Err(fault("its boxes differ from the CPU's, so its driver is at fault")) } else { Ok(()) }
}

fn check(session: &Session, run: &Trajectory, claims: &[Claim]) -> Result<()> {
    let (mut windows, mut boxes) = (Vec::new(), Vec::new());
    for (pivot, step, _) in claims {
        let reach = run.schedule.reach(*step);
        windows.extend(pivot.iter().zip(&run.sites.hull).map(|(face, &hull)| hull.min(face + reach)));
        boxes.extend_from_slice(pivot);
    }
    let cpu = Cpu::new(run.sites, session.context);
    match cpu.has_table() {
        true => cpu.grid_ascent(run.price, &windows, &mut boxes)?,
        false => cpu.site_ascent(run.price, &windows, &mut boxes)?,
    }
    differs(claims.iter().flat_map(|claim| &claim.2).ne(&boxes))
}

/// Some pivots' boxes, at steps spread over those that were reached.
pub(super) fn histories(session: &Session, runs: &[Trajectory], grown: &[(usize, (Links, u32))]) -> Result<()> {
    spread(grown.len(), RUNS).map(|at| &grown[at]).try_for_each(|(position, (links, reached))| {
        let (run, faces) = (&runs[*position], runs[*position].sites.faces());
        let claim = |(turn, pivot): (usize, usize)| {
            let step = (u64::from(*reached) * (4 - turn as u64 % 4) / 4) as u32;
            let link = links[pivot].chunks_exact(faces + 1).rfind(|link| link[0] as u32 <= step);
            (run.pivots[pivot * faces..][..faces].to_vec(), step, link.expect("step 0 is always kept")[1..].to_vec())
        };
        check(session, run, &spread(links.len(), BOXES).enumerate().map(claim).collect::<Vec<_>>())
    })
}

/// Some nodes of a batch of unions, each after its job: those that are always grown, and some of each height.
pub(super) fn sample(batch: &Batch) -> Vec<(usize, usize)> {
    let nodes = |job: usize| {
        let (record, heights) = (&batch.jobs[job], batch.jobs[job].heights.map(|first| first as usize));
        let always =
            record.witnesses.into_iter().chain([record.apex_candidate]).filter_map(|node| node.try_into().ok());
        let of_height =
            move |at: usize| spread(heights[at + 1] - heights[at], BOXES / 2).map(move |node| heights[at] + node);
        always.chain((0..HEIGHTS - 1).flat_map(of_height)).map(move |node| (job, node))
    };
    spread(batch.jobs.len(), RUNS).flat_map(nodes).collect()
}

/// The sampled nodes, as they were read back with the images. A pixel's box must also have been painted in time.
pub(super) fn nodes(
    session: &Session,
    batch: &Batch,
    sample: &[(usize, usize)],
    nodes: &[Vec<i32>],
    images: &[i32],
) -> Result<()> {
    let mut nodes = nodes.iter().map(|words| cast_slice::<_, Node>(words)[0]);
    for same in sample.chunk_by(|a, b| a.0 == b.0) {
        let (plan, job, mut claims) = (&batch.plans[same[0].0], &batch.jobs[same[0].0], Vec::new());
        let n = plan.run.sites.dimension();
        for (&(_, number), node) in same.iter().zip(&mut nodes).filter(|(_, node)| node.level > 0 && node.moved == 0) {
            let pivot = [&node.pivot_lower.0[..n], &node.pivot_upper.0[..n]].concat();
            let faces = [&node.lower.0[..n], &node.upper.0[..n]].concat();
            if (number as i32) < job.heights[1] && (plan.run.birth == Birth::Pivot || faces != pivot) {
                let corner = images.get((job.image + plan.layout.cell(&faces)) as usize);
                differs(!corner.is_some_and(|level| (1..=node.level).contains(level)))?;
            }
            let step = plan.levels.steps.get(node.level as usize - 1);
            differs(step.is_none())?;
            claims.extend(step.map(|&step| (pivot, step, faces)));
        }
        check(session, &plan.run, &claims)?;
    }
    Ok(())
}
