use super::*;
use crate::base::options::FromOptions;
use crate::base::random::Random;
use crate::base::resources::Resources;
use crate::data::cloud::SparseMatrix;
use crate::data::frame::Frame;

fn table(rows: usize, mut row: impl FnMut(usize, &mut Random) -> Vec<f64>) -> Cloud {
    let mut random = Random::new(7);
    let values: Vec<f64> = (0..rows).flat_map(|index| row(index, &mut random)).collect();
    let width = values.len() / rows;
    Cloud::new(values, width).unwrap()
}

/// Pads a point with zeros, and adds noise to each coordinate.
fn noisy(point: &[f64], width: usize, noise: f64, random: &mut Random) -> Vec<f64> {
    (0..width).map(|axis| point.get(axis).unwrap_or(&0.0) + noise * random.normals()[0]).collect()
}

fn ring(rows: usize, width: usize, noise: f64, change: impl Fn(&mut [f64])) -> Cloud {
    table(rows, |_, random| {
        let mut point = noisy(&random.circle(), width, noise, random);
        change(&mut point);
        point
    })
}

fn frames(cloud: &Cloud) -> Vec<Cloud> {
    candidates(cloud, &Context::default()).unwrap()
}

/// The cloud with the options given that were chosen for it.
fn repeated(cloud: &Cloud, framed: &Cloud) -> Cloud {
    let mut options = Options::default();
    framed.chosen_options().iter().for_each(|(setting, value)| options.set(*setting, value.split(',')).unwrap());
    Frame::from_options(&options).unwrap().choose(cloud.clone(), &Resources::new()).unwrap()
}

/// Each candidate's normalisation and dimension. Giving its options must repeat it exactly.
fn choices(cloud: &Cloud) -> Vec<(&'static str, usize)> {
    let choice = |framed: &Cloud| {
        let again = repeated(cloud, framed);
        assert_eq!((again.coordinates(), again.noise()), (framed.coordinates(), framed.noise()));
        assert_eq!(again.choice_message(), None);
        assert_eq!(frames(framed).len(), 1);
        let back = framed.transformed(&framed.untransformed(framed.point(0)));
        let is_exact = framed.normalization() != Normalization::Counts;
        assert!(back.iter().zip(framed.point(0)).all(|(a, b)| (a - b).abs() < if is_exact { 1e-6 } else { 0.1 }));
        let name = framed.normalization().to_string();
        (*Normalization::NAMES.iter().find(|known| **known == name).unwrap(), framed.dimension())
    };
    frames(cloud).iter().map(choice).collect()
}

fn counts(rows: usize, width: usize) -> Cloud {
    table(rows, |row, random| {
        let depth = random.uniform(1.0, 5.0);
        let rate = |gene: usize| depth * if gene % 10 == row % 5 { 1.5 } else { 0.15 };
        (0..width).map(|gene| (0..40).filter(|_| random.uniform(0.0, 40.0) < rate(gene)).count() as f64).collect()
    })
}

#[test]
fn clouds_in_one_unit_stay_as_they_are() {
    let flat = ring(400, 3, 0.01, |_| {});
    let tilted = ring(400, 3, 0.01, |x| x[2] += 0.02 * x[0]);
    let line = table(400, |_, random| noisy(&[random.uniform(0.0, 100.0)], 2, 0.1, random));
    assert_eq!(choices(&flat), [("none", 3)]);
    assert_eq!([&tilted, &line].map(|cloud| choices(cloud)[0]), [("none", 3), ("none", 2)]);
    assert_eq!(frames(&flat)[0].coordinates(), flat.coordinates());
    assert_eq!(frames(&flat)[0].choice_message(), None);
    assert_eq!(choices(&ring(400, 2, 0.02, |x| x[0] *= 1e3).with_shared_unit())[0], ("none", 2));
}

#[test]
fn a_long_ellipse_is_evened_out_only_as_a_second_guess() {
    assert_eq!(choices(&ring(400, 2, 0.02, |x| x[0] *= 5.0)), [("none", 2), ("standard", 2)]);
    let diagonal = ring(400, 2, 0.02, |x| (x[0], x[1]) = (8.0 * x[0] + x[1], 8.0 * x[0] - x[1]));
    assert_eq!(choices(&diagonal), [("none", 2), ("whiten", 2)]);
}

#[test]
fn columns_in_different_units_are_evened_out_and_noise_is_not_blown_up() {
    for ratio in [12.0, 1e4, 1e150] {
        assert_eq!(choices(&ring(300, 2, 0.03, |x| x[1] *= ratio))[0], ("standard", 2));
    }
    let units = |x: &mut [f64]| x.iter_mut().zip((0..7).cycle()).for_each(|(x, power)| *x *= 10f64.powi(power));
    for width in [3, 8, 40] {
        let cloud = ring(500, width, 0.05, units);
        assert_eq!(choices(&cloud)[0], ("signal", if width > 3 { 2 } else { 3 }));
        let framed = &frames(&cloud)[0];
        for point in 0..cloud.len() {
            let place = framed.untransformed(framed.point(point));
            assert!((place[0] - cloud.point(point)[0]).abs() < 0.1 && (place[1] - cloud.point(point)[1]).abs() < 1.0);
        }
    }
}

#[test]
fn a_far_row_changes_no_choice() {
    for (width, stretch) in [(2, 1.0), (2, 1e3), (30, 1.0)] {
        let cloud = ring(400, width, 0.05, |x| x[0] *= stretch);
        let spoilt = table(400, |row, _| {
            Vec::from_iter((0..width).map(
                |axis| {
                    if (row, axis) == (5, 1) { -99_999.0 } else { cloud.point(row)[axis] }
                },
            ))
        });
        assert_eq!(choices(&spoilt)[0], choices(&cloud)[0]);
    }
}

#[test]
fn noise_in_many_columns_is_projected_away_and_measured() {
    for (rows, width) in [(1000, 50), (80, 400)] {
        let cloud = ring(rows, width, 0.1, |_| {});
        assert_eq!(choices(&cloud), [("none", 2)]);
        assert!(frames(&cloud)[0].noise().is_some_and(|noise| (noise - 0.1).abs() < 0.005));
    }
    let sphere = table(500, |_, random| noisy(&[], 5, 1.0, random));
    assert_eq!(choices(&sphere), [("none", 5)]);
}

#[test]
fn faint_axes_with_structure_are_kept() {
    let rings = table(600, |row, random| {
        let [x, y] = random.circle();
        noisy(&[x, y, 50.0 * (row % 2) as f64], 6, 0.05, random)
    });
    assert_eq!(chosen(&rings.with_shared_unit(), &Context::default()).unwrap().dimension(), 3);
}

#[test]
fn what_is_given_is_obeyed() {
    let cloud = ring(300, 8, 0.05, |x| x[0] *= 1e3);
    let choose = |frame: Frame| frame.choose(cloud.clone(), &Resources::new()).unwrap();
    assert_eq!(choose(Frame::new().normalize(Normalization::None).keep_axes()).coordinates(), cloud.coordinates());
    assert_eq!(choose(Frame::new().normalize(Normalization::None)).normalization(), Normalization::None);
    let three = choose(Frame::new().project(3));
    assert_eq!((three.normalization(), three.dimension()), (Normalization::Signal, 3));
    assert_eq!(required(&cloud, &Context::default()).unwrap().coordinates(), cloud.coordinates());
}

#[test]
fn areas_are_in_the_inputs_units() {
    let cloud = ring(300, 2, 0.01, |x| x[0] *= 100.0);
    let framed = Frame::new().scale(7.0).choose(cloud.clone(), &Resources::new()).unwrap();
    // The ring has the radius √2 here.
    assert!((2.0 * framed.input_measure(2.0) - 100.0).abs() < 3.0);
    assert_eq!(cloud.clone().scaled(4.0).unwrap().unscaled().coordinates(), cloud.coordinates());
}

#[test]
fn counts_and_embeddings_get_rows_of_one_size() {
    assert_eq!(choices(&counts(300, 100)), [("counts", 4)]);
    let kinds = |is_noise_scaled: bool| {
        table(300, |row, random| {
            let (length, mut centre) = (random.uniform(1.0, 5.0), [0.0; 5]);
            centre[row % 5] = length;
            noisy(&centre, 40, if is_noise_scaled { 0.05 * length } else { 0.05 }, random)
        })
    };
    assert_eq!(choices(&kinds(true))[0].0, "unit");
    assert_eq!(choices(&kinds(false))[0].0, "none");
    let ratings = table(300, |row, random| (0..20).map(|_| (1 + row % 3 + random.below(3)) as f64).collect());
    let tails = table(300, |_, random| (0..20).map(|_| libm::exp(random.normals()[0])).collect());
    assert_eq!([&ratings, &tails].map(|cloud| choices(cloud)[0].0), ["none"; 2]);
}

#[test]
fn groups_that_differ_only_in_size_keep_it() {
    let ray = table(300, |row, random| {
        let size = f64::from(1 << (row % 3));
        noisy(&[size; 20], 20, 0.1 * size, random)
    });
    assert_eq!(choices(&ray)[0].0, "none");
}

#[test]
fn noise_that_is_louder_than_the_structure_is_shrunk() {
    assert_eq!(choices(&ring(400, 6, 0.05, |x| x[5] *= 60.0))[0], ("signal", 2));
}

#[test]
fn many_columns_are_evened_out_where_that_shows_a_floor_of_noise() {
    let turned = |units: bool| {
        table(400, |_, random| {
            let ([x, y], mut fixed) = (random.circle(), Random::new(1));
            let mut column = |_| {
                let ([a, b], unit) = (fixed.circle(), libm::exp10(fixed.uniform(-2.0, 2.0)));
                (a * x + b * y + 0.5 * random.normals()[0]) * if units { unit } else { 1.0 }
            };
            (0..100).map(&mut column).collect()
        })
    };
    assert_eq!([false, true].map(|units| choices(&turned(units))[0]), [("none", 2), ("standard", 2)]);
}

#[test]
fn principal_components_share_a_unit() {
    let scores = table(500, |_, random| {
        let angle = random.uniform(0.0, std::f64::consts::TAU);
        let wave = |axis: i32| libm::sin(f64::from(axis + 1) * angle) * 0.65f64.powi(axis);
        (0..10).map(wave).collect()
    });
    assert!(choices(&scores).iter().all(|choice| choice.0 != "standard"));
}

#[test]
fn a_series_records_its_window_and_loses_few_rows_to_codes() {
    let series = table(600, |row, random| {
        let value = libm::sin(row as f64 / 5.0) + row as f64 / 100.0 + 0.3 * random.normals()[0];
        vec![if random.below(20) == 0 { -999.0 } else { value }]
    });
    let windows = Frame::new().delay(Count::Auto, None).apply(series.clone(), &Resources::new()).unwrap();
    for framed in [chosen, required].map(|frame| frame(&windows, &Context::default()).unwrap()) {
        assert!(framed.len() > 550 && framed.dimension() == 2);
        let mut radii: Vec<f64> = framed.coordinates().chunks(2).map(|point| point[0].hypot(point[1])).collect();
        radii.sort_by(f64::total_cmp);
        assert!(radii[0] > 0.5 * radii[radii.len() - 1]);
        assert_eq!(repeated(&series, &framed).coordinates(), framed.coordinates());
    }
}

#[test]
fn a_sparse_matrix_gives_what_its_dense_table_does() {
    let dense = counts(150, 200);
    let entries = || dense.coordinates().iter().enumerate().filter(|entry| *entry.1 > 0.0);
    let starts = (0..=150).map(|row| entries().take_while(|entry| entry.0 < 200 * row).count()).collect();
    let (columns, values) = entries().map(|(at, &x)| ((at % 200) as u32, x as f32)).unzip();
    let matrix = SparseMatrix::new(starts, columns, values, 200).unwrap();
    let chosen = Frame::new().apply_sparse(&matrix, &Resources::new()).unwrap();
    let given = [Normalization::None, Normalization::Standard, Normalization::Unit];
    for frame in
        [Frame::new()].into_iter().chain(given.map(|given| Frame::new().scale(3.0).normalize(given).project(4)))
    {
        let [sparse, dense] = [&chosen, &dense].map(|cloud| frame.choose(cloud.clone(), &Resources::new()).unwrap());
        assert_eq!((sparse.normalization(), sparse.dimension()), (dense.normalization(), dense.dimension()));
        let are_close = |a: &[f64], b: &[f64]| a.iter().zip(b).all(|(a, b)| (a - b).abs() < 1e-3);
        assert!(are_close(sparse.coordinates(), dense.coordinates()), "{frame:?}");
        assert!(are_close(&sparse.untransformed(sparse.point(3)), &dense.untransformed(dense.point(3))));
    }
    let weights = Vec::from_iter((0..150).map(|row| f64::from(row % 3)));
    let clouds = [chosen.clone(), chosen.with_weights(&weights).unwrap()];
    let [all, weighted] = clouds.map(|cloud| Frame::new().project(2).apply(cloud, &Resources::new()).unwrap());
    assert_eq!((weighted.len(), weighted.point(2), weighted.weight(1)), (100, all.point(4), 2));
}
