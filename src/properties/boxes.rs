//! The boxes are the largest optima, whichever way they are found.

use proptest::prelude::*;

use super::brute::contains;
use super::check;
use super::problem::{Faces, Problem, boxes_at, histories, problems, varied, volumes};
use crate::base::decimal::Decimal;
use crate::base::resources::Context;
use crate::boxes::cover::{Extent, Lattice, Sites};
use crate::boxes::geometry::Price;
use crate::boxes::solver::lp::Program;
use crate::{Birth, Cover, Export, Resources, Solver};

fn at(history: &[(u32, Faces)], step: u32) -> &Faces {
    &history.iter().rfind(|(since, _)| *since <= step).unwrap().1
}

#[test]
fn every_box_is_the_largest_optimum_of_all_boxes() {
    check(150, prop_oneof![problems(1..=2, 7, 14), problems(3..=3, 3, 10)], |problem| {
        let run = problem.run(|options| options);
        let (histories, pivots) = (histories(&run), problem.pivots());
        assert_eq!(histories.len(), pivots.len());
        for step in 0..=run.boxes().unwrap().last_step() + 1 {
            for (history, pivot) in histories.iter().zip(&pivots) {
                assert_eq!(at(history, step), &problem.largest_optimum(pivot, step), "{pivot:?} at step {step}");
            }
        }
    });
}

#[test]
fn a_box_in_a_full_volume_is_the_largest_optimum_of_all_boxes() {
    let grown = std::cell::Cell::new(0);
    check(8, (volumes(6), any::<[prop::sample::Index; 3]>()), |(problem, chosen)| {
        let run = problem.run(|options| options.max_dimension(0));
        let (histories, pivots, last) = (histories(&run), problem.pivots(), run.boxes().unwrap().last_step());
        for (chosen, step) in chosen.iter().zip([last / 2, 3 * last / 4, last]) {
            let (history, pivot) = (chosen.get(&histories), chosen.get(&pivots));
            assert_eq!(at(history, step), &problem.largest_optimum(pivot, step), "{pivot:?} at step {step}");
            grown.update(|grown| grown + usize::from(at(history, step) != pivot));
        }
    });
    assert!(grown.get() > 8, "{grown:?}");
}

#[test]
fn direct_equals_the_lp_on_candidates_and_on_whole_neighbourhoods() {
    check(80, varied(1..=5, 7, 12), |problem| {
        let direct = histories(&problem.run(|options| options.solver(Solver::Direct).max_dimension(0)));
        for solver in [Solver::Lp, Solver::FullLp] {
            assert_eq!(histories(&problem.run(|options| options.solver(solver).max_dimension(0))), direct, "{solver}");
        }
    });
}

#[test]
fn direct_equals_the_lp_with_more_faces_than_a_word_has_bits() {
    check(6, problems(17..=20, 4, 8), |problem| {
        let of = |solver| histories(&problem.run(|options| options.solver(solver)));
        assert_eq!(of(Solver::Direct), of(Solver::Lp));
    });
}

#[test]
fn steps_are_independent_and_boxes_grow_with_them() {
    check(150, varied(1..=6, 14, 60), |problem| {
        let run = problem.run(|options| options.max_dimension(0));
        let (histories, last) = (histories(&run), run.boxes().unwrap().last_step());
        for pair in histories.iter().flat_map(|history| history.windows(2)) {
            assert!(pair[0].0 < pair[1].0 && pair[0].1 != pair[1].1 && contains(&pair[1].1, &pair[0].1));
        }
        for step in [1, 2, last / 3, last / 2, last] {
            let warm: Vec<Faces> = histories.iter().map(|history| at(history, step).clone()).collect();
            assert_eq!(boxes_at(&run, step), warm, "step {step}");
        }
    });
}

#[test]
fn boxes_grow_with_alpha_up_to_the_bounding_box() {
    check(60, (varied(1..=4, 12, 40), 1..12u32), |(problem, step)| {
        let n = problem.dimension() as i64;
        let boxes = |share| {
            boxes_at(&Problem { share, is_mass: false, ..problem.clone() }.run(|options| options.steps(step)), step)
        };
        let sweep = [(0, 1), (1, 10), (1, 5), (1, 3), (1, 2), (n, n + 1), (1, 1)].map(boxes);
        assert_eq!(sweep[0], problem.pivots());
        assert!(sweep.windows(2).all(|pair| pair[1].iter().zip(&pair[0]).all(|(outer, inner)| contains(outer, inner))));
        for (number, pivot) in problem.pivots().iter().enumerate() {
            let sites = problem.neighbourhood(pivot, step);
            let hull: Faces = (0..pivot.len()).map(|f| sites.iter().map(|site| site[f]).max().unwrap()).collect();
            assert_eq!((&sweep[5][number], &sweep[6][number]), (&hull, &hull));
        }
    });
}

#[test]
fn k_optimal_boxes_are_optimal_nested_and_within_the_largest() {
    let smaller = std::cell::Cell::new(0);
    // Long steps bring many sites at once, and γ = 1, 2/3 or 1/3 makes moves of several faces tie.
    let tied = (problems(1..=3, 9, 14), proptest::sample::select(vec![(1, 2), (3, 5), (3, 4)]))
        .prop_map(|(problem, share)| Problem { share, is_mass: false, halves: 12, ..problem });
    check(120, (prop_oneof![varied(1..=3, 9, 14), tied], 0..3u32), |(problem, rounds)| {
        let run = problem.run(|options| options.max_dimension(0));
        let found = histories(&problem.run(|options| options.k_optimal(rounds).max_dimension(0)));
        for ((found, largest), pivot) in found.iter().zip(histories(&run)).zip(problem.pivots()) {
            assert!(found.windows(2).all(|pair| contains(&pair[1].1, &pair[0].1)));
            for step in 1..=run.boxes().unwrap().last_step().min(40) {
                let (found, largest, sites) =
                    (at(found, step), at(&largest, step), problem.neighbourhood(&pivot, step));
                assert!(contains(largest, found));
                assert_eq!(problem.cost(found, &sites), problem.cost(largest, &sites));
                smaller.set(smaller.get() + usize::from(found != largest));
            }
        }
    });
    assert!(smaller.get() > 0, "stopping the search early never mattered");
}

#[test]
fn k_optimal_boxes_do_not_stop_at_a_tie_that_only_the_candidates_have() {
    // At γ = 1 the farthest point alone ties with staying at 0. With both, a face must reach 5.
    let points = vec![vec![0], vec![5], vec![6]];
    let problem =
        Problem { points, cover: Cover::Point, share: (1, 2), is_mass: false, halves: 20, birth: Birth::Pivot };
    assert!(boxes_at(&problem.run(|options| options.k_optimal(0)), 1)[0][1] >= 5);
}

#[test]
fn the_three_roundings_of_a_fractional_optimum_are_optimal() {
    let fractional = std::cell::Cell::new(0);
    let tied = proptest::sample::select(vec![(1, 5), (1, 4), (1, 3), (2, 5), (1, 2)]);
    check(200, (problems(1..=4, 9, 14), tied), |(problem, share)| {
        let problem = Problem { share, is_mass: false, ..problem.with_cover(Cover::Pixel) };
        let cloud = problem.cloud();
        let lattice = Lattice::pixels(&Extent::of(&cloud).unwrap(), Decimal::power_of_ten(0)).unwrap();
        let sites = Sites::new(&cloud, lattice, &Context::default()).unwrap();
        let alpha = format!("{}/{}", problem.share.0, problem.share.1).parse().unwrap();
        let (price, list) =
            (Price::from_alpha(&alpha, cloud.len(), sites.faces()), Vec::from_iter(0..sites.len() as u32));
        let program = Program { sites: &sites, list: &list, price, unreduced: true };

        // Optima are convex, so all between the simplex method's own and the largest are optima too.
        let pivot = &problem.pivots()[0];
        let (everything, largest) = (problem.neighbourhood(pivot, 100), &boxes_at(&problem.run(|o| o), 100)[0]);
        let vertex = program.solve(sites.get(0), 0).unwrap();
        for part in [0.0, 0.25, 0.5, 0.625] {
            let between = |f: usize| (1.0 - part) * (pivot[f] as f64 + vertex[f]) + part * largest[f] as f64;
            let optimum: Vec<f64> = (0..pivot.len()).map(|f| (between(f) * 1024.0).round() / 1024.0).collect();
            fractional.set(fractional.get() + usize::from(optimum.iter().any(|x| x.fract() != 0.0)));
            for round in [f64::floor, f64::ceil, |x: f64| (x + 0.5).floor()] {
                let rounded: Faces = optimum.iter().map(|&x| round(x) as i64).collect();
                assert_eq!(problem.cost(&rounded, &everything), problem.cost(largest, &everything));
            }
        }
    });
    assert!(fractional.get() > 20);
}

#[test]
fn row_order_and_thread_count_change_nothing() {
    let shuffled = varied(1..=4, 20, 150).prop_flat_map(|p| (Just(p.points.clone()).prop_shuffle(), Just(p)));
    check(30, shuffled, |(points, problem)| {
        let bytes = |problem: &Problem, threads| {
            let builder = problem.builder().max_dimension(1).resources(Resources::new().threads(threads));
            let (result, mut bytes) = (builder.run(&problem.cloud()).unwrap(), Vec::new());
            result.write(Export::Json, &mut bytes).unwrap();
            let mut document: serde_json::Value = serde_json::from_slice(&bytes).unwrap();
            // Far rows are listed by their numbers, which follow the order.
            let far = document["parameters"]["far_rows"].take();
            let point = |row: &serde_json::Value| problem.points[row.as_u64().unwrap() as usize].clone();
            let mut far: Vec<_> = far.as_array().into_iter().flatten().map(point).collect();
            far.sort();
            bytes.clear();
            result.write_boxes(&mut bytes).unwrap();
            (document, far, String::from_utf8(bytes).unwrap())
        };
        assert!(bytes(&problem, 1) == bytes(&Problem { points, ..problem.clone() }, 5));
    });
}
