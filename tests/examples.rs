//! The built-in clouds have the shapes that their documentation states.

use boxfilt_gpu::{Cloud, ErrorKind, Example};

fn count(cloud: &Cloud, test: impl Fn(&[f64]) -> bool) -> usize {
    cloud.coordinates().chunks(cloud.dimension()).filter(|point| test(point)).count()
}

fn on_sphere(cloud: &Cloud, center: f64, radius: f64) -> usize {
    count(cloud, |point| (point.iter().map(|x| (x - center).powi(2)).sum::<f64>().sqrt() - radius).abs() < 1e-9)
}

#[test]
fn parts_keep_their_proportions() {
    for times in [1, 7] {
        let draw = |example: Example| example.generate(Some(example.default_points() * times), Some(0.0), 3).unwrap();
        assert_eq!(on_sphere(&draw(Example::NoisyCircle), 100.0, 100.0), 100 * times);
        assert_eq!(on_sphere(&draw(Example::CentralCluster), 100.0, 100.0), 75 * times);
        assert_eq!(on_sphere(&draw(Example::ConcentricCircles), 100.0, 50.0), 100 * times);
        assert_eq!(on_sphere(&draw(Example::ConcentricCircles), 100.0, 100.0), 75 * times);
        assert_eq!(on_sphere(&draw(Example::Ring), 0.0, 100.0), 10_000 * times);
        assert_eq!(on_sphere(&draw(Example::Sphere), 0.0, 50.0), 5_000 * times);
        assert_eq!(on_sphere(&draw(Example::Loop10d), 0.0, 100.0), 1_000 * times);
        let on_ellipse = |p: &[f64]| {
            let (x, y) = ((p[0] + p[1]) / 2f64.sqrt(), (p[1] - p[0]) / 2f64.sqrt());
            ((x / 100.0 - 1.0).hypot(y / 20.0 - 1.0) - 1.0).abs() < 1e-9
        };
        assert_eq!(count(&draw(Example::NoisyEllipse), on_ellipse), 100 * times);
    }
}

#[test]
fn the_torus_is_uniform_by_area() {
    let torus = Example::Torus.generate(None, None, 0).unwrap();
    assert_eq!(count(&torus, |p| ((p[0].hypot(p[1]) - 60.0).hypot(p[2]) - 25.0).abs() < 1e-9), torus.len());
    let outer_share = count(&torus, |p| p[0].hypot(p[1]) > 60.0) as f64 / torus.len() as f64;
    assert!((outer_share - (0.5 + 25.0 / (60.0 * std::f64::consts::PI))).abs() < 0.02);
}

#[test]
fn the_quadruped_stands_on_four_separate_legs() {
    let animal = Example::Quadruped.generate(None, None, 0).unwrap();
    assert_eq!(count(&animal, |p| p[2] < 20.0 && (p[0].abs() < 9.0 || p[1].abs() < 9.0)), 0);
    for (x, y) in [(1.0, 1.0), (1.0, -1.0), (-1.0, 1.0), (-1.0, -1.0)] {
        assert!(count(&animal, |p| p[2] < 20.0 && p[0] * x > 0.0 && p[1] * y > 0.0) > 400);
    }
}

#[test]
fn noise_jitters_one_underlying_draw() {
    for &example in Example::ALL {
        let [clean, some, more] = [0.0, 2.0, 5.0].map(|noise| example.generate(Some(3000), Some(noise), 9).unwrap());
        let mut squares = 0.0;
        for ((clean, some), more) in clean.coordinates().iter().zip(some.coordinates()).zip(more.coordinates()) {
            assert!(((some - clean) / 2.0 - (more - clean) / 5.0).abs() < 1e-9);
            squares += (some - clean).powi(2);
        }
        let expected = if example == Example::Ring { 4.0 * 2.0 / 3.0 } else { 4.0 };
        assert!((squares / clean.coordinates().len() as f64 - expected).abs() < 0.3, "{example}");
    }
}

#[test]
fn a_seed_gives_the_same_bits_everywhere() {
    for threads in [1, 3] {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        let draw = |example: &Example| pool.install(|| example.generate(Some(5000), Some(1.0), 42)).unwrap();
        let values = Example::ALL.iter().flat_map(|example| draw(example).coordinates().to_vec());
        assert_eq!(values.fold(0u64, |hash, x| hash.wrapping_mul(31).wrapping_add(x.to_bits())), 14090197261250298470);
    }
}

#[test]
fn names_parse_and_bad_requests_name_the_flag() {
    for &example in Example::ALL {
        assert_eq!(example.to_string().parse::<Example>().unwrap(), example);
        assert!("cat".parse::<Example>().unwrap_err().to_string().contains(example.name()));
        assert_eq!(example.generate(Some(1), None, 0).unwrap().len(), 1);
    }
    for (points, noise, kind, flag) in [
        (0, 0.0, ErrorKind::Usage, "`points`"),
        (usize::MAX, 0.0, ErrorKind::Limit, "`points`"),
        (5, -1.0, ErrorKind::Usage, "`noise`"),
        (5, f64::NAN, ErrorKind::Usage, "`noise`"),
    ] {
        let error = Example::Ring.generate(Some(points), Some(noise), 0).unwrap_err();
        assert!(error.kind() == kind && error.to_string().contains(flag), "{error}");
    }
}
