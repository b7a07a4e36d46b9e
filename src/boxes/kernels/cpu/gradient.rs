//! The gradient of each site's cost: the faces that attain its excess.

use rayon::prelude::*;

use crate::boxes::cover::Sites;
use crate::boxes::solver::optimality::pulling_faces;

pub(super) fn run(sites: &Sites, lists: &[Vec<u32>], boxes: &[i32]) -> Vec<u32> {
    let jobs = lists.par_iter().zip(boxes.par_chunks_exact(sites.faces()));
    jobs.flat_map_iter(|(list, faces)| list.iter().flat_map(|&site| pulling_faces(sites.get(site as usize), faces)))
        .collect()
}
