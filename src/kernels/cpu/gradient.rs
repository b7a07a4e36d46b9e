//! The gradient of each site's cost: the faces that attain its excess.

use rayon::prelude::*;

use crate::cover::Sites;
use crate::geometry::excess;
use crate::kernels::mask_words;

pub(super) fn run(sites: &Sites, lists: &[Vec<u32>], boxes: &[i32]) -> Vec<u32> {
    let words = mask_words(sites.faces());
    let masks = |(list, faces): (&Vec<u32>, &[i32])| {
        let mut masks = vec![0; list.len() * words];
        for (mask, &site) in masks.chunks_exact_mut(words).zip(list) {
            let site = sites.get(site as usize);
            let most = excess(site, faces);
            for f in 0..faces.len() {
                mask[f / 32] |= u32::from(site[f] - faces[f] == most) << (f % 32);
            }
        }
        masks
    };
    lists.par_iter().zip(boxes.par_chunks_exact(sites.faces())).flat_map_iter(masks).collect()
}
