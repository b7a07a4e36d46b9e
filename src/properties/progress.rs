//! Work that can last reports its progress along the way.

use std::collections::BTreeSet;
use std::sync::{Arc, Mutex};

use crate::base::random::Random;
use crate::{Backend, Bar, Baseline, BoxFiltration, Complex, Cover, Example, Metric, Reader, Resources, Stage};

/// How many of the tenths of a stage the work reports from.
fn tenths(stage: Stage, work: impl FnOnce(Resources)) -> usize {
    let seen = Arc::new(Mutex::new(BTreeSet::new()));
    let shared = seen.clone();
    work(Resources::new().backend(Backend::Cpu).on_progress(move |reported, done| {
        shared.lock().unwrap().extend((reported == stage && done < 1.0).then_some((10.0 * done) as u8));
    }));
    seen.lock().unwrap().len()
}

#[test]
fn persistence_reports_from_every_complex() {
    let (mut random, sphere) = (Random::new(0), Example::Sphere.generate(Some(200), None, 0).unwrap());
    let noise = (0..20 * 20 * 20).map(|_| random.below(1000) as f64).collect();
    let volume = Reader::new().image(true).read_array(&[20; 3], &[], noise).unwrap();
    let ring = Example::Ring.generate(Some(1500), None, 0).unwrap();
    let of_baseline = |baseline: Baseline, cloud| {
        tenths(Stage::Persistence, |resources| drop(baseline.max_dimension(2).resources(resources).run(cloud).unwrap()))
    };
    let of_boxes = |boxes: BoxFiltration, cloud| {
        tenths(Stage::Persistence, |resources| drop(boxes.resources(resources).run(cloud).unwrap()))
    };
    let all = [
        of_baseline(Baseline::rips(), &sphere),
        of_baseline(Baseline::sublevel(), &volume),
        of_boxes(BoxFiltration::new().pixel_size(4.0).complex(Complex::Cubical), &sphere),
        of_boxes(BoxFiltration::new().cover(Cover::Point), &ring),
    ];
    assert!(all.iter().all(|&tenths| tenths >= 5), "{all:?}");
}

#[test]
fn one_distance_reports_before_it_is_done() {
    let mut random = Random::new(0);
    let mut bar = |_| {
        let birth = random.below(1 << 20) as f64;
        Bar::new(birth, birth + random.below(1 << 18) as f64).unwrap()
    };
    let [a, b]: [Vec<Bar>; 2] = [400, 500].map(|count| (0..count).map(&mut bar).collect());
    for metric in [Metric::Bottleneck, Metric::Wasserstein(2.0)] {
        let found = tenths(Stage::Distance, |resources| drop(metric.matrix_with(&[&a, &b], &resources).unwrap()));
        assert!(found >= 3, "{metric:?}: {found}");
    }
}
