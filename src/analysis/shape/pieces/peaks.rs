//! The cores of a cloud: parts that are denser than every way out of them, in windows of some radius.
//!
//! At each radius the points are merged from the highest count down, as in ToMATo (Chazal and others, 2013). The mean
//! count of a part is tested, not its peak, since the highest of many windows is high by chance.

use std::collections::BinaryHeap;

use super::super::constants::{
    CUT, ENOUGH, FACING, LONG_CUT, LUCK, PIECE, PIECE_OF_CURVE, POSSIBLE, THIN, VALLEY_STEP,
};
use super::super::evidence::{Test, deviance};
use super::super::space::Space;
use crate::base::error::Result;
use crate::base::parallel;
use crate::base::resources::Context;
use crate::data::neighbours::{Count, Points, between, distance};
use crate::data::quantile::at_share;
use crate::topology::persistence::Components;

/// Parts with less evidence than this are not worth keeping in mind.
const NEAR_MISS: f64 = 0.6;
/// The points of the least core.
const FEWEST: usize = 4;
/// Points nearer than this share of the radius have much the same count.
const CLOSE: f64 = 0.2;
/// Half the thickness of a flat window, in radii.
const CUT_WIDTH: f64 = 0.35;
/// How many times more a long one holds.
const LONG: f64 = 2.2;

#[derive(Clone, Debug)]
pub(super) struct Core {
    /// Its points with at least its mean count, and at least halfway up from its saddle. The first is its peak.
    pub summit: Vec<u32>,
    /// All its points above the saddle.
    pub points: Vec<u32>,
    pub score: f64,
    /// Whether its highest way out crosses a sharp cut, and not a smooth valley.
    pub is_cut_off: bool,
}

/// The graph's edges from both ends, each with its length.
pub(super) type Links = Vec<Vec<(u32, f32)>>;

/// The clear cores, which are disjoint, and the possible ones. A cloud of one piece has none.
pub(super) fn cores(space: &Space, links: &Links, context: &Context) -> Result<(Vec<Core>, Vec<Core>)> {
    let graph = &space.graph;
    // Counts about double from one radius to the next.
    let factor = libm::exp2(space.dimension.recip()).clamp(1.15, 1.5);
    let half = |near: &Vec<(f64, usize)>| near.get(near.len() / 2).map_or(0.0, |near| near.0);
    let finest = at_share(graph.nearest.iter().map(half), 0.01);
    let (mut radius, mut counts) = (finest.max(1e-7), vec![Count::default(); graph.len()]);
    let (mut clear, mut possible): (Vec<Core>, Vec<Core>) = Default::default();
    while radius < 1.0 && counts.iter().filter(|count| count.sum < ENOUGH).count() > 8 {
        context.check()?;
        counts = recounted(space, &counts, radius);
        let mut merge = Merge::new(space, &counts, radius, &clear);
        merge.run(links, radius);
        let Merge { found, renewed, near_misses, .. } = merge;
        // A core is found as soon as it passes, and wider windows have more evidence for it.
        for (core, renewed) in clear.iter_mut().zip(&renewed) {
            core.score = renewed.as_ref().map_or(core.score, |renewed| renewed.score.max(core.score));
        }
        if !found.is_empty() {
            // A core that was taken for one may now be seen as several.
            let mut is_taken = vec![false; graph.len()];
            found.iter().flat_map(|core| &core.points).for_each(|&point| is_taken[point as usize] = true);
            for (core, renewed) in clear.iter_mut().zip(renewed) {
                if core.points.iter().any(|&point| is_taken[point as usize]) {
                    *core = Core { score: core.score, ..renewed.unwrap_or_else(|| core.clone()) };
                    core.points.retain(|&point| !is_taken[point as usize]);
                    core.summit.retain(|&point| !is_taken[point as usize]);
                }
            }
            clear.retain(|core| !core.summit.is_empty() && core.points.len() >= FEWEST);
            clear.extend(found);
        }
        possible.extend(near_misses);
        radius *= factor;
    }
    Ok((clear, possible))
}

/// The counts at a larger radius, up to what is enough. Points that are very close together share one.
fn recounted(space: &Space, counts: &[Count], radius: f64) -> Vec<Count> {
    let graph = &space.graph;
    let (mut sources, mut counted) = (vec![None; graph.len()], Vec::new());
    for point in (0..graph.len()).filter(|&point| counts[point].sum < ENOUGH) {
        if sources[point].is_none() {
            let close =
                graph.nearest[point].iter().take_while(|near| near.0 < CLOSE * radius && radius > graph.radius(point));
            close.map(|near| near.1).chain([point]).for_each(|near| _ = sources[near].get_or_insert(counted.len()));
            counted.push(point);
        }
    }
    let new = parallel::map(counted.len(), |at| match graph.count_round(counted[at], radius) {
        count if count.sum > ENOUGH => Count { sum: ENOUGH, ..count.scaled(ENOUGH / count.sum) },
        count => count,
    });
    counts
        .iter()
        .zip(sources)
        .map(|(&old, source)| source.filter(|_| old.sum < ENOUGH).map_or(old, |at| new[at]))
        .collect()
}

/// What is known of a component, at its root.
#[derive(Clone, Copy, Default)]
struct Part {
    total: Count,
    size: usize,
    /// The known core whose peak it holds.
    known: Option<usize>,
    /// Whether it has met another part that stayed apart from it.
    is_split: bool,
}

struct Merge<'a> {
    space: &'a Space,
    counts: &'a [Count],
    radius: f64,
    components: Components,
    parts: Vec<Part>,
    /// The points of each component form a cycle of this permutation.
    next: Vec<u32>,
    found: Vec<Core>,
    /// The known cores as this radius shows them.
    renewed: Vec<Option<Core>>,
    near_misses: Vec<Core>,
}

impl<'a> Merge<'a> {
    fn new(space: &'a Space, counts: &'a [Count], radius: f64, known: &[Core]) -> Self {
        let mut parts: Vec<Part> = counts.iter().map(|&total| Part { total, size: 1, ..Part::default() }).collect();
        for (index, core) in known.iter().enumerate() {
            let peak = core.summit.iter().rev().max_by_key(|&&point| counts[point as usize].sum.to_bits());
            peak.into_iter().for_each(|&peak| parts[peak as usize].known = Some(index));
        }
        Self {
            space,
            counts,
            radius,
            parts,
            components: Components::new(counts.len()),
            next: (0..counts.len() as u32).collect(),
            found: Vec::new(),
            renewed: vec![None; known.len()],
            near_misses: Vec::new(),
        }
    }

    /// An edge is as high as the least of the counts at its ends and its middle, so one across a gap is low.
    fn run(&mut self, links: &Links, radius: f64) {
        // The middle of a shorter edge has much the same window as its ends.
        let short = radius * (1.0 - self.space.dimension.recip()).max(0.5);
        let key = |point: u32| (self.counts[point as usize].sum.to_bits(), point);
        let mut order: Vec<(u64, u32)> = (0..self.counts.len() as u32).map(key).filter(|key| key.0 > 0).collect();
        order.sort_unstable();
        let (mut is_in, mut waiting) = (vec![false; self.counts.len()], BinaryHeap::<(u64, u32, u32)>::new());
        for &(height, u) in order.iter().rev().chain(&[(0, 0)]) {
            while let Some(&(middle, u, v)) = waiting.peek().filter(|edge| edge.0 > height) {
                waiting.pop();
                self.join(u, v, f64::from_bits(middle));
            }
            is_in[u as usize] = true;
            for &(v, length) in links[u as usize].iter().filter(|link| height > 0 && is_in[link.0 as usize]) {
                if self.components.root(u) == self.components.root(v) {
                    continue;
                }
                match (f64::from(length) > short)
                    .then(|| self.space.graph.count_between(u as usize, v as usize, radius).to_bits())
                {
                    Some(middle) if middle < height => waiting.push((middle, u, v)),
                    _ => self.join(u, v, f64::from_bits(height)),
                }
            }
        }
        // What is still apart meets at a count of 0: first along the graph, over the narrowest gaps first.
        let is_dense = |root: &u32| deviance(self.mean(*root), 0.0) > LUCK;
        if self.components.roots().filter(is_dense).count() < 2 {
            return;
        }
        let mut gaps = Vec::new();
        for (u, links) in (0..).zip(links) {
            let apart =
                links.iter().filter(|link| u < link.0 && self.components.root(u) != self.components.root(link.0));
            gaps.extend(apart.map(|&(v, length)| (length.to_bits(), u, v)));
        }
        gaps.sort_unstable();
        gaps.into_iter().for_each(|(_, u, v)| self.join(u, v, 0.0));
        let roots: Vec<u32> = self.components.roots().filter(|&root| self.parts[root as usize].size > 1).collect();
        let strongest = roots
            .iter()
            .copied()
            .max_by_key(|&root| (self.is_settled(root), self.parts[root as usize].total.sum.to_bits()));
        for (&root, strongest) in roots.iter().zip(strongest.into_iter().cycle()).filter(|pair| *pair.0 != pair.1) {
            self.meet([root, strongest], 0.0, None);
        }
    }

    fn join(&mut self, u: u32, v: u32, saddle: f64) {
        let (a, b) = (self.components.root(u), self.components.root(v));
        if a == b {
            return;
        }
        self.meet([a, b], saddle, Some((u, v)));
        let (one, other) = (self.parts[a as usize], self.parts[b as usize]);
        self.components.join(a, b, |root| std::cmp::Reverse((self.parts[root as usize].size, root)));
        self.next.swap(a as usize, b as usize);
        self.parts[self.components.root(a) as usize] = Part {
            total: one.total + other.total,
            size: one.size + other.size,
            known: one.known.or(other.known),
            is_split: one.is_split || other.is_split,
        };
    }

    fn mean(&self, root: u32) -> Count {
        let Part { total, size, .. } = self.parts[root as usize];
        total.scaled((size as f64).recip())
    }

    fn members(&self, root: u32) -> impl Iterator<Item = u32> + '_ {
        std::iter::successors(Some(root), |&at| Some(self.next[at as usize])).take(self.parts[root as usize].size)
    }

    /// The evidence that a part stands above a saddle. A valley that is several windows long counts as often.
    fn score(&mut self, [root, other]: [u32; 2], saddle: f64) -> f64 {
        if self.is_settled(root) {
            return f64::INFINITY;
        }
        let (mean, size) = (self.mean(root), self.parts[root as usize].size);
        let once = PIECE.score(mean, saddle, self.counts.len());
        if once >= 1.0 || deviance(mean, saddle) <= LUCK {
            return once;
        }
        let step = size / 48 + 1;
        let probes: Vec<u32> = self.members(root).step_by(step).collect();
        let faces = |&point: &u32| {
            let mut is_near = false;
            self.space.graph.tree.within(self.space.point(point as usize), FACING * self.radius, |_, near| {
                is_near = is_near || self.components.root(near as u32) == other;
            });
            is_near
        };
        let facing = (step * probes.into_iter().filter(faces).count()) as f64;
        PIECE.score_over(facing * mean.variance / mean.sum.powi(2) / VALLEY_STEP, mean, saddle, self.counts.len())
    }

    fn is_on_curve(&mut self, roots: [u32; 2], pass: &[f64]) -> bool {
        [0.75, 1.5, 3.0].into_iter().any(|times| {
            let mut near = Vec::new();
            self.space.graph.tree.within(pass, times * self.radius, |_, point| {
                near.extend(roots.contains(&self.components.root(point as u32)).then(|| self.space.point(point)));
            });
            near.len() >= 10 && matches!(&Points::of(near, self.space.rank()).spreads(2)[..], [along, across] if across.0 < THIN * along.0)
        })
    }

    /// The evidence for a valley between two parts, in flat windows that lie across the way from one to the other and
    /// reach so many radii to the sides.
    fn cut(&mut self, [a, b]: [u32; 2], pass: &[f64], test: Test, reach: f64) -> f64 {
        let (space, radius, mut near) = (self.space, self.radius, Vec::new());
        space.graph.tree.within(pass, (1.0 + reach) * radius, |square, point| {
            near.push((square, point, self.components.root(point as u32)))
        });
        let middle = |root| {
            Points::of(near.iter().filter(|near| near.2 == root).map(|near| space.point(near.1)), space.rank()).mean()
        };
        let (from, to) = (middle(a), middle(b));
        let length = distance(&from, &to) * radius;
        // A third part that lies beside the pass says nothing of these two.
        near.retain(|near| near.2 == a || near.2 == b || self.parts[near.2 as usize].size < FEWEST);
        let offsets = near.iter().map(|&(square, point, _)| {
            let terms = space.point(point).iter().zip(pass).zip(from.iter().zip(&to));
            let along = terms.map(|((x, pass), (from, to))| (x - pass) * (to - from)).sum::<f64>() / length;
            let aside = (square / (radius * radius) - along * along) / (reach * reach);
            (along, (1.0 - aside * aside).max(0.0))
        });
        let offsets: Vec<(f64, f64)> = offsets.collect();
        let count = |at: f64| {
            let terms =
                offsets.iter().map(|(along, across)| (1.0 - ((along - at) / CUT_WIDTH).powi(2)).max(0.0) * across);
            terms.fold(Count::default(), |count, term| count + Count::of(term))
        };
        let low = [-0.2, 0.0, 0.2].map(|at| count(at).sum).into_iter().fold(f64::INFINITY, f64::min);
        let score = |at: f64| test.score_apart(count(at), low, 0);
        let side = |sign: f64| [0.6, 1.0, 1.5].map(|at| score(sign * at)).into_iter().fold(0.0, f64::max);
        side(1.0).min(side(-1.0))
    }

    /// What has been shown apart before needs no evidence again.
    fn is_settled(&self, root: u32) -> bool {
        self.parts[root as usize].is_split || self.parts[root as usize].known.is_some()
    }

    fn meet(&mut self, roots: [u32; 2], saddle: f64, edge: Option<(u32, u32)>) {
        let is_candidate = |root: u32| {
            self.is_settled(root)
                || (self.parts[root as usize].size >= FEWEST && deviance(self.mean(root), saddle) > 1.7)
        };
        if !roots.into_iter().all(is_candidate) {
            return;
        }
        let mut scores = [roots, [roots[1], roots[0]]].map(|pair| self.score(pair, saddle));
        let mut is_cut_off = false;
        if let Some((u, v)) = edge.filter(|_| scores != [f64::INFINITY; 2]) {
            let pass = between(self.space.point(u as usize), self.space.point(v as usize), 0.5);
            let long = libm::pow(LONG, (self.space.dimension - 1.0).max(1.0).recip());
            let cut = self.cut(roots, &pass, CUT, 1.0).max(self.cut(roots, &pass, LONG_CUT, long));
            (scores, is_cut_off) = (scores.map(|score| score.max(cut)), cut >= POSSIBLE);
            let is_line = self.space.rank() == 1;
            if scores[0].min(scores[1]) >= NEAR_MISS && (is_line || self.is_on_curve(roots, &pass)) {
                let test = if is_line { PIECE_OF_CURVE.with_depth(PIECE.depth) } else { PIECE_OF_CURVE };
                let score = |root: u32| test.score(self.mean(root), saddle, self.counts.len());
                scores = roots.map(|root| if self.is_settled(root) { f64::INFINITY } else { score(root) });
                is_cut_off = false;
            }
        }
        let weaker = usize::from(scores[1] < scores[0]);
        if scores[weaker] >= 1.0 {
            for (root, score) in roots.into_iter().zip(scores) {
                if !std::mem::replace(&mut self.parts[root as usize].is_split, true) {
                    let core = Core { is_cut_off, ..self.core(root, score, saddle) };
                    match self.parts[root as usize].known {
                        Some(known) => {
                            let score = PIECE.score(self.mean(root), saddle, self.counts.len());
                            self.renewed[known] = Some(Core { score, ..core });
                        }
                        None => self.found.push(core),
                    }
                }
            }
        } else if scores[weaker] >= NEAR_MISS {
            let smaller = usize::from(self.parts[roots[1] as usize].size < self.parts[roots[0] as usize].size);
            let weaker = if scores[0] == scores[1] { smaller } else { weaker };
            self.near_misses.push(self.core(roots[weaker], scores[weaker], saddle));
        }
    }

    fn core(&self, root: u32, score: f64, saddle: f64) -> Core {
        let points: Vec<u32> = self.members(root).collect();
        let height = |point: u32| self.counts[point as usize].sum;
        let peak = points.iter().copied().max_by_key(|&point| (height(point).to_bits(), point)).unwrap_or(root);
        let least = self.mean(root).sum.max(saddle.midpoint(height(peak)));
        let high = points.iter().copied().filter(|&point| point != peak && height(point) >= least);
        Core { summit: [peak].into_iter().chain(high).collect(), score, points, is_cut_off: false }
    }
}
