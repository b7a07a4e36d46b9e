//! The curves that are drawn along loops.

use super::*;

#[test]
fn a_trace_lies_on_the_ring_in_the_input_s_coordinates() {
    let ring = example(Example::Ring, 15_000);
    let near_the_ring = |curve: &[Vec<f64>]| {
        curve.iter().filter(|point| (point[0].hypot(point[1]) - 100.0).abs() < 5.0).count() as f64 / curve.len() as f64
    };
    let loop_of = |result: Persistence| result.runs()[0].features(1).unwrap().pop().unwrap();
    let boxes = |cloud: &Cloud| loop_of(BoxFiltration::new().masses(shares("0.025")).run(cloud).unwrap());
    let plain = boxes(&ring);
    assert!(near_the_ring(plain.path()) < 0.5);
    let dtm = loop_of(Baseline::dtm(shares("0.05")).subsample(250).run(&ring).unwrap());
    for feature in [
        plain,
        boxes(&Frame::new().scale(3.0).normalize(Normalization::Standard).apply(ring, &Resources::new()).unwrap()),
        dtm,
    ] {
        let trace = feature.trace();
        assert_eq!(trace.first(), trace.last());
        assert!(near_the_ring(trace) >= 0.9, "{}", near_the_ring(trace));
        let turn = |ends: &[Vec<f64>]| {
            let ([a, b], [c, d]) = ([ends[0][0], ends[0][1]], [ends[1][0], ends[1][1]]);
            (a * d - b * c).atan2(a * c + b * d) / std::f64::consts::TAU
        };
        assert!((trace.windows(2).map(turn).sum::<f64>().abs() - 1.0).abs() < 1e-9);
    }
}

#[test]
fn a_trace_leaves_the_faint_edge_of_its_hole_for_the_dense_points() {
    let pixels: Vec<[f64; 2]> = (0..101 * 101).map(|at| [at / 101 - 50, at % 101 - 50].map(f64::from)).collect();
    let cloud = Cloud::new(pixels.concat(), 2).unwrap();
    // A blurred ring, and a broad one whose edge is dense enough to go round on.
    for width in [4.0, 7.0] {
        let light = |[x, y]: &[f64; 2]| (200.0 * (-((x.hypot(*y) - 35.0) / width).powi(2)).exp()).floor();
        let ring = cloud.clone().with_weights(&pixels.iter().map(light).collect::<Vec<_>>()).unwrap();
        let result = BoxFiltration::new().pixel_size(1.0).alphas(shares("0.2")).run(&ring).unwrap();
        let feature = result.runs()[0].features(1).unwrap().pop().unwrap();
        let radius = |curve: &[Vec<f64>]| curve.iter().map(|p| p[0].hypot(p[1])).sum::<f64>() / curve.len() as f64;
        let (path, trace) = (radius(feature.path()), radius(feature.trace()));
        assert!(path < 29.0 && trace > 35.0 - width / 2.0, "{path} and {trace}");
    }
}
