//! Distances between diagrams, against exhaustive search and a dense assignment solver.

use boxfilt_gpu::{Bar, ErrorKind, Metric};
use proptest::prelude::*;
use proptest::strategy::ValueTree;
use proptest::test_runner::{RngSeed, TestRunner};

const ORDERS: [f64; 7] = [1.0, 1.5, 2.0, 7.0, 1000.0, 1e300, f64::INFINITY];

fn bars(pairs: impl IntoIterator<Item = (f64, f64)>) -> Vec<Bar> {
    pairs.into_iter().map(|(birth, death)| Bar::new(birth, death).unwrap()).collect()
}

/// Bars on a grid: a coarse one gives ties and repeats, a fine one none.
fn diagram(most: usize) -> impl Strategy<Value = Vec<Bar>> {
    prop_oneof![Just(3u32), Just(8), Just(1_000_003)].prop_flat_map(move |grid| {
        let value = move |index: u32| f64::from(index) * 8.0 / f64::from(grid);
        let pairs = prop::collection::vec((0..grid, 0..=grid), 0..=most);
        pairs.prop_map(move |pairs| bars(pairs.into_iter().map(|(b, length)| (value(b), value(b + length)))))
    })
}

fn apart(a: Bar, b: Bar) -> f64 {
    (a.birth() - b.birth()).abs().max((a.death() - b.death()).abs())
}

fn exhaustive(a: &[Bar], b: &[Bar], costs: &[f64], order: f64) -> f64 {
    let Some((&first, rest)) = a.split_first() else {
        let costs: Vec<f64> = costs.iter().copied().chain(b.iter().map(|bar| bar.persistence() / 2.0)).collect();
        let top = costs.iter().copied().fold(0.0, f64::max);
        let sum: f64 = costs.iter().map(|cost| (cost / top).powf(order)).sum();
        return if top == 0.0 { 0.0 } else { top * sum.powf(1.0 / order) };
    };
    let with = |cost: f64, b: &[Bar]| exhaustive(rest, b, &[costs, &[cost]].concat(), order);
    let matched = (0..b.len()).map(|j| with(apart(first, b[j]), &[&b[..j], &b[j + 1..]].concat()));
    matched.fold(with(first.persistence() / 2.0, b), f64::min)
}

/// The least total of `cost(distance)`, by the Hungarian method on the full square matrix.
fn hungarian(a: &[Bar], b: &[Bar], cost: impl Fn(f64) -> f64) -> f64 {
    let n = a.len() + b.len();
    let entry = |i: usize, j: usize| match (a.get(i), b.get(j)) {
        (Some(&a), Some(&b)) => cost(apart(a, b)),
        (Some(bar), None) | (None, Some(bar)) => cost(bar.persistence() / 2.0),
        (None, None) => 0.0,
    };
    let (mut u, mut v, mut row_of) = (vec![0.0; n], vec![0.0; n + 1], vec![None; n + 1]);
    for start in 0..n {
        let (mut slack, mut before, mut done) = (vec![f64::INFINITY; n + 1], vec![n; n], vec![false; n + 1]);
        let mut column = n;
        row_of[n] = Some(start);
        while let Some(row) = row_of[column] {
            done[column] = true;
            for j in (0..n).filter(|&j| !done[j]) {
                if entry(row, j) - u[row] - v[j] < slack[j] {
                    (slack[j], before[j]) = (entry(row, j) - u[row] - v[j], column);
                }
            }
            column = (0..n).filter(|&j| !done[j]).min_by(|&x, &y| slack[x].total_cmp(&slack[y])).unwrap();
            let step = slack[column];
            for j in 0..=n {
                match row_of[j] {
                    Some(row) if done[j] => (u[row], v[j]) = (u[row] + step, v[j] - step),
                    _ => slack[j] -= step,
                }
            }
        }
        while column != n {
            (row_of[column], column) = (row_of[before[column]], before[column]);
        }
    }
    (0..n).map(|j| entry(row_of[j].unwrap(), j)).sum()
}

fn close(x: f64, y: f64) -> bool {
    (x - y).abs() <= 1e-12 * y
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn equals_exhaustive_search(a in diagram(5), b in diagram(5)) {
        for order in ORDERS {
            let (found, expected) = (Metric::Wasserstein(order).distance(&a, &b)?, exhaustive(&a, &b, &[], order));
            prop_assert!(close(found, expected), "order {order}: {found} against {expected}");
        }
    }

    #[test]
    fn equals_dense_assignment(a in diagram(50), b in diagram(50), order in prop_oneof![Just(1.0), Just(2.0), Just(2.5)]) {
        let expected = hungarian(&a, &b, |x| x.powf(order)).powf(1.0 / order);
        prop_assert!(close(Metric::Wasserstein(order).distance(&a, &b)?, expected));
        let bottleneck = Metric::Bottleneck.distance(&a, &b)?;
        prop_assert_eq!(hungarian(&a, &b, |x| f64::from(x > bottleneck)), 0.0);
        prop_assert!(bottleneck == 0.0 || hungarian(&a, &b, |x| f64::from(x >= bottleneck)) > 0.0);
    }

    #[test]
    fn bars_born_together_equal_dense_assignment(a in diagram(30), b in diagram(30), order in 1..4) {
        let [a, b] = [a, b].map(|diagram| bars(diagram.iter().map(|bar| (-1.0, bar.death()))));
        let expected = hungarian(&a, &b, |x| x.powi(order)).powf(1.0 / f64::from(order));
        prop_assert!(close(Metric::Wasserstein(order.into()).distance(&a, &b)?, expected));
    }

    #[test]
    fn the_order_of_bars_and_diagrams_changes_no_bit(a in diagram(30), b in diagram(30)) {
        let reversed: Vec<Bar> = a.iter().rev().copied().collect();
        for metric in ORDERS.map(Metric::Wasserstein) {
            let d = metric.distance(&a, &b)?;
            prop_assert_eq!(metric.matrix(&[&a, &b, &reversed])?, [[0.0, d, 0.0], [d, 0.0, d], [0.0, d, 0.0]]);
        }
    }
}

#[test]
fn large_diagrams_equal_the_sum_of_their_distant_parts() {
    // Each part lies so far along the diagonal that no bar is matched outside its own.
    let mut runner = TestRunner::deterministic();
    let pairs = prop::collection::vec((0.0..8.0, 0.0..8.0), 10..30);
    let mut part = |start: f64| {
        let pairs: Vec<(f64, f64)> = pairs.new_tree(&mut runner).unwrap().current();
        bars(pairs.into_iter().map(|(birth, length)| (start + birth, start + birth + length)))
    };
    let parts: Vec<[Vec<Bar>; 2]> = (0..300).map(|at| [f64::from(32 * at); 2].map(&mut part)).collect();
    let [a, b] = [0, 1].map(|side| Vec::from_iter(parts.iter().flat_map(|part| part[side].clone())));
    for order in [1.0, 2.0] {
        let expected: f64 = parts.iter().map(|[a, b]| hungarian(a, b, |x| x.powf(order))).sum();
        let found = Metric::Wasserstein(order).distance(&a, &b).unwrap();
        assert!(close(found, expected.powf(1.0 / order)), "order {order}: {found}");
    }
}

#[test]
fn endless_bars_match_only_each_other() {
    let a = bars([(9.0, f64::INFINITY), (0.0, f64::INFINITY), (0.0, 8.0)]);
    let b = bars([(3.0, f64::INFINITY), (9.0, f64::INFINITY)]);
    for (order, expected) in [(1.0, 7.0), (2.0, 5.0), (f64::INFINITY, 4.0)] {
        assert_eq!(Metric::Wasserstein(order).distance(&a, &b).unwrap(), expected);
        assert_eq!(Metric::Wasserstein(order).distance(&a, &b[..1]).unwrap(), f64::INFINITY);
    }
}

#[test]
fn repeats_multiply_the_cost() {
    let (a, b) = (bars([(0.0, 4.0), (2.0, 4.0), (2.0, 10.0)]), bars([(0.0, 6.0), (4.0, 10.0)]));
    let (many_a, many_b) = (a.repeat(40_000), b.repeat(40_000));
    assert_eq!(Metric::Wasserstein(1.0).distance(&many_a, &many_b).unwrap(), 200_000.0);
    assert_eq!(Metric::Bottleneck.distance(&many_a, &many_b).unwrap(), 2.0);
}

#[test]
fn extreme_values_neither_overflow_nor_vanish() {
    for order in ORDERS {
        let metric = Metric::Wasserstein(order);
        let (a, b) = (bars([(-1e308, 1e308), (0.0, 4e-300)]), bars([(-1e308, 1e308), (0.0, 3e-300)]));
        assert!(close(metric.distance(&a, &b).unwrap(), 1e-300));
        assert!(close(metric.distance(&a, &[]).unwrap(), 1e308));
    }
    let huge = bars([(-1e308, 1e308); 2]);
    assert_eq!(Metric::Wasserstein(1.0).distance(&huge, &[]).unwrap_err().kind(), ErrorKind::Limit);
}

#[test]
fn an_order_below_one_is_refused() {
    for order in [0.5, -1.0, f64::NAN] {
        assert!(Metric::Wasserstein(order).matrix(&[]).unwrap_err().to_string().contains("`order`"));
    }
}
