//! The bars of an image's sublevel sets, from the few critical cells of a discrete gradient.
//!
//! By Alexander duality, the work is done on the grid that has a vertex at each pixel and a shell around them, filled
//! from the highest value down. Its bars of dimension k are those of the image in dimension n − 1 − k, reversed. The
//! lowest and the highest dimension come from union–find, and only what they leave is reduced.

mod gradient;
mod star;

use std::collections::BinaryHeap;
use std::hint::black_box;

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::Components;
use super::cycles::Reduction;
use crate::base::error::{Error, Result};
use crate::base::resources::Context;
use crate::topology::diagram::Bar;
use gradient::{Critical, Gradient, Height, value};
use star::{bits, opposite};

/// Cells between looks at the cancellation.
const BATCH: usize = 1 << 16;
/// Links whose basins are brought into the cache together.
const AHEAD: usize = 64;

/// The bars of each dimension below the image's own, for the values times `sign`. The first axis runs fastest.
pub(crate) fn bars(
    shape: &[usize],
    values: &[f64],
    sign: f64,
    max_dimension: usize,
    context: &Context,
) -> Result<Vec<Vec<Bar>>> {
    match *shape {
        [x, y] => Gradient::new([x, y], values, sign, context)?.bars(max_dimension, context),
        [x, y, z] => Gradient::new([x, y, z], values, sign, context)?.bars(max_dimension, context),
        _ => unreachable!("an image has 2 or 3 axes"),
    }
}

fn bar(born: Height, dies: Height) -> Option<Bar> {
    (born < dies).then(|| Bar::new(value(dies), value(born)).expect("only the shell has no finite value"))
}

/// A critical cell between two basins of the gradient.
struct Link {
    height: Height,
    cell: u32,
    basins: [u32; 2],
}

/// Union–find by the elder rule. Gives the births and deaths, and whether each link joins two components.
fn merge(mut links: Vec<Link>, births: &[Height]) -> (Vec<[Height; 2]>, Vec<bool>) {
    let (mut components, mut joins) = (Components::new(births.len()), vec![false; links.len()]);
    links.retain(|link| link.basins[0] != link.basins[1]);
    links.par_sort_unstable_by_key(|link| (link.height, link.cell));
    let mut pairs = Vec::with_capacity(births.len());
    for links in links.chunks_mut(AHEAD) {
        // These reads do not wait for each other, as those of the joins would.
        for link in links.iter_mut() {
            link.basins = link.basins.map(|basin| components.ancestor(basin));
            link.basins.iter().for_each(|&basin| _ = black_box(births[basin as usize]));
        }
        for &Link { height, cell, basins: [a, b] } in &*links {
            if let Some(younger) = components.join(a, b, |basin| births[basin as usize]) {
                joins[cell as usize] = true;
                pairs.push([births[younger as usize], height]);
            }
        }
    }
    (pairs, joins)
}

impl<const N: usize> Gradient<N> {
    fn bars(&self, max_dimension: usize, context: &Context) -> Result<Vec<Vec<Bar>>> {
        let (edges, facets) = (&self.critical[0], &self.critical[N - 2]);
        let (lowest, highest) = rayon::join(
            || {
                let ends = edges.iter().map(|edge| (edge.height, [edge.vertex, self.moved(edge.vertex, edge.cell)]));
                let (links, minima) = self.links(ends, |vertex| self.descent(vertex), context)?;
                let (pairs, forest) = merge(links, &Vec::from_iter(minima.iter().map(|&vertex| self.order(vertex).0)));
                Ok::<_, Error>((pairs.iter().filter_map(|&[born, dies]| bar(born, dies)).collect(), forest))
            },
            || {
                // Backwards, a cavity is a component of the cubes.
                let sides = facets.iter().rev().map(|facet| (!facet.height, self.cubes_beside(facet)));
                let (links, maxima) = self.links(sides, |cube| self.ascent(cube), context)?;
                let births = maxima.iter().map(|&cube| !self.order(self.latest_corner(cube).0).0);
                let (pairs, mut closing) = merge(links, &Vec::from_iter(births));
                closing.reverse();
                Ok::<_, Error>((pairs.iter().filter_map(|&[dies, born]| bar(!born, !dies)).collect(), closing))
            },
        );
        let ((cavities, forest), (components, closing)) = (lowest?, highest?);
        let mut bars = vec![components, cavities];
        if N == 3 {
            let unpaired = |cells: &[Critical], paired: &[bool]| -> Vec<Critical> {
                cells.iter().zip(paired).filter(|(_, paired)| !**paired).map(|(cell, _)| *cell).collect()
            };
            let loops = || self.loops(unpaired(edges, &forest), &unpaired(facets, &closing), context);
            bars.insert(1, if max_dimension > 0 { loops()? } else { Vec::new() });
        }
        Ok(bars)
    }

    /// Follows both ends of each cell by `step` until they stay. Gives the links, and where each basin stays. Cells
    /// come in the order of the grid, which is far kinder to the cache than that of their heights.
    fn links(
        &self,
        cells: impl ExactSizeIterator<Item = (Height, [u32; 2])>,
        step: impl Fn(u32) -> u32,
        context: &Context,
    ) -> Result<(Vec<Link>, Vec<u32>)> {
        // 1 + each node's basin, or 0 until it is needed.
        let (mut known, mut path, mut roots) = (vec![0; self.len()], Vec::new(), Vec::new());
        let mut basin = |mut node: u32| {
            while known[node as usize] == 0 {
                path.push(node);
                if std::mem::replace(&mut node, step(path[path.len() - 1])) == node {
                    roots.push(node);
                    known[node as usize] = roots.len() as u32;
                }
            }
            path.drain(..).for_each(|passed| known[passed as usize] = known[node as usize]);
            known[node as usize] - 1
        };
        let mut links = Vec::with_capacity(cells.len());
        for (cell, (height, ends)) in (0..).zip(cells) {
            if (cell as usize).is_multiple_of(BATCH) {
                context.check()?;
            }
            links.push(Link { height, cell, basins: ends.map(&mut basin) });
        }
        Ok((links, roots))
    }

    /// Pairs the edges that join no components with the squares that close no cavity.
    fn loops(&self, mut edges: Vec<Critical>, squares: &[Critical], context: &Context) -> Result<Vec<Bar>> {
        edges.par_sort_by_key(|edge| edge.height);
        let ranks: FxHashMap<(u32, u8), u32> = edges.iter().map(|edge| (edge.vertex, edge.cell)).zip(0..).collect();
        let column = |heap: &mut _, square: &Critical| {
            context.check().map(|()| (square.height, self.boundary(square, &ranks, heap)))
        };
        let mut columns: Vec<_> = squares.par_iter().map_init(BinaryHeap::new, column).collect::<Result<_>>()?;
        columns.par_sort_by_key(|column| column.0);
        let (mut reduction, mut bars) = (Reduction::new(edges.len()), Vec::new());
        for (height, boundary) in &mut columns {
            context.check()?;
            bars.extend(reduction.add(boundary).and_then(|edge| bar(edges[edge as usize].height, *height)));
        }
        Ok(bars)
    }

    /// The ranked edges that an odd number of gradient paths reach from a square. Stars are taken latest first, so
    /// that all the paths into one have arrived before it is left.
    fn boundary(
        &self,
        square: &Critical,
        ranks: &FxHashMap<(u32, u8), u32>,
        waiting: &mut BinaryHeap<((Height, u32), u32)>,
    ) -> Vec<u32> {
        let mut boundary = Vec::new();
        waiting.push((self.order(square.vertex), self.star(square.vertex).reached[square.cell as usize]));
        while let Some((order @ (_, vertex), mut cells)) = waiting.pop() {
            while waiting.peek().is_some_and(|next| next.0 == order) {
                cells ^= waiting.pop().expect("it was just seen").1;
            }
            for cell in bits(cells) {
                let facets = self.stars.facets[cell as usize];
                if facets.count_ones() == 1 {
                    boundary.extend(ranks.get(&(vertex, cell)));
                    continue;
                }
                // The square's two far edges lie in earlier stars.
                let corner = self.moved(vertex, cell);
                for (near, along) in bits(facets).zip([facets.ilog2(), facets.trailing_zeros()].map(|edge| edge as u8))
                {
                    let from_near = (self.order(self.moved(vertex, near)), along);
                    let (owner, edge) = from_near.max((self.order(corner), opposite::<N>(along)));
                    let reached = self.star(owner.1).reached[edge as usize];
                    waiting.extend((reached != 0).then_some((owner, reached)));
                }
            }
        }
        boundary
    }
}
