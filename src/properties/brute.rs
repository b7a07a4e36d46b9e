//! The method, straight from its definition. It shares no code with the product.

use std::collections::{BTreeSet, HashMap};

use super::problem::{Faces, Problem};
use crate::{Birth, Cover, Run};

pub fn contains(outer: &Faces, inner: &Faces) -> bool {
    outer.iter().zip(inner).all(|(outer, inner)| inner <= outer)
}

pub fn meet(a: &Faces, b: &Faces) -> bool {
    let n = a.len() / 2;
    (0..n).all(|axis| -a[axis] <= b[n + axis] && -b[axis] <= a[n + axis])
}

fn distance(site: &Faces, from: &Faces) -> i64 {
    site.iter().zip(from).map(|(site, from)| site - from).max().unwrap()
}

impl Problem {
    pub fn site(&self, point: &[i64]) -> Faces {
        point.iter().map(|x| -x).chain(point.iter().map(|x| x + i64::from(self.cover == Cover::Pixel))).collect()
    }

    pub fn pivots(&self) -> Vec<Faces> {
        self.points.iter().collect::<BTreeSet<_>>().into_iter().map(|point| self.site(point)).collect()
    }

    /// The site of every point in a pivot's neighbourhood, so that a site repeats by its weight.
    pub fn neighbourhood(&self, pivot: &Faces, step: u32) -> Vec<Faces> {
        let half = i64::from(self.cover == Cover::Pixel);
        let near = |site: &Faces| 2 * distance(site, pivot) - half < i64::from(step) * self.halves;
        self.points.iter().map(|point| self.site(point)).filter(near).collect()
    }

    /// The cost of a box, times the denominator of γ, less a constant.
    pub fn cost(&self, faces: &Faces, sites: &[Faces]) -> i64 {
        let (top, bottom) = self.share;
        let (p, q) = if self.is_mass { (top * self.points.len() as i64, bottom) } else { (bottom - top, top) };
        p * faces.iter().sum::<i64>() + q * sites.iter().map(|site| distance(site, faces).max(0)).sum::<i64>()
    }

    /// Tries every box between the pivot and the bounding box of its neighbourhood.
    pub fn largest_optimum(&self, pivot: &Faces, step: u32) -> Faces {
        let sites = self.neighbourhood(pivot, step);
        let mut all = vec![Vec::new()];
        for (f, &start) in pivot.iter().enumerate() {
            let end = sites.iter().map(|site| site[f]).fold(start, i64::max);
            all = all.iter().flat_map(|some| (start..=end).map(move |at| [&some[..], &[at]].concat())).collect();
        }
        all.into_iter().min_by_key(|faces| (self.cost(faces, &sites), -faces.iter().sum::<i64>())).unwrap()
    }
}

/// The step of each vertex, on the diagonal, and of each edge.
pub struct Nerve(pub Vec<Vec<Option<u32>>>);

type Simplex = Vec<usize>;
/// Birth and death.
pub type Bar = (u32, Option<u32>);

impl Nerve {
    pub fn new(histories: &[Vec<(u32, Faces)>], birth: Birth) -> Self {
        let born: Vec<_> = histories.iter().map(|history| &history[usize::from(birth == Birth::Grown)..]).collect();
        let first = |a: &[(u32, Faces)], b: &[(u32, Faces)]| {
            a.iter().filter_map(|(i, a)| b.iter().find(|(_, b)| meet(a, b)).map(|(j, _)| *i.max(j))).min()
        };
        Self(born.iter().map(|a| born.iter().map(|b| first(a, b)).collect()).collect())
    }

    pub fn joined(&self, u: usize, v: usize, by: u32) -> bool {
        self.0[u][v].is_some_and(|step| step <= by)
    }

    /// The cliques of each size from 1 to `most`, with their steps.
    fn cliques(&self, most: usize, by: u32) -> Vec<(u32, Simplex)> {
        let mut cliques = vec![(0, Vec::new())];
        let mut next = 0;
        while let Some((step, clique)) = cliques.get(next).filter(|(_, clique)| clique.len() < most).cloned() {
            for v in clique.last().map_or(0, |last: &usize| last + 1)..self.0.len() {
                let larger = [&clique[..], &[v]].concat();
                if larger.iter().all(|&u| self.joined(u, v, by)) {
                    cliques.push((larger.iter().filter_map(|&u| self.0[u][v]).fold(step, u32::max), larger));
                }
            }
            next += 1;
        }
        cliques.remove(0);
        cliques.sort_by_key(|(step, clique)| (*step, clique.len()));
        cliques
    }

    /// The bars of each dimension, sorted, by the textbook reduction of the whole boundary matrix.
    pub fn diagram(&self, max_dimension: usize, by: u32) -> Vec<Vec<Bar>> {
        let cliques = self.cliques(max_dimension + 2, by);
        let mut matrix = Matrix::new(&cliques);
        let lows: Vec<Option<usize>> = cliques.iter().map(|(_, clique)| matrix.add(clique)).collect();
        let killers: HashMap<usize, u32> =
            lows.iter().zip(&cliques).filter_map(|(low, c)| Some(((*low)?, c.0))).collect();
        let mut bars = vec![Vec::new(); max_dimension + 1];
        for (index, (step, clique)) in cliques.iter().enumerate() {
            if lows[index].is_none() && clique.len() <= max_dimension + 1 && killers.get(&index) != Some(step) {
                bars[clique.len() - 1].push((*step, killers.get(&index).copied()));
            }
        }
        bars.iter_mut().for_each(|bars| bars.sort());
        bars
    }

    /// Whether a closed path is a sum of the triangles that exist by a step.
    pub fn bounds(&self, path: &[usize], by: u32) -> bool {
        let cliques = self.cliques(3, by);
        let mut matrix = Matrix::new(&cliques);
        cliques.iter().for_each(|(_, clique)| _ = matrix.add(clique));
        let edges = path.iter().zip(path.iter().cycle().skip(1)).filter(|(u, v)| u != v);
        matrix.reduced(edges.map(|(&u, &v)| vec![u.min(v), u.max(v)])).is_empty()
    }

    pub fn component(&self, vertex: usize, by: u32) -> BTreeSet<usize> {
        let (mut found, mut stack) = (BTreeSet::new(), vec![vertex]);
        while let Some(u) = stack.pop() {
            stack.extend((0..self.0.len()).filter(|&v| self.joined(u, v, by) && found.insert(v)));
        }
        found
    }
}

struct Matrix {
    numbers: HashMap<Simplex, usize>,
    by_low: HashMap<usize, BTreeSet<usize>>,
}

impl Matrix {
    fn new(cliques: &[(u32, Simplex)]) -> Self {
        Self { numbers: cliques.iter().map(|(_, clique)| clique.clone()).zip(0..).collect(), by_low: HashMap::new() }
    }

    fn reduced(&self, chain: impl Iterator<Item = Simplex>) -> BTreeSet<usize> {
        let mut column = chain.fold(BTreeSet::new(), |sum, simplex| &sum ^ &BTreeSet::from([self.numbers[&simplex]]));
        while let Some(other) = column.last().and_then(|low| self.by_low.get(low)) {
            column = &column ^ other;
        }
        column
    }

    fn add(&mut self, simplex: &Simplex) -> Option<usize> {
        let facets = (0..simplex.len()).map(|i| [&simplex[..i], &simplex[i + 1..]].concat());
        let column = self.reduced(facets.filter(|facet| !facet.is_empty()));
        let low = *column.last()?;
        self.by_low.insert(low, column);
        Some(low)
    }
}

/// A filtration value of a run, in steps.
pub fn step_of(run: &Run, value: f64) -> Option<u32> {
    value.is_finite().then(|| (value / run.boxes().unwrap().value(1)).round() as u32)
}

/// A run's diagram in steps, sorted.
pub fn bars_of(run: &Run) -> Vec<Vec<Bar>> {
    let of = |dimension| {
        let bars = run.diagram().bars(dimension).iter();
        let mut bars: Vec<Bar> =
            bars.map(|bar| (step_of(run, bar.birth()).unwrap(), step_of(run, bar.death()))).collect();
        bars.sort();
        bars
    };
    (0..run.diagram().dimensions()).map(of).collect()
}
