//! Drives the kernels that read the sites themselves, which are uploaded once, in tiles.

use std::ops::Range;

use super::shader::{Kernel, PAUSED, Params, WALK, WALK_REPORT};
use super::{Gpu, ITERATIONS};
use crate::error::Result;
use crate::solver::optimality::mask_words;

/// The most sites that one walk reports in one dispatch.
const SLOTS: usize = 256;

pub(super) struct Tile {
    sites: Range<usize>,
    buffer: wgpu::Buffer,
}

fn tiles<'a>(gpu: &'a Gpu) -> Result<&'a [Tile]> {
    let sites = gpu.sites;
    let most = (gpu.device.words / (3 * sites.dimension() + 1)).max(1);
    let upload = |first: usize| {
        let range = first..sites.len().min(first + most);
        let mut words = Vec::new();
        for site in range.clone() {
            words.extend_from_slice(sites.get(site));
            words.push(sites.weights[site] as i32);
        }
        let order = sites.by_axis().iter().flatten().map(|&site| site as usize);
        words.extend(order.filter(|site| range.contains(site)).map(|site| (site - first) as i32));
        Ok(Tile { sites: range, buffer: gpu.device.upload(words.len(), &words, gpu.context)? })
    };
    gpu.tiles.get_or_init(|| (0..sites.len()).step_by(most).map(upload).collect()).as_deref().map_err(Clone::clone)
}

/// Appends the boxes that the items point to, each once, and writes where they are in each item's first word.
fn attach(input: &mut Vec<i32>, item_words: usize, boxes: &[i32], faces: usize) {
    let mut previous = None;
    for at in (0..input.len()).step_by(item_words) {
        let job = input[at] as usize;
        if previous.replace(job) != Some(job) {
            input.extend_from_slice(&boxes[job * faces..][..faces]);
        }
        input[at] = (input.len() - faces) as i32;
    }
}

pub(super) fn candidates(gpu: &Gpu, depth: u32, windows: &[i32], boxes: &[i32]) -> Result<Vec<Vec<u32>>> {
    let (sites, faces, tiles) = (gpu.sites, gpu.sites.faces(), tiles(gpu)?);
    let slots = (depth as usize).min(SLOTS).min(gpu.device.words / 4);
    // One list for each face of each job.
    let mut found = vec![Vec::new(); boxes.len()];
    for tile in tiles {
        let stride = ((ITERATIONS - 100) / (faces + 2)).min(tile.sites.len());
        let most = gpu.capacity((WALK + faces).max(WALK_REPORT + slots), stride * (faces + 2));
        let mut walks: Vec<[i32; WALK]> = (0..boxes.len())
            .filter(|&at| windows[at] > boxes[at])
            .map(|at| [(at / faces) as i32, (at % faces) as i32, boxes[at], -1, 0])
            .collect();
        while !walks.is_empty() {
            let batch = walks.split_off(walks.len().saturating_sub(most));
            let mut input = batch.concat();
            attach(&mut input, WALK, windows, faces);
            let params = Params {
                items: batch.len() as i32,
                sites: tile.sites.len() as i32,
                stride: stride as i32,
                slots: slots as i32,
                depth: depth as i32,
                ..Params::default()
            };
            let output = gpu.dispatch(Kernel::Candidates, params, &input, &[&tile.buffer], WALK_REPORT + slots)?;
            for (&[job, face, end, ..], report) in batch.iter().zip(output.chunks_exact(WALK_REPORT + slots)) {
                let kept = report[WALK_REPORT..].iter().take(report[3] as usize);
                found[job as usize * faces + face as usize].extend(kept.map(|&s| tile.sites.start as u32 + s as u32));
                if report[0] == PAUSED {
                    walks.push([job, face, end, report[1], report[2]]);
                }
            }
        }
    }
    if tiles.len() > 1 {
        // Each tile gave its own farthest sites. Keep those that one walk over all the tiles would have.
        for (at, list) in found.iter_mut().enumerate() {
            let face = at % faces;
            let tie = |site: u32| if face < faces / 2 { site } else { !site };
            list.sort_unstable_by_key(|&site| (-sites.get(site as usize)[face], tie(site)));
            let mut weight = 0;
            list.retain(|&site| {
                let before = weight;
                weight += sites.weights[site as usize];
                before < depth
            });
        }
    }
    let union = |by_face: &[Vec<u32>]| {
        let mut list = by_face.concat();
        list.sort_unstable();
        list.dedup();
        list
    };
    Ok(found.chunks_exact(faces).map(union).collect())
}

pub(super) fn gradient(gpu: &Gpu, lists: &[Vec<u32>], boxes: &[i32]) -> Result<Vec<u32>> {
    let (faces, words) = (gpu.sites.faces(), mask_words(gpu.sites.faces()));
    let entries = || lists.iter().enumerate().flat_map(|(job, list)| list.iter().map(move |&s| (job, s as usize)));
    let mut masks = vec![0; entries().count() * words];
    for tile in tiles(gpu)? {
        let inside: Vec<_> = entries().enumerate().filter(|(_, (_, site))| tile.sites.contains(site)).collect();
        for batch in inside.chunks(gpu.capacity(2 + faces, 2 * faces)) {
            let mut input =
                batch.iter().flat_map(|&(_, (job, s))| [job as i32, (s - tile.sites.start) as i32]).collect();
            attach(&mut input, 2, boxes, faces);
            let params = Params { items: batch.len() as i32, ..Params::default() };
            let output = gpu.dispatch(Kernel::Gradient, params, &input, &[&tile.buffer], words + 1)?;
            for (&(entry, _), report) in batch.iter().zip(output.chunks_exact(words + 1)) {
                masks[entry * words..][..words].copy_from_slice(bytemuck::cast_slice(&report[1..]));
            }
        }
    }
    Ok(masks)
}
