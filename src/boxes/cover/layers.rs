//! The occupied coordinates of each axis. Tables over them cost nothing for empty space.

/// For each face, the distinct face coordinates of the sites, rising.
#[derive(Debug)]
pub(crate) struct Layers {
    pub by_face: Vec<Vec<i32>>,
    /// Whether every axis lists all the integers in its range, so that a rank is a subtraction.
    pub gapless: bool,
}

impl Layers {
    pub fn new(sites: &[i32], range: &[(i32, i32)], width: i32) -> Self {
        let n = range.len();
        let span = |axis: usize| (range[axis].1 - range[axis].0) as usize + 1;
        let occupied = |axis: usize| {
            let lows = sites.iter().skip(axis).step_by(2 * n).map(|y| -y);
            if span(axis) <= sites.len() {
                let mut seen = vec![false; span(axis)];
                lows.for_each(|x| seen[(x - range[axis].0) as usize] = true);
                return (range[axis].0..).zip(seen).filter_map(|(x, seen)| seen.then_some(x)).collect();
            }
            let mut lows: Vec<i32> = lows.collect();
            lows.sort_unstable();
            lows.dedup();
            lows
        };
        let mut lows: Vec<Vec<i32>> = (0..n).map(occupied).collect();
        let gapless = (0..n).all(|axis| span(axis) <= lows[axis].len() * 3 / 2 + 16);
        if gapless {
            lows = range.iter().map(|&(low, high)| (low..=high).collect()).collect();
        }
        let lower = lows.iter().map(|lows| lows.iter().rev().map(|x| -x).collect());
        let upper = lows.iter().map(|lows| lows.iter().map(|x| x + width).collect());
        Self { by_face: lower.chain(upper).collect(), gapless }
    }

    /// How many layers a face at this coordinate has passed. It lies within the cloud's hull.
    #[inline(always)]
    pub fn rank(&self, face: usize, at: i32) -> usize {
        let layers = &self.by_face[face];
        if self.gapless { (at - layers[0] + 1) as usize } else { layers.partition_point(|&y| y <= at) }
    }

    /// The number of layers on each axis.
    pub fn counts(&self) -> impl Iterator<Item = usize> + '_ {
        self.by_face[self.by_face.len() / 2..].iter().map(Vec::len)
    }
}
