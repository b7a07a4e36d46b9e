//! Drives the kernels that prepare linear programs. They read the sites, which are uploaded once, in tiles.

use std::ops::Range;

use bytemuck::cast_slice;

use super::records::{CandidatesParams, ItemsParams, ListedSite, Walk, words};
use super::shader::{Kernel, Shader, Variant};
use crate::base::error::Result;
use crate::base::resources::gpu::{Groups, Recorder, Session};
use crate::boxes::cover::Sites;
use crate::boxes::solver::optimality::mask_words;

/// The most sites that one walk reports in one dispatch.
const SLOTS: usize = 256;

pub(super) struct Tile {
    sites: Range<usize>,
    buffer: wgpu::Buffer,
}

pub(super) fn tiles(session: &Session, sites: &Sites) -> Result<Vec<Tile>> {
    let most = (session.limits().words / (3 * sites.dimension() + 1)).max(1);
    let upload = |first: usize| {
        let range = first..sites.len().min(first + most);
        let mut words = Vec::new();
        for site in range.clone() {
            words.extend_from_slice(sites.get(site));
            words.push(sites.weights[site] as i32);
        }
        let order = sites.by_axis().iter().flatten().map(|&site| site as usize);
        words.extend(order.filter(|site| range.contains(site)).map(|site| (site - first) as i32));
        Ok(Tile { sites: range, buffer: session.upload(&words)? })
    };
    (0..sites.len()).step_by(most).map(upload).collect()
}

/// The boxes of some items' jobs, once for each run of equal jobs. Each job becomes its position among those.
fn renumber<'a>(jobs: impl Iterator<Item = &'a mut i32>, boxes: &[i32], faces: usize) -> Vec<i32> {
    let (mut chosen, mut previous) = (Vec::new(), None);
    for job in jobs {
        if previous.replace(*job) != Some(*job) {
            chosen.extend_from_slice(&boxes[*job as usize * faces..][..faces]);
        }
        *job = (chosen.len() / faces) as i32 - 1;
    }
    chosen
}

pub(super) fn candidates(
    session: &Session,
    (sites, tiles): (&Sites, &[Tile]),
    depth: u32,
    windows: &[i32],
    boxes: &[i32],
) -> Result<Vec<Vec<u32>>> {
    let (faces, limits) = (sites.faces(), session.limits());
    let (slots, shader) = ((depth as usize).min(SLOTS), Shader(Kernel::Candidates, Variant::of(sites.dimension())));
    // One list for each face of each job.
    let mut found = vec![Vec::new(); boxes.len()];
    for tile in tiles {
        let stride = ((limits.iterations - 80) / (faces + 2)).clamp(1, tile.sites.len());
        let most = limits.items(words::<Walk>().max(faces).max(slots), stride * (faces + 2));
        let walk = |at: usize| Walk {
            job: (at / faces) as i32,
            face: (at % faces) as i32,
            box_face: boxes[at],
            ..Walk::default()
        };
        let mut pending: Vec<Walk> = (0..boxes.len()).filter(|&at| windows[at] > boxes[at]).map(walk).collect();
        while !pending.is_empty() {
            let batch = pending.split_off(pending.len().saturating_sub(most));
            let (items, mut walks) = (batch.len(), batch.clone());
            let windows = session.upload(&renumber(walks.iter_mut().map(|walk| &mut walk.job), windows, faces))?;
            let (walks, kept) = (session.upload(&walks)?, session.zeros(items * slots)?);
            let params = CandidatesParams {
                items: items as i32,
                sites: tile.sites.len() as i32,
                stride: stride as i32,
                slots: slots as i32,
                depth: depth as i32,
            };
            let reads = Recorder::new(session)
                .dispatch(shader, params, &[&tile.buffer, &windows, &walks, &kept], Groups::for_items(items))
                .submit(&[(&walks, 0..items * words::<Walk>()), (&kept, 0..items * slots)])?;
            for ((&Walk { job, .. }, walk), kept) in
                batch.iter().zip(cast_slice::<_, Walk>(&reads[0])).zip(reads[1].chunks(slots))
            {
                let kept = kept[..walk.kept as usize].iter().map(|&site| tile.sites.start as u32 + site as u32);
                found[job as usize * faces + walk.face as usize].extend(kept);
                pending.extend((walk.done == 0).then_some(Walk { job, ..*walk }));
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

pub(super) fn gradient(
    session: &Session,
    (sites, tiles): (&Sites, &[Tile]),
    lists: &[Vec<u32>],
    boxes: &[i32],
) -> Result<Vec<u32>> {
    let (faces, width) = (sites.faces(), mask_words(sites.faces()));
    let shader = Shader(Kernel::Gradient, Variant::of(sites.dimension()));
    let entries = || (0..).zip(lists).flat_map(|(job, list)| list.iter().map(move |&site| (job, site as usize)));
    let mut masks = vec![0; entries().count() * width];
    for tile in tiles {
        let inside: Vec<_> = entries().enumerate().filter(|(_, (_, site))| tile.sites.contains(site)).collect();
        for batch in inside.chunks(session.limits().items(faces, 4 * faces)) {
            let listed =
                batch.iter().map(|&(_, (job, site))| ListedSite { job, site: (site - tile.sites.start) as i32 });
            let (items, mut listed) = (batch.len(), listed.collect::<Vec<_>>());
            let boxes = session.upload(&renumber(listed.iter_mut().map(|site| &mut site.job), boxes, faces))?;
            let (listed, found) = (session.upload(&listed)?, session.zeros(items * width)?);
            let params = ItemsParams { items: items as i32 };
            let reads = Recorder::new(session)
                .dispatch(shader, params, &[&tile.buffer, &boxes, &listed, &found], Groups::for_items(items))
                .submit(&[(&found, 0..items * width)])?;
            for (&(entry, _), mask) in batch.iter().zip(reads[0].chunks_exact(width)) {
                masks[entry * width..][..width].copy_from_slice(cast_slice(mask));
            }
        }
    }
    Ok(masks)
}
