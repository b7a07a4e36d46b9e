//! The bars of an image's sublevel sets, from the few critical cells of a discrete gradient.
//!
//! By Alexander duality, the work is done on the grid that has a vertex at each pixel and a shell around them, filled
//! from the highest value down. Its bars of dimension k are those of the image in dimension n − 1 − k, reversed. The
//! lowest and the highest dimension come from union–find, and only what they leave is reduced.

mod gradient;
mod star;

use std::collections::BinaryHeap;
use std::hint::black_box;

use rustc_hash::FxHashMap;

use super::Components;
use super::cycles::Reduction;
use crate::base::error::{Error, Result};
use crate::base::options::Stage;
use crate::base::parallel;
use crate::base::resources::Context;
use crate::topology::diagram::Bar;
use crate::topology::meter::Meter;
use gradient::{Critical, Gradient, Height, value};
pub(crate) use gradient::{level, ordered};
use star::{bits, opposite};

/// Cells to a task, and between reports of progress.
const BATCH: usize = 1 << 16;
/// Squares to a task.
const SQUARES: usize = 256;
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
    let meter = Meter::new(context, Stage::Persistence);
    let (first, rest) = (meter.part(0.0, 0.25), meter.part(0.25, 1.0));
    match *shape {
        [x, y] => Gradient::new([x, y], values, sign, first)?.bars(max_dimension, rest),
        [x, y, z] => Gradient::new([x, y, z], values, sign, first)?.bars(max_dimension, rest),
        _ => unreachable!("an image has 2 or 3 axes"),
    }
}

fn bar(born: Height, dies: Height) -> Option<Bar> {
    let (birth, death) = (value(dies), value(born));
    (birth < death).then(|| Bar::new(birth, death).expect("no level is −∞"))
}

/// The positions of some heights, by rising height and then by position.
fn by_height(heights: impl Iterator<Item = (u32, Height)>) -> impl Iterator<Item = usize> {
    let key = |(at, height): (u32, Height)| u128::from(height.abs_diff(Height::MIN)) << 32 | u128::from(at);
    let mut keys: Vec<u128> = heights.map(key).collect();
    parallel::sort(&mut keys);
    keys.into_iter().map(|key| key as u32 as usize)
}

/// A critical cell between two basins of the gradient.
#[derive(Clone, Copy)]
struct Link {
    height: Height,
    cell: u32,
    basins: [u32; 2],
}

/// Union–find by the elder rule. Gives the births and deaths, and whether each link joins two components.
fn merge(links: Vec<Link>, births: &[Height]) -> (Vec<[Height; 2]>, Vec<bool>) {
    let (mut components, mut joins) = (Components::new(births.len()), vec![false; links.len()]);
    let parting = links.iter().filter(|link| link.basins[0] != link.basins[1]);
    let mut links: Vec<Link> =
        by_height(parting.map(|link| (link.cell, link.height))).map(|cell| links[cell]).collect();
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
    fn bars(&self, max_dimension: usize, meter: Meter) -> Result<Vec<Vec<Bar>>> {
        let linked = if N == 3 { 0.4 } else { 0.6 };
        let (edges, facets) = (&self.critical[0], &self.critical[N - 2]);
        let (lowest, highest) = parallel::join(
            || {
                let ends = edges.iter().map(|edge| (edge.height, [edge.vertex, self.moved(edge.vertex, edge.cell)]));
                let (links, minima) = self.links(ends, |vertex| self.descent(vertex), &|_| meter.context.check())?;
                let (pairs, forest) = merge(links, &Vec::from_iter(minima.iter().map(|&vertex| self.order(vertex).0)));
                Ok::<_, Error>((pairs.iter().filter_map(|&[born, dies]| bar(born, dies)).collect(), forest))
            },
            || {
                // Backwards, a cavity is a component of the cubes.
                let sides = facets.iter().rev().map(|facet| (!facet.height, self.cubes_beside(facet)));
                let report = |done| meter.part(0.0, linked).at(done, facets.len());
                let (links, maxima) = self.links(sides, |cube| self.ascent(cube), &report)?;
                let births = maxima.iter().map(|&cube| !self.height_of_cube(cube));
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
            let loops = || self.loops(&unpaired(edges, &forest), &unpaired(facets, &closing), meter.part(0.5, 1.0));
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
        report: &dyn Fn(usize) -> Result<()>,
    ) -> Result<(Vec<Link>, Vec<u32>)> {
        // 1 + each node's basin, or 0 until it is needed.
        let (mut known, mut path, mut roots) = (vec![0; self.len()], Vec::new(), Vec::new());
        // A new page that is read before it is written costs a second fault, which stalls every thread.
        known.fill(std::hint::black_box(0));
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
                report(cell as usize)?;
            }
            links.push(Link { height, cell, basins: ends.map(&mut basin) });
        }
        Ok((links, roots))
    }

    /// Pairs the edges that join no components with the squares that close no cavity.
    fn loops(&self, edges: &[Critical], squares: &[Critical], meter: Meter) -> Result<Vec<Bar>> {
        let rising = |cells: &[Critical]| by_height((0..).zip(Vec::from_iter(cells.iter().map(|cell| cell.height))));
        let edges: Vec<Critical> = rising(edges).map(|edge| edges[edge]).collect();
        let ranks: FxHashMap<(u32, u8), u32> = edges.iter().map(|edge| (edge.vertex, edge.cell)).zip(0..).collect();
        let count = meter.part(0.0, 0.6).counter(squares.len().div_ceil(SQUARES));
        let mut columns = parallel::try_tasks(squares.chunks(SQUARES), |squares| {
            let mut heap = BinaryHeap::new();
            count().map(|()| Vec::from_iter(squares.iter().map(|square| self.boundary(square, &ranks, &mut heap))))
        })?;
        let (mut reduction, mut bars) = (Reduction::new(edges.len()), Vec::new());
        let count = meter.part(0.6, 1.0).counter(squares.len());
        for square in rising(squares) {
            count()?;
            let filled = reduction.add(&mut columns[square / SQUARES][square % SQUARES]);
            bars.extend(filled.and_then(|edge| bar(edges[edge as usize].height, squares[square].height)));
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
