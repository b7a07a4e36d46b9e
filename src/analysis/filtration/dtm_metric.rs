//! The values of the Rips and DTM filtrations, and their persistence.

use std::sync::Arc;

use crate::base::error::{Error, Result};
use crate::base::options::Stage;
use crate::base::parallel;
use crate::base::resources::{Context, Resources};
use crate::boxes::geometry::{Cone, Edge};
use crate::data::cloud::{Cloud, Ruler};
use crate::data::frame::Landmarks;
use crate::topology::meter::Meter;
use crate::topology::persistence::Flag;

/// The most points whose edges can be ranked in 31 bits.
pub(super) const MAX_POINTS: usize = 65_000;

/// Some points of a cloud, each with its distance to the measure: zero for Rips.
#[derive(Clone, Debug)]
pub(super) struct DtmMetric {
    pub cloud: Cloud,
    pub points: Arc<Vec<usize>>,
    pub landmarks: Option<Arc<Landmarks>>,
    pub ruler: Ruler,
    pub weights: Vec<f64>,
    pub resources: Resources,
}

impl DtmMetric {
    /// In the ruler's unit.
    pub fn squared(&self, u: usize, v: usize) -> f64 {
        self.ruler.squared(self.points[u], self.points[v])
    }

    /// The points that some vertices stand for, rising: with landmarks, all those nearest to them.
    pub fn points_of(&self, vertices: &[u32]) -> Vec<usize> {
        let Some(landmarks) = &self.landmarks else {
            return vertices.iter().map(|&vertex| self.points[vertex as usize]).collect();
        };
        let mut is_given = vec![false; self.points.len()];
        vertices.iter().for_each(|&vertex| is_given[vertex as usize] = true);
        (0..self.cloud.len()).filter(|&point| is_given[landmarks.nearest[point] as usize]).collect()
    }

    /// The value of an edge, or of a vertex if the ends are the same.
    pub fn value(&self, u: usize, v: usize) -> f64 {
        let (f, g) = (self.weights[u], self.weights[v]);
        (self.ruler.length(self.squared(u, v)) + (f + g)).max(2.0 * f.max(g))
    }

    /// For each vertex, the root mean square distance to the nearest `k` of the vertices' counts.
    pub fn distances_to_measure(&self, counts: &[u32], k: usize, context: &Context) -> Result<Vec<f64>> {
        let count = Meter::new(context, Stage::Cover).counter(counts.len());
        let weigh = |u: usize| {
            // Non-negative floats sort as their bits do.
            let key = |(v, &n): (usize, &u32)| u128::from(self.squared(u, v).to_bits()) << 64 | u128::from(n);
            let mut squares: Vec<u128> = counts.iter().enumerate().map(key).collect();
            let nearest = k.min(squares.len());
            squares.select_nth_unstable(nearest - 1);
            // Summing in order makes the result independent of the order of the rows.
            squares[..nearest].sort_unstable();
            let (mut sum, mut left) = (0.0, k);
            for &key in &squares[..nearest] {
                let (square, taken) = (f64::from_bits((key >> 64) as u64), left.min(key as u32 as usize));
                // Where the rows could have been repeated instead, the sum is rounded as theirs would be.
                sum = if k <= MAX_POINTS {
                    (0..taken).fold(sum, |sum, _| sum + square)
                } else {
                    sum + square * taken as f64
                };
                left -= taken;
            }
            count().map(|()| self.ruler.length(sum / k as f64))
        };
        parallel::try_map(counts.len(), weigh)
    }

    /// The pairs, with each distinct value standing as a step, and those values.
    pub fn persistence(&self, max_dimension: usize, context: &Context) -> Result<(Flag, Vec<f64>)> {
        let count = self.points.len();
        let (cone, cells) = context.time(Stage::Nerve, || {
            let meter = Meter::new(context, Stage::Nerve);
            let counter = meter.part(0.0, 0.2).counter(count);
            let radius = |u: usize| counter().map(|()| (0..count).map(|v| self.value(u, v)).fold(0.0, f64::max));
            let radii = parallel::try_map(count, radius)?;
            let apex = (0..count).min_by(|&a, &b| radii[a].total_cmp(&radii[b])).expect("there is a point");
            let radius = radii[apex];
            let counter = meter.part(0.2, 0.4).counter(count);
            let row = |u: usize| {
                let cells = (0..=u).map(|v| (self.value(u, v), v)).filter(|&(value, v)| value < radius || v == u);
                let key = |(value, v): (f64, usize)| u128::from(value.to_bits()) << 64 | (u as u128) << 32 | v as u128;
                counter().map(|()| cells.map(key).collect::<Vec<u128>>())
            };
            let rows = parallel::try_map(count, row)?;
            let mut cells = Vec::with_capacity(rows.iter().map(Vec::len).sum());
            rows.into_iter().for_each(|row| cells.extend(row));
            meter.at(1, 2)?;
            parallel::sort(&mut cells);
            Ok::<_, Error>(((radius, apex), cells))
        })?;
        let (mut values, mut births, mut edges) = (Vec::new(), vec![0; count], Vec::with_capacity(cells.len()));
        let mut rank = |value: f64| {
            if values.last() != Some(&value) {
                values.push(value);
            }
            values.len() as u32 - 1
        };
        for cell in cells {
            let (step, u, v) = (rank(f64::from_bits((cell >> 64) as u64)), (cell >> 32) as u32, cell as u32);
            if u == v { births[u as usize] = step } else { edges.push(Edge { u, v, step }) }
        }
        let cone = Cone { step: rank(cone.0), apex: cone.1 };
        Ok((
            context.time(Stage::Persistence, || Flag::new(&births, edges, Some(cone), max_dimension, context))?,
            values,
        ))
    }
}
