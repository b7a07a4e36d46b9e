//! The columns of a cloud, and what they hold for a set of points.

use std::cmp::Ordering;
use std::collections::BTreeMap;

use rustc_hash::FxHashSet;

use crate::base::error::{Error, Result};
use crate::base::message::message;
use crate::base::options::Setting;
use crate::base::text::Number;
use crate::data::cloud::{Cloud, Column};

/// A column with more distinct values is taken for names or measurements, unless the user says otherwise.
const MAX_CLASSES: usize = 256;
/// Beyond this many, so is a column with more than one value for every two rows.
const FEW_CLASSES: usize = 10;
/// Up to this total, a mean takes whole weights one unit at a time, and so rounds as it would on repeated rows.
const MOST_REPEATED: usize = 1 << 23;
/// An error lists no more columns.
const LISTED: usize = 20;

/// What a column holds for one node.
#[derive(Clone, Debug, PartialEq)]
pub enum Shade<'a> {
    /// NaN where every value is missing.
    Mean(f64),
    /// The first in sorted order, on a tie. Empty where every value is missing.
    Commonest(&'a str),
}

/// An attribute or an axis by name, or an axis by position. The input's axes come before principal ones.
pub(super) fn find(cloud: &Cloud, attributes: &[Column], name: &str, setting: Setting) -> Result<Column> {
    if let Some(attribute) = attributes.iter().find(|column| column.name() == name) {
        return Ok(attribute.clone());
    }
    let input = cloud.input();
    let named = [input, cloud].into_iter().find_map(|of| Some((of, of.axes().iter().position(|axis| axis == name)?)));
    let Some((of, axis)) =
        named.or(name.parse().ok().filter(|&axis| axis < input.dimension()).map(|axis| (input, axis)))
    else {
        let names = input.axes().iter().map(String::as_str).take(LISTED).chain(attributes.iter().map(Column::name));
        let (names, more) = (names.collect::<Vec<_>>(), if input.dimension() > LISTED { ", among others" } else { "" });
        return Err(Error::usage(message![setting, " {name:?} is not a column; use one of {names:?}{more}"]));
    };
    let values = of.coordinates().iter().skip(axis).step_by(of.dimension());
    Ok(Column::from_numbers(&of.axes()[axis], values.copied().collect()))
}

/// The most distinct values that a column of classes has.
pub(super) fn most_classes(column: &Column) -> usize {
    let rows = column.numbers().map_or(column.texts().unwrap_or_default().len(), <[f64]>::len);
    (rows / 2).clamp(FEW_CLASSES, MAX_CLASSES)
}

/// A column as text. A missing number becomes the empty text.
pub(super) fn as_texts(column: &Column) -> Column {
    let text = |&x: &f64| if x.is_nan() { String::new() } else { Number(x + 0.0).to_string() };
    column
        .numbers()
        .map_or(column.clone(), |numbers| Column::from_texts(column.name(), numbers.iter().map(text).collect()))
}

/// The same, if it holds a few whole numbers.
pub(crate) fn as_classes(column: &Column) -> Option<Column> {
    let mut seen = FxHashSet::default();
    let is_class = |x: &f64| {
        seen.insert((x + 0.0).to_bits());
        x.fract() == 0.0 && seen.len() <= most_classes(column)
    };
    column.numbers()?.iter().filter(|x| !x.is_nan()).all(is_class).then(|| as_texts(column))
}

/// Numbers by value, and then other texts.
pub(crate) fn class_order(a: &str, b: &str) -> Ordering {
    let value = |text: &str| text.parse().ok().filter(|x: &f64| x.is_finite()).unwrap_or(f64::INFINITY);
    value(a).total_cmp(&value(b)).then(a.cmp(b))
}

/// Each text's weight among some points, heaviest first.
pub(super) fn class_mix<'a>(cloud: &Cloud, texts: &'a [String], points: &[usize]) -> Vec<(&'a str, f64)> {
    let mut weights = BTreeMap::new();
    points.iter().for_each(|&p| *weights.entry(texts[p].as_str()).or_insert(0.0) += f64::from(cloud.weight(p)));
    let mut mix: Vec<_> = weights.into_iter().collect();
    mix.sort_by(|a, b| b.1.total_cmp(&a.1));
    mix
}

/// The weighted mean of the finite values of some points, or NaN. It runs, so it is exact for equal values.
pub(super) fn mean(cloud: &Cloud, points: &[usize], value: impl Fn(usize) -> f64) -> f64 {
    let is_repeated = cloud.weight_unit().value() == 1.0 && cloud.total_weight() <= MOST_REPEATED;
    let (mut mean, mut total) = (f64::NAN, 0.0);
    for (x, weight) in points.iter().map(|&point| (value(point), cloud.weight(point))).filter(|(x, _)| x.is_finite()) {
        let (times, weight) = if is_repeated { (weight, 1.0) } else { (1, f64::from(weight)) };
        for _ in 0..times {
            mean = if total == 0.0 { x } else { mean + (x - mean) / ((total + weight) / weight) };
            total += weight;
        }
    }
    mean
}

pub(super) fn shade<'a>(cloud: &Cloud, column: &'a Column, points: &[usize]) -> Shade<'a> {
    match (column.numbers(), column.texts()) {
        (Some(numbers), _) => Shade::Mean(mean(cloud, points, |point| numbers[point])),
        (_, texts) => {
            let mut classes = class_mix(cloud, texts.unwrap_or_default(), points).into_iter().map(|(class, _)| class);
            Shade::Commonest(classes.find(|class| !class.is_empty()).unwrap_or_default())
        }
    }
}
