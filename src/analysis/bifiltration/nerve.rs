//! The nerves of all the masses as one flag complex, less its dominated edges.

use rustc_hash::FxHashMap;

use super::multicritical::Multicritical;
use crate::base::error::{Error, Result};
use crate::base::message::message;
use crate::base::options::filtration::STEP;
use crate::base::resources::Context;
use crate::boxes::geometry::{Edge, NEVER};
use crate::topology::persistence::{NestedEdge, collapse_nested};

/// Each layer has its vertices' births and its edges. From its step in `ends`, one more vertex is joined to all.
pub(super) fn expand(
    layers: Vec<(Vec<u32>, Vec<Edge>)>,
    ends: &[u32],
    complex: &mut Multicritical,
    context: &Context,
) -> Result<()> {
    let apex = layers[0].0.len();
    let birth = |vertex: usize| layers.iter().map(move |(births, _)| births.get(vertex).copied().unwrap_or(NEVER));
    let births: Vec<Vec<u32>> = (0..=apex)
        .map(|vertex| nested(birth(vertex).zip(ends).map(|(birth, &end)| birth.min(end)).collect()))
        .collect();
    let mut steps: FxHashMap<[u32; 2], Vec<u32>> = FxHashMap::default();
    for (layer, (_, edges)) in layers.into_iter().enumerate() {
        context.afford("the nerves", (edges.len() * (96 + 4 * ends.len())) as f64, "use fewer boxes")?;
        context.check()?;
        let spokes = (0..apex as u32).map(|v| Edge { u: apex as u32, v, step: ends[layer] });
        for Edge { u, v, step } in edges.into_iter().chain(spokes).filter(|edge| edge.step != NEVER) {
            if step >= u32::from(u16::MAX) {
                return Err(Error::limit(message!["the complex has too many steps; use a larger ", STEP]));
            }
            steps.entry([v, u]).or_insert_with(|| vec![NEVER; ends.len()])[layer] = step;
        }
    }
    let mut edges: Vec<NestedEdge> = steps.into_iter().map(|(ends, steps)| (ends, nested(steps))).collect();
    edges.sort_unstable();
    edges = collapse_nested(apex + 1, edges, context)?;
    edges.sort_unstable();

    // The vertices that are ever born are numbered afresh.
    let born: Vec<usize> = (0..=apex).filter(|&vertex| births[vertex].last() != Some(&NEVER)).collect();
    let number = |vertex: u32| born.binary_search(&(vertex as usize)).expect("an edge's ends are born");
    let mut above: Vec<Star> = vec![Vec::new(); born.len()];
    edges.into_iter().for_each(|([low, high], steps)| above[number(low)].push((number(high) as u32, steps)));
    for (vertex, &pivot) in born.iter().enumerate() {
        context.check()?;
        cliques(&above, &mut vec![vertex as u32], &births[pivot], &above[vertex], complex)?;
    }
    Ok(())
}

/// What is present at one mass is present at all lower ones.
fn nested(mut steps: Vec<u32>) -> Vec<u32> {
    (1..steps.len()).for_each(|layer| steps[layer] = steps[layer].min(steps[layer - 1]));
    steps
}

/// Rising vertices, each with the steps at which it is joined to all of a simplex.
type Star = Vec<(u32, Vec<u32>)>;

/// Adds a simplex, and then those that extend it by higher vertices.
fn cliques(
    above: &[Star],
    simplex: &mut Vec<u32>,
    steps: &[u32],
    star: &Star,
    complex: &mut Multicritical,
) -> Result<()> {
    complex.push(simplex, steps)?;
    let later = |a: &[u32], b: &[u32]| a.iter().zip(b).map(|(a, b)| *a.max(b)).collect::<Vec<_>>();
    if simplex.len() == complex.dimensions() {
        return Ok(());
    }
    for (at, (vertex, joined)) in star.iter().enumerate() {
        simplex.push(*vertex);
        let neighbours = &above[*vertex as usize];
        let shared = star[at + 1..].iter().filter_map(|(other, steps)| {
            let found = neighbours.binary_search_by_key(other, |neighbour| neighbour.0).ok()?;
            Some((*other, later(steps, &neighbours[found].1)))
        });
        let next = if simplex.len() < complex.dimensions() { shared.collect() } else { Vec::new() };
        cliques(above, simplex, &later(steps, joined), &next, complex)?;
        simplex.pop();
    }
    Ok(())
}
