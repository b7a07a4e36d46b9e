//! The direct solver for lists of sites, in any dimension: the program's dual, a transport problem.
//!
//! Sites supply their weight, each face takes up to γ, and a unit sent to a face earns the site's coordinate there.
//! The faces' positions are the prices. Sites arrive one at a time, each by shortest augmenting paths over the
//! faces alone, so a pivot's whole history costs little more than its last step.

use super::face_flows::FaceFlows;
pub(crate) use super::supplies::Supplies;
use super::supplies::padded;
use crate::base::vector::lanes;
use crate::boxes::geometry::RADIUS;

/// Calls `$function::<L>` with the vector width L that holds this many faces.
macro_rules! with_lanes {
    ($faces:expr, $function:ident($($argument:expr),*)) => {
        match $faces {
            ..=4 => $function::<4>($($argument),*),
            ..=8 => $function::<8>($($argument),*),
            ..=16 => $function::<16>($($argument),*),
            ..=32 => $function::<32>($($argument),*),
            ..=64 => $function::<64>($($argument),*),
            ..=128 => $function::<128>($($argument),*),
            _ => $function::<256>($($argument),*),
        }
    };
}
pub(crate) use with_lanes;

/// Where an augmenting path ends.
#[derive(Clone, Copy)]
enum End {
    /// The box swallows the new site itself.
    Newcomer,
    /// A face has capacity left.
    Spare(usize),
    /// A face swallows one of its sites.
    Swallow(usize),
}

/// An optimal flow and box for the sites offered so far.
pub(crate) struct Transport<const L: usize> {
    position: [i32; L],
    face_flows: Vec<FaceFlows<L>>,
    /// The face, flow entry and receiving face of each move along the current path.
    path: Vec<(usize, usize, Option<usize>)>,
    settled: bool,
}

const FROM_NEWCOMER: u32 = u32::MAX;

impl<const L: usize> Transport<L> {
    /// Starts from a box that lies inside the answer.
    pub fn new(start: &[i32]) -> Self {
        let face_flows = vec![FaceFlows::EMPTY; start.len()];
        Self { position: padded(start, RADIUS), face_flows, path: Vec::new(), settled: true }
    }

    /// Adds a site. Offering the farthest first saves work.
    #[inline(always)]
    pub fn offer(&mut self, site: u32, supplies: &Supplies<L>) {
        let row = &supplies.rows[site as usize];
        let mut supply = supplies.supply(site);
        while supply > 0 {
            let beyond: [i32; L] = lanes(|f| row[f] - self.position[f]);
            let excess = beyond.iter().fold(0, |most, &d| most.max(d));
            if excess == 0 {
                return;
            }
            self.settled = false;
            let (end, from) = self.raise_prices(excess, &beyond, supplies.price.p);
            supply -= self.augment(site, supply, end, &from, supplies);
        }
    }

    /// Dijkstra's algorithm from the new site: moves full faces outward until its weight has somewhere to go.
    #[inline(always)]
    fn raise_prices(&mut self, excess: i32, beyond: &[i32; L], capacity: u64) -> (End, [u32; L]) {
        let mut distance: [u32; L] = lanes(|f| excess.wrapping_sub(beyond[f]) as u32);
        let mut from = [FROM_NEWCOMER; L];
        let mut visited = [0u32; L];
        let (mut length, mut end) = (excess as u32, End::Newcomer);
        loop {
            let open: [u32; L] = lanes(|g| distance[g] | visited[g]);
            let least = open.iter().fold(u32::MAX, |least, &d| least.min(d));
            if least >= length {
                break;
            }
            let f = (0..L).fold(u32::MAX, |f, g| f.min(if open[g] == least { g as u32 } else { u32::MAX })) as usize;
            let (flows, at) = (&self.face_flows[f], self.position[f]);
            if flows.load < capacity {
                (length, end) = (least, End::Spare(f));
                break;
            }
            visited = lanes(|g| if g as u32 == f as u32 { u32::MAX } else { visited[g] });
            let swallowing = least + (flows.bound.nearest - at) as u32;
            if swallowing < length {
                (length, end) = (swallowing, End::Swallow(f));
                if length == least {
                    break;
                }
            }
            let base = (least as i32).wrapping_sub(at);
            let through: [u32; L] =
                lanes(|g| base.wrapping_add(flows.bound.lead[g]).wrapping_add(self.position[g]) as u32);
            from = lanes(|g| if through[g] < distance[g] { f as u32 } else { from[g] });
            distance = lanes(|g| distance[g].min(through[g]));
        }
        self.position = lanes(|f| self.position[f] + length.saturating_sub(distance[f]) as i32);
        (end, from)
    }

    /// Sends as much as the path carries, and returns the supply that this used up.
    #[inline(always)]
    fn augment(&mut self, site: u32, supply: u64, end: End, from: &[u32; L], supplies: &Supplies<L>) -> u64 {
        self.path.clear();
        let (mut face, mut amount) = match end {
            End::Newcomer => return supply,
            End::Spare(f) => (f, supply.min(supplies.price.p - self.face_flows[f].load)),
            End::Swallow(f) => {
                self.path.push((f, self.face_flows[f].leaving(f, None, supplies), None));
                (f, supply)
            }
        };
        while from[face] != FROM_NEWCOMER {
            let f = from[face] as usize;
            self.path.push((f, self.face_flows[f].leaving(f, Some(face), supplies), Some(face)));
            face = f;
        }
        for &(f, entry, _) in &self.path {
            amount = amount.min(self.face_flows[f].flow(entry).1);
        }
        for &(f, entry, to) in &self.path {
            let mover = self.face_flows[f].flow(entry).0;
            self.face_flows[f].remove(f, entry, amount, supplies);
            if let Some(g) = to {
                self.face_flows[g].add(g, mover, amount, supplies);
            }
        }
        self.face_flows[face].add(face, site, amount, supplies);
        amount
    }

    /// The largest optimal box: the highest prices that keep the flow optimal, by Bellman–Ford from above.
    #[inline(always)]
    pub fn largest(&mut self, supplies: &Supplies<L>) -> &[i32] {
        let full = |flows: &FaceFlows<L>| flows.load == supplies.price.p;
        if !self.settled {
            for (at, flows) in self.position.iter_mut().zip(&self.face_flows).filter(|(_, flows)| full(flows)) {
                *at = flows.bound.nearest;
            }
        }
        while !self.settled {
            self.settled = true;
            for (f, flows) in self.face_flows.iter().enumerate().filter(|(_, flows)| full(flows)) {
                let bound = (0..L).fold(i32::MAX, |bound, g| bound.min(self.position[g] + flows.bound.lead[g]));
                if bound < self.position[f] {
                    (self.position[f], self.settled) = (bound, false);
                }
            }
        }
        &self.position[..self.face_flows.len()]
    }
}
