//! The largest optimum over each list of sites, by the transport problem.

use crate::base::error::Result;
use crate::base::parallel;
use crate::base::resources::Context;
use crate::boxes::cover::Sites;
use crate::boxes::geometry::{Price, excess};
use crate::boxes::solver::transport::{Supplies, Transport, with_lanes};

/// Jobs to a task.
const BATCH: usize = 8;

pub(super) fn run(sites: &Sites, price: Price, lists: &[Vec<u32>], boxes: &mut [i32], context: &Context) -> Result<()> {
    with_lanes!(sites.faces(), solve(sites, price, lists, boxes, context))
}

fn solve<const L: usize>(
    sites: &Sites,
    price: Price,
    lists: &[Vec<u32>],
    boxes: &mut [i32],
    context: &Context,
) -> Result<()> {
    let supplies = Supplies::<L>::new(sites, price);
    let solve = |list: &[u32], faces: &mut [i32]| {
        // The farthest come first.
        let key =
            |&site: &u32| u64::from(i32::MAX.abs_diff(excess(sites.get(site as usize), faces))) << 32 | u64::from(site);
        let mut list: Vec<u64> = list.iter().map(key).collect();
        list.sort_unstable();
        let mut transport = Transport::new(faces);
        list.iter().for_each(|&key| transport.offer(key as u32, &supplies));
        faces.copy_from_slice(transport.largest(&supplies));
        context.check()
    };
    let batch = |(lists, boxes): (&[Vec<u32>], &mut [i32])| {
        lists.iter().zip(boxes.chunks_exact_mut(sites.faces())).try_for_each(|(list, faces)| solve(list, faces))
    };
    parallel::try_tasks(lists.chunks(BATCH).zip(boxes.chunks_mut(BATCH * sites.faces())), batch).map(drop)
}
