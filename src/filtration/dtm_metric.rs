//! The values of the Rips and DTM filtrations, and their persistence.

use std::sync::Arc;

use rayon::prelude::*;

use crate::cloud::Cloud;
use crate::error::{Error, Result};
use crate::geometry::{Cone, Edge};
use crate::options::Stage;
use crate::persistence::Flag;
use crate::resources::{Context, Resources};

/// Some points of a cloud, each with its distance to the measure: zero for Rips.
#[derive(Clone, Debug)]
pub(super) struct DtmMetric {
    pub cloud: Cloud,
    pub points: Arc<Vec<usize>>,
    pub scale: f64,
    pub weights: Vec<f64>,
    pub resources: Resources,
}

impl DtmMetric {
    /// In units of `scale`.
    pub fn squared(&self, u: usize, v: usize) -> f64 {
        let (a, b, inverse) = (self.cloud.point(self.points[u]), self.cloud.point(self.points[v]), self.scale.recip());
        a.iter().zip(b).map(|(a, b)| (a - b) * inverse).map(|d| d * d).sum()
    }

    /// The value of an edge, or of a vertex if the ends are the same.
    pub fn value(&self, u: usize, v: usize) -> f64 {
        let (f, g) = (self.weights[u], self.weights[v]);
        (self.squared(u, v).sqrt() * self.scale + (f + g)).max(2.0 * f.max(g))
    }

    pub fn distances_to_measure(&self, k: usize, context: &Context) -> Result<Vec<f64>> {
        let count = self.points.len();
        let weigh = |u: usize| {
            let mut squares: Vec<f64> = (0..count).map(|v| self.squared(u, v)).collect();
            squares.select_nth_unstable_by(k - 1, f64::total_cmp);
            // Summing in order makes the result independent of the order of the rows.
            squares[..k].sort_unstable_by(f64::total_cmp);
            context.check().map(|()| (squares[..k].iter().sum::<f64>() / k as f64).sqrt() * self.scale)
        };
        (0..count).into_par_iter().map(weigh).collect()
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
