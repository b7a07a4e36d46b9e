//! The distinct finite bars of a diagram, as points of the plane in a k-d tree.

use std::ops::Range;

use crate::topology::diagram::Bar;

/// A distinct bar.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(super) struct Site {
    /// Birth and death.
    pub(super) point: [f64; 2],
    /// The distance to the diagonal.
    pub(super) height: f64,
    pub(super) count: u64,
}

impl Site {
    pub(super) fn distance(&self, other: &Site) -> f64 {
        (self.point[0] - other.point[0]).abs().max((self.point[1] - other.point[1]).abs())
    }
}

/// An implicit tree: a subtree is a range of sites, and goes by the index of its root, which is the middle one.
pub(super) struct Sites {
    sites: Vec<Site>,
    bounds: Vec<[[f64; 2]; 2]>,
}

/// What a search of the tree is looking for.
pub(super) trait Search {
    /// Whether to look in a subtree, none of whose sites is nearer than `distance`.
    fn enter(&mut self, subtree: usize, distance: f64) -> bool;
    fn visit(&mut self, site: usize, distance: f64);
}

fn root(range: &Range<usize>) -> usize {
    range.start + range.len() / 2
}

impl Sites {
    pub(super) fn new(bars: Vec<Bar>) -> Self {
        // Adding zero makes −0 equal to 0.
        let site = |bar: &Bar| Site { point: [bar.birth + 0.0, bar.death + 0.0], height: bar.half_length(), count: 1 };
        let mut sites: Vec<Site> = bars.iter().map(site).filter(|site| site.height > 0.0).collect();
        sort(&mut sites, 0);
        sites.dedup_by(|copy, kept| {
            kept.count += u64::from(copy.point == kept.point);
            copy.point == kept.point
        });
        let mut bounds = vec![[[0.0; 2]; 2]; sites.len()];
        build(&mut sites, &mut bounds);
        Self { sites, bounds }
    }

    pub(super) fn all(&self) -> &[Site] {
        &self.sites
    }

    /// An order on diagrams that depends only on their bars, with the larger first.
    pub(super) fn precedes(&self, other: &Self) -> bool {
        (self.sites.len(), &self.sites) >= (other.sites.len(), &other.sites)
    }

    /// Searches outward from a site of any diagram, nearer subtrees first.
    pub(super) fn search(&self, from: &Site, search: &mut impl Search) {
        let all = 0..self.sites.len();
        self.descend(from, self.gap(from, &all), all, search);
    }

    fn gap(&self, from: &Site, range: &Range<usize>) -> f64 {
        if range.is_empty() {
            return f64::INFINITY;
        }
        let ([low, high], [x, y]) = (self.bounds[root(range)], from.point);
        (low[0] - x).max(x - high[0]).max((low[1] - y).max(y - high[1])).max(0.0)
    }

    fn descend(&self, from: &Site, gap: f64, range: Range<usize>, search: &mut impl Search) {
        let root = root(&range);
        if range.is_empty() || !search.enter(root, gap) {
            return;
        }
        search.visit(root, from.distance(&self.sites[root]));
        let [left, right] = [range.start..root, root + 1..range.end].map(|range| (self.gap(from, &range), range));
        let (near, far) = if left.0 <= right.0 { (left, right) } else { (right, left) };
        self.descend(from, near.0, near.1, search);
        self.descend(from, far.0, far.1, search);
    }

    /// For each subtree, the least value of its sites.
    pub(super) fn minima<T: Copy + Ord>(&self, values: &[T]) -> Vec<T> {
        fn fold<T: Copy + Ord>(values: &mut [T]) -> Option<T> {
            let (left, rest) = values.split_at_mut(values.len() / 2);
            let (root, right) = rest.split_first_mut()?;
            *root = [fold(left), fold(right)].into_iter().flatten().fold(*root, T::min);
            Some(*root)
        }
        let mut minima = values.to_vec();
        fold(&mut minima);
        minima
    }

    /// Brings the minima up to date after one site's value has changed.
    pub(super) fn renew_minima(&self, values: &[usize], minima: &mut [usize], site: usize) {
        fn renew(values: &[usize], minima: &mut [usize], site: usize, range: Range<usize>) {
            let top = root(&range);
            let halves = [range.start..top, top + 1..range.end];
            if site != top {
                renew(values, minima, site, halves[usize::from(site > top)].clone());
            }
            let below = halves.iter().filter(|half| !half.is_empty()).map(|half| minima[root(half)]);
            minima[top] = below.fold(values[top], usize::min);
        }
        renew(values, minima, site, 0..self.sites.len());
    }
}

fn sort(sites: &mut [Site], axis: usize) {
    let compare = |a: &Site, b: &Site, axis: usize| a.point[axis].total_cmp(&b.point[axis]);
    sites.sort_by(|a, b| compare(a, b, axis).then(compare(a, b, 1 - axis)));
}

fn build(sites: &mut [Site], bounds: &mut [[[f64; 2]; 2]]) {
    let Some(first) = sites.first() else { return };
    let [low, high] = sites.iter().fold([first.point; 2], |[low, high], site| {
        [[0, 1].map(|i| low[i].min(site.point[i])), [0, 1].map(|i| high[i].max(site.point[i]))]
    });
    sort(sites, usize::from(high[1] - low[1] > high[0] - low[0]));
    let root = sites.len() / 2;
    bounds[root] = [low, high];
    build(&mut sites[..root], &mut bounds[..root]);
    build(&mut sites[root + 1..], &mut bounds[root + 1..]);
}
