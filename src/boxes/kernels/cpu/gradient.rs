//! The gradient of each site's cost: the faces that attain its excess.

use crate::base::parallel;
use crate::boxes::cover::Sites;
use crate::boxes::solver::optimality::pulling_faces;

pub(super) fn run(sites: &Sites, lists: &[Vec<u32>], boxes: &[i32]) -> Vec<u32> {
    let masks = parallel::ranges(lists.len(), |jobs| {
        let jobs = lists[jobs.clone()].iter().zip(boxes.chunks_exact(sites.faces()).skip(jobs.start));
        let masks =
            jobs.flat_map(|(list, faces)| list.iter().flat_map(|&s| pulling_faces(sites.get(s as usize), faces)));
        masks.collect::<Vec<u32>>()
    });
    masks.concat()
}
