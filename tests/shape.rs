//! Shapes that are known by construction. benches/shape_accuracy.py scores many more kinds.

use std::f64::consts::TAU;

use boxfilt_gpu::{Backend, Cloud, Example, Export, Frame, Reader, Resources, Shape, ShapeSearch, Verdict, Witness};

/// Independent values in [0, 1): the same for the same index and stream.
fn uniform(index: usize, stream: u64) -> f64 {
    let mix = |z: u64| (z ^ z >> 31).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    (mix(mix(mix(mix(stream + 1) ^ index as u64))) >> 11) as f64 / (1u64 << 53) as f64
}

fn normal(index: usize, stream: u64) -> f64 {
    (-2.0 * (1.0 - uniform(index, stream)).ln()).sqrt() * (TAU * uniform(index, stream + 1_000)).cos()
}

fn cloud<const N: usize>(count: usize, jitter: f64, point: impl Fn(usize) -> [f64; N]) -> Cloud {
    let moved = |i: usize| point(i).into_iter().zip(100..).map(move |(x, axis)| x + jitter * normal(i, axis));
    Cloud::new((0..count).flat_map(moved).collect(), N).unwrap()
}

fn circle(turns: f64) -> [f64; 2] {
    [(TAU * turns).cos(), (TAU * turns).sin()]
}

fn ring(count: usize) -> Cloud {
    Example::Ring.generate(Some(count), None, 0).unwrap()
}

fn search() -> ShapeSearch {
    ShapeSearch::new().resources(Resources::new().backend(Backend::Cpu))
}

fn shape(cloud: &Cloud) -> Shape {
    search().run(cloud).unwrap()
}

fn first_trace(shape: &Shape) -> &[Vec<f64>] {
    shape.features().iter().find(|feature| feature.dimension() == 1).unwrap().trace()
}

#[test]
fn each_witness_finds_the_ring_and_traces_it_through_its_points() {
    for witness in [Witness::Boxes, Witness::Counts, Witness::Dtm] {
        let shape = search().witnesses([witness]).run(&ring(1_500)).unwrap();
        assert_eq!(shape.betti(), [1, 1], "{witness}");
        assert!(shape.features().iter().all(|feature| feature.witness() == witness));
        let trace = first_trace(&shape);
        assert_eq!(trace.first(), trace.last());
        assert!(trace.iter().all(|point| (point[0].hypot(point[1]) - 100.0).abs() < 5.0), "{witness}");
    }
}

#[test]
fn surfaces_have_their_voids() {
    let sphere = shape(&Example::Sphere.generate(Some(500), None, 0).unwrap());
    assert_eq!(sphere.betti(), [1, 0, 1]);
    let void = sphere.features().iter().find(|feature| feature.dimension() == 2).unwrap();
    assert!(void.location().iter().all(|x| x.abs() < 10.0) && (void.radius() - 50.0).abs() < 5.0, "{void:?}");
    assert_eq!(shape(&Example::Torus.generate(Some(2_500), None, 0).unwrap()).betti(), [1, 2, 1]);
}

#[test]
fn smoothing_closes_no_true_gap() {
    assert_eq!(shape(&cloud(600, 0.04, |i| circle(0.88 * uniform(i, 0)))).betti(), [1, 0]);
    let moons = cloud(600, 0.05, |i| {
        let [x, y] = circle(0.5 * uniform(i, 0));
        if i % 2 == 0 { [x, y] } else { [1.0 - x, 0.5 - y] }
    });
    assert_eq!(shape(&moons).betti(), [2, 0]);
    let wire_cube = cloud(1_200, 0.02, |i| {
        let mut point = [uniform(i, 0), (i % 2) as f64, (i / 2 % 2) as f64];
        point.rotate_left(i / 4 % 3);
        point
    });
    assert_eq!(shape(&wire_cube).betti(), [1, 5, 0]);
}

#[test]
fn a_background_closes_no_gap() {
    // The letter H, and a comb of six teeth, each among points spread over a little more than its box.
    let littered = |count: usize, stream: u64, stroke: fn(usize, f64) -> [f64; 2]| {
        let place = |i: usize| match i % 4 {
            0 => [1.2 * uniform(i, stream + 1) - 0.1, 2.4 * uniform(i, stream + 2) - 0.2],
            _ => stroke(i / 4, uniform(i, stream)),
        };
        shape(&cloud(count, 0.015, place)).betti()[1]
    };
    for stream in [10, 30] {
        let letter = |k: usize, t: f64| if k % 5 == 4 { [t, 1.0] } else { [(k % 5 / 2) as f64, 2.0 * t] };
        let comb = |k: usize, t: f64| if k % 8 < 6 { [t, 0.4 * (k % 8) as f64] } else { [0.0, 2.0 * t] };
        assert_eq!([littered(6_000, stream, letter), littered(6_000, stream, comb)], [0, 0], "{stream}");
    }
}

#[test]
fn a_chain_of_the_background_cuts_no_hole_in_two() {
    let loops = |seed| shape(&Example::Ring.generate(Some(2_000), None, seed).unwrap()).betti()[1];
    assert_eq!([13, 49].map(loops), [1; 2]);
    assert_eq!(shape(&Example::ConcentricCircles.generate(Some(2_000), None, 5).unwrap()).betti(), [2, 2]);
}

#[test]
fn outliers_cut_no_tube_in_two() {
    let torus = cloud(5_000, 0.01, |i| {
        let ([x, y], [out, z]) = (circle(uniform(i, 50)), circle(uniform(i, 51)));
        match i % 10 {
            0 => [52, 53, 54].map(|stream| 2.0 * uniform(i, stream) - 1.0),
            _ => [(0.65 + 0.3 * out) * x, (0.65 + 0.3 * out) * y, 0.3 * z],
        }
    });
    assert_eq!(shape(&torus).betti(), [1, 2, 1]);
}

#[test]
fn outliers_in_four_dimensions_fill_no_hole() {
    let torus = cloud(5_000, 0.04, |i| {
        let ([a, b], [c, d]) = (circle(uniform(i, 0)), circle(uniform(i, 1)));
        if i % 10 == 0 { [2, 3, 4, 5].map(|axis| 2.0 * uniform(i, axis) - 1.0) } else { [a, b, 0.8 * c, 0.8 * d] }
    });
    assert_eq!(shape(&torus).betti(), [1, 2, 1]);
}

#[test]
fn a_cage_has_no_void() {
    let great_circles = cloud(9_000, 0.01, |i| {
        let [x, y] = circle(uniform(i, 2));
        [[x, y, 0.0], [y, 0.0, x], [0.0, x, y]][i % 3]
    });
    let betti = search().witnesses([Witness::Boxes]).run(&great_circles).unwrap().betti().to_vec();
    assert!(betti[1] > 0 && betti[2] == 0, "{betti:?}");
}

#[test]
fn close_circles_are_two_pieces_with_a_loop_each() {
    for stream in 0..3 {
        let circles = cloud(1_000, 0.015, |i| circle(uniform(i, stream)).map(|x| x * [1.0, 0.8][i % 2]));
        assert_eq!(shape(&circles).betti(), [2, 2], "{stream}");
    }
}

#[test]
fn an_image_with_a_bright_background_is_doubted() {
    let ring = |i: usize| (((i % 48) as f64 - 24.0).hypot((i / 48) as f64 - 24.0) - 15.0).abs() < 2.0;
    let values: Vec<f64> = (0..48 * 48).map(|i| if ring(i) { 600.0 } else { 400.0 }).collect();
    let read = |reader: Reader| shape(&reader.image(true).read_array(&[48, 48], &[], values.clone()).unwrap());
    let plain = read(Reader::new());
    assert!(
        plain.cannot_tell()[0].contains("background") && plain.messages()[0].to_string().contains("400"),
        "{:?}",
        plain.messages()
    );
    let mended = read(Reader::new().background(400.0));
    assert_eq!((mended.betti(), mended.cannot_tell().len()), (&[1, 1][..], 0));
}

#[test]
fn units_position_order_and_far_rows_change_no_count() {
    let original = ring(600);
    let moved = |i: usize| {
        let (point, [cos, sin]) = (original.point(599 - i), circle(0.1));
        [1e-9 * (cos * point[0] - sin * point[1]) + 1e-3, 1e-9 * (sin * point[0] + cos * point[1])]
    };
    assert_eq!(shape(&cloud(600, 0.0, moved)).betti(), [1, 1]);
    let stretched = |i: usize| [original.point(i)[0], 1e3 * original.point(i)[1]];
    assert_eq!(shape(&cloud(600, 0.0, stretched)).betti(), [1, 1]);

    let stray = shape(&Cloud::new([original.coordinates(), &[-9999.0, 1e200]].concat(), 2).unwrap());
    assert_eq!((stray.betti(), stray.pieces().unwrap()[600]), (&[1, 1][..], None));
    assert!(stray.messages()[0].to_string().starts_with("1 point lies alone"));
}

#[test]
fn whole_weights_give_what_repeated_rows_in_any_order_give() {
    let (points, weight) = (ring(500), |i: usize| 1 + i % 3);
    let repeated = (0..500).rev().flat_map(|i| points.point(i).repeat(weight(i))).collect();
    let repeated = shape(&Cloud::new(repeated, 2).unwrap());
    let weights: Vec<f64> = (0..500).map(|i| weight(i) as f64).collect();
    assert_eq!(repeated.betti(), [1, 1]);
    assert_eq!(shape(&points.with_weights(&weights).unwrap()).features(), repeated.features());
}

#[test]
fn repeats_of_a_point_are_no_piece() {
    // The same 80 places, but for rounding; and then with a little noise.
    assert_eq!(shape(&cloud(800, 0.0, |i| circle(i as f64 / 80.0))).betti(), [1, 1]);
    let bunched = shape(&cloud(800, 1e-4, |i| circle(i as f64 / 80.0)));
    assert_eq!(bunched.betti(), [1, 1]);
    assert!(bunched.messages()[0].to_string().contains("80 tight bunches"), "{:?}", bunched.messages());
    assert_eq!(shape(&cloud(600, 0.0, |i| [(i % 6) as f64, (i / 6) as f64])).betti(), [1, 0]);
}

#[test]
fn an_image_and_a_distance_matrix_have_shapes() {
    let brightness = |i: usize| {
        let radius = ((i % 48) as f64 - 24.0).hypot((i / 48) as f64 - 24.0);
        (20.0 * uniform(i, 0) + if (radius - 15.0).abs() < 2.0 { 200.0 } else { 0.0 }).round()
    };
    let image =
        shape(&Reader::new().image(true).read_array(&[48, 48], &[], (0..48 * 48).map(brightness).collect()).unwrap());
    assert_eq!(image.betti(), [1, 1]);
    assert!(first_trace(&image).iter().all(|point| ((point[0] - 24.5).hypot(point[1] - 24.5) - 15.0).abs() < 2.5));

    let along_circle = |at: usize| ((uniform(at / 150, 0) - uniform(at % 150, 0)).abs() - 0.5).abs().mul_add(-1.0, 0.5);
    let matrix = Cloud::new((0..150 * 150).map(along_circle).collect(), 150).unwrap();
    assert_eq!(shape(&Frame::new().distances(true).apply(matrix, &Resources::new()).unwrap()).betti()[..2], [1, 1]);
}

#[test]
fn a_series_has_a_loop_only_if_it_repeats() {
    let betti = |values: Vec<f64>, lag: Option<usize>| {
        let delayed = Frame::new().delay(2, lag).apply(Cloud::new(values, 1).unwrap(), &Resources::new());
        shape(&delayed.unwrap()).betti().to_vec()
    };
    let wave = |period: f64| (0..800).map(|t| circle(t as f64 / period)[1] + 0.03 * normal(t, 0)).collect();
    assert_eq!(betti(wave(12.0), None), [1, 1]);
    assert_eq!(betti(wave(53.7), None), [1, 1]);
    // The same ring of points, gone round only once.
    assert_eq!(betti(wave(640.0), Some(160)), [1, 0]);
    assert_eq!(betti((0..800).map(|t| normal(t, 0)).collect(), None), [1, 0]);
    for stream in 0..4 {
        let walk = (0..800).scan(0.0, |sum, t| Some((*sum += normal(t, stream), *sum).1));
        assert_eq!(betti(walk.collect(), Some(80).filter(|_| stream > 0)), [1, 0], "walk {stream}");
        let whole_steps = (0..2_000).scan(0.0, |sum, t| Some((*sum += normal(t, stream).signum(), *sum).1));
        assert_eq!(betti(whole_steps.collect(), None), [1, 0], "whole steps {stream}");
    }
    let mut with_code: Vec<f64> = wave(53.7);
    with_code[400] = -9999.0;
    assert_eq!(betti(with_code, None), [1, 1]);
}

#[test]
fn the_rows_of_a_brief_pulse_have_a_phase() {
    let pulse = |t: usize| (-((t as f64 % 61.3 - 30.0) / 3.0).powi(2)).exp();
    let series = Cloud::new((0..3_000).map(|t| pulse(t) + 0.01 * normal(t, 0)).collect(), 1).unwrap();
    let shape = shape(&Frame::new().delay(2, Some(3)).apply(series, &Resources::new()).unwrap());
    assert_eq!(shape.betti(), [1, 1]);
    let phases = shape.pieces_and_phases().unwrap().1.remove(0);
    let high: Vec<usize> = (0..phases.len()).filter(|&t| pulse(t) > 0.3).collect();
    assert!(10 * high.iter().filter(|&&t| phases[t].is_some()).count() > 9 * high.len());
}

#[test]
fn rows_get_their_piece_and_their_phase() {
    let place = |i: usize| match i % 10 {
        0 => [6.0 * uniform(i, 1) - 2.0, 4.0 * uniform(i, 2) - 2.0],
        1..=3 => [3.0, 0.0],
        _ => circle(uniform(i, 0)),
    };
    let shape = shape(&cloud(1_000, 0.05, place));
    assert_eq!(shape.betti(), [2, 1]);
    let (pieces, phases) = shape.pieces_and_phases().unwrap();
    let share = |rows: &[usize], piece| rows.iter().filter(|&&i| pieces[i] == piece).count() as f64 / rows.len() as f64;
    let rows = |kinds: std::ops::Range<usize>| (0..1_000).filter(|i| kinds.contains(&(i % 10))).collect::<Vec<_>>();
    assert!(
        share(&rows(4..10), Some(0)) > 0.97 && share(&rows(1..4), Some(1)) > 0.97 && share(&rows(0..1), None) > 0.6
    );
    assert!((0..1_000).all(|i| phases[0][i].is_some() == (pieces[i] == Some(0))));
    // Up to where it starts and which way it runs, the phase is the angle.
    let agreement = |sign: f64| {
        let offsets = rows(4..10).into_iter().filter_map(|i| Some(circle(phases[0][i]? + sign * uniform(i, 0))));
        let [x, y] = offsets.fold([0.0; 2], |sum, next| [sum[0] + next[0], sum[1] + next[1]]);
        x.hypot(y) / 600.0
    };
    assert!(agreement(1.0).max(agreement(-1.0)) > 0.96);
}

#[test]
fn it_says_when_it_cannot_tell() {
    for coordinates in
        [vec![1.0, 2.0], vec![3.0; 8], vec![0.0, 0.0, 1e300, 1.0, -1e300, 5.0], vec![0.0, 0.0, 1e-310, 0.0]]
    {
        let tiny = shape(&Cloud::new(coordinates, 2).unwrap());
        assert_eq!((tiny.betti(), tiny.pieces().unwrap()[0]), (&[1, 0][..], Some(0)));
        assert!(tiny.run_options().mentions().all(|option| option.value() != Some("0.0")));
        assert!(tiny.cannot_tell()[0].contains("too small") && tiny.summary()[0].starts_with("Cannot tell"));
    }
    let noise = search().max_dimension(1).run(&cloud(200, 1.0, |_| [0.0; 60])).unwrap();
    assert_eq!(noise.betti(), [1, 0]);
    assert!(noise.cannot_tell()[0].contains("dimension is too high"));
    assert!(shape(&cloud(400, 0.05, |i| circle(uniform(i, 0)))).cannot_tell().is_empty());
    assert!(shape(&Example::Ring.generate(None, None, 1).unwrap()).cannot_tell().is_empty());
    // The outer circle is too sparse to be clear, and must not pass in silence.
    for seed in 0..4 {
        let circles = shape(&Example::ConcentricCircles.generate(None, None, seed).unwrap());
        assert!(circles.betti() == [2, 2] || !circles.cannot_tell().is_empty(), "{seed}");
    }
}

#[test]
fn a_loop_in_many_dimensions_is_traced_in_them() {
    let curve = Example::Loop10d.generate(Some(300), None, 0).unwrap();
    let shape = shape(&curve);
    assert_eq!(shape.betti(), [1, 1, 0]);
    let radius = |point: &Vec<f64>| point.iter().map(|x| x * x).sum::<f64>().sqrt();
    assert!(first_trace(&shape).iter().all(|point| point.len() == 10 && (radius(point) - 100.0).abs() < 8.0));
}

#[test]
fn the_suggested_run_shows_the_loop() {
    let run = shape(&ring(1_500)).persistence().unwrap();
    assert_eq!(run.runs()[0].diagram().reading(1).standing_out(), 1);
}

#[test]
fn resamples_find_a_clear_loop_again_on_any_thread_count_and_back_end() {
    let features = |resources: Resources| {
        let shape = ShapeSearch::new().resamples(3).resources(resources).run(&ring(400)).unwrap();
        let mut rows = Vec::new();
        shape.write(Export::Csv, &mut rows).unwrap();
        (shape.features().to_vec(), rows)
    };
    let alone = features(Resources::new().backend(Backend::Cpu).threads(1));
    let clear = alone.0.iter().filter(|feature| feature.verdict() == Verdict::Clear);
    assert_eq!(clear.map(|feature| feature.resampled()).collect::<Vec<_>>(), [Some(1.0); 2]);
    let backend = if std::env::var_os("BOXFILT_REQUIRE_GPU").is_some() { Backend::Gpu } else { Backend::Cpu };
    assert_eq!(features(Resources::new().backend(backend).threads(3)), alone);
}

#[test]
fn it_can_be_cancelled() {
    let error = search().resources(Resources::new().cancel_when(|| true)).run(&ring(300)).unwrap_err();
    assert_eq!(error.kind(), boxfilt_gpu::ErrorKind::Cancelled);
}
