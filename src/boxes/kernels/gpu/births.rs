//! Finds when each pixel's box first moves, in the runs whose boxes enter the nerve only then.
//!
//! No block is closed before its pixels are covered, so without this every round would try all of them.

use super::batch::Batch;
use super::records::{BirthsParams, Job};
use super::shader::{Kernel, RUN, Shader};
use crate::base::error::Result;
use crate::base::options::Stage;
use crate::base::resources::gpu::{Groups, Recorder, Session, WORKGROUP};

/// About the gradients that the search takes for each pixel.
const GRADIENTS: usize = 4;

/// Gives each leaf the level of its first move, and starts each job at the earliest of them.
pub(super) fn find(session: &Session, batch: &Batch) -> Result<()> {
    let Batch { plans, tables, jobs, job_buffer, nodes, births, .. } = batch;
    if jobs[0].born_at_pivot != 0 {
        return Ok(());
    }
    let (shader, groups_per_job) =
        (Shader(Kernel::Births, plans[0].layout.variant), batch.groups_per_job(0).div_ceil(RUN));
    let reads = plans.iter().map(|plan| plan.layout.most_reads()).max().unwrap_or(0) * GRADIENTS * RUN * WORKGROUP;
    let (groups, levels) = (jobs.len() * groups_per_job, plans.iter().map(|plan| plan.levels.steps.len()).sum());
    let mut first = 0;
    let counts = loop {
        let (mut recorder, count) = (Recorder::new(session), (session.reads() / reads).clamp(1, groups - first));
        let params = BirthsParams {
            first_group: first as i32,
            groups_per_job: groups_per_job as i32,
            gradients: batch.gradients(),
        };
        recorder
            .dispatch(shader, params, &[&tables.sums, job_buffer, nodes, births], Groups::Fixed(count))
            .with_texture(&tables.diagonals);
        first += count;
        if first == groups {
            break recorder.submit(&[(births, 0..levels)])?.remove(0);
        }
        recorder.submit(&[])?;
        // The CPU makes this search at its first step.
        let done = first as f64 / groups as f64 * jobs.len() as f64 / levels as f64;
        session.context.progress(Stage::Growth, session.advance(done)?)?;
    };
    let start = |job: &Job| {
        let own = &counts[job.reaches as usize..][..=job.last as usize];
        Job { first: own.iter().take_while(|&&count| count == 0).count() as i32, ..*job }
    };
    session.write(job_buffer, &jobs.iter().map(start).collect::<Vec<_>>())
}
