//! A test for each rule of the method, on a kind of cloud that is read wrongly without it.

use std::f64::consts::TAU;

use super::reading::{Method, Reading};
use super::verdict::Witness;
use crate::base::random::Random;
use crate::base::resources::Context;
use crate::boxes::growth::Settings;
use crate::data::cloud::Cloud;

type Draw<'a, const N: usize> = &'a dyn Fn(usize, &mut Random) -> [f64; N];

fn cloud<const N: usize>(count: usize, jitter: f64, seed: u64, draw: Draw<N>) -> Cloud {
    let mut random = Random::new(seed);
    let point = |index| draw(index, &mut random).map(|x| x + jitter * random.normals()[0]);
    Cloud::new((0..count).flat_map(point).collect(), N).unwrap()
}

fn read(cloud: &Cloud) -> Reading {
    let (settings, context, max_dimension) = (&Settings::new(), &Context::default(), cloud.dimension().min(3) - 1);
    Method { settles_holes: true, witnesses: &Witness::ALL, max_dimension, settings, seed: 0, context }
        .read(cloud)
        .unwrap()
}

fn betti(reading: &Reading) -> [usize; 3] {
    let holes = |dimension| reading.holes.iter().filter(|hole| hole.dimension == dimension && hole.is_clear()).count();
    [reading.partition.scores.len(), holes(1), holes(2)]
}

/// At least five of six draws must have these pieces, loops and voids.
#[track_caller]
fn has<const N: usize>(expected: [usize; 3], count: usize, jitter: f64, draw: Draw<N>) {
    let found = Vec::from_iter((0..6).map(|seed| betti(&read(&cloud(count, jitter, seed, draw)))));
    assert!(found.iter().filter(|&&own| own != expected).count() <= 1, "{found:?}");
}

fn arc(random: &mut Random, turns: f64) -> [f64; 2] {
    let (sin, cos) = (TAU * random.uniform(0.0, turns)).sin_cos();
    [cos, sin]
}

fn square(random: &mut Random) -> [f64; 2] {
    [(); 2].map(|()| random.uniform(-1.0, 1.0))
}

fn moved([x, y]: [f64; 2], times: f64, by: f64) -> [f64; 2] {
    [times * x + by, times * y]
}

#[test]
fn a_tight_bunch_of_repeats_is_one_point() {
    let place = |index: usize| TAU * (index % 80) as f64 / 80.0;
    has([1, 1, 0], 960, 1e-4, &|index, _| [place(index).cos(), place(index).sin()]);
}

#[test]
fn a_pile_of_equal_rows_is_a_piece() {
    has([2, 0, 0], 400, 0.0, &|index, _| [(index % 2) as f64, 3.0]);
}

#[test]
fn the_values_of_a_rounded_column_are_no_pieces() {
    has([1, 0, 0], 1_500, 0.0, &|_, random| [(2.0 * random.normals()[0]).round(), 2.0 * random.normals()[0]]);
}

#[test]
fn nor_are_the_sums_of_a_survey() {
    has([1, 0, 0], 700, 0.0, &|_, random| {
        let level = 3.0 + 0.7 * random.normals()[0];
        [(); 10].map(|()| (level + 0.8 * random.normals()[0]).round().clamp(1.0, 5.0))
    });
}

#[test]
fn a_shallow_dip_parts_two_pieces_if_enough_points_attest_it() {
    let pair: Draw<2> = &|index, random| moved(random.normals(), 1.0, 3.8 * (index % 2) as f64);
    has([2, 0, 0], 1_500, 0.0, pair);
    has([1, 0, 0], 40, 0.0, pair);
}

#[test]
fn each_piece_is_seen_at_its_own_scale() {
    has([2, 0, 0], 400, 0.0, &|index, random| moved(random.normals(), [0.1, 2.0][index % 2], [0.0, 10.0][index % 2]));
}

#[test]
fn a_long_valley_counts_as_often_as_it_has_windows() {
    has([2, 2, 0], 260, 0.01, &|index, random| moved(arc(random, 1.0), [1.0, 0.6][index % 2], 0.0));
}

#[test]
fn a_narrow_cut_parts_two_even_pieces() {
    has([2, 0, 0], 1_600, 0.0, &|index, random| moved(square(random), 1.0, 2.2 * (index % 2) as f64));
}

#[test]
fn neither_chance_nor_a_bend_cuts_a_curve() {
    let zigzag = |along: f64| [along / 2.0, (along % 2.0 - 1.0).abs()];
    has([1, 0, 0], 1_500, 0.03, &|_, random| zigzag(random.uniform(0.0, 4.0)));
}

#[test]
fn a_bridge_joins_two_clusters() {
    has([1, 0, 0], 1_200, 0.03, &|index, random| match index % 6 {
        0 => [random.uniform(0.0, 3.0); 2],
        _ => random.normals().map(|x| 0.2 * x + 3.0 * (index / 6 % 2) as f64),
    });
}

#[test]
fn the_tails_of_clusters_that_lie_side_by_side_are_no_bridge() {
    has([3, 0, 0], 4_500, 0.04, &|index, random| [random.normals()[0], 0.4 * (index % 3) as f64]);
}

#[test]
fn the_finely_sampled_parts_of_a_surface_are_no_pieces() {
    has([1, 0, 0], 1_800, 0.0, &|index, random| {
        let [x, y] = moved(square(random), [1.0, 0.2, 0.2][index % 3], [0.0, -0.6, 0.6][index % 3]);
        [x, y, x * x - y * y]
    });
}

#[test]
fn outliers_are_background_but_a_sparse_cluster_is_not() {
    let labelled = |offset: f64| {
        let draw: Draw<2> = &|index, random| if index % 4 == 0 { moved(square(random), 1.0, offset) } else { [0.0; 2] };
        let reading = read(&cloud(1_000, 0.05, 1, draw));
        reading.partition.pieces.iter().flatten().count()
    };
    assert!((730..800).contains(&labelled(0.0)) && labelled(4.0) > 980);
}

#[test]
fn an_unconfirmed_cluster_gets_no_label_and_a_fringe_gets_its_own() {
    let cloud = cloud(506, 0.0, 2, &|index, random| moved(random.normals(), 1.0, if index < 6 { 40.0 } else { 0.0 }));
    let pieces = read(&cloud).pieces_at(&Vec::from_iter(0..506), &Context::default()).unwrap();
    assert!(pieces[..6].iter().all(Option::is_none) && pieces[6..].iter().all(|&piece| piece == Some(0)));
}

#[test]
fn a_ring_that_is_dense_in_arcs_is_one_piece() {
    has([1, 1, 0], 1_500, 0.12, &|index, random| match index % 3 {
        0 => arc(random, 1.0),
        side => moved(arc(random, 0.15), [1.0, -1.0][side - 1], 0.0),
    });
}

#[test]
fn a_ring_of_clusters_is_not() {
    let centre = |index: usize| (TAU * (index % 6) as f64 / 6.0).sin_cos().into();
    has([6, 0, 0], 1_200, 0.14, &|index, _| centre(index));
}

#[test]
fn no_window_closes_a_gap() {
    has([1, 0, 0], 1_000, 0.04, &|index, random| if index % 8 == 0 { square(random) } else { arc(random, 0.9) });
    has([2, 0, 0], 1_000, 0.07, &|index, random| {
        let [x, y] = arc(random, 0.5);
        [[x, y], [1.0 - x, 0.5 - y]][index % 2]
    });
}

#[test]
fn a_chain_of_outliers_cuts_no_hole_in_two() {
    has([1, 1, 0], 240, 0.01, &|index, random| if index % 3 == 0 { square(random) } else { arc(random, 1.0) });
}

#[test]
fn nor_do_the_outliers_round_an_evenly_sampled_ring_make_one() {
    has([1, 1, 0], 2_200, 0.0, &|index, random| match index {
        ..1_440 => <[f64; 2]>::from((TAU * (index / 6) as f64 / 240.0).sin_cos()).map(|x| x * (37 + index % 6) as f64),
        _ => square(random).map(|x| 64.0 * x),
    });
}

#[test]
fn a_cage_and_a_cup_have_no_void() {
    has([1, 0, 0], 1_000, 0.02, &|_, random| std::iter::repeat_with(|| random.sphere()).find(|x| x[2] < 0.7).unwrap());
    let cage = cloud(1_500, 0.01, 0, &|index, random| {
        let [x, y] = arc(random, 1.0);
        [[x, y, 0.0], [y, 0.0, x], [0.0, x, y]][index % 3]
    });
    let [pieces, loops, voids] = betti(&read(&cage));
    assert!((pieces, voids) == (1, 0) && loops > 0);
}

#[test]
fn a_neck_parts_no_void() {
    let peanut = cloud(4_000, 0.0, 0, &|_, random| {
        let radius = |x: f64| (1.0 - x * x).sqrt() * (0.15 + 1.2 * x * x);
        let even = |&[x, up]: &[f64; 2]| up.abs() < radius(x) * (1.0 + 10.0 * x.powi(8)) / 2.0;
        let ([x, _], [y, z]) = (std::iter::repeat_with(|| square(random)).find(even).unwrap(), random.circle());
        [1.6 * x, radius(x) * y, radius(x) * z]
    });
    assert_eq!(betti(&read(&peanut))[2], 1);
}

#[test]
fn a_thin_ring_shows_in_another_frame() {
    has([1, 1, 0], 400, 0.0, &|_, random| {
        let ([x, y], [a, b]) = (arc(random, 1.0), random.normals());
        let (long, thin) = (x + 0.05 * a, 0.01 * (y + 0.05 * b));
        [long + thin, long - thin]
    });
}

#[test]
fn the_sample_grows_for_a_small_piece() {
    let draw: Draw<2> = &|index, random| if index < 120 { moved(arc(random, 1.0), 0.3, 7.0) } else { random.normals() };
    assert_eq!(betti(&read(&cloud(48_000, 0.005, 0, draw))), [2, 1, 0]);
}

#[test]
fn the_sample_grows_for_gaps_that_it_cannot_show() {
    let cell = |index: usize| [index % 40, index / 40 % 40].map(|at| at as f64);
    assert_eq!(betti(&read(&cloud(48_000, 0.04, 0, &|index, _| cell(index)))), [1_600, 0, 0]);
}
