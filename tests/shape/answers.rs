//! The counts, and when they are doubted.

use boxfilt_gpu::{ErrorKind, Export, Frame, Verdict, Witness};

use super::*;

#[test]
fn each_witness_finds_the_ring_and_traces_it_through_its_points() {
    for witness in [Witness::Boxes, Witness::Counts, Witness::Dtm] {
        let shape = search().witnesses([witness]).run(&ring(1_500)).unwrap();
        assert_eq!(shape.betti(), [1, 1], "{witness}");
        assert!(shape.features().iter().all(|feature| feature.witness() == witness));
        let trace = first(&shape, 1).trace();
        assert_eq!(trace.first(), trace.last());
        assert!(trace.iter().all(|point| (point[0].hypot(point[1]) - 100.0).abs() < 5.0), "{witness}");
    }
}

#[test]
fn outliers_cut_no_tube_in_two_and_fill_no_hole() {
    let among =
        |i: usize| if i.is_multiple_of(10) { [2, 3, 4].map(|axis| 3.0 * uniform(i, axis) - 1.5) } else { torus(i) };
    assert_eq!(shape(&cloud(5_000, 0.015, among)).betti(), [1, 2, 1]);
}

#[test]
fn a_sphere_has_its_void_although_most_points_crowd_into_a_cap() {
    let point = |i: usize| {
        let z = 1.0 - uniform(i, 0) * if i.is_multiple_of(8) { 2.0 } else { 0.3 };
        let [x, y] = circle(uniform(i, 1)).map(|x| x * (1.0 - z * z).sqrt());
        [x, y, z]
    };
    assert_eq!(shape(&cloud(8_000, 0.0, point)).betti(), [1, 0, 1]);
}

#[test]
fn a_cluster_that_lies_between_two_others_is_no_bridge() {
    for stream in 0..4 {
        let point = |i: usize| match i % 5 {
            0 => [0, 1, 2].map(|axis| 50.0 * uniform(i, 10 * stream + axis) - 25.0),
            1 => [-20.0, 0.0, 0.0],
            2 => [20.0, 0.0, 0.0],
            _ => [0.0, 4.0 + 2.0 * stream as f64, 0.0],
        };
        assert_eq!(search().max_dimension(0).run(&cloud(3_000, 1.0, point)).unwrap().betti(), [3], "{stream}");
    }
}

#[test]
fn a_loop_in_many_dimensions_is_traced_in_them() {
    let shape = shape(&Example::Loop10d.generate(Some(300), None, 0).unwrap());
    assert_eq!(shape.betti(), [1, 1, 0]);
    let radius = |point: &Vec<f64>| point.iter().map(|x| x * x).sum::<f64>().sqrt();
    assert!(first(&shape, 1).trace().iter().all(|point| point.len() == 10 && is_near(radius(point), 100.0, 0.08)));
}

#[test]
fn a_distance_matrix_has_a_shape() {
    let along_circle = |at: usize| 0.5 - ((uniform(at / 150, 0) - uniform(at % 150, 0)).abs() - 0.5).abs();
    let matrix = Cloud::new((0..150 * 150).map(along_circle).collect(), 150).unwrap();
    assert_eq!(shape(&Frame::new().distances(true).apply(matrix, &Resources::new()).unwrap()).betti()[..2], [1, 1]);
}

#[test]
fn units_position_order_and_far_rows_change_no_count() {
    let original = ring(600);
    let moved = |i: usize| {
        let (point, [cos, sin]) = (original.point(599 - i), circle(0.1));
        [1e-9 * (cos * point[0] - sin * point[1]) + 1e-3, 1e-9 * (sin * point[0] + cos * point[1])]
    };
    assert_eq!(shape(&cloud(600, 0.0, moved)).betti(), [1, 1]);
    let stretched = |i: usize| [original.point(i)[0], 1e12 * original.point(i)[1]];
    assert_eq!(shape(&cloud(600, 0.0, stretched)).betti(), [1, 1]);

    let stray = shape(&Cloud::new([original.coordinates(), &[-9999.0, 1e200]].concat(), 2).unwrap());
    assert_eq!((stray.betti(), stray.pieces().unwrap()[600]), (&[1, 1][..], None));
    assert!(stray.messages().iter().any(|note| note.to_string().starts_with("1 point lies alone")));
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
fn it_cannot_tell_where_no_hole_could_have_shown() {
    for coordinates in
        [vec![1.0, 2.0], vec![3.0; 8], vec![0.0, 0.0, 1e300, 1.0, -1e300, 5.0], vec![0.0, 0.0, 1e-310, 0.0]]
    {
        let tiny = shape(&Cloud::new(coordinates, 2).unwrap());
        assert_eq!((tiny.betti(), tiny.pieces().unwrap()[0]), (&[1, 0][..], Some(0)));
        assert!(tiny.cannot_tell()[0].contains("too small") && tiny.summary()[0].starts_with("Cannot tell"));
    }
    let noise =
        search().max_dimension(1).run(&cloud(200, 0.0, |i| [0, 1, 2, 3, 4, 5, 6, 7].map(|axis| uniform(i, axis))));
    assert!(noise.as_ref().is_ok_and(|noise| noise.betti() == [1, 0] && !noise.cannot_tell().is_empty()), "{noise:?}");
    assert_eq!(shape(&cloud(400, 0.05, |i| circle(uniform(i, 0)))).cannot_tell(), [""; 0]);
}

#[test]
fn it_cannot_tell_along_an_axis_that_wraps_and_is_filled() {
    let band = cloud(800, 0.0, |i| [uniform(i, 0), 0.5 + 0.02 * normal(i, 1)]);
    let shape = shape(&Frame::new().periods([1.0]).apply(band, &Resources::new()).unwrap());
    assert!(shape.cannot_tell().iter().any(|doubt| doubt.contains("\"x\" wraps")), "{:?}", shape.cannot_tell());
}

#[test]
fn the_suggested_run_shows_the_loop() {
    let run = shape(&ring(1_500)).persistence().unwrap();
    assert_eq!(run.runs()[0].diagram().reading(1).standing_out(), 1);
}

fn resampled_on(resources: Resources) -> (Shape, Vec<u8>) {
    let (shape, mut rows) = (ShapeSearch::new().resamples(3).resources(resources).run(&ring(600)).unwrap(), Vec::new());
    shape.write(Export::Csv, &mut rows).unwrap();
    (shape, rows)
}

#[test]
fn resamples_find_a_clear_loop_again_on_any_number_of_threads() {
    let [alone, three] = [1, 3].map(|threads| resampled_on(Resources::new().backend(Backend::Cpu).threads(threads)));
    let clear = alone.0.features().iter().filter(|feature| feature.verdict() == Verdict::Clear);
    assert_eq!(clear.map(ShapeFeature::resampled).collect::<Vec<_>>(), [Some(1.0); 2]);
    assert_eq!((three.0.features(), three.1), (alone.0.features(), alone.1));
}

#[cfg(feature = "gpu")]
#[test]
fn an_adapter_gives_the_shape_that_the_cpu_gives() {
    if std::env::var_os("BOXFILT_REQUIRE_GPU").is_none() && boxfilt_gpu::adapters().is_empty() {
        // The test harness hides what a passing test prints with `eprintln!`.
        let line = b"SKIPPED, as no GPU adapter was found: an_adapter_gives_the_shape_that_the_cpu_gives\n";
        return std::io::Write::write_all(&mut std::io::stderr(), line).unwrap();
    }
    let [cpu, gpu] = [Backend::Cpu, Backend::Gpu].map(|backend| resampled_on(Resources::new().backend(backend)));
    assert_eq!((gpu.0.backend(), gpu.0.features(), gpu.1), (Backend::Gpu, cpu.0.features(), cpu.1));
}

#[test]
fn it_can_be_cancelled() {
    let error = search().resources(Resources::new().cancel_when(|| true)).run(&ring(300)).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Cancelled);
}
