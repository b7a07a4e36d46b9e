//! The diagram is that of the whole nerve, whichever complex it comes from and however early the run stops.

use std::cell::Cell;

use holos_tda::{RipsParams, SparseDistanceMatrix, rips_persistence_sparse};
use proptest::prelude::*;

use super::brute::{Bar, Nerve, bars_of};
use super::check;
use super::problem::{Problem, histories, problems, rings, varied, volumes};
use crate::{Baseline, Birth, Complex, Cover, Run};

/// Counts the cases with a bar in each dimension, so that a test cannot pass on empty diagrams.
#[derive(Default)]
struct Seen([Cell<usize>; 3]);

impl Seen {
    fn count(&self, bars: &[Vec<Bar>]) {
        self.0.iter().zip(bars).for_each(|(seen, bars)| seen.set(seen.get() + usize::from(!bars.is_empty())));
    }

    fn assert_every_dimension(&self) {
        assert!(self.0.iter().all(|seen| seen.get() > 0), "{:?}", self.0);
    }
}

fn stops() -> impl Strategy<Value = u32> {
    prop_oneof![2 => Just(1 << 30), 1 => 0..12u32]
}

#[test]
fn the_diagram_is_that_of_the_whole_boundary_matrix() {
    check(250, (prop_oneof![4 => varied(1..=4, 8, 13), 1 => rings(14)], stops()), |(problem, last)| {
        let nerve = Nerve::new(&histories(&problem.run(|options| options)), problem.birth);
        let run = problem.run(|options| options.steps(last));
        assert_eq!(bars_of(&run), nerve.diagram(2, last));
        if run.is_complete() {
            assert_eq!(bars_of(&run), nerve.diagram(2, u32::MAX));
        }
    });
}

#[test]
fn the_nerve_has_every_pair_of_boxes_that_meet() {
    check(60, (varied(1..=5, 15, 150), stops()), |(problem, last)| {
        let run = problem.run(|options| options.max_dimension(0));
        let (Nerve(steps), nerve) =
            (Nerve::new(&histories(&run), problem.birth), run.boxes().unwrap().nerve(last).unwrap());
        let step = |u: usize, v: usize| steps[u][v].filter(|&step| step <= last);
        let pairs = (0..steps.len()).flat_map(|v| (0..v).map(move |u| (u, v)));
        assert_eq!(nerve.edges(), pairs.filter_map(|(u, v)| Some((u, v, step(u, v)?))).collect::<Vec<_>>());
        assert_eq!(nerve.births(), (0..steps.len()).map(|v| step(v, v)).collect::<Vec<_>>());
    });
}

#[test]
fn flag_equals_cubical() {
    let seen = Seen::default();
    let clouds = prop_oneof![varied(1..=3, 12, 60), problems(2..=2, 40, 500), problems(3..=3, 12, 400), volumes(6)];
    check(150, (clouds, stops()), |(problem, last)| {
        let problem = problem.with_cover(Cover::Pixel);
        let [flag, cubical] = [Complex::Flag, Complex::Cubical]
            .map(|complex| problem.run(|options| options.complex(complex).steps(last)));
        assert_eq!((bars_of(&flag), flag.is_complete()), (bars_of(&cubical), cubical.is_complete()));
        seen.count(&bars_of(&flag));
        // Without dimension 2, the loops come from every edge and not from a collapse.
        let loops = problem.run(|options| options.complex(Complex::Flag).steps(last).max_dimension(1));
        assert_eq!(bars_of(&loops), bars_of(&cubical)[..2]);
    });
    seen.assert_every_dimension();
}

#[test]
fn flag_equals_cubical_for_k_optimal_boxes() {
    check(25, (problems(2..=3, 9, 25), 0..2u32), |(problem, rounds)| {
        let problem = problem.with_cover(Cover::Pixel);
        let of = |complex| bars_of(&problem.run(|options| options.complex(complex).k_optimal(rounds)));
        assert_eq!(of(Complex::Flag), of(Complex::Cubical));
    });
}

/// The bars that another library finds in a flag complex whose vertices are all born at 0.
fn holos(vertices: usize, edges: &[(usize, usize, f64)]) -> Vec<(usize, f64, f64)> {
    let matrix = SparseDistanceMatrix::from_triplets(vertices, edges).unwrap();
    let diagram = rips_persistence_sparse(&matrix, &RipsParams::new(2)).unwrap();
    sorted(diagram.bars.iter().filter(|bar| bar.birth < bar.death).map(|bar| (bar.dim, bar.birth, bar.death)))
}

fn ours(run: &Run) -> Vec<(usize, f64, f64)> {
    sorted((0..=2).flat_map(|k| run.diagram().bars(k).iter().map(move |bar| (k, bar.birth(), bar.death()))))
}

fn sorted(bars: impl Iterator<Item = (usize, f64, f64)>) -> Vec<(usize, f64, f64)> {
    let mut bars: Vec<_> = bars.collect();
    bars.sort_by(|a, b| a.partial_cmp(b).unwrap());
    bars
}

#[test]
fn larger_nerves_have_the_bars_that_another_library_finds() {
    let seen = Seen::default();
    check(60, varied(2..=5, 14, 90), |problem| {
        let run = Problem { birth: Birth::Pivot, ..problem }.run(|options| options.complex(Complex::Flag));
        let boxes = run.boxes().unwrap();
        let edges: Vec<_> =
            boxes.nerve(u32::MAX).unwrap().edges().iter().map(|&(u, v, j)| (u, v, boxes.value(j))).collect();
        assert_eq!(ours(&run), holos(boxes.pivots(), &edges));
        seen.count(&bars_of(&run));
    });
    seen.assert_every_dimension();
}

fn length(a: &[i64], b: &[i64]) -> f64 {
    (a.iter().zip(b).map(|(a, b)| (a - b).pow(2)).sum::<i64>() as f64).sqrt()
}

#[test]
fn rips_has_the_bars_that_another_library_finds() {
    check(40, problems(1..=4, 12, 40), |problem| {
        let points = &problem.points;
        let pairs = (0..points.len()).flat_map(|v| (0..v).map(move |u| (u, v, length(&points[u], &points[v]))));
        let result = Baseline::rips().max_dimension(2).run(&problem.cloud()).unwrap();
        assert_eq!(ours(&result.runs()[0]), holos(points.len(), &pairs.collect::<Vec<_>>()));
    });
}

#[test]
fn dtm_follows_its_definition() {
    check(60, (problems(2..=3, 12, 9), 1..=10usize), |(problem, tenths)| {
        let points = &problem.points[..problem.points.len().min(14)];
        let k = (points.len() * tenths / 10).max(1);
        let f = |x: &[i64]| {
            let mut squares: Vec<f64> = points.iter().map(|y| length(x, y).powi(2).round()).collect();
            squares.sort_by(f64::total_cmp);
            (squares[..k].iter().sum::<f64>() / k as f64).sqrt()
        };
        // Millionths stand as steps.
        let whole = |value: f64| (value * 1e6).round() as u32;
        let value = |x: &[i64], y: &[i64]| Some(whole((length(x, y) + f(x) + f(y)).max(2.0 * f(x).max(f(y)))));
        let nerve = Nerve(points.iter().map(|x| points.iter().map(|y| value(x, y)).collect()).collect());

        let cloud = Problem { points: points.to_vec(), ..problem.clone() }.cloud();
        let result = Baseline::dtm([format!("{tenths}/10").parse().unwrap()]).run(&cloud).unwrap();
        for (dimension, expected) in nerve.diagram(1, u32::MAX).iter().enumerate() {
            let bars = result.runs()[0].diagram().bars(dimension).iter();
            let bars = bars.map(|bar| (whole(bar.birth()), bar.death().is_finite().then(|| whole(bar.death()))));
            let mut bars: Vec<Bar> = bars.filter(|&(birth, death)| death != Some(birth)).collect();
            bars.sort();
            assert_eq!(&bars, expected);
        }
    });
}
