//! Reduces each neighbourhood to its candidates, by walking inward from each face of its window.

use crate::base::parallel;
use crate::boxes::cover::Sites;
use crate::boxes::geometry::contains;

pub(super) fn run(sites: &Sites, depth: u32, windows: &[i32], boxes: &[i32]) -> Vec<Vec<u32>> {
    let (n, by_axis) = (sites.dimension(), sites.by_axis());
    let reduce = |window: &[i32], faces: &[i32]| {
        let mut list = Vec::new();
        for f in 0..2 * n {
            let order = &by_axis[f % n];
            let at = |site: &u32| sites.get(*site as usize)[f];
            let mut weight = 0;
            let keep = |site: &u32| {
                if contains(window, sites.get(*site as usize)) {
                    list.push(*site);
                    weight += sites.weights[*site as usize];
                }
                (weight < depth).then_some(())
            };
            // The order rises along the axis, so lower faces walk it forwards and upper faces backwards.
            if f < n {
                let first = order.partition_point(|site| at(site) > window[f]);
                order[first..].iter().take_while(|site| at(site) > faces[f]).try_for_each(keep);
            } else {
                let end = order.partition_point(|site| at(site) <= window[f]);
                order[..end].iter().rev().take_while(|site| at(site) > faces[f]).try_for_each(keep);
            }
        }
        list.sort_unstable();
        list.dedup();
        list
    };
    parallel::map(boxes.len() / (2 * n), |job| reduce(&windows[2 * n * job..][..2 * n], &boxes[2 * n * job..][..2 * n]))
}
