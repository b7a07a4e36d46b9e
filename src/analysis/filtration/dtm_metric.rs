//! The values of the Rips and DTM filtrations, and their persistence.

use std::sync::Arc;

use rayon::prelude::*;

use crate::base::error::{Error, Result};
use crate::base::options::Stage;
use crate::base::resources::{Context, Resources};
use crate::boxes::geometry::{Cone, Edge};
use crate::data::cloud::{Cloud, Ruler};
use crate::data::frame::Landmarks;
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
        let weigh = |u: usize| {
            let mut squares: Vec<(f64, u32)> =
                counts.iter().enumerate().map(|(v, &n)| (self.squared(u, v), n)).collect();
            let nearest = k.min(squares.len());
            squares.select_nth_unstable_by(nearest - 1, |a, b| a.0.total_cmp(&b.0));
            // Summing in order makes the result independent of the order of the rows.
            squares[..nearest].sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
            let (mut sum, mut left) = (0.0, k);
            for &(square, count) in &squares[..nearest] {
                let taken = left.min(count as usize);
                // Where the rows could have been repeated instead, the sum is rounded as theirs would be.
                sum = if k <= MAX_POINTS {
                    (0..taken).fold(sum, |sum, _| sum + square)
                } else {
                    sum + square * taken as f64
                };
                left -= taken;
            }
            context.check().map(|()| self.ruler.length(sum / k as f64))
        };
        (0..counts.len()).into_par_iter().map(weigh).collect()
    }

    /// The pairs, with each distinct value standing as a step, and those values.
    pub fn persistence(&self, max_dimension: usize, context: &Context) -> Result<(Flag, Vec<f64>)> {
        let count = self.points.len();
        let (cone, cells) = context.time(Stage::Nerve, || {
            let radius = |u: usize| context.check().map(|()| (0..count).map(|v| self.value(u, v)).fold(0.0, f64::max));
            let radii: Vec<f64> = (0..count).into_par_iter().map(radius).collect::<Result<_>>()?;
            let apex = (0..count).min_by(|&a, &b| radii[a].total_cmp(&radii[b])).expect("there is a point");
            let radius = radii[apex];
            // Non-negative floats sort as their bits do.
            let row = |u: usize| {
                let cells =
                    (0..=u).map(move |v| (self.value(u, v), v)).filter(move |&(value, v)| value < radius || v == u);
                cells.map(move |(value, v)| (value.to_bits(), u as u32, v as u32))
            };
            let mut cells: Vec<_> = (0..count).into_par_iter().flat_map_iter(row).collect();
            context.check()?;
            cells.par_sort_unstable();
            Ok::<_, Error>(((radius, apex), cells))
        })?;
        let (mut values, mut births, mut edges) = (Vec::new(), vec![0; count], Vec::with_capacity(cells.len()));
        let mut rank = |value: f64| {
            if values.last() != Some(&value) {
                values.push(value);
            }
            values.len() as u32 - 1
        };
        for (bits, u, v) in cells {
            let step = rank(f64::from_bits(bits));
            if u == v { births[u as usize] = step } else { edges.push(Edge { u, v, step }) }
        }
        let cone = Cone { step: rank(cone.0), apex: cone.1 };
        Ok((
            context.time(Stage::Persistence, || Flag::new(&births, edges, Some(cone), max_dimension, context))?,
            values,
        ))
    }
}
