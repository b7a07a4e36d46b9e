//! The paper's expansion algorithms: a linear program, then bisection for the widest box of the same cost.

use good_lp::{Expression, ProblemVariables, Solution, SolverModel, Variable, microlp, variable};

use super::optimality;
use crate::base::error::{Error, ErrorKind, Result};
use crate::base::message::message;
use crate::base::options::common::SOLVER;
use crate::boxes::cover::Sites;
use crate::boxes::geometry::{self, Price, excess};

/// The program of one box over some sites.
pub(crate) struct Program<'a> {
    pub sites: &'a Sites,
    pub list: &'a [u32],
    pub price: Price,
    /// Whether to write out even the constraints that the starting box already meets, as the paper does.
    pub unreduced: bool,
}

impl Program<'_> {
    /// Grows `faces` to an optimum, and then for up to `rounds` rounds towards the largest. Returns the number of
    /// programs solved.
    pub fn expand(&self, faces: &mut [i32], rounds: u32) -> Result<u64> {
        // Ψ₃: to the nearest, halves outward.
        let mut best = moved(faces, &self.solve(faces, 0)?, |e| (e + 0.5).floor());
        let cost = self.cost(&best);
        let (mut room, mut solves) = (if self.is_largest(&best) { 0 } else { self.room(&best) }, 1);
        while room > 0 && solves <= u64::from(rounds) {
            let width = (room + 1) / 2;
            // The width constraint makes vertices fractional. Every threshold rounds an optimum to an optimum, and
            // rounding outward keeps the width, so the rounded box has the same cost exactly when the width is free.
            let wider = moved(&best, &self.solve(&best, width)?, |e| (e - 1e-3).ceil());
            let gain = total(&wider) - total(&best);
            if self.cost(&wider) == cost && gain > 0 {
                (room, best) = (if self.is_largest(&wider) { 0 } else { room - gain }, wider);
            } else {
                room = width - 1;
            }
            solves += 1;
        }
        faces.copy_from_slice(&best);
        Ok(solves)
    }

    /// Whether an optimum is known to be the largest, which saves a search that would fail in every round.
    fn is_largest(&self, faces: &[i32]) -> bool {
        if !self.price.can_tie() {
            return true;
        }
        if self.unreduced {
            return false;
        }
        let outside: Vec<_> = self.weighted().filter(|(site, _)| excess(site, faces) > 0).collect();
        let masks: Vec<u32> = outside.iter().flat_map(|(site, _)| optimality::pulling_faces(site, faces)).collect();
        let masks = masks.chunks_exact(optimality::mask_words(faces.len()));
        optimality::stays(outside.iter().map(|&(_, weight)| weight).zip(masks), faces.len(), self.price)
    }

    fn weighted(&self) -> impl Iterator<Item = (&[i32], u32)> {
        self.list.iter().map(|&s| (self.sites.get(s as usize), self.sites.weights[s as usize]))
    }

    /// The exact cost, up to a positive factor and a constant.
    pub fn cost(&self, faces: &[i32]) -> i128 {
        let (p, q) = self.price.faithful();
        let outside: i128 = self.weighted().map(|(y, w)| i128::from(w) * i128::from(excess(y, faces).max(0))).sum();
        i128::from(p) * i128::from(total(faces)) + i128::from(q) * outside
    }

    /// A bound on the width that can be added: no optimal face passes the last weight of γ beyond it.
    fn room(&self, faces: &[i32]) -> i64 {
        let room = |f: usize| {
            let mut beyond: Vec<(i32, u32)> = self.weighted().map(|(y, w)| (y[f] - faces[f], w)).collect();
            beyond.sort_unstable_by(|a, b| b.cmp(a));
            let mut weight = 0;
            let last = beyond.iter().find(|&&(_, w)| {
                weight += w;
                weight >= self.price.weight_to_move(1)
            });
            last.map_or(0, |&(d, _)| i64::from(d.max(0)))
        };
        (0..faces.len()).map(room).sum()
    }

    /// How far each face moves from `start` in an optimum that adds at least `width` in all.
    pub fn solve(&self, start: &[i32], width: i64) -> Result<Vec<f64>> {
        // The simplex method's tolerances are absolute. A power of two brings the lengths under 2^13 exactly, and
        // leaves a lattice unit well above the tolerances.
        let span = excess(&geometry::hull(start.len(), self.weighted().map(|(y, _)| y)), start).max(1);
        let scale = f64::from(1 << span.ilog2().saturating_sub(12));
        let (p, q) = self.price.faithful();
        let mut variables = ProblemVariables::new();
        let moves: Vec<Variable> = variables.add_vector(variable().min(0), start.len());
        let added: Expression = moves.iter().sum();
        let mut cost = added.clone() * p as f64;
        let mut constraints = Vec::new();
        for (site, weight) in self.weighted().filter(|(site, _)| self.unreduced || excess(site, start) > 0) {
            let outside = variables.add(variable().min(0));
            cost.add_mul(f64::from(weight) * q as f64, outside);
            for f in (0..start.len()).filter(|&f| self.unreduced || site[f] > start[f]) {
                constraints.push((outside + moves[f]).geq(f64::from(site[f] - start[f]) / scale));
            }
        }
        if width > 0 {
            constraints.push(added.geq(width as f64 / scale));
        }
        let solution = variables.minimise(cost).using(microlp).with_all(constraints).solve().map_err(|cause| {
            Error::new(ErrorKind::Internal, message!["the simplex method failed ({cause}); use ", SOLVER.at("direct")])
        })?;
        Ok(moves.iter().map(|&e| solution.value(e) * scale).collect())
    }
}

fn total(faces: &[i32]) -> i64 {
    faces.iter().map(|&b| i64::from(b)).sum()
}

fn moved(start: &[i32], moves: &[f64], round: impl Fn(f64) -> f64) -> Vec<i32> {
    let face = |(&b, &e): (&i32, &f64)| (f64::from(b) + round(e).max(0.0)).min(geometry::RADIUS.into()) as i32;
    start.iter().zip(moves).map(face).collect()
}
