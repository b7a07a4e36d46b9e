//! The network simplex method for uncapacitated arcs, in integers.
//!
//! The spanning tree is kept strongly feasible (Cunningham, 1976), which rules out cycling on ties.

use crate::base::error::Result;

const NONE: usize = usize::MAX;

#[derive(Clone, Copy)]
pub(super) struct Arc {
    pub(super) from: usize,
    pub(super) to: usize,
    pub(super) cost: i128,
}

/// The tree arc between a node and its parent.
#[derive(Clone, Copy)]
struct Link {
    parent: usize,
    upward: bool,
    flow: u64,
}

/// A feasible flow on a spanning tree, with potentials that fall by its cost along each tree arc.
pub(super) struct Basis {
    links: Vec<Link>,
    potentials: Vec<i128>,
    depths: Vec<usize>,
    first_child: Vec<usize>,
    /// The previous and the next child of the same parent.
    siblings: Vec<[usize; 2]>,
}

impl Basis {
    /// A star: arc i joins node i to the root, which is the last node, and carries a positive flow.
    pub(super) fn star(spokes: &[Arc], flows: impl Iterator<Item = u64>) -> Self {
        let (root, nodes) = (spokes.len(), spokes.len() + 1);
        let mut basis = Self {
            links: vec![Link { parent: NONE, upward: true, flow: 0 }; nodes],
            potentials: vec![0; nodes],
            depths: vec![0; nodes],
            first_child: vec![NONE; nodes],
            siblings: vec![[NONE; 2]; nodes],
        };
        for (node, (arc, flow)) in spokes.iter().zip(flows).enumerate() {
            let upward = arc.to == root;
            basis.attach(node, Link { parent: root, upward, flow });
            (basis.potentials[node], basis.depths[node]) = (if upward { arc.cost } else { -arc.cost }, 1);
        }
        basis
    }

    pub(super) fn potentials(&self) -> &[i128] {
        &self.potentials
    }

    pub(super) fn reduced_cost(&self, arc: &Arc) -> i128 {
        arc.cost - self.potentials[arc.from] + self.potentials[arc.to]
    }

    /// The ends of each arc in use, lesser first, and its flow.
    pub(super) fn flows(&self) -> impl Iterator<Item = (usize, usize, u64)> {
        let used = self.links.iter().enumerate().filter(|(_, link)| link.flow > 0);
        used.map(|(node, link)| (node.min(link.parent), node.max(link.parent), link.flow))
    }

    /// Pivots until none of the arcs lowers the cost, taking the best of a block at a time. They must hold no
    /// directed cycle.
    pub(super) fn optimize(&mut self, arcs: &[Arc], check: &dyn Fn() -> Result<()>) -> Result<()> {
        let blocks = arcs.chunks(arcs.len().isqrt() / 4 + 1);
        let mut idle = 0;
        for (turn, block) in blocks.clone().cycle().enumerate() {
            if turn % 256 == 0 {
                check()?;
            }
            match block.iter().min_by_key(|arc| self.reduced_cost(arc)) {
                Some(arc) if self.reduced_cost(arc) < 0 => {
                    self.pivot(arc);
                    idle = 0;
                }
                _ if idle == blocks.len() => break,
                _ => idle += 1,
            }
        }
        Ok(())
    }

    fn pivot(&mut self, arc: &Arc) {
        // The new flow runs down from the apex to `from` (side 0), along the arc, and up from `to` (side 1).
        // The last of the tightest arcs on that walk leaves.
        let mut tightest = [(u64::MAX, NONE); 2];
        let mut ends = [arc.from, arc.to];
        while ends[0] != ends[1] {
            let side = usize::from(self.depths[ends[1]] > self.depths[ends[0]]);
            let link = self.links[ends[side]];
            if link.upward == (side == 0) && (link.flow < tightest[side].0 || side == 1 && link.flow == tightest[1].0) {
                tightest[side] = (link.flow, ends[side]);
            }
            ends[side] = link.parent;
        }
        let side = usize::from(tightest[1].0 <= tightest[0].0);
        let ((amount, leaving), apex, ends) = (tightest[side], ends[0], [arc.from, arc.to]);
        for (side, mut node) in ends.into_iter().enumerate() {
            while amount > 0 && node != apex {
                let link = &mut self.links[node];
                link.flow = if link.upward == (side == 0) { link.flow - amount } else { link.flow + amount };
                node = link.parent;
            }
        }

        // Hang the part that was cut off from the new arc, reversing the path up to the cut.
        let (mut node, mut link) = (ends[side], Link { parent: ends[1 - side], upward: side == 0, flow: amount });
        loop {
            let old = self.links[node];
            self.detach(node);
            self.attach(node, link);
            if node == leaving {
                break;
            }
            (node, link) = (old.parent, Link { parent: node, upward: !old.upward, flow: old.flow });
        }
        let reduced = self.reduced_cost(arc);
        self.shift(ends[side], if side == 0 { reduced } else { -reduced });
    }

    /// Moves the potentials of a subtree, and renews its depths.
    fn shift(&mut self, top: usize, change: i128) {
        let mut node = top;
        loop {
            self.potentials[node] += change;
            self.depths[node] = self.depths[self.links[node].parent] + 1;
            if self.first_child[node] != NONE {
                node = self.first_child[node];
                continue;
            }
            while node != top && self.siblings[node][1] == NONE {
                node = self.links[node].parent;
            }
            if node == top {
                return;
            }
            node = self.siblings[node][1];
        }
    }

    fn attach(&mut self, node: usize, link: Link) {
        let next = std::mem::replace(&mut self.first_child[link.parent], node);
        (self.links[node], self.siblings[node]) = (link, [NONE, next]);
        if next != NONE {
            self.siblings[next][0] = node;
        }
    }

    fn detach(&mut self, node: usize) {
        let [previous, next] = self.siblings[node];
        match previous {
            NONE => self.first_child[self.links[node].parent] = next,
            _ => self.siblings[previous][1] = next,
        }
        if next != NONE {
            self.siblings[next][0] = previous;
        }
    }
}
