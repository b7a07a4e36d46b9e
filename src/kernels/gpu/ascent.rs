//! Drives the two ascent kernels, and builds the table that one of them reads.

use super::device::Device;
use super::shader::{Kernel, PAUSED, Params};
use super::{Gpu, ITERATIONS};
use crate::cover::Sites;
use crate::error::Result;
use crate::geometry::Price;
use crate::kernels::{TableShape, cpu};

/// The most moves of a box in one dispatch: few jobs need more, and the others would wait for them.
const MOVES: usize = 96;
/// Covers the searches in one move, and those before the first.
const SEARCHES: usize = 400;

pub(super) struct Table {
    layers: wgpu::Buffer,
    sums: wgpu::Buffer,
    params: Params,
}

/// The most loop iterations of one move on the grid: a pass over the shells, and with gaps one for the breakpoint.
fn grid_move(sites: &Sites) -> usize {
    let counts = sites.layers.counts();
    if sites.layers.gapless { counts.max().unwrap_or(0) + 4 } else { 2 * counts.sum::<usize>() + SEARCHES }
}

pub(super) fn table_fits(sites: &Sites, shape: TableShape, device: &Device) -> bool {
    shape.cells.max(2 * sites.layers.counts().sum::<usize>()) <= device.words
        && grid_move(sites) + SEARCHES <= ITERATIONS
}

fn table(gpu: &Gpu, shape: TableShape) -> Result<Table> {
    let (sites, n) = (gpu.sites, gpu.sites.dimension());
    let mut params = Params::default();
    for (axis, count) in sites.layers.counts().enumerate() {
        params.starts[axis] = params.starts[3];
        params.starts[3] += count as i32;
        (params.counts[axis], params.strides[axis]) = (count as i32, shape.strides[axis] as i32);
    }
    let layers = sites.layers.by_face.concat();
    let layers = gpu.device.upload(layers.len(), &layers, gpu.context)?;
    let sums = gpu.device.upload(shape.cells, &[], gpu.context)?;
    let weigh = |items: usize, params: Params, input: &[i32]| {
        gpu.dispatch(Kernel::Weights, Params { items: items as i32, ..params }, input, &[&layers, &sums], 1)
    };
    let rows = (0..sites.len()).flat_map(|s| sites.get(s)[n..].iter().copied().chain([sites.weights[s] as i32]));
    for rows in rows.collect::<Vec<_>>().chunks((n + 1) * gpu.capacity(n + 1, SEARCHES)) {
        weigh(rows.len() / (n + 1), Params { axis: -1, ..params }, rows)?;
    }
    for (axis, count) in sites.layers.counts().enumerate() {
        let (lines, most) = (shape.cells / (count + 1), gpu.capacity(1, count + 1));
        for first in (0..lines).step_by(most) {
            weigh(most.min(lines - first), Params { axis: axis as i32, first: first as i32, ..params }, &[])?;
        }
    }
    Ok(Table { layers, sums, params })
}

fn priced(params: Params, price: Price, items: usize, moves: usize) -> Params {
    let [r0, r1, r2, r3, r4, r5, r6] = price.rates();
    Params {
        rates_low: [r0, r1, r2, r3],
        rates_high: [r4, r5, r6, 0],
        q: price.q as i32,
        least: price.weight_to_move(1) as i32,
        depth: price.depth() as i32,
        items: items as i32,
        moves: moves as i32,
        ..params
    }
}

/// Dispatches the leading jobs until none is left, and queues again those that paused. `dispatch` returns a status
/// and a box for each job that it took.
fn until_done(
    mut queue: Vec<usize>,
    faces: usize,
    boxes: &mut [i32],
    dispatch: impl Fn(&[usize], &[i32]) -> Result<Vec<i32>>,
) -> Result<()> {
    let mut next = 0;
    while next < queue.len() {
        for report in dispatch(&queue[next..], boxes)?.chunks_exact(faces + 1) {
            boxes[queue[next] * faces..][..faces].copy_from_slice(&report[1..]);
            if report[0] == PAUSED {
                queue.push(queue[next]);
            }
            next += 1;
        }
    }
    Ok(())
}

pub(super) fn on_grid(gpu: &Gpu, price: Price, windows: &[i32], boxes: &mut [i32]) -> Result<()> {
    let shape = gpu.shape.expect("the caller checked for a table");
    let table = gpu.table.get_or_init(|| table(gpu, shape)).as_ref().map_err(Clone::clone)?;
    let (faces, each_move) = (gpu.sites.faces(), grid_move(gpu.sites));
    let moves = ((ITERATIONS - SEARCHES) / each_move).min(MOVES);
    let most = gpu.capacity(2 * faces, moves * each_move);
    until_done((0..boxes.len() / faces).collect(), faces, boxes, |queue, boxes| {
        let jobs = &queue[..queue.len().min(most)];
        let mut input = Vec::with_capacity(2 * faces * jobs.len());
        for job in jobs {
            input.extend_from_slice(&windows[job * faces..][..faces]);
            input.extend_from_slice(&boxes[job * faces..][..faces]);
        }
        let params = priced(table.params, price, jobs.len(), moves);
        gpu.dispatch(Kernel::GridAscent, params, &input, &[&table.layers, &table.sums], faces + 1)
    })
}

pub(super) fn on_lists(gpu: &Gpu, price: Price, lists: &[Vec<u32>], boxes: &mut [i32]) -> Result<()> {
    let (sites, faces) = (gpu.sites, gpu.sites.faces());
    let words = |job: usize| faces + 2 + lists[job].len() * (faces + 1);
    let each_move = |job: usize| 2 * lists[job].len() + 4;
    // The shader lists the 4ⁿ sets of faces, and passes over a whole list without pausing.
    let suits = |job: usize| faces <= 6 && words(job) <= gpu.device.words && each_move(job) <= ITERATIONS;
    let (queue, others): (Vec<_>, Vec<_>) =
        (0..lists.len()).filter(|&job| !lists[job].is_empty()).partition(|&j| suits(j));
    if !others.is_empty() {
        let lists: Vec<_> =
            (0..lists.len()).map(|job| if suits(job) { Vec::new() } else { lists[job].clone() }).collect();
        cpu::site_ascent::run(sites, price, &lists, boxes, gpu.context)?;
    }
    let each_move = queue.iter().map(|&job| each_move(job)).max().unwrap_or(1);
    let moves = (ITERATIONS / each_move).min(MOVES);
    until_done(queue, faces, boxes, |queue, boxes| {
        let mut used = 0;
        let fitting = queue.iter().take(gpu.capacity(1, moves * each_move)).take_while(|&&job| {
            used += words(job);
            used <= gpu.device.words
        });
        let jobs = &queue[..fitting.count()];
        let mut input = vec![0; jobs.len() * (faces + 2)];
        for (item, &job) in jobs.iter().enumerate() {
            let (at, first) = (item * (faces + 2), input.len());
            for &site in &lists[job] {
                input.extend_from_slice(sites.get(site as usize));
                input.push(sites.weights[site as usize] as i32);
            }
            (input[at], input[at + 1]) = (first as i32, input.len() as i32);
            input[at + 2..][..faces].copy_from_slice(&boxes[job * faces..][..faces]);
        }
        gpu.dispatch(Kernel::SiteAscent, priced(Params::default(), price, jobs.len(), moves), &input, &[], faces + 1)
    })
}
