//! Integer cocycles of a flag complex that are dual to some of its cycles.
//!
//! Each edge gets a class, as in the annotation algorithm of Dey, Fan and Wang (2014). The triangles then come in by
//! size and kill the other classes. One that would kill a given cycle is left out.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::persistence::Components;

/// A sum of generators, each with its coefficient, the latest first.
type Class = Vec<(usize, i64)>;

/// For each edge from its first end to its second, the cocycles that are not 0 on it, with their values. Cocycle i sums
/// to 1 round cycle i, and to 0 round the others. The edges must come by rising length.
pub(crate) fn dual_cocycles(vertices: usize, edges: &[[usize; 2]], cycles: &[Vec<usize>]) -> Vec<Class> {
    let mut classes = Classes { of_edges: vec![FxHashMap::default(); vertices], equals: vec![None; cycles.len()] };
    let steps = |cycle: &'_ Vec<usize>| -> Vec<[usize; 2]> {
        cycle.iter().zip(cycle.iter().cycle().skip(1)).map(|(&u, &v)| [u, v]).filter(|[u, v]| u != v).collect()
    };
    let steps: Vec<Vec<[usize; 2]>> = cycles.iter().map(steps).collect();
    let mut forest = Components::new(vertices);
    let mut add = |classes: &mut Classes, [u, v]: [usize; 2]| {
        if !classes.of_edges[u].contains_key(&v) {
            let is_cycle = forest.join(u as u32, v as u32, |vertex| vertex).is_none();
            let class = Vec::from_iter(is_cycle.then_some((classes.equals.len(), 1)));
            classes.equals.extend(is_cycle.then_some(None));
            classes.set(u, v, class);
        }
    };
    steps.iter().flatten().for_each(|&step| add(&mut classes, step));
    for (index, steps) in steps.iter().enumerate() {
        classes.kill(steps, vec![(index, -1)], cycles.len());
    }
    for &[u, v] in edges {
        add(&mut classes, [u, v]);
        let mut apexes: Vec<usize> = classes.of_edges[u].keys().copied().collect();
        apexes.retain(|apex| classes.of_edges[v].contains_key(apex));
        apexes.sort_unstable();
        for apex in apexes {
            classes.kill(&[[u, v], [v, apex], [apex, u]], Vec::new(), cycles.len());
        }
    }
    let values =
        |&[u, v]: &[usize; 2]| classes.of_edge(u, v).into_iter().filter(|term| term.0 < cycles.len()).collect();
    edges.iter().map(values).collect()
}

struct Classes {
    /// The class of the edge to each neighbour.
    of_edges: Vec<FxHashMap<usize, Class>>,
    /// For each generator that has been killed, the sum of earlier ones that it equals.
    equals: Vec<Option<Class>>,
}

impl Classes {
    fn set(&mut self, u: usize, v: usize, class: Class) {
        self.of_edges[v].insert(u, class.iter().map(|&(generator, times)| (generator, -times)).collect());
        self.of_edges[u].insert(v, class);
    }

    /// In the generators that are still alive.
    fn of_edge(&mut self, u: usize, v: usize) -> Class {
        let mut class = self.of_edges[u][&v].clone();
        if class.iter().any(|term| self.equals[term.0].is_some()) {
            class = self.reduced(class);
            self.set(u, v, class.clone());
        }
        class
    }

    fn reduced(&self, terms: Class) -> Class {
        let (mut waiting, mut class) = (BTreeMap::<usize, i64>::new(), Vec::new());
        terms.into_iter().for_each(|(generator, times)| *waiting.entry(generator).or_default() += times);
        while let Some((generator, times)) = waiting.pop_last() {
            match &self.equals[generator] {
                _ if times == 0 => {}
                Some(sum) => sum.iter().for_each(|term| *waiting.entry(term.0).or_default() += times * term.1),
                None => class.push((generator, times)),
            }
        }
        class
    }

    /// Makes a closed path and some more terms sum to 0, unless that takes one of the first `kept` generators.
    fn kill(&mut self, path: &[[usize; 2]], mut terms: Class, kept: usize) {
        path.iter().for_each(|&[u, v]| terms.extend(self.of_edge(u, v)));
        if let Some((&(latest, sign @ (1 | -1)), rest)) = self.reduced(terms).split_first()
            && latest >= kept
        {
            self.equals[latest] = Some(rest.iter().map(|&(generator, times)| (generator, -sign * times)).collect());
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn on_a_torus_they_count_the_turns_of_any_path() {
        const SIDE: usize = 7;
        let at = |x: usize, y: usize| x % SIDE * SIDE + y % SIDE;
        let cells = (0..SIDE).flat_map(|x| (0..SIDE).map(move |y| (x, y)));
        let edges: Vec<[usize; 2]> =
            cells.flat_map(|(x, y)| [(1, 0), (0, 1), (1, 1)].map(|(a, b)| [at(x, y), at(x + a, y + b)])).collect();
        let line =
            |start: usize, a: usize, b: usize| Vec::from_iter((0..SIDE).map(|t| at(start + a * t, 2 * start + b * t)));
        let values = dual_cocycles(SIDE * SIDE, &edges, &[line(0, 1, 0), line(0, 1, 1)]);
        let turns = |path: Vec<usize>| {
            let mut turns = [0; 2];
            for step in (0..SIDE).map(|t| [path[t], path[(t + 1) % SIDE]]) {
                let edge = edges.iter().position(|&edge| edge == step).unwrap();
                values[edge].iter().for_each(|&(cocycle, value)| turns[cocycle] += value);
            }
            turns
        };
        assert_eq!([line(2, 1, 0), line(3, 1, 1), line(1, 0, 1)].map(turns), [[1, 0], [0, 1], [-1, 1]]);
    }
}
