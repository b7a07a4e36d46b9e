//! Which pieces touch, and so may be the arcs of one loop.

use super::super::constants::CONTACT;
use super::super::space::{GRID_AXES, Space};
use super::Partition;
use super::basins::Border;
use super::peaks::Core;
use crate::data::neighbours::distance;
use crate::data::quantile::at_share;

/// The pieces that touch at their pass, unless that is a sharp cut, or far from it where there is no valley.
pub(super) fn contacts(space: &Space, partition: &Partition, cores: &[Core], borders: &[Border]) -> Vec<[usize; 2]> {
    let (graph, Partition { pieces, spacings, .. }, members) = (&space.graph, partition, partition.members());
    let apart = |u: usize, v: usize| distance(space.point(u), space.point(v));
    let touch = |&(u, v): &(usize, usize)| {
        pieces[u].and(pieces[v]).is_some() && apart(u, v) < CONTACT * graph.radius(u).max(graph.radius(v))
    };
    let radii = Vec::from_iter(members.iter().map(|points| graph.points.select(points).radius()));
    let usual = Vec::from_iter(members.iter().map(|points| at_share(points.iter().map(|&at| spacings[at]), 0.6)));
    let is_contact = |&&Border { cores: [a, b], ref edges }: &&Border| {
        let is_other_way = |&(u, v): &(usize, usize)| {
            apart(u, edges[0].0) > radii[a].min(radii[b]) && spacings[u].max(spacings[v]) < usual[a].min(usual[b])
        };
        // On many axes, the sparse arcs of a thick loop pass for cuts.
        let is_open = |edge: &(usize, usize)| space.rank() > GRID_AXES || is_other_way(edge);
        (touch(&edges[0]) && !cores[a].is_cut_off && !cores[b].is_cut_off)
            || edges.iter().any(|edge| is_open(edge) && touch(edge))
    };
    borders.iter().filter(is_contact).map(|border| border.cores).collect()
}
