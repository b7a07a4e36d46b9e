use super::super::periods::with_duals;
use super::*;
use crate::base::random::Random;
use crate::data::cloud::Extent;

const CUBE: [[f64; 3]; 3] = [[20.0, 0.0, 0.0], [0.0, 20.0, 0.0], [0.0, 0.0, 20.0]];

/// The points wrapped into the cell, and the same after the cut.
fn in_cell(edges: [[f64; 3]; 3], count: usize, point: impl Fn(usize, &mut Random) -> [f64; 3]) -> [Cloud; 2] {
    let (periods, mut random) = (with_duals(&edges.map(Vec::from)).unwrap(), Random::new(3));
    let mut points: Vec<[f64; 3]> = (0..count).map(|index| point(index, &mut random)).collect();
    points.iter_mut().for_each(|point| periods.iter().for_each(|period| period.wrap(point, 0.0)));
    let cloud = Cloud::new(points.concat(), 3).unwrap().with_cell(&edges).unwrap();
    [cloud.clone(), cut(cloud, &Periods::Declared, &Context::default()).unwrap()]
}

fn droplet(random: &mut Random) -> [f64; 3] {
    let radius = 5.0 * libm::cbrt(random.uniform(0.0, 1.0));
    random.sphere().map(|x| radius * x)
}

fn gas(random: &mut Random) -> [f64; 3] {
    [(); 3].map(|()| random.uniform(0.0, 20.0))
}

fn filled(cloud: &Cloud) -> String {
    cloud.filled_axes().iter().map(|axis| axis.name.as_str()).collect()
}

#[test]
fn a_droplet_over_a_corner_is_made_whole_and_maps_back() {
    for edges in [CUBE, [[20.0, 0.0, 0.0], [7.0, 18.0, 0.0], [-4.0, 5.0, 19.0]]] {
        let [input, whole] = in_cell(edges, 800, |_, random| droplet(random));
        assert!(Extent::of(&whole).unwrap().length() <= 10.0 && filled(&whole).is_empty());
        let is_back =
            |at| whole.untransformed(whole.point(at)).iter().zip(input.point(at)).all(|(a, b)| (a - b).abs() < 1e-9);
        assert!((0..input.len()).all(is_back));
        assert!((0..input.len()).all(|at| whole.transformed(input.point(at)) == whole.point(at)));
    }
    let [input, same] = in_cell(CUBE, 800, |_, random| droplet(random).map(|x| x + 10.0));
    assert_eq!(same.coordinates(), input.coordinates());
}

#[test]
fn vapour_does_not_fill_the_box() {
    let [_, whole] = in_cell(CUBE, 2000, |index, random| if index < 1700 { droplet(random) } else { gas(random) });
    assert!(Extent::without(&whole, &Vec::from_iter(1700..2000)).unwrap().length() <= 10.0);
    assert_eq!(filled(&whole), "");
}

#[test]
fn a_gas_a_crystal_and_a_thread_fill_their_axes() {
    assert_eq!(filled(&in_cell(CUBE, 300, |_, random| gas(random))[1]), "xyz");
    for jitter in [0.0, 0.1] {
        let site = |index: usize, random: &mut Random| {
            [index % 5, index / 5 % 5, index / 25].map(|at| 4.0 * at as f64 + jitter * random.normals()[0])
        };
        assert_eq!(filled(&in_cell(CUBE, 125, site)[1]), "xyz");
    }
    let thread = |_, random: &mut Random| [0.2 * random.normals()[0], random.uniform(0.0, 20.0), 3.0];
    let [_, thread] = in_cell(CUBE, 300, thread);
    assert_eq!(thread.filled_axes(), [FilledAxis { name: "y".into(), period: 20.0 }]);
}

#[test]
fn a_longitude_wraps_unless_told_not_to() {
    let mut random = Random::new(0);
    let place = |[x, y]: [f64; 2]| [10.0 * y, (10.0 * x + 360.0) % 360.0 - 180.0];
    let ring = Cloud::new((0..200).flat_map(|_| place(random.circle())).collect(), 2).unwrap();
    let length = |names: [&str; 2], periods: &[&str]| {
        let periods = if periods.is_empty() {
            Ok(Periods::Declared)
        } else {
            Periods::of(periods.iter().map(|&text| text.into()).collect())
        };
        let cloud = ring.clone().with_axes(names.map(String::from).into())?;
        Extent::of(&cut(cloud, &periods?, &Context::default())?).map(|extent| extent.length().round())
    };
    assert_eq!(length(["Lat", "Lon (deg)"], &[]).unwrap(), 20.0);
    assert_eq!(length(["decimalLatitude", "decimalLongitude"], &[]).unwrap(), 20.0);
    assert!(length(["lat", "lon"], &["none"]).unwrap() > 350.0 && length(["wide", "long"], &[]).unwrap() > 350.0);
    for periods in [&["0", "360"][..], &["b=360"], &["1=360"], &["360"]] {
        assert_eq!(length(["a", "b"], periods).unwrap(), 20.0);
    }
    for periods in [&["1", "2", "3"][..], &["c=360"], &["-1"], &["nan"], &["b=360", "5"], &["b=1", "b=2"]] {
        assert!(length(["a", "b"], periods).is_err(), "{periods:?}");
    }
}
