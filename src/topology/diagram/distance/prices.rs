//! The bars of one diagram with a price on each, in a k-d tree that finds those that are cheapest for a bidder.

use super::norm::power;
use crate::base::vector::lanes;

/// Bars to a leaf.
const LEAF: usize = 8;
/// How many of the cheapest bars a search finds.
pub(super) const FOUND: usize = 6;

/// Costs with their prices added, rising, and the bars that have them.
pub(super) type Cheapest = [(f64, u32); FOUND];

/// The tree is complete: node k has the children 2k and 2k + 1, and the leaves hold the bars in order.
pub(super) struct Prices {
    order: f64,
    /// Each bar's birth and death. Bars with an infinite price fill the last leaf.
    pub points: Vec<[f64; 2]>,
    /// They only rise.
    pub prices: Vec<f64>,
    nodes: Vec<Node>,
}

/// Lower bounds on what lies under a node. Searches renew those that they pass.
#[derive(Clone, Copy)]
struct Node {
    /// Birth, death and their negatives. At order 1 each has the price added, which makes a far closer bound.
    sides: [f64; 4],
    price: f64,
}

impl Prices {
    /// The points are in the order of [`arrange`].
    pub fn new(mut points: Vec<[f64; 2]>, mut prices: Vec<f64>, order: f64) -> Self {
        let leaves = points.len().div_ceil(LEAF);
        points.resize(LEAF * leaves, points[points.len() - 1]);
        prices.resize(LEAF * leaves, f64::INFINITY);
        let nodes = vec![Node { sides: [f64::INFINITY; 4], price: f64::INFINITY }; 2 * leaves.next_power_of_two()];
        let mut tree = Self { order, points, prices, nodes };
        (0..leaves).for_each(|leaf| tree.renew_leaf(leaf));
        (1..tree.nodes.len() / 2).rev().for_each(|node| tree.renew(node));
        tree
    }

    pub fn cost(&self, from: [f64; 2], bar: usize) -> f64 {
        power(distance(from, self.points[bar]), self.order)
    }

    /// Cheap bars. No other is cheaper than the last of them by more than `slack`.
    pub fn cheapest(&mut self, from: [f64; 2], slack: f64) -> Cheapest {
        let mut cheapest = [(f64::INFINITY, 0); FOUND];
        self.search(1, from, slack, &mut cheapest);
        cheapest
    }

    fn search(&mut self, node: usize, from: [f64; 2], slack: f64, cheapest: &mut Cheapest) {
        if let Some(leaf) = node.checked_sub(self.nodes.len() / 2) {
            for bar in leaf * LEAF..(leaf + 1) * LEAF {
                let value = self.cost(from, bar) + self.prices[bar];
                let mut place = FOUND - 1;
                if value < cheapest[place].0 {
                    while place > 0 && value < cheapest[place - 1].0 {
                        cheapest[place] = cheapest[place - 1];
                        place -= 1;
                    }
                    cheapest[place] = (value, bar as u32);
                }
            }
            return self.renew_leaf(leaf);
        }
        let bounds = [self.bound(2 * node, from), self.bound(2 * node + 1, from)];
        let first = usize::from(bounds[1] < bounds[0]);
        for side in [first, 1 - first] {
            if bounds[side] + slack < cheapest[FOUND - 1].0 {
                self.search(2 * node + side, from, slack, cheapest);
            }
        }
        self.renew(node);
    }

    #[inline(always)]
    fn bound(&self, node: usize, [x, y]: [f64; 2]) -> f64 {
        let Node { sides, price } = self.nodes[node];
        let gap = greater(greater(sides[0] - x, sides[1] - y), greater(sides[2] + x, sides[3] + y));
        if self.order == 1.0 { gap } else { power(greater(gap, 0.0), self.order) + price }
    }

    #[inline(always)]
    fn renew_leaf(&mut self, leaf: usize) {
        let mut node = Node { sides: [f64::INFINITY; 4], price: f64::INFINITY };
        for (&[x, y], &price) in self.points[leaf * LEAF..][..LEAF].iter().zip(&self.prices[leaf * LEAF..]) {
            let added = if self.order == 1.0 { price } else { 0.0 };
            node = node.lowest(Node { sides: [added + x, added + y, added - x, added - y], price });
        }
        let at = self.nodes.len() / 2 + leaf;
        self.nodes[at] = node;
    }

    #[inline(always)]
    fn renew(&mut self, node: usize) {
        self.nodes[node] = self.nodes[2 * node].lowest(self.nodes[2 * node + 1]);
    }
}

impl Node {
    #[inline(always)]
    fn lowest(self, other: Self) -> Self {
        Self { sides: lanes(|i| lesser(self.sides[i], other.sides[i])), price: lesser(self.price, other.price) }
    }
}

/// Orders points so that each aligned run whose length is a power of two is a cell of a k-d tree.
pub(super) fn arrange(points: &mut [[f64; 2]]) {
    if points.len() <= 2 {
        return;
    }
    let along = |axis: usize| points.iter().map(move |point| point[axis]);
    let width = |axis| along(axis).fold(f64::MIN, greater) - along(axis).fold(f64::MAX, lesser);
    let (axis, half) = (usize::from(width(1) > width(0)), points.len().next_power_of_two() / 2);
    points.select_nth_unstable_by(half, |a, b| a[axis].total_cmp(&b[axis]));
    let (low, high) = points.split_at_mut(half);
    arrange(low);
    arrange(high);
}

pub(super) fn distance(a: [f64; 2], b: [f64; 2]) -> f64 {
    greater((a[0] - b[0]).abs(), (a[1] - b[1]).abs())
}

/// One instruction, where `f64::max` takes several to allow for NaN.
#[inline(always)]
pub(super) fn greater(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}

#[inline(always)]
pub(super) fn lesser(a: f64, b: f64) -> f64 {
    if a < b { a } else { b }
}
