//! A mapper graph as it is drawn: which nodes and edges, how large, and in what colours.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use super::palette::{self, CATEGORIES, NEUTRAL};
use super::space::Space;
use super::words::{clipped, count, counted, rounded};
use crate::mapper::Shade;
use crate::{Column, MapperEdge, MapperGraph, MapperNode};

const NODES: usize = 2000;
const NODE_COORDINATES: usize = 30_000;
const EDGES: usize = 20_000;

pub(super) struct Drawing<'a> {
    pub graph: &'a MapperGraph,
    pub space: Space<'a>,
    /// The numbers of the nodes drawn, rising.
    pub ids: Vec<usize>,
    /// Each edge drawn, with the places of its ends in `ids`.
    pub edges: Vec<(usize, usize, &'a MapperEdge)>,
    most_rows: usize,
    /// The radius of the node with that many rows.
    largest: f64,
}

/// The nodes' colours under one column.
pub(super) struct Colouring {
    pub name: String,
    pub colours: Vec<String>,
    pub values: Vec<String>,
    /// Labels for the low end, the middle and the high end of the ramp, if it is used.
    pub ramp: Option<[String; 3]>,
    /// Colours with their labels.
    pub swatches: Vec<(String, String)>,
}

impl<'a> Drawing<'a> {
    pub fn new(graph: &'a MapperGraph, most_points: usize) -> Self {
        let rows = |id: usize| graph.nodes()[id].rows().len();
        let mut ids: Vec<usize> = (0..graph.nodes().len()).collect();
        ids.sort_by_key(|&id| Reverse(rows(id)));
        ids.truncate(NODES.min(NODE_COORDINATES / graph.cloud().dimension()));
        let most_rows = ids.first().map_or(1, |&id| rows(id));
        // Crowded graphs get smaller nodes, whether their sizes are even or not.
        let (nodes, all_rows) = (ids.len() as f64, ids.iter().map(|&id| rows(id)).sum::<usize>().max(1) as f64);
        let largest = ((54.0 / nodes.sqrt()).min(8.0) * (most_rows as f64 * nodes / all_rows).sqrt()).clamp(3.0, 13.0);
        ids.sort_unstable();

        let place = |id: usize| ids.binary_search(&id).ok();
        let ends = |edge: &'a MapperEdge| Some((place(edge.source())?, place(edge.target())?, edge));
        let mut edges: Vec<_> = graph.edges().iter().filter_map(ends).collect();
        edges.sort_by_key(|(_, _, edge)| Reverse(edge.shared()));
        edges.truncate(EDGES);
        let pixel = graph.parameters["pixel_size"].as_f64().unwrap_or_default();
        Self { graph, space: Space::new(graph.cloud(), pixel, most_points), ids, edges, most_rows, largest }
    }

    pub fn nodes(&self) -> impl Iterator<Item = &'a MapperNode> {
        self.ids.iter().map(|&id| &self.graph.nodes()[id])
    }

    /// Area follows the rows, down to a size that can still be seen.
    pub fn radius(&self, rows: usize) -> f64 {
        (self.largest * (rows as f64 / self.most_rows as f64).sqrt()).max(2.5)
    }

    /// The rows of the largest and the smallest node, for a legend.
    pub fn sizes(&self) -> Vec<usize> {
        let mut sizes = vec![self.most_rows];
        sizes.extend(self.nodes().map(|node| node.rows().len()).min().filter(|&least| least < self.most_rows));
        sizes
    }

    /// `80 nodes, 200 edges`, and what was left out.
    pub fn shown(&self) -> String {
        let part = |shown: usize, all: usize, which: &str, noun: &str| match shown < all {
            true => format!("the {} {which} of {}", count(shown), counted(all, noun)),
            false => counted(all, noun),
        };
        let nodes = part(self.ids.len(), self.graph.nodes().len(), "largest", "node");
        let edges = (self.edges.len(), self.graph.edges().len());
        let edges = match edges {
            (shown, all) if shown < all.min(EDGES) => format!("the {} between them", counted(shown, "edge")),
            (shown, all) => part(shown, all, "strongest", "edge"),
        };
        format!("{nodes}, {edges}")
    }

    /// By the column that was asked for, or else by height.
    pub fn first_colouring(&self) -> Colouring {
        let view = &self.space.view;
        self.graph.color.as_ref().map_or_else(|| self.by_axis(view[view.len().min(2) - 1]), |c| self.by_column(c))
    }

    pub fn by_axis(&self, axis: usize) -> Colouring {
        numeric(&self.graph.cloud().axes()[axis], self.nodes().map(|node| node.center()[axis]).collect())
    }

    pub fn by_column(&self, column: &Column) -> Colouring {
        let shades = self.graph.shades(column);
        let (mut numbers, mut texts) = (Vec::new(), Vec::new());
        for &id in &self.ids {
            match shades[id] {
                Shade::Mean(number) => numbers.push(number),
                Shade::Commonest(text) => texts.push(text),
            }
        }
        if texts.is_empty() { numeric(column.name(), numbers) } else { categorical(column.name(), &texts) }
    }
}

fn numeric(name: &str, values: Vec<f64>) -> Colouring {
    let known = || values.iter().copied().filter(|value| value.is_finite());
    let (lo, hi) = (known().fold(f64::MAX, f64::min), known().fold(f64::MIN, f64::max));
    let half = hi.midpoint(-lo);
    // Three digits of the range, however far from zero it lies.
    let digits = if half > 0.0 { 3 + (libm::log10(lo.abs().max(hi.abs()) / half) as usize).min(14) } else { 6 };
    let colour = |&value: &f64| match value.is_finite() {
        true => palette::ramp(if half > 0.0 { value.midpoint(-lo) / half } else { 0.5 }),
        false => NEUTRAL.to_owned(),
    };
    let text = |&value: &f64| if value.is_finite() { rounded(value, digits + 1) } else { "missing".to_owned() };
    let mut swatches = Vec::new();
    if half == 0.0 {
        swatches.push((colour(&lo), text(&lo)));
    }
    if known().count() < values.len() {
        swatches.push((colour(&f64::NAN), text(&f64::NAN)));
    }
    Colouring {
        name: clipped(name, 60),
        colours: values.iter().map(colour).collect(),
        values: values.iter().map(text).collect(),
        ramp: (half > 0.0).then(|| [lo, lo.midpoint(hi), hi].map(|value| rounded(value, digits))),
        swatches,
    }
}

/// The categories with the most nodes get the colours.
fn categorical(name: &str, values: &[&str]) -> Colouring {
    let mut counts = BTreeMap::new();
    values.iter().for_each(|&value| *counts.entry(value).or_insert(0) += 1);
    let mut named: Vec<&str> = counts.keys().copied().collect();
    named.sort_by_key(|value| Reverse(counts[value]));
    named.truncate(CATEGORIES.len());
    named.sort_unstable();

    let colour = |value: &&str| named.binary_search(value).map_or(NEUTRAL, |place| CATEGORIES[place]).to_owned();
    let text = |value: &&str| if value.is_empty() { "(empty)".to_owned() } else { clipped(value, 60) };
    let mut swatches: Vec<_> = named.iter().map(|value| (colour(value), text(value))).collect();
    match counts.keys().filter(|value| !named.contains(value)).collect::<Vec<_>>()[..] {
        [] => {}
        [last] => swatches.push((colour(last), text(last))),
        ref others => swatches.push((NEUTRAL.to_owned(), counted(others.len(), "other"))),
    }
    Colouring {
        name: clipped(name, 60),
        colours: values.iter().map(colour).collect(),
        values: values.iter().map(text).collect(),
        ramp: None,
        swatches,
    }
}
