//! Growth on the CPU without a table: each pivot keeps its transport problem, and takes in sites as they arrive.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use super::grower::Grower;
use crate::base::error::Result;
use crate::base::message::message;
use crate::base::options::Stage;
use crate::base::options::filtration::PIXEL_SIZE;
use crate::base::options::reading::COLUMNS;
use crate::base::parallel;
use crate::base::vector::widest;
use crate::boxes::kernels::Extend;
use crate::boxes::solver::transport::{Supplies, Transport};

/// Sites whose distances are taken at once.
const BLOCK: usize = 64;
/// Pairs of a pivot and a site to a task: enough to hide the cost of handing it to a thread.
const PAIRS: usize = 1 << 14;

pub(super) fn stream<'a, const L: usize>(grower: &'a Grower, pivots: &[i32], last: u32) -> Result<Extend<'a>> {
    let Grower { sites, context, rule, .. } = *grower;
    let (n, faces) = (sites.dimension(), sites.faces());
    let flows = sites.len().min(rule.price.weight_to_move(faces) as usize) + 4 * faces;
    context.afford(
        "growing the boxes",
        (pivots.len() / faces) as f64 * (faces * (4 * L + 96) + (32 + L / 2) * flows) as f64
            + (sites.len() * 6 * L) as f64,
        match sites.are_pixels() {
            true => message!["use a larger ", PIXEL_SIZE, ", or fewer ", COLUMNS],
            false => message!["use fewer ", COLUMNS],
        },
    )?;
    let supplies = Supplies::<L>::new(sites, rule.price);
    // Blocks of sites, axis by axis. The last site fills the last block.
    let columns: Vec<[i32; BLOCK]> = (0..sites.len().div_ceil(BLOCK) * n)
        .map(|at| std::array::from_fn(|i| -sites.get((at / n * BLOCK + i).min(sites.len() - 1))[at % n]))
        .collect();
    let mut transports: Vec<Transport<L>> = pivots.chunks_exact(faces).map(Transport::new).collect();
    let mut done = 0;

    Ok(Box::new(move |links, horizon| {
        let (from, pivots) = (std::mem::replace(&mut done, horizon), links.len());
        let (near, far) = (rule.schedule.reach(from), rule.schedule.reach(horizon));
        if near == far {
            return Ok(());
        }
        let (together, finished) = (PAIRS / sites.len() + 1, AtomicUsize::new(0));
        let batch = |(transports, links): (&mut [Transport<L>], &mut [Vec<i32>])| {
            context.check()?;
            let (mut arrivals, mut solves) = (Vec::new(), 0);
            widest(
                #[inline(always)]
                || {
                    for (transport, links) in transports.iter_mut().zip(&mut *links) {
                        list_arrivals(grower, &columns, &links[1..=faces], near, far, &mut arrivals);
                        solves += take_in(grower, &supplies, &arrivals, transport, links);
                    }
                },
            );
            context.boxes.fetch_add(solves, Relaxed);
            let share = finished.fetch_add(links.len(), Relaxed) as f64 / pivots as f64;
            context.progress(Stage::Growth, (f64::from(from) + share * f64::from(horizon - from)) / f64::from(last))
        };
        parallel::try_tasks(transports.chunks_mut(together).zip(links.chunks_mut(together)), batch).map(drop)
    }))
}

/// The sites at a distance in `(near, far]` from a pivot, nearest first, each as `distance << 32 | site`.
#[inline(always)]
fn list_arrivals(
    grower: &Grower,
    columns: &[[i32; BLOCK]],
    pivot: &[i32],
    near: i32,
    far: i32,
    arrivals: &mut Vec<u64>,
) {
    let (sites, n) = (grower.sites, grower.sites.dimension());
    let slab = sites.slab(pivot, far);
    arrivals.clear();
    for block in slab.start / BLOCK..slab.end.div_ceil(BLOCK) {
        let mut distances = [0; BLOCK];
        for (axis, column) in columns[block * n..][..n].iter().enumerate() {
            let (low, high) = (-pivot[axis], pivot[n + axis] - sites.lattice.width);
            distances.iter_mut().zip(column).for_each(|(d, &x)| *d = (*d).max(low - x).max(x - high));
        }
        for (half, distances) in distances.as_chunks::<32>().0.iter().enumerate() {
            let mut found =
                (0..32).fold(0u32, |found, i| found | u32::from((distances[i] > near) & (distances[i] <= far)) << i);
            while found != 0 {
                let i = found.trailing_zeros() as usize;
                let site = block * BLOCK + half * 32 + i;
                if site < sites.len() {
                    arrivals.push((distances[i] as u64) << 32 | site as u64);
                }
                found &= found - 1;
            }
        }
    }
    arrivals.sort_unstable();
}

/// Offers the arrivals step by step and records each change of the box. Returns the steps solved.
#[inline(always)]
fn take_in<const L: usize>(
    grower: &Grower,
    supplies: &Supplies<L>,
    mut arrivals: &[u64],
    transport: &mut Transport<L>,
    links: &mut Vec<i32>,
) -> u64 {
    let (schedule, mut solves) = (&grower.rule.schedule, 0);
    while let Some(first) = arrivals.first() {
        let step = schedule.arrival((first >> 32) as i32);
        let reach = schedule.reach(step) as u64;
        let (now, later) = arrivals.split_at(arrivals.iter().take_while(|&arrival| arrival >> 32 <= reach).count());
        for &arrival in now.iter().rev() {
            transport.offer(arrival as u32, supplies);
        }
        let faces = transport.largest(supplies);
        if !links.ends_with(faces) {
            links.push(step as i32);
            links.extend_from_slice(faces);
        }
        (arrivals, solves) = (later, solves + 1);
    }
    solves
}
