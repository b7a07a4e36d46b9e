//! A flat layout of a graph, in which distances follow the shortest paths between nodes.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::base::random::Random;

type Spot = [f64; 2];
/// For each node, its neighbours and the lengths of the edges to them.
type Neighbours = [Vec<(usize, f64)>];

/// Paths are measured from at most this many nodes of a component, which keeps large graphs quick.
const LANDMARKS: usize = 100;
const ROUNDS: usize = 30;
/// The least and the greatest length of an edge, where the median's is 1. Short ones would pile a dense core up.
const LENGTHS: [f64; 2] = [0.7, 3.0];

pub(super) struct Layout {
    pub spots: Vec<Spot>,
    /// The width and the height of the box from the origin that holds the nodes' discs.
    pub size: Spot,
}

impl Layout {
    /// Lays the graph out about `side` wide or high, turned to match the nodes' places in a `view` of their cloud.
    pub fn new(view: &[Spot], radii: &[f64], edges: &[(usize, usize, f64)], side: f64) -> Self {
        let mut lengths: Vec<f64> = edges.iter().map(|edge| edge.2).collect();
        lengths.sort_by(f64::total_cmp);
        let median = lengths.get(lengths.len() / 2).map_or(1.0, |length| length.max(f64::MIN_POSITIVE));
        let mut neighbours = vec![Vec::new(); view.len()];
        for &(a, b, length) in edges {
            let length = (length / median).clamp(LENGTHS[0], LENGTHS[1]);
            neighbours[a].push((b, length));
            neighbours[b].push((a, length));
        }
        let mut random = Random::new(0);
        let mut spots: Vec<Spot> = view.iter().map(|_| random.normals()).collect();
        let (mut components, mut seen) = (Vec::new(), vec![false; view.len()]);
        while let Some(first) = seen.iter().position(|seen| !seen) {
            let members: Vec<usize> = paths_from(first, &neighbours).iter().map(|&(node, _)| node).collect();
            members.iter().for_each(|&node| seen[node] = true);
            relax(&members, &neighbours, &mut spots, &mut random);
            turn(&members, view, &mut spots);
            components.push(members);
        }
        let [width, height] = shelve(&components, &mut spots);
        spots.iter_mut().flatten().for_each(|x| *x *= side / width.max(height));
        separate(&mut spots, radii);
        let ([left, top], size) = frame(&Vec::from_iter(0..spots.len()), &spots, &|node| 2.0 * radii[node] + 4.0);
        Self { spots: spots.iter().map(|[x, y]| [x - left, y - top]).collect(), size }
    }
}

/// The nodes that can be reached, nearest first, with their distances.
fn paths_from(start: usize, neighbours: &Neighbours) -> Vec<(usize, f64)> {
    let (mut reached, mut least) = (Vec::new(), vec![f64::INFINITY; neighbours.len()]);
    let mut queue = BinaryHeap::from([Reverse((0, start))]);
    least[start] = 0.0;
    while let Some(Reverse((bits, node))) = queue.pop() {
        if bits == least[node].to_bits() {
            reached.push((node, least[node]));
            for &(next, length) in &neighbours[node] {
                if least[node] + length < least[next] {
                    least[next] = least[node] + length;
                    queue.push(Reverse((least[next].to_bits(), next)));
                }
            }
        }
    }
    reached
}

/// Lowers the stress one pair at a time, with a falling rate (Zheng, Pawar and Goodman, 2018).
fn relax(members: &[usize], neighbours: &Neighbours, spots: &mut [Spot], random: &mut Random) {
    let mut pairs = Vec::new();
    for (index, &a) in members.iter().enumerate() {
        let is_landmark = index % members.len().div_ceil(LANDMARKS) == 0;
        let others = if is_landmark { paths_from(a, neighbours).split_off(1) } else { neighbours[a].clone() };
        pairs.extend(others.into_iter().map(|(b, length)| (a, b, length)));
    }
    let longest = pairs.iter().fold(1.0, |longest, pair| pair.2.max(longest));
    for round in 0..ROUNDS {
        (1..pairs.len()).for_each(|index| pairs.swap(index, random.below(index + 1)));
        let rate = longest * longest * libm::pow(0.02 / (longest * longest), round as f64 / (ROUNDS - 1) as f64);
        pairs.iter().for_each(|&(a, b, length)| pull(spots, a, b, length, (rate / (length * length)).min(1.0)));
    }
}

fn apart(a: Spot, b: Spot) -> f64 {
    ((a[0] - b[0]) * (a[0] - b[0]) + (a[1] - b[1]) * (a[1] - b[1])).sqrt()
}

/// Moves two nodes a share of the way to being `wanted` apart.
fn pull(spots: &mut [Spot], a: usize, b: usize, wanted: f64, share: f64) {
    let (p, q, apart) = (spots[a], spots[b], apart(spots[a], spots[b]));
    let way = if apart > 0.0 { [(p[0] - q[0]) / apart, (p[1] - q[1]) / apart] } else { [1.0, 0.0] };
    let [dx, dy] = [way[0] * share * (apart - wanted) / 2.0, way[1] * share * (apart - wanted) / 2.0];
    (spots[a], spots[b]) = ([p[0] - dx, p[1] - dy], [q[0] + dx, q[1] + dy]);
}

/// The rotation or reflection that best matches the view, so that an animal stays on its feet.
fn turn(members: &[usize], view: &[Spot], spots: &mut [Spot]) {
    let sum = |term: &dyn Fn(usize) -> f64| members.iter().map(|&node| term(node)).sum::<f64>();
    let mean = [0, 1].map(|i| sum(&|node| spots[node][i]) / members.len() as f64);
    let [[xx, xy], [yx, yy]] = [0, 1].map(|i| [0, 1].map(|j| sum(&|node| (spots[node][i] - mean[i]) * view[node][j])));
    let flip = if xx * yy < xy * yx { -1.0 } else { 1.0 };
    let (sin, cos) = libm::sincos(libm::atan2(xy - flip * yx, xx + flip * yy));
    for &node in members {
        let [x, y] = spots[node];
        spots[node] = [cos * x - sin * flip * y, sin * x + cos * flip * y];
    }
}

/// The low corner and the size of the box round some nodes, with a margin round each.
fn frame(members: &[usize], spots: &[Spot], margin: &dyn Fn(usize) -> f64) -> (Spot, Spot) {
    let end = |i: usize, side: f64| {
        side * members.iter().fold(f64::MIN, |end, &node| end.max(side * spots[node][i] + margin(node)))
    };
    ([0, 1].map(|i| end(i, -1.0)), [0, 1].map(|i| end(i, 1.0) - end(i, -1.0)))
}

/// Moves the components into rows, the tallest first, and gives the size of the whole.
fn shelve(components: &[Vec<usize>], spots: &mut [Spot]) -> Spot {
    let mut frames: Vec<_> = components.iter().map(|members| (frame(members, spots, &|_| 0.5), members)).collect();
    frames.sort_by_key(|((_, [_, height]), _)| Reverse(height.to_bits()));
    let room = (1.3 * frames.iter().map(|((_, [width, height]), _)| width * height).sum::<f64>()).sqrt();
    let ([mut x, mut y], mut whole) = ([0.0; 2], [0.0_f64; 2]);
    for (([left, top], [width, height]), members) in frames {
        if x > 0.0 && x + width > room.max(whole[0]) {
            [x, y] = [0.0, whole[1]];
        }
        members.iter().for_each(|&node| spots[node] = [spots[node][0] - left + x, spots[node][1] - top + y]);
        x += width;
        whole = [whole[0].max(x), whole[1].max(y + height)];
    }
    whole
}

/// Pushes apart the discs that overlap.
fn separate(spots: &mut [Spot], radii: &[f64]) {
    const GAP: f64 = 2.0;

    let (mut order, widest) = (Vec::from_iter(0..spots.len()), radii.iter().copied().fold(0.0, f64::max));
    for _ in 0..ROUNDS {
        order.sort_by(|&a, &b| spots[a][0].total_cmp(&spots[b][0]));
        for (index, &a) in order.iter().enumerate() {
            let end = spots[a][0] + radii[a] + widest + GAP;
            for &b in &order[index + 1..] {
                if spots[b][0] > end {
                    break;
                }
                if apart(spots[a], spots[b]) < radii[a] + radii[b] + GAP {
                    pull(spots, a, b, radii[a] + radii[b] + GAP, 1.0);
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn arms_that_a_view_hides_spread_out_and_no_disc_covers_another() {
        let (arms, along) = (5, 8);
        let edges: Vec<_> = (0..arms * along).map(|at| (at + 1, if at % along == 0 { 0 } else { at }, 1.0)).collect();
        let Layout { spots, size } = Layout::new(&[[0.0; 2]; 43], &[6.0; 43], &edges, 500.0);
        for (a, b) in (0..spots.len()).flat_map(|a| (0..a).map(move |b| (a, b))) {
            let are_tips = a % along == 0 && b % along == 0;
            assert!(apart(spots[a], spots[b]) > if are_tips { 150.0 } else { 12.0 }, "{a} and {b}");
        }
        assert!(spots.iter().all(|spot| (0..2).all(|i| (6.0..size[i] - 6.0).contains(&spot[i]))));
    }
}
