//! Counts the points in a box. A graph can have millions of edges, too many to scan the sites for each.

use crate::cover::Sites;
use crate::geometry::{self, contains};

/// The most sites that are scanned one by one.
const LEAF: usize = 32;

/// A k-d tree over the pixels, in which each branch knows its hull and its weight.
pub(super) struct WeightTree<'a> {
    sites: &'a Sites,
    hull: Vec<i32>,
    weight: usize,
    parts: Parts<'a>,
}

enum Parts<'a> {
    Leaf(Vec<u32>),
    Halves(Box<[WeightTree<'a>; 2]>),
}

impl<'a> WeightTree<'a> {
    pub fn new(sites: &'a Sites) -> Self {
        Self::of(sites, &mut (0..sites.len() as u32).collect::<Vec<_>>())
    }

    fn of(sites: &'a Sites, members: &mut [u32]) -> Self {
        let hull = geometry::hull(sites.faces(), members.iter().map(|&site| sites.get(site as usize)));
        let weight = members.iter().map(|&site| sites.weights[site as usize] as usize).sum();
        if members.len() <= LEAF {
            return Self { sites, hull, weight, parts: Parts::Leaf(members.to_vec()) };
        }
        let (n, middle) = (sites.dimension(), members.len() / 2);
        let widest = (0..n).max_by_key(|&axis| hull[axis] + hull[n + axis]).expect("a cloud has an axis");
        members.select_nth_unstable_by_key(middle, |&site| sites.get(site as usize)[widest]);
        let (left, right) = members.split_at_mut(middle);
        let halves = rayon::join(|| Self::of(sites, left), || Self::of(sites, right));
        Self { sites, hull, weight, parts: Parts::Halves(Box::new(halves.into())) }
    }

    /// The points whose pixel lies inside a box.
    pub fn inside(&self, faces: &[i32]) -> usize {
        if contains(faces, &self.hull) {
            return self.weight;
        }
        match &self.parts {
            _ if !geometry::meet(faces, &self.hull) => 0,
            Parts::Halves(halves) => halves.iter().map(|half| half.inside(faces)).sum(),
            Parts::Leaf(members) => (members.iter().map(|&site| site as usize))
                .filter(|&site| contains(faces, self.sites.get(site)))
                .map(|site| self.sites.weights[site] as usize)
                .sum(),
        }
    }
}
