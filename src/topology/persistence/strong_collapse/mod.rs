//! A small flag filtration with the persistence of the nerve of growing boxes, in up to four dimensions.
//!
//! A box is *dominated* if another meets all that it meets, and leaving it out then changes no homology. At each step
//! the dominated boxes are left out, after Boissonnat and Pritam. Those that were vertices at the step before stay for
//! this one, so that each step's complex includes the last. A box that returns later is a new vertex.

mod tree;

use crate::base::error::Result;
use crate::base::message::message;
use crate::base::options::Stage;
use crate::base::options::filtration::STEPS;
use crate::base::parallel;
use crate::base::resources::Context;
use crate::base::vector::{lanes, widest};
use crate::boxes::geometry::Edge;
use crate::boxes::kernels::PackedHistories;
use tree::{Faces, NO_BOX, Tree, WIDTH, blocks};

const MAX_DIMENSION: usize = size_of::<Faces>() / size_of::<[i32; 2]>();
const NO_VERTEX: u32 = u32::MAX;
/// Boxes to a task.
const BATCH: usize = 256;
/// A collapse ends with a round that removes no more than one in this many of the boxes that it tests.
const SPENT: usize = 6;

/// The birth of each vertex, and the edges by rising step.
pub(crate) fn filtration(chains: &PackedHistories, context: &Context) -> Result<(Vec<u32>, Vec<Edge>)> {
    let n = chains.faces / 2;
    let paired = |faces: &[i32]| -> Faces { lanes(|f| if f < 2 * n { faces[f / 2 + f % 2 * n] } else { 0 }) };
    let mut order: Vec<(Faces, usize)> =
        (0..chains.len()).filter_map(|pivot| Some((paired(chains.history(pivot).next()?.1), pivot))).collect();
    arrange(&mut order);
    let mut histories: Vec<_> = order.iter().map(|&(_, pivot)| chains.history(pivot).peekable()).collect();
    let mut nerve = Nerve { faces: 2 * n, boxes: vec![NO_BOX; order.len()], vertices: vec![NO_VERTEX; order.len()] };
    let (mut births, mut places, mut edges) = (Vec::new(), Vec::new(), Vec::new());
    while let Some(step) = histories.iter_mut().filter_map(|history| Some(history.peek()?.0)).min() {
        context.progress(Stage::Nerve, f64::from(step) / f64::from(chains.last_change + 1))?;
        let before: Vec<Faces> = (nerve.boxes.iter().zip(&nerve.vertices))
            .map(|(&faces, &v)| if v == NO_VERTEX { NO_BOX } else { faces })
            .collect();
        for (faces, history) in nerve.boxes.iter_mut().zip(&mut histories) {
            *faces = history.next_if(|link| link.0 == step).map_or(*faces, |link| paired(link.1));
        }
        let born = (0..order.len() as u32).filter(|&at| nerve.boxes[at as usize] != NO_BOX).collect();
        let needed = nerve.collapse(born, false);
        for &at in &needed {
            if nerve.vertices[at as usize] == NO_VERTEX {
                nerve.vertices[at as usize] = births.len() as u32;
                births.push(step);
                places.push(u64::from(at) << 32 | places.len() as u64);
            }
        }
        nerve.add_edges(&needed, &before, step, &mut edges);
        // A matrix of bits, and the edges with room to grow.
        let bytes = (births.len() as f64).powi(2) / 8.0 + 3.0 * size_of_val(&edges[..]) as f64;
        context.afford("the nerve", bytes, message!["use fewer ", STEPS, ", or fewer points"])?;
        // A box that returns needs all its edges again, so vertices retire only when most of them can.
        let core = nerve.collapse(needed.clone(), true);
        if 2 * core.len() <= needed.len() {
            let retired = needed.iter().filter(|at| core.binary_search(at).is_err());
            retired.for_each(|&at| nerve.vertices[at as usize] = NO_VERTEX);
        }
    }
    // Numbered by place, a vertex's neighbours lie in a short stretch of its row of the graph.
    parallel::sort(&mut places);
    let mut numbers = vec![0; places.len()];
    (0..).zip(&places).for_each(|(number, &place)| numbers[place as u32 as usize] = number);
    for edge in &mut edges {
        let (a, b) = (numbers[edge.u as usize], numbers[edge.v as usize]);
        (edge.u, edge.v) = (u32::max(a, b), a.min(b));
    }
    Ok((places.iter().map(|&place| births[place as u32 as usize]).collect(), edges))
}

/// Orders boxes so that each aligned run whose length is a power of two is a cell of a k-d tree on their centres.
fn arrange(boxes: &mut [(Faces, usize)]) {
    if boxes.len() <= WIDTH {
        return;
    }
    let center = |(faces, _): &(Faces, usize), axis: usize| faces[2 * axis + 1] - faces[2 * axis];
    let along = |axis: usize| boxes.iter().map(move |other| i64::from(center(other, axis)));
    let axis = (0..MAX_DIMENSION).max_by_key(|&axis| along(axis).max().unwrap_or(0) - along(axis).min().unwrap_or(0));
    let half = boxes.len().next_power_of_two() / 2;
    boxes.select_nth_unstable_by_key(half, |other| center(other, axis.unwrap_or(0)));
    let (low, high) = boxes.split_at_mut(half);
    arrange(low);
    arrange(high);
}

/// The boxes at one step, and the vertex of each that has one.
struct Nerve {
    faces: usize,
    boxes: Vec<Faces>,
    vertices: Vec<u32>,
}

impl Nerve {
    /// Leaves out dominated boxes, in rounds, until a round finds few. Those with vertices stay unless `all` may go.
    fn collapse(&self, mut left: Vec<u32>, all: bool) -> Vec<u32> {
        // Many boxes lie inside another, which is far quicker to find.
        let mut only_contained = !all;
        loop {
            let boxes: Vec<Faces> = left.iter().map(|&at| self.boxes[at as usize]).collect();
            let tree = Tree::new(&boxes, self.faces);
            let may_go = |at: usize| all || self.vertices[left[at] as usize] == NO_VERTEX;
            let mut dominators = vec![None; left.len()];
            parallel::tasks((0..).step_by(BATCH).zip(dominators.chunks_mut(BATCH)), |(first, dominators)| {
                widest(
                    #[inline(always)]
                    || {
                        for (at, dominator) in (first..).zip(&mut *dominators) {
                            if may_go(at) {
                                let to_meet = match only_contained {
                                    true => lanes(|f| -boxes[at][f ^ 1]),
                                    false => tree.core_of_neighbours(&boxes[at]),
                                };
                                *dominator = tree.other_meeting(&to_meet, at);
                            }
                        }
                    },
                );
            });
            // Domination is transitive, so a box can go unless its dominators lead back to it.
            let mut heirs: Vec<u32> = (0..left.len() as u32).collect();
            for (at, dominator) in dominators.into_iter().enumerate() {
                let mut heir = dominator.unwrap_or(at as u32) as usize;
                while heirs[heir] as usize != heir {
                    heirs[heir] = heirs[heirs[heir] as usize];
                    heir = heirs[heir] as usize;
                }
                heirs[at] = heir as u32;
            }
            let (tested, before) = ((0..left.len()).filter(|&at| may_go(at)).count(), left.len());
            left = (0..).zip(heirs).filter(|&(at, heir)| at == heir).map(|(at, _)| left[at as usize]).collect();
            if !std::mem::take(&mut only_contained) && SPENT * (before - left.len()) <= tested {
                return left;
            }
        }
    }

    /// Adds the pairs of some boxes that meet, but for those that did `before`.
    fn add_edges(&self, chosen: &[u32], before: &[Faces], step: u32, edges: &mut Vec<Edge>) {
        let pick = |boxes: &[Faces]| Vec::from_iter(chosen.iter().map(|&at| boxes[at as usize]));
        let (boxes, before) = (pick(&self.boxes), pick(before));
        let (tree, earlier) = (Tree::new(&boxes, self.faces), blocks(&before, NO_BOX));
        let vertex = |at: usize| self.vertices[chosen[at] as usize];
        let found = parallel::tasks((0..chosen.len()).step_by(BATCH), |first| {
            let mut edges = Vec::new();
            widest(
                #[inline(always)]
                || {
                    for at in first..chosen.len().min(first + BATCH) {
                        tree.search(
                            &mut edges,
                            #[inline(always)]
                            |_, [hulls, _]| tree.meeting(hulls, &boxes[at]),
                            #[inline(always)]
                            |edges, leaf| {
                                let lower = (1 << at.saturating_sub(leaf * WIDTH).min(WIDTH)) - 1;
                                let met = tree.meeting(&earlier[leaf], &before[at]);
                                let mut new = tree.meeting(&tree.leaves[leaf], &boxes[at]) & lower & !met;
                                while new != 0 {
                                    let other = leaf * WIDTH + new.trailing_zeros() as usize;
                                    edges.push(Edge { u: vertex(at), v: vertex(other), step });
                                    new &= new - 1;
                                }
                                leaf >= at / WIDTH
                            },
                        );
                    }
                },
            );
            edges
        });
        found.iter().for_each(|found| edges.extend_from_slice(found));
    }
}

#[cfg(test)]
mod tests {
    use super::super::{Flag, diagram};
    use super::*;
    use crate::base::random::Random;
    use crate::boxes::geometry::{NEVER, meet};

    #[test]
    fn the_bars_are_those_of_the_whole_nerve() {
        let (mut random, context, mut found, mut saved) = (Random::new(0), Context::default(), [0; 3], 0);
        for case in 0..120 {
            let (n, count) = (1 + case % 4, if case % 40 == 2 { 280 } else { 1 + random.below(70) });
            let chain = |_| {
                let low: Vec<i32> = (0..n).map(|_| random.below(24) as i32).collect();
                let mut faces: Vec<i32> = low.iter().map(|x| -x).chain(low.clone()).collect();
                let mut links = Vec::new();
                for step in random.below(4) as i32..9 {
                    faces.iter_mut().for_each(|face| *face += random.below(3) as i32);
                    links.extend([step].iter().chain(&faces).filter(|_| (step + low[0]) % 3 > 0));
                }
                links
            };
            let links: Vec<Vec<i32>> = (0..count).map(chain).collect();
            let chains = PackedHistories::new(2 * n, links.iter().map(Vec::as_slice));
            let meeting = |u: usize, v: usize| {
                let with = |(i, a)| chains.history(v).find(|(_, b)| meet(a, b)).map(|(k, _)| k.max(i));
                chains.history(u).filter_map(with).min()
            };
            let births: Vec<u32> = (0..count).map(|v| meeting(v, v).unwrap_or(NEVER)).collect();
            let edge = |(u, v)| Some(Edge { u: u as u32, v: v as u32, step: meeting(u, v)? });
            let edges: Vec<Edge> = (0..count).flat_map(|u| (0..u).map(move |v| (u, v))).filter_map(edge).collect();
            let (fewer_births, fewer_edges) = filtration(&chains, &context).unwrap();
            saved += usize::from(2 * fewer_edges.len() < edges.len());
            let bars = |births: &[u32], edges| {
                diagram(&Flag::new(births, edges, None, 2, &context).unwrap().pairs, 2, f64::from)
            };
            let whole = bars(&births, edges);
            assert_eq!(bars(&fewer_births, fewer_edges), whole, "{case}");
            (0..3).for_each(|dimension| found[dimension] += whole.bars(dimension).len());
        }
        assert!(found.iter().all(|&bars| bars > 0) && saved > 20, "{found:?} {saved}");
    }
}
