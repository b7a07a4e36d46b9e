//! A mapper graph as it is drawn: which nodes and edges, how large, and in what colours.

use std::cmp::Reverse;

use super::colouring::{Colouring, categorical, numeric, of_branches};
use super::layout::Layout;
use super::note::Note;
use super::space::Space;
use super::words::{count, counted};
use crate::analysis::mapper::{MapperEdge, MapperGraph, MapperNode, Shade};
use crate::data::cloud::Column;
use crate::data::neighbours::distance;

const NODES: usize = 2000;
const NODE_COORDINATES: usize = 30_000;
const EDGES: usize = 20_000;

pub(super) struct Drawing<'a> {
    pub graph: &'a MapperGraph,
    pub space: &'a Space<'a>,
    /// The numbers of the nodes drawn, rising.
    pub ids: Vec<usize>,
    /// Each edge drawn, with the places of its ends in `ids`.
    pub edges: Vec<(usize, usize, &'a MapperEdge)>,
    most_rows: usize,
    /// The radius of the node with that many rows.
    largest: f64,
}

impl<'a> Drawing<'a> {
    pub fn new(graph: &'a MapperGraph, space: &'a Space<'a>) -> Self {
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
        Self { graph, space, ids, edges, most_rows, largest }
    }

    pub fn nodes(&self) -> impl Iterator<Item = &'a MapperNode> {
        self.ids.iter().map(|&id| &self.graph.nodes()[id])
    }

    /// Area follows the rows, down to a size that can still be seen.
    pub fn radius(&self, rows: usize) -> f64 {
        let least = (30.0 / (self.ids.len() as f64).sqrt()).clamp(2.5, 4.5);
        (self.largest * (rows as f64 / self.most_rows as f64).sqrt()).max(least)
    }

    /// The radius and the rows of the largest and the smallest node, for a legend.
    pub fn sizes(&self) -> Vec<(f64, usize)> {
        let least = self.nodes().map(|node| node.rows().len()).min().filter(|&least| least < self.most_rows);
        [self.most_rows].into_iter().chain(least).map(|rows| (self.radius(rows), rows)).collect()
    }

    /// Beyond 3 dimensions, any view of the cloud may hide whole parts of the graph.
    pub fn opens_flat(&self) -> bool {
        self.space.cloud.dimension() > 3
    }

    /// The nodes in a plane, about `side` wide or high, with y running down.
    pub fn layout(&self, side: f64) -> Layout {
        let centres: Vec<Vec<f64>> = self.nodes().map(|node| self.space.units(node.center()).collect()).collect();
        let (view, down) = (&self.space.view, if self.space.is_image() { 1.0 } else { -1.0 });
        let seen = |centre: &Vec<f64>| [centre[view[0]], view.get(1).map_or(0.0, |&up| down * centre[up])];
        let radii: Vec<f64> = self.nodes().map(|node| self.radius(node.rows().len())).collect();
        let edges: Vec<_> = self.edges.iter().map(|&(a, b, _)| (a, b, distance(&centres[a], &centres[b]))).collect();
        Layout::new(&centres.iter().map(seen).collect::<Vec<_>>(), &radii, &edges, side)
    }

    /// What the command says beside its summary.
    pub fn notes(&self) -> Vec<Note> {
        self.graph.cloud().messages().iter().chain(self.graph.messages()).map(Note::from).collect()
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

    /// By the column that was asked for, or else by branch, or else by height.
    pub fn first_colouring(&self) -> Colouring {
        let (view, asked) = (&self.space.view, self.graph.color.as_ref().map(|column| self.by_column(column)));
        asked.or_else(|| self.by_branch()).unwrap_or_else(|| self.by_axis(view[view.len().min(2) - 1]))
    }

    /// For a skeleton that forks. The forks are grey.
    pub fn by_branch(&self) -> Option<Colouring> {
        let branches = self.graph.branches();
        let name = |node: &MapperNode| node.branch().map(|id| format!("{id} ({})", branches[id].kind()));
        (branches.len() > 1).then(|| of_branches(self.nodes().map(|node| node.branch().zip(name(node)))))
    }

    pub fn by_lens(&self) -> Option<Colouring> {
        Some(numeric("lens", self.nodes().map(MapperNode::lens).collect::<Option<_>>()?))
    }

    pub fn by_axis(&self, axis: usize) -> Colouring {
        numeric(&self.space.title(axis), self.nodes().map(|node| node.center()[axis]).collect())
    }

    pub fn by_column(&self, column: &Column) -> Colouring {
        if column.texts().is_some() {
            let mixes = self.graph.class_mixes(column);
            let commonest: Vec<&str> = self.ids.iter().map(|&id| mixes[id][0].0).collect();
            let others: Vec<&str> = self.ids.iter().flat_map(|&id| &mixes[id][1..]).map(|class| class.0).collect();
            return categorical(column.name(), &commonest, &others);
        }
        let shades = self.graph.shades(column);
        let mean = |&id: &usize| if let Shade::Mean(mean) = shades[id] { mean } else { f64::NAN };
        numeric(column.name(), self.ids.iter().map(mean).collect())
    }
}
