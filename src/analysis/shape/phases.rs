//! The position round each loop of a piece: circular coordinates (de Silva, Morozov and Vejdemo-Johansson, 2011).
//!
//! Integer cocycles on a net of the piece are made harmonic. Their basis is reduced, so that the two phases of a torus
//! follow its two angles (Scoccola and others, 2023), and each is then made to advance at an even speed.

use std::f64::consts::TAU;

use super::holes::Hole;
use super::space::Space;
use crate::data::neighbours::{KdTree, Points, distance, net};
use crate::topology::cocycles::dual_cocycles;
use crate::topology::sparse_rips::sparse_edges;

/// The landmarks of a piece, the further ones for each of its loops, and those on each rim.
const LANDMARKS: usize = 500;
const PER_LOOP: usize = 30;
const ON_RIM: usize = 12;
/// The stretches of a turn whose speed is evened out.
const BINS: usize = 24;
/// A place takes its phases from this many landmarks.
const NEAREST: usize = 4;

pub(super) struct Phases {
    tree: KdTree,
    /// For each loop and landmark, the sine and the cosine of its phase.
    angles: Vec<Vec<(f64, f64)>>,
}

/// A value on each edge of the net, from its first end to its second, and the phases whose differences they are.
struct Form {
    steps: Vec<f64>,
    phases: Vec<f64>,
}

impl Phases {
    /// For the loops of the piece that has these points, which rise.
    pub fn new(space: &Space, own: &[usize], loops: &[&Hole]) -> Self {
        let points = space.graph.points.select(own);
        let most = LANDMARKS + PER_LOOP * loops.len();
        let mut chosen =
            Vec::from_iter(net(&points, &KdTree::new(&points), &vec![0.0; own.len()], most).iter().map(|&at| own[at]));
        for &point in loops.iter().flat_map(|hole| hole.rim.iter().step_by(hole.rim.len() / ON_RIM + 1)) {
            chosen.extend((!chosen.contains(&point)).then_some(point));
        }
        let landmarks = space.graph.points.select(&chosen);
        let tree = KdTree::new(&landmarks);
        let cell = |point: usize| tree.nearest(space.point(point), 1)[0].1;
        let cells: Vec<usize> = own.iter().map(|&point| cell(point)).collect();
        let cycles: Vec<Vec<usize>> =
            loops.iter().map(|hole| hole.rim.iter().map(|&point| cell(point)).collect()).collect();

        // Cells are adjacent where a loop or a mutual pair of neighbours crosses from one to the other.
        let mut adjacent = Vec::new();
        for (&point, &from) in own.iter().zip(&cells) {
            let mutual = space.graph.nearest[point].iter().filter(|near| near.0 <= space.graph.radius(near.1));
            let nearest = mutual.chain(space.graph.nearest[point].iter().take(2));
            adjacent.extend(nearest.filter_map(|near| own.binary_search(&near.1).ok()).map(|at| [from, cells[at]]));
        }
        adjacent.extend(
            cycles.iter().flat_map(|cycle| cycle.iter().zip(cycle.iter().cycle().skip(1))).map(|(&u, &v)| [u, v]),
        );
        let adjacent = by_length(&landmarks, adjacent);
        let sparse = sparse_edges(&landmarks).into_iter().enumerate();
        let sparse = sparse.flat_map(|(u, earlier)| earlier.into_iter().map(move |v| [u, v as usize]));
        let all = by_length(&landmarks, sparse.chain(adjacent.iter().copied()).collect());

        let mut cocycles = vec![vec![0.0; adjacent.len()]; loops.len()];
        let mut wanted = adjacent.iter().enumerate().peekable();
        for (edge, values) in all.iter().zip(dual_cocycles(chosen.len(), &all, &cycles)) {
            if let Some((at, _)) = wanted.next_if(|next| next.1 == edge) {
                values.into_iter().for_each(|(index, value)| cocycles[index][at] = value as f64);
            }
        }
        let mut forms: Vec<Form> =
            cocycles.into_iter().map(|steps| Form::harmonic(chosen.len(), &adjacent, steps)).collect();
        reduce(&mut forms);
        let angles = |form: &Form| form.evened(&landmarks, &adjacent).map(|phase| libm::sincos(TAU * phase)).collect();
        Self { angles: forms.iter().map(angles).collect(), tree }
    }

    /// How far round each loop a place lies, in [0, 1).
    pub fn at(&self, place: &[f64]) -> Vec<f64> {
        let nearest = self.tree.nearest(place, NEAREST);
        let phase = |angles: &Vec<(f64, f64)>| {
            let weighted = nearest.iter().map(|&(away, at)| (angles[at], (away * away + 1e-30).recip()));
            let (sin, cos) = weighted.fold((0.0, 0.0), |sum, ((sin, cos), by)| (sum.0 + by * sin, sum.1 + by * cos));
            (libm::atan2(sin, cos) / TAU + 1.0) % 1.0
        };
        self.angles.iter().map(phase).collect()
    }
}

/// The distinct edges, each with its lesser end first.
fn by_length(landmarks: &Points, edges: Vec<[usize; 2]>) -> Vec<[usize; 2]> {
    let keyed = |[u, v]: [usize; 2]| (distance(landmarks.get(u), landmarks.get(v)).to_bits(), [u.min(v), u.max(v)]);
    let mut edges: Vec<_> = edges.into_iter().filter(|[u, v]| u != v).map(keyed).collect();
    edges.sort_unstable();
    edges.dedup();
    edges.into_iter().map(|edge| edge.1).collect()
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

fn add(sum: &mut [f64], times: f64, term: &[f64]) {
    sum.iter_mut().zip(term).for_each(|(sum, term)| *sum += times * term);
}

impl Form {
    /// The form of least norm in the class of a cocycle, by conjugate gradients.
    fn harmonic(vertices: usize, edges: &[[usize; 2]], mut steps: Vec<f64>) -> Self {
        let descent = |steps: &[f64]| {
            let mut descent = vec![0.0; vertices];
            for (&[u, v], step) in edges.iter().zip(steps) {
                (descent[u], descent[v]) = (descent[u] + step, descent[v] - step);
            }
            descent
        };
        let (mut phases, mut direction, mut before) = (vec![0.0; vertices], vec![0.0; vertices], f64::INFINITY);
        for _ in 0..2 * vertices {
            let mut next = descent(&steps);
            let squares = dot(&next, &next);
            if squares < 1e-12 {
                break;
            }
            add(&mut next, squares / before, &direction);
            (direction, before) = (next, squares);
            let change: Vec<f64> = edges.iter().map(|&[u, v]| direction[v] - direction[u]).collect();
            let times = squares / dot(&change, &change);
            add(&mut phases, times, &direction);
            add(&mut steps, times, &change);
        }
        Self { steps, phases }
    }

    /// The phases after each stretch of a turn is given its share of the length.
    fn evened(&self, landmarks: &Points, edges: &[[usize; 2]]) -> impl Iterator<Item = f64> {
        let position = |phase: f64| (phase - phase.floor()) * BINS as f64;
        // Edges count by the square of their step, so those across the flow and in dead ends have no say.
        let (mut lengths, mut steps) = ([0.0; BINS], [0.0; BINS]);
        for (&[u, v], step) in edges.iter().zip(&self.steps) {
            let (length, parts) =
                (distance(landmarks.get(u), landmarks.get(v)), (step.abs() * BINS as f64) as usize + 1);
            for part in 0..parts {
                let bin = position(self.phases[u] + step * (part as f64 + 0.5) / parts as f64) as usize % BINS;
                lengths[bin] += step * step * length / parts as f64;
                steps[bin] += step * step * step.abs() / parts as f64;
            }
        }
        let mut starts = [0.0; BINS + 1];
        (0..BINS).for_each(|bin| starts[bin + 1] = starts[bin] + (lengths[bin] + 1e-30) / (steps[bin] + 1e-30));
        self.phases.iter().map(move |&phase| {
            let (bin, part) = ((position(phase) as usize).min(BINS - 1), position(phase).fract());
            (starts[bin] + part * (starts[bin + 1] - starts[bin])) / starts[BINS]
        })
    }
}

/// Takes whole multiples of one form from another while that clearly shortens it, as in Gauss's reduction of a lattice.
fn reduce(forms: &mut [Form]) {
    let pairs: Vec<[usize; 2]> = (0..forms.len()).flat_map(|a| (0..forms.len()).map(move |b| [a, b])).collect();
    let mut is_changed = true;
    while std::mem::take(&mut is_changed) {
        for &pair in &pairs {
            let Ok([form, other]) = forms.get_disjoint_mut(pair) else { continue };
            let times = dot(&form.steps, &other.steps) / (dot(&other.steps, &other.steps) + 1e-9);
            if times.abs() > 0.6 {
                add(&mut form.steps, -times.round(), &other.steps);
                add(&mut form.phases, -times.round(), &other.phases);
                is_changed = true;
            }
        }
    }
}
