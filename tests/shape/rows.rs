//! Each row's piece and phases.

use super::*;

/// The mean resultant length of the difference between a phase and the angle of a stream, whichever way it runs.
fn agreement(phases: &[Option<f64>], stream: u64, is_counted: impl Fn(usize) -> bool) -> f64 {
    let resultant = |sign: f64| {
        let rows = || (0..phases.len()).filter(|&i| is_counted(i));
        let offsets = rows().filter_map(|i| Some(circle(phases[i]? + sign * uniform(i, stream))));
        let [x, y] = offsets.fold([0.0; 2], |sum, next| [sum[0] + next[0], sum[1] + next[1]]);
        x.hypot(y) / rows().count() as f64
    };
    resultant(1.0).max(resultant(-1.0))
}

#[test]
fn rows_get_their_piece_and_their_phase() {
    let place = |i: usize| match i % 10 {
        0 => [6.0 * uniform(i, 1) - 2.0, 4.0 * uniform(i, 2) - 2.0],
        1..=3 => [3.0, 0.0],
        _ => circle(uniform(i, 0)),
    };
    let shape = shape(&cloud(1_000, 0.05, place));
    assert_eq!((shape.betti(), first(&shape, 1).piece()), (&[2, 1][..], Some(0)));
    let (pieces, phases) = shape.pieces_and_phases().unwrap();
    let share = |kinds: std::ops::Range<usize>, piece| {
        (0..1_000).filter(|&i| kinds.contains(&(i % 10)) && pieces[i] == piece).count() as f64
            / (100 * kinds.len()) as f64
    };
    let shares = [share(4..10, Some(0)), share(1..4, Some(1)), share(0..1, None)];
    assert!(shares[0] > 0.97 && shares[1] > 0.97 && shares[2] > 0.6, "{shares:?}");
    assert!((0..1_000).all(|i| phases[0][i].is_some() == (pieces[i] == Some(0))));
    assert!(agreement(&phases[0], 0, |i| i % 10 > 3) > 0.96);
}

#[test]
fn the_two_phases_of_a_torus_follow_its_two_angles() {
    let shape = shape(&cloud(2_500, 0.015, torus));
    assert_eq!(shape.betti(), [1, 2, 1]);
    let phases = shape.pieces_and_phases().unwrap().1;
    for stream in [0, 1] {
        assert!(phases.iter().any(|phases| agreement(phases, stream, |_| true) > 0.95), "{stream}");
    }
}

#[test]
fn rows_beyond_the_sample_get_their_clusters_label_even_on_its_fringe() {
    let shape = search().max_dimension(0).run(&cloud(40_000, 1.0, |i| [14.0 * f64::from(i % 4 == 0), 0.0])).unwrap();
    let pieces = shape.pieces().unwrap();
    assert_eq!((0..40_000).filter(|&i| pieces[i] != Some(usize::from(i % 4 == 0))).count(), 0);
    assert!(is_near(shape.features()[1].share().unwrap(), 0.25, 0.05));
}
