//! Every possible lower star of a grid's vertex, each with a matching of its cells.
//!
//! A cell is named by its corner opposite the vertex, as a number whose digits in base 3 are that corner's offsets
//! plus 1. A set of cells is a mask.

use std::sync::OnceLock;

use rustc_hash::FxHashMap;

use crate::base::sorting::SharedSort;

/// The vertex itself.
pub(super) const fn center<const N: usize>() -> u8 {
    3u8.pow(N as u32) / 2
}

pub(super) fn opposite<const N: usize>(cell: u8) -> u8 {
    2 * center::<N>() - cell
}

/// −1, 0 or 1.
pub(super) const fn offset(cell: u8, axis: usize) -> isize {
    (cell / 3u8.pow(axis as u32) % 3) as isize - 1
}

/// A cube as a cell of one of its corners, which has a bit for each axis on which it is the upper one.
pub(super) fn cube_at<const N: usize>(corner: usize) -> u8 {
    (0..N).rev().fold(0, |cell, axis| 3 * cell + if corner >> axis & 1 == 0 { 2 } else { 0 })
}

pub(super) fn bits(mut mask: u32) -> impl Iterator<Item = u8> {
    std::iter::from_fn(move || {
        let bit = (mask != 0).then(|| mask.trailing_zeros() as u8)?;
        mask &= mask - 1;
        Some(bit)
    })
}

pub(super) struct Star {
    /// For each cell, the one that it is matched with, or itself.
    pub partners: [u8; 27],
    /// For an edge or a critical square, the squares and critical edges of this star that an odd number of gradient
    /// paths reach from it.
    pub reached: [u32; 27],
}

pub(super) struct Stars {
    /// For each cell, its facets that hold the vertex. They are as many as its dimension.
    pub facets: Vec<u32>,
    /// For each axis, the cells that do not run along it.
    pub across: [u32; 3],
    pub all: Vec<Star>,
    /// For each star and each corner that its vertex may be, the way from that cube to the next against the gradient.
    /// It is 1 + a cell, or 0 if the cube is in another star.
    pub ascents: Vec<[u8; 8]>,
    /// For the cells of each star, its number and its critical cells other than vertices and cubes. In the plane
    /// there are few enough sets of cells to list.
    by_cells: FxHashMap<u32, (u16, u32)>,
    listed: Vec<(u16, u32)>,
}

impl Stars {
    pub fn get<const N: usize>() -> &'static Self {
        static TABLES: [OnceLock<Stars>; 4] = [const { OnceLock::new() }; 4];
        TABLES[N].get_or_init(Self::new::<N>)
    }

    #[inline(always)]
    pub fn find<const N: usize>(&self, cells: u32) -> (u16, u32) {
        if N == 2 { self.listed[cells as usize] } else { self.by_cells[&cells] }
    }

    fn new<const N: usize>() -> Self {
        let cells = 0..=2 * center::<N>();
        let facet = |cell: u8, axis: usize| 1 << (cell as isize - offset(cell, axis) * 3isize.pow(axis as u32));
        let facets_of = |cell| (0..N).filter(|&axis| offset(cell, axis) != 0).map(|axis| facet(cell, axis)).sum();
        let facets: Vec<u32> = cells.clone().map(facets_of).collect();
        let across = [0, 1, 2].map(|axis| cells.clone().filter(|&c| offset(c, axis) == 0).map(|c| 1 << c).sum());
        let mut by_dimension: Vec<u8> = cells.collect();
        by_dimension.shared_sort_by_key(|&cell| facets[cell as usize].count_ones());
        let mut masks = vec![1 << center::<N>()];
        for &cell in &by_dimension[1..] {
            let closed = masks.iter().filter(|&&mask| facets[cell as usize] & !mask == 0).map(|mask| mask | 1 << cell);
            masks.extend(closed.collect::<Vec<u32>>());
        }
        let is_between = |cell: &usize| (1..N as u32).contains(&facets[*cell].count_ones());
        let between: u32 = (0..facets.len()).filter(is_between).map(|cell| 1 << cell).sum();
        let (all, ascents, by_cells, listed) = Default::default();
        let mut stars = Self { facets, across, all, ascents, by_cells, listed };
        for (number, mask) in (0..).zip(masks) {
            let (star, critical) = stars.matching(mask, &by_dimension);
            // The next cube is the mirror image of this one in their shared facet.
            let ascent =
                |cube: u8| (mask >> cube & 1) as u8 * (1 + center::<N>() + star.partners[cube as usize] - cube);
            stars.ascents.push(std::array::from_fn(|corner| ascent(cube_at::<N>(corner))));
            stars.all.push(star);
            stars.by_cells.insert(mask, (number, critical & between));
        }
        if N == 2 {
            stars.listed = (0..1 << 9).map(|cells| stars.by_cells.get(&cells).copied().unwrap_or_default()).collect();
        }
        stars
    }

    /// Matches a cell with its only unmatched facet while there is one, after Robins, Wood and Sheppard. Where there is
    /// none, a cell of the lowest dimension is critical.
    fn matching(&self, mut left: u32, by_dimension: &[u8]) -> (Star, u32) {
        let mut star = Star { partners: std::array::from_fn(|cell| cell as u8), reached: [0; 27] };
        let mut critical = 0;
        while left != 0 {
            let mut unmatched = by_dimension.iter().map(|&cell| cell as usize).filter(|cell| left >> cell & 1 == 1);
            let free = unmatched.clone().find(|&cell| (self.facets[cell] & left).count_ones() == 1);
            let cell = free.or(unmatched.next()).expect("a cell is left");
            let (facets, own) = (self.facets[cell], 1 << cell);
            let reached = bits(facets).fold(own, |reached, facet| reached ^ star.reached[facet as usize]);
            if free.is_some() {
                let facet = (facets & left).trailing_zeros() as usize;
                star.partners.swap(cell, facet);
                star.reached[facet] = if facets.count_ones() == 2 { reached } else { 0 };
            } else {
                critical |= own;
                star.reached[cell] = if facets == 0 { 0 } else { reached };
            }
            left &= !(own | facets);
        }
        (star, critical)
    }
}
