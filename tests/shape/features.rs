//! Places, radii and sizes.

use std::f64::consts::PI;

use boxfilt_gpu::Frame;

use super::*;

#[test]
fn a_size_is_a_length_an_area_or_a_volume() {
    let size = |cloud: Cloud| {
        let shape = search().max_dimension(0).run(&cloud).unwrap();
        (first(&shape, 0).size().unwrap(), first(&shape, 0).size_dimension().unwrap())
    };
    let sizes = [
        (size(cloud(500, 0.0, |i| circle(uniform(i, 0)).map(|x| 3.0 * x))), (6.0 * PI, 1)),
        (size(cloud(2_000, 0.0, |i| [3.0 * uniform(i, 0), 2.0 * uniform(i, 1)])), (6.0, 2)),
        (size(cloud(3_000, 0.0, torus)), (1.8 * PI * PI, 2)),
        (size(cloud(5_000, 0.0, |i| [0, 1, 2].map(|axis| 2.0 * uniform(i, axis)))), (8.0, 3)),
    ];
    assert!(sizes.iter().all(|(found, truth)| is_near(found.0, truth.0, 0.15) && found.1 == truth.1), "{sizes:?}");
}

#[test]
fn a_void_has_the_middle_and_the_radius_of_its_sphere() {
    let shape = shape(&Example::Sphere.generate(Some(500), None, 0).unwrap());
    let void = first(&shape, 2);
    assert_eq!((shape.betti(), void.piece()), (&[1, 0, 1][..], Some(0)));
    assert!(void.location().iter().all(|x| x.abs() < 10.0) && is_near(void.radius(), 50.0, 0.1), "{void:?}");
}

#[test]
fn the_void_of_a_thin_tube_lies_inside_it() {
    let tube = |i: usize| {
        let ([x, y], [out, z]) = (circle((i / 24) as f64 / 160.0), circle((i % 24) as f64 / 24.0));
        [(1.0 + 0.15 * out) * x, (1.0 + 0.15 * out) * y, 0.15 * z]
    };
    let shape = shape(&cloud(24 * 160, 0.001, tube));
    let void = first(&shape, 2);
    let &[x, y, z] = void.location() else { panic!("{void:?}") };
    assert!((x.hypot(y) - 1.0).hypot(z) < 0.1 && is_near(void.radius(), 0.15, 0.35), "{void:?}");
}

#[test]
fn plain_features_score_well_above_what_is_needed() {
    let ring = shape(&ring(5_000));
    assert!(first(&ring, 1).score() > 2.0, "{:?}", first(&ring, 1).score());
    let blobs = shape(&cloud(2_000, 1.0, |i| [20.0 * (i % 2) as f64, 0.0]));
    assert!(blobs.betti()[0] == 2 && first(&blobs, 0).score() > 2.0, "{:?}", first(&blobs, 0));
}

#[test]
fn places_and_radii_are_in_the_inputs_units_under_every_frame() {
    let plain = cloud(500, 0.1, |i| circle(uniform(i, 0)).map(|x| 7.0 + 3.0 * x));
    let standard = Frame::new().normalize(boxfilt_gpu::Normalization::Standard);
    for frame in [Frame::new(), Frame::new().scale(0.01), standard, Frame::new().scale(5.0).project(2)] {
        let shape = shape(&frame.apply(plain.clone(), &Resources::new()).unwrap());
        for feature in [first(&shape, 0), first(&shape, 1)] {
            let is_placed = feature.location().iter().all(|&x| is_near(x, 7.0, 0.05));
            assert!(is_placed && is_near(feature.radius(), 3.0, 0.05), "{frame:?}: {feature:?}");
        }
    }
}

#[test]
fn each_coordinate_is_printed_to_its_own_columns_precision() {
    let survey = |i: usize| {
        let [x, y] = circle(i as f64 / 400.0);
        [52_000.0 + 20_000.0 * (x + 0.05 * normal(i, 0)), 0.0413 + 0.01 * (y + 0.05 * normal(i, 1))]
    };
    let summary = shape(&cloud(400, 0.0, survey)).summary();
    assert!(summary[2].contains("around (52000, 0.041"), "{summary:?}");
}

#[test]
fn a_ring_over_the_edge_of_a_periodic_box_is_whole_and_placed_within_it() {
    let wrapped =
        cloud(600, 0.0, |i| circle(uniform(i, 0)).map(|x| (2.0 * x + 0.05 * normal(i, 1) - 0.5).rem_euclid(10.0)));
    let shape = shape(&Frame::new().periods([10.0]).apply(wrapped, &Resources::new()).unwrap());
    assert_eq!(shape.betti(), [1, 1]);
    assert!(first(&shape, 1).location().iter().all(|&x| is_near(x, 9.5, 0.02)), "{:?}", first(&shape, 1).location());
}
