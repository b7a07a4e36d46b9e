//! The pieces of a cloud: its cores, each with the points that drain to it, joined where a bridge runs between them.

mod background;
mod basins;
mod bridges;
mod contacts;
mod peaks;

use std::cmp::Reverse;

use self::basins::Border;
use self::peaks::{Core, Links};
use super::constants::{COARSE, EDGE, FRINGE, POSSIBLE, STANDS_OUT};
use super::space::Space;
use crate::base::error::Result;
use crate::base::resources::Context;
use crate::data::neighbours::{KdTree, Points};
use crate::data::quantile::at_share;
use crate::topology::persistence::Components;

/// The neighbours that a point's spacing is measured over.
const SPACING: usize = 10;

#[derive(Clone, Debug)]
pub(super) struct Partition {
    /// The piece of each point, if it has one.
    pub pieces: Vec<Option<usize>>,
    /// The evidence for each piece.
    pub scores: Vec<f64>,
    /// How many cores there were before any were joined.
    pub cores: usize,
    /// Pairs of pieces that touch, with no gap or background between them.
    pub contacts: Vec<[usize; 2]>,
    /// The points and the evidence of each part that may be a piece of its own.
    pub possible: Vec<(Vec<usize>, f64)>,
    pub spacings: Vec<f64>,
    /// The spacing of the background.
    pub background: Option<f64>,
}

impl Partition {
    pub fn new(space: &Space, context: &Context) -> Result<Self> {
        let graph = &space.graph;
        let mut links: Links = vec![Vec::new(); graph.len()];
        for (u, v, length) in graph.edges() {
            links[u].push((v as u32, length as f32));
            links[v].push((u as u32, length as f32));
        }
        let spacings = graph.spacings(SPACING);
        let (mut cores, near_misses) = peaks::cores(space, &links, context)?;
        if cores.is_empty() {
            let usual = at_share(spacings.iter().copied(), 0.3);
            let points: Vec<u32> = (0..graph.len() as u32).filter(|&point| spacings[point as usize] <= usual).collect();
            cores.push(Core { summit: points.clone(), points, score: f64::INFINITY, is_cut_off: false });
        }
        let mut partition = Self {
            pieces: vec![None; graph.len()],
            scores: cores.iter().map(|core| core.score).collect(),
            cores: cores.len(),
            contacts: Vec::new(),
            possible: Vec::new(),
            background: background::background(space, &spacings, SPACING),
            spacings,
        };
        let basins = basins::basins(&links, &partition.spacings, &cores);
        partition.spread(space, &links, &cores, &basins);
        partition.list(near_misses, &cores, space.is_surface(0..graph.len()));
        if cores.len() > 1 {
            partition.join(space, &cores, &basins::borders(space, &partition.spacings, &basins));
        }
        Ok(partition)
    }

    /// Gives each basin's points to its core, from the summits outwards, up to the background or a long step.
    fn spread(&mut self, space: &Space, links: &Links, cores: &[Core], basins: &[Option<usize>]) {
        let edge = |core: &Core| {
            let own = at_share(core.summit.iter().map(|&point| self.spacings[point as usize]), 0.5);
            let stands_out = |&level: &f64| libm::pow(level / own, space.rank() as f64) > STANDS_OUT;
            self.background.filter(stands_out).map_or(f64::INFINITY, |level| level * libm::pow(own / level, EDGE))
        };
        let edges: Vec<f64> = cores.iter().map(edge).collect();
        let mut stack: Vec<usize> = cores.iter().flat_map(|core| &core.summit).map(|&point| point as usize).collect();
        stack.iter().for_each(|&point| self.pieces[point] = basins[point]);
        while let Some(u) = stack.pop() {
            for (v, length) in links[u].iter().map(|&(v, length)| (v as usize, f64::from(length))) {
                let is_dense = basins[v].is_some_and(|core| self.spacings[v] <= edges[core]);
                if self.pieces[v].is_none() && is_dense && length <= FRINGE * space.graph.radius(u) {
                    self.pieces[v] = basins[v];
                    stack.push(v);
                }
            }
        }
    }

    /// Keeps the best of the near misses that overlap. One that lies alone, with no background, needs less evidence.
    /// On a surface the others are only finely sampled.
    fn list(&mut self, mut near_misses: Vec<Core>, cores: &[Core], is_surface: bool) {
        let mut is_taken = vec![false; self.pieces.len()];
        if cores.len() > 1 {
            cores.iter().for_each(|core| is_taken[core.summit[0] as usize] = true);
        }
        near_misses.sort_by(|a, b| b.score.total_cmp(&a.score));
        for core in near_misses {
            let points: Vec<usize> = core.points.iter().map(|&point| point as usize).collect();
            let is_alone = self.background.is_none() && points.iter().all(|&point| self.pieces[point].is_none());
            if ((core.score >= POSSIBLE && !is_surface) || is_alone) && points.iter().all(|&point| !is_taken[point]) {
                points.iter().for_each(|&point| is_taken[point] = true);
                self.possible.push((points, core.score));
            }
        }
    }

    /// Joins the pieces that a bridge runs between, and those of one clean surface.
    fn join(&mut self, space: &Space, cores: &[Core], borders: &[Border]) {
        let (graph, mut joined) = (&space.graph, Components::new(cores.len()));
        let summits = cores.iter().flat_map(|core| &core.summit).map(|&point| space.point(point as usize));
        let summits = KdTree::new(&Points::of(summits, space.rank()));
        self.contacts = contacts::contacts(space, self, cores, borders);
        for &Border { cores: [a, b], ref edges } in borders {
            let is_bridge = || bridges::is_bridge(space, edges[0], [&cores[a], &cores[b]], &summits);
            if joined.root(a as u32) != joined.root(b as u32) && is_bridge() {
                joined.join(a as u32, b as u32, |core| core);
            }
        }
        if space.is_surface(0..graph.len()) {
            // No gap shows that is narrower than the spacing there, or than that of the surface's coarse parts.
            let is_inlier = |point: usize| {
                let near = &graph.nearest[point];
                2 * near.iter().filter(|&&(length, other)| length <= 2.0 * graph.radius(other)).count() >= near.len()
            };
            let own: Vec<Option<usize>> =
                (0..graph.len()).map(|point| self.pieces[point].filter(|_| is_inlier(point))).collect();
            let inliers = || own.iter().enumerate().filter_map(|(point, piece)| Some((point, (*piece)?)));
            let coarse = at_share(inliers().map(|(point, _)| graph.radius(point)), COARSE);
            for (point, piece) in inliers() {
                graph.tree.within(space.point(point), graph.radius(point).clamp(coarse, 2.0 * coarse), |_, other| {
                    own[other].iter().for_each(|&next| _ = joined.join(piece as u32, next as u32, |core| core));
                });
            }
        }
        self.merge(&mut joined);
    }

    /// Makes one piece of each component, and numbers them by falling size.
    pub fn merge(&mut self, joined: &mut Components) {
        let roots: Vec<usize> = (0..self.scores.len() as u32).map(|piece| joined.root(piece) as usize).collect();
        let (mut sizes, mut scores) = (vec![0; roots.len()], vec![0.0f64; roots.len()]);
        self.pieces.iter().flatten().for_each(|&piece| sizes[roots[piece]] += 1);
        roots.iter().zip(&self.scores).for_each(|(&root, &score)| scores[root] = scores[root].max(score));
        let mut order: Vec<usize> = (0..roots.len()).filter(|&root| sizes[root] > 0).collect();
        order.sort_by_key(|&root| Reverse(sizes[root]));
        let mut numbers = vec![0; roots.len()];
        order.iter().enumerate().for_each(|(number, &root)| numbers[root] = number);
        let all = self.pieces.iter_mut().flatten().chain(self.contacts.iter_mut().flatten());
        all.for_each(|piece| *piece = numbers[roots[*piece]]);
        self.scores = order.iter().map(|&root| if order.len() == 1 { f64::INFINITY } else { scores[root] }).collect();
    }

    /// The points of each piece, rising.
    pub fn members(&self) -> Vec<Vec<usize>> {
        let mut members = vec![Vec::new(); self.scores.len()];
        for (point, piece) in self.pieces.iter().enumerate() {
            piece.iter().for_each(|&piece| members[piece].push(point));
        }
        members
    }
}
