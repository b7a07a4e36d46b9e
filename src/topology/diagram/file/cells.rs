//! What the formats share: numbers, dimensions and bars from text.

use std::fmt::Display;

use crate::topology::diagram::Bar;

/// The highest dimension that a file may name.
const MAX_DIMENSION: usize = 128;

/// A failure to parse, before the file's name is added.
pub(super) type Parsed<T> = std::result::Result<T, String>;
/// A run's label, and its bars by dimension.
pub(super) type LabelledBars = (String, Vec<Vec<Bar>>);

pub(super) const CLOUD_HINT: &str = "If this is a point cloud, first save its diagram with `run -o FILE.json`";

pub(super) fn at_line(index: usize, cause: impl Display) -> String {
    format!("line {}: {cause}", index + 1)
}

/// A cell for a message, cut short if the file is not what it should be.
pub(super) fn quoted(cell: &str) -> String {
    format!("{:?}", cell.chars().take(40).collect::<String>())
}

pub(super) fn number(cell: &str) -> Parsed<f64> {
    let value = cell.replace('−', "-").replace('∞', "inf").parse().ok().filter(|x: &f64| !x.is_nan());
    value.ok_or_else(|| format!("{} is not a number; write numbers as 1.5, and an endless death as inf", quoted(cell)))
}

/// The bars of the dimension that a cell names.
pub(super) fn dimension<'a>(bars: &'a mut Vec<Vec<Bar>>, cell: &str) -> Parsed<&'a mut Vec<Bar>> {
    let value = number(cell).ok().filter(|x| x.fract() == 0.0 && (0.0..=MAX_DIMENSION as f64).contains(x));
    let dimension = value.ok_or_else(|| {
        format!("{} is not a dimension; give a whole number from 0 to {MAX_DIMENSION}. {CLOUD_HINT}", quoted(cell))
    })? as usize;
    bars.resize(bars.len().max(dimension + 1), Vec::new());
    Ok(&mut bars[dimension])
}

pub(super) fn bar(birth: &str, death: &str) -> Parsed<Bar> {
    Bar::new(number(birth)?, number(death)?).map_err(|error| error.to_string())
}
