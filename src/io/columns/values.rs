//! Columns that only all their values show to be no coordinates. The first rows of a grid count up too.

use super::select::is_axis;
use crate::base::error::Result;
use crate::base::message::message;
use crate::base::options::reading::COLUMNS;
use crate::io::attribute::Attribute;
use crate::io::budget::Budget;
use crate::io::points::Points;
use crate::io::request::Request;
use crate::io::wording::list;

/// Fewer rows may make any pattern by chance.
const FEWEST_ROWS: usize = 20;
const MOST_CLASSES: usize = 12;

/// Makes attributes of row counters, of labels and colours that no name gives away, of a series' times, and of columns to be
/// shown that have gaps.
pub(in crate::io) fn set_aside_by_values(points: &mut Points, request: &Request, budget: &Budget) -> Result<()> {
    let Some(columns) = points.guessed.clone() else { return Ok(()) };
    let n = points.dimension;
    let name = |axis: usize| points.axes.as_ref().map_or_else(|| columns[axis].to_string(), |axes| axes[axis].clone());
    let is_shown = |axis: usize| {
        request
            .shown
            .iter()
            .any(|own| own.trim().eq_ignore_ascii_case(&name(axis)) || *own == columns[axis].to_string())
    };
    let has_gaps = |&axis: &usize| is_shown(axis) && !is_axis(&name(axis)) && !points.column(axis).all(f64::is_finite);
    let mut found: Vec<(usize, &str)> = (0..n).filter(has_gaps).map(|axis| (axis, "has gaps")).collect();
    let least = if request.series { 1 } else { 2 };
    let mut rest: Vec<usize> = (0..n).filter(|axis| found.iter().all(|(other, _)| other != axis)).collect();
    if points.len() >= FEWEST_ROWS || request.series {
        let ends = [0, 1, n - 1].into_iter().filter(|&axis| axis < n && (request.series || !is_axis(&name(axis))));
        for axis in ends {
            let others: Vec<usize> = rest.iter().copied().filter(|&other| other != axis).collect();
            if rest.contains(&axis) && others.len() >= least && is_counter(points, axis, &others, request.series) {
                found.push((axis, if request.series { "times" } else { "row index" }));
                rest = others;
            }
        }
    }
    if points.len() >= FEWEST_ROWS {
        found.extend(match &points.axes {
            Some(names) => named_extras(points, &rest, names),
            None => unnamed_extras(points, &rest),
        });
    }
    if found.is_empty() || found.len() == n {
        return Ok(());
    }
    found.sort_unstable();
    let names: Vec<String> = found.iter().map(|&(axis, _)| name(axis)).collect();
    let listed = list(names.iter().zip(&found).map(|(name, (_, what))| format!("{name:?} ({what})")));
    points.notes.push(message!["set aside columns that are not coordinates: {listed}; ", COLUMNS, " overrides this"]);
    let mut is_kept = vec![true; n];
    for (name, (axis, _)) in names.into_iter().zip(found) {
        let mut values = budget.room(points.len())?;
        values.extend(points.column(axis).map(|value| if value.is_finite() { value } else { f64::NAN }));
        points.attributes.push((name, Attribute::numbers(values)));
        is_kept[axis] = false;
    }
    let mut kept = is_kept.iter().cycle();
    points.coordinates.retain(|_| kept.next() == Some(&true));
    points.axes.iter_mut().for_each(|axes| axes.retain(|_| kept.next() == Some(&true)));
    points.dimension = is_kept.iter().filter(|&&is_kept| is_kept).count();
    Ok(())
}

fn is_whole(points: &Points, axis: usize) -> bool {
    points.column(axis).all(|value| value.fract() == 0.0)
}

fn steps(points: &Points, axis: usize) -> impl Iterator<Item = f64> {
    points.column(axis).zip(points.column(axis).skip(1)).map(|(before, after)| after - before)
}

fn is_monotone(points: &Points, axis: usize) -> bool {
    steps(points, axis).all(|step| step >= 0.0) || steps(points, axis).all(|step| step <= 0.0)
}

fn is_even(points: &Points, axis: usize) -> bool {
    steps(points, axis).zip(steps(points, axis).skip(1)).all(|(a, b)| (a - b).abs() <= 1e-3 * a.abs())
}

/// Whether a column numbers the rows, or in a series gives their times. Beside `others` that only rise or fall too, it
/// is an axis of a line.
fn is_counter(points: &Points, axis: usize, others: &[usize], is_series: bool) -> bool {
    let wandering = || others.iter().filter(|&&other| !is_monotone(points, other)).take(2).count();
    if is_series {
        return is_monotone(points, axis) && (wandering() > 0 || (axis == 0 && is_even(points, axis)));
    }
    if !is_whole(points, axis) {
        return false;
    }
    // A name such as `wavelength` is of a measurement, unless the column simply counts.
    let (first, is_unnamed) = (points.point(0)[axis], points.axes.is_none());
    let is_odd_one = || others.iter().any(|&other| !is_whole(points, other));
    let counts = steps(points, axis).all(|step| step == 1.0) && (first == 0.0 || first == 1.0);
    let rises = || axis == 0 && is_unnamed && steps(points, axis).all(|step| step > 0.0);
    (counts || ((rises() || is_shuffled_count(points, axis)) && is_odd_one())) && wandering() == 2
}

/// Whether a column of whole numbers has each row's number once, counted from 0 or 1.
fn is_shuffled_count(points: &Points, axis: usize) -> bool {
    let (first, mut seen) = (points.column(axis).fold(f64::MAX, f64::min), vec![false; points.len()]);
    let is_new = |value: f64| seen.get_mut((value - first) as usize).is_some_and(|seen| !std::mem::replace(seen, true));
    (first == 0.0 || first == 1.0) && points.column(axis).all(is_new)
}

/// Columns of any name beside a position in fractions: labels, and a first column of rising ids or even times. A last
/// `y` without an `x` is the label of the other columns, as in scikit-learn.
fn named_extras(points: &Points, axes: &[usize], names: &[String]) -> Vec<(usize, &'static str)> {
    let (mut position, mut others): (Vec<usize>, Vec<usize>) = axes.iter().partition(|&&axis| is_axis(&names[axis]));
    if position == [names.len() - 1] && names[position[0]].eq_ignore_ascii_case("y") {
        std::mem::swap(&mut position, &mut others);
    }
    if position.len() < 2 || position.iter().all(|&axis| is_whole(points, axis)) {
        return Vec::new();
    }
    let meaning = |axis: usize| {
        let leads = axis == 0
            && steps(points, axis).all(|step| step > 0.0)
            && !position.iter().any(|&other| is_monotone(points, other));
        match is_whole(points, axis) {
            true if leads => Some((axis, "ids")),
            true => is_label(points, axis, &position).then_some((axis, "labels")),
            false => (leads && is_even(points, axis)).then_some((axis, "times")),
        }
    };
    others.into_iter().filter_map(meaning).collect()
}

/// Whole columns that end or start a row of two or more fractions: three or four bytes of colour, or one label.
fn unnamed_extras(points: &Points, axes: &[usize]) -> Vec<(usize, &'static str)> {
    let fractions = axes.iter().take_while(|&&axis| !is_whole(points, axis)).count();
    let is_byte = |&axis: &usize| points.column(axis).all(|value| value == f64::from(value as u8));
    let (position, extras) = match axes {
        [label, position @ ..] if fractions == 0 => (position, std::slice::from_ref(label)),
        _ => axes.split_at(fractions),
    };
    match extras {
        _ if position.len() < 2 || position.iter().any(|&axis| is_whole(points, axis)) => Vec::new(),
        &[axis] if is_label(points, axis, position) => vec![(axis, "labels")],
        [_, _, _] | [_, _, _, _] if position.len() <= 3 && extras.iter().all(is_byte) => {
            let is_bright = extras.iter().any(|&axis| points.column(axis).any(|value| value >= 128.0));
            extras.iter().filter(|_| is_bright).map(|&axis| (axis, "colours")).collect()
        }
        _ => Vec::new(),
    }
}

/// Whether a column numbers a few classes from −1, 0 or 1 on. The layers of a solid are numbered so too, but they come
/// in order and lie one above another.
fn is_label(points: &Points, axis: usize, position: &[usize]) -> bool {
    let (first, last) = points.column(axis).fold((f64::MAX, f64::MIN), |(a, b), value| (a.min(value), b.max(value)));
    if !(-1.0..=1.0).contains(&first) || !(1.0..MOST_CLASSES as f64).contains(&(last - first)) {
        return false;
    }
    let classes = || points.column(axis).map(move |value| (value - first) as usize);
    let mut sizes = vec![0.0; (last - first) as usize + 1];
    classes().for_each(|class| sizes[class] += 1.0);
    let is_stacked = |&other: &usize| {
        let (count, mut sums) = (points.len() as f64, vec![0.0; sizes.len()]);
        let mean = points.column(other).sum::<f64>() / count;
        classes().zip(points.column(other)).for_each(|(class, value)| sums[class] += value - mean);
        let between: f64 =
            sums.iter().zip(&sizes).filter(|(_, size)| **size > 0.0).map(|(sum, size)| sum * sum / size).sum();
        10.0 * between <= points.column(other).map(|value| (value - mean) * (value - mean)).sum()
    };
    let is_in_order = is_monotone(points, axis) || steps(points, axis).all(|step| step == 1.0 || step == first - last);
    !(is_in_order && position.iter().all(is_stacked))
}
