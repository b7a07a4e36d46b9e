//! Counts the points in a box. A graph can have millions of edges, too many to scan the sites for each.

use crate::boxes::cover::Sites;
use crate::boxes::geometry::{self, contains};

/// The most sites that are scanned one by one.
const LEAF: usize = 64;

/// A k-d tree over the pixels, in which each branch knows its hull and its weight.
pub(super) struct WeightTree {
    hull: Vec<i32>,
    weight: usize,
    parts: Parts,
}

enum Parts {
    /// The pixels' low faces, axis by axis, and their weights.
    Leaf(Vec<i32>, Vec<u32>),
    Halves(Box<[WeightTree; 2]>),
}

impl WeightTree {
    pub fn new(sites: &Sites) -> Self {
        Self::of(sites, &mut (0..sites.len() as u32).collect::<Vec<_>>())
    }

    fn of(sites: &Sites, members: &mut [u32]) -> Self {
        let hull = geometry::hull(sites.faces(), members.iter().map(|&site| sites.get(site as usize)));
        let weight = members.iter().map(|&site| sites.weights[site as usize] as usize).sum();
        if members.len() <= LEAF {
            let along = |axis: usize| members.iter().map(move |&site| sites.get(site as usize)[axis]);
            let weights = members.iter().map(|&site| sites.weights[site as usize]).collect();
            return Self {
                hull,
                weight,
                parts: Parts::Leaf((0..sites.dimension()).flat_map(along).collect(), weights),
            };
        }
        let (n, middle) = (sites.dimension(), members.len() / 2);
        let widest = (0..n).max_by_key(|&axis| hull[axis] + hull[n + axis]).expect("a cloud has an axis");
        members.select_nth_unstable_by_key(middle, |&site| sites.get(site as usize)[widest]);
        let (left, right) = members.split_at_mut(middle);
        let halves = rayon::join(|| Self::of(sites, left), || Self::of(sites, right));
        Self { hull, weight, parts: Parts::Halves(Box::new(halves.into())) }
    }

    /// The points whose pixel lies inside a box.
    pub fn inside(&self, faces: &[i32]) -> usize {
        if contains(faces, &self.hull) {
            return self.weight;
        }
        match &self.parts {
            _ if !geometry::meet(faces, &self.hull) => 0,
            Parts::Halves(halves) => halves.iter().map(|half| half.inside(faces)).sum(),
            Parts::Leaf(lows, weights) => {
                let (n, mut kept) = (faces.len() / 2, [0; LEAF]);
                kept[..weights.len()].copy_from_slice(weights);
                for (axis, lows) in lows.chunks_exact(weights.len()).enumerate() {
                    // A low face is negated, and a pixel's high face is one further on.
                    let (least, most) = (1 - faces[n + axis], faces[axis]);
                    kept.iter_mut()
                        .zip(lows)
                        .for_each(|(kept, low)| *kept = if (least <= *low) & (*low <= most) { *kept } else { 0 });
                }
                kept.iter().sum::<u32>() as usize
            }
        }
    }
}
