//! Cycles, components and places of death are where they claim to be.

use std::cell::Cell;

use proptest::prelude::*;

use super::brute::{Nerve, step_of};
use super::check;
use super::problem::{boxes_at, histories, problems, rings, varied};
use crate::{Baseline, Cloud, Complex, Cover, Feature};

/// Checks a feature against a nerve in which the bar lives from `birth` to `last`.
fn verify(feature: &Feature, cloud: &Cloud, vertex_of_rows: &[usize], nerve: &Nerve, birth: u32, last: u32) {
    let vertices: Vec<usize> = feature.rows().iter().map(|&row| vertex_of_rows[row]).collect();
    match feature.dimension() {
        0 => {
            let component = nerve.component(vertices[0], last);
            let rows: Vec<usize> = (0..cloud.len()).filter(|&row| component.contains(&vertex_of_rows[row])).collect();
            assert_eq!(feature.rows(), rows);
            assert_eq!(component.iter().filter_map(|&v| nerve.0[v][v]).min(), Some(birth));
        }
        1 => {
            let closed = feature.rows().iter().chain(feature.rows().first());
            assert_eq!(feature.path(), closed.map(|&row| cloud.point(row)).collect::<Vec<_>>());
            assert!(vertices.iter().zip(vertices.iter().cycle().skip(1)).all(|(&u, &v)| nerve.joined(u, v, birth)));
            assert!(!nerve.bounds(&vertices, last));
        }
        _ => assert!(vertices.is_empty()),
    }
}

#[test]
fn cycles_are_closed_exist_at_birth_and_bound_nothing_before_death() {
    let loops = [Cell::new(0), Cell::new(0)];
    let stops = prop_oneof![Just(1 << 30), 1..12u32];
    check(
        200,
        (prop_oneof![rings(30), varied(2..=3, 12, 24)], any::<bool>(), stops, 1..=2usize),
        |(problem, cubical, stop, highest)| {
            let (problem, complex) =
                if cubical { (problem.with_cover(Cover::Pixel), Complex::Cubical) } else { (problem, Complex::Flag) };
            let (run, cloud) =
                (problem.run(|options| options.complex(complex).steps(stop).max_dimension(highest)), problem.cloud());
            let (nerve, pivots) =
                (Nerve::new(&histories(&run), problem.birth), run.boxes().unwrap().pivot_of_points().unwrap());
            let features = run.features(3).unwrap();
            assert_eq!(features.len(), (0..=highest).map(|k| run.diagram().bars(k).len().min(3)).sum::<usize>());
            for feature in features {
                let (bar, bars) = (feature.bar(), run.diagram().bars(feature.dimension()));
                assert!(
                    bars.contains(&bar)
                        && bars.iter().filter(|other| other.persistence() > bar.persistence()).count() < 3
                );
                let death = step_of(&run, bar.death());
                verify(
                    &feature,
                    &cloud,
                    &pivots,
                    &nerve,
                    step_of(&run, bar.birth()).unwrap(),
                    death.map_or(stop, |j| j - 1),
                );
                assert_eq!(feature.location().is_some(), death.is_some());
                if let Some((place, death)) = feature.location().zip(death) {
                    let place: Vec<f64> = place.iter().map(|x| -x).chain(place.iter().copied()).collect();
                    assert!(
                        boxes_at(&run, death)
                            .iter()
                            .any(|faces| faces.iter().zip(&place).all(|(&b, &x)| x <= b as f64))
                    );
                }
                let loops = &loops[usize::from(cubical)];
                loops.set(loops.get() + usize::from(feature.dimension() == 1));
            }
        },
    );
    assert!(loops.iter().all(|loops| loops.get() > 10), "{loops:?}");
}

#[test]
fn rips_cycles_hold_too() {
    let loops = Cell::new(0);
    check(40, prop_oneof![rings(30), problems(2..=3, 14, 20)], |problem| {
        let (points, cloud) = (&problem.points, problem.cloud());
        // Squared lengths stand as steps.
        let squared = |x: &[i64], y: &[i64]| Some(x.iter().zip(y).map(|(x, y)| (x - y).pow(2) as u32).sum());
        let nerve = Nerve(points.iter().map(|x| points.iter().map(|y| squared(x, y)).collect()).collect());
        let (rows, step) = (Vec::from_iter(0..points.len()), |value: f64| value.powi(2).round() as u32);
        for feature in Baseline::rips().run(&cloud).unwrap().runs()[0].features(2).unwrap() {
            verify(&feature, &cloud, &rows, &nerve, step(feature.bar().birth()), step(feature.bar().death()) - 1);
            loops.set(loops.get() + usize::from(feature.dimension() == 1));
        }
    });
    assert!(loops.get() > 10, "{loops:?}");
}
