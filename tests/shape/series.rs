//! Delay embeddings.

use boxfilt_gpu::{Count, Frame};

use super::*;

fn of_series(values: impl Iterator<Item = f64>, dimension: impl Into<Count>, lag: Option<usize>) -> Shape {
    shape(
        &Frame::new().delay(dimension, lag).apply(Cloud::new(values.collect(), 1).unwrap(), &Resources::new()).unwrap(),
    )
}

fn wave(period: f64) -> impl Iterator<Item = f64> {
    (0..800).map(move |t| circle(t as f64 / period)[1] + 0.03 * normal(t, 0))
}

#[test]
fn a_series_has_a_loop_only_if_it_repeats() {
    assert_eq!(of_series(wave(12.0), 2, None).betti(), [1, 1]);
    // About one ring in a hundred has a chance gap that leaves its loop only possible.
    let found = [31.9, 47.3, 53.7, 60.1, 66.6, 78.2].map(|period| of_series(wave(period), 2, None).betti().to_vec());
    assert!(found.iter().filter(|betti| **betti != [1, 1]).count() <= 1, "{found:?}");
    // The same ring of points, gone round only once.
    assert_eq!(of_series(wave(640.0), 2, Some(160)).betti(), [1, 0]);
    assert_eq!(of_series((0..800).map(|t| normal(t, 0)), 2, None).betti(), [1, 0]);
}

#[test]
fn a_walk_has_no_feature() {
    for stream in 0..4 {
        let walk =
            |step: fn(f64) -> f64| (0..1_200).scan(0.0, move |sum, t| Some((*sum += step(normal(t, stream)), *sum).1));
        assert_eq!(of_series(walk(|step| step), 2, Some(80)).betti(), [1, 0], "{stream}");
        assert_eq!(of_series(walk(f64::signum), 2, None).betti(), [1, 0], "whole steps, {stream}");
    }
}

#[test]
fn a_chosen_window_shows_a_noisy_cycle_and_so_does_the_suggested_run() {
    let shape = of_series(wave(41.3).enumerate().map(|(t, x)| x + 0.6 * normal(t, 1)), Count::Auto, None);
    assert_eq!(shape.betti()[..2], [1, 1]);
    assert_eq!(shape.persistence().unwrap().runs()[0].diagram().reading(1).standing_out(), 1);
}

#[test]
fn the_rows_of_a_brief_pulse_have_a_phase() {
    let pulse = |t: usize| (-((t as f64 % 61.3 - 30.0) / 3.0).powi(2)).exp();
    let shape = of_series((0..3_000).map(|t| pulse(t) + 0.01 * normal(t, 0)), 2, Some(3));
    assert_eq!(shape.betti(), [1, 1]);
    let phases = shape.pieces_and_phases().unwrap().1.remove(0);
    let high: Vec<usize> = (0..phases.len()).filter(|&t| pulse(t) > 0.3).collect();
    assert!(10 * high.iter().filter(|&&t| phases[t].is_some()).count() > 9 * high.len());
}
