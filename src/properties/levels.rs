//! The bars of an image's level sets are those of its whole cubical complex.

use std::cell::Cell;
use std::collections::{BTreeSet, HashMap};

use proptest::collection::vec;
use proptest::prelude::*;

use super::check;
use crate::{Baseline, Reader};

/// A dimension, a birth and a death.
type Bar = (usize, f64, f64);

/// Every choice of one number from each list, with the last running fastest.
fn choices(lists: impl Iterator<Item = Vec<usize>>) -> Vec<Vec<usize>> {
    lists.fold(vec![Vec::new()], |all, list| {
        all.iter().flat_map(|some| list.iter().map(move |&next| [&some[..], &[next]].concat())).collect()
    })
}

/// The textbook reduction. A cell has doubled coordinates, which are odd along the axes that it spans.
fn sublevel_bars(shape: &[usize], values: &[f64]) -> Vec<Bar> {
    let value = |cell: &[usize]| {
        let beside =
            cell.iter().zip(shape).map(|(&x, &side)| (x.saturating_sub(1) / 2..=(x / 2).min(side - 1)).collect());
        let number = |pixel: Vec<usize>| pixel.iter().zip(shape).fold(0, |number, (x, side)| number * side + x);
        choices(beside).into_iter().map(|pixel| values[number(pixel)]).fold(f64::INFINITY, f64::min)
    };
    let all = choices(shape.iter().map(|side| (0..=2 * side).collect())).into_iter();
    let mut cells: Vec<(f64, usize, Vec<usize>)> =
        all.map(|cell| (value(&cell), cell.iter().map(|x| x % 2).sum(), cell)).collect();
    cells.sort_by(|a, b| a.partial_cmp(b).unwrap());
    let ranks: HashMap<&[usize], usize> = cells.iter().map(|cell| &cell.2[..]).zip(0..).collect();

    let (mut by_low, mut bars) = (HashMap::new(), Vec::from_iter(cells.first().map(|cell| (0, cell.0, f64::INFINITY))));
    for (value, dimension, cell) in &cells {
        let facet = |axis: usize, x: usize| ranks[&[&cell[..axis], &[x], &cell[axis + 1..]].concat()[..]];
        let spanned = (0..shape.len()).filter(|&axis| cell[axis] % 2 == 1);
        let mut column: BTreeSet<usize> =
            spanned.flat_map(|axis| [facet(axis, cell[axis] - 1), facet(axis, cell[axis] + 1)]).collect();
        while let Some(other) = column.last().and_then(|low| by_low.get(low)) {
            column = &column ^ other;
        }
        if let Some(&low) = column.last() {
            bars.push((dimension - 1, cells[low].0, *value));
            by_low.insert(low, column);
        }
    }
    bars.retain(|bar| bar.1 < bar.2);
    bars.sort_by(|a, b| a.partial_cmp(b).unwrap());
    bars
}

/// Few levels make ties, and some pixels are missing.
fn images() -> impl Strategy<Value = (Vec<usize>, Vec<f64>)> {
    let shapes = prop_oneof![vec(2..=12usize, 2), vec(2..=6usize, 3)];
    (shapes, prop_oneof![Just(2), Just(6), Just(1000)]).prop_flat_map(|(shape, levels)| {
        let value = prop_oneof![30 => (0..levels).prop_map(|level| f64::from(level) / 4.0 - 0.25), 1 => Just(f64::NAN)];
        (vec(value, shape.iter().product::<usize>()), Just(shape)).prop_map(|(values, shape)| (shape, values))
    })
}

#[test]
fn level_sets_have_the_bars_of_the_whole_boundary_matrix() {
    let seen: [Cell<usize>; 3] = Default::default();
    check(80, images(), |(shape, values)| {
        let cloud = Reader::new().image(true).read_array(&shape, &[], values.clone()).unwrap();
        for (sign, baseline) in [(1.0, Baseline::sublevel()), (-1.0, Baseline::superlevel())] {
            let result = baseline.max_dimension(2).run(&cloud).unwrap();
            let diagram = result.runs()[0].diagram();
            let bars = (0..3).flat_map(|k| diagram.bars(k).iter().map(move |bar| (k, bar.birth(), bar.death())));
            let expected = sublevel_bars(&shape, &Vec::from_iter(values.iter().map(|value| sign * value)));
            assert_eq!(Vec::from_iter(bars), expected);
            expected.iter().for_each(|bar| seen[bar.0].update(|count| count + 1));
        }
    });
    assert!(seen.iter().all(|bars| bars.get() > 20), "{seen:?}");
}
