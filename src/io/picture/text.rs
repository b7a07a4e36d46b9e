//! Images in text that give their own size: ESRI's grids, and the cubical complexes of Perseus and GUDHI.

use super::grey::Grey;
use crate::base::error::{Error, Result};
use crate::io::budget::Budget;
use crate::io::cell;
use crate::io::encoding::{excerpt, statements, words};
use crate::io::points::Points;
use crate::io::wording::{bad_line, damaged, too_few_pixels};

/// The value on a line of an ESRI header.
fn entry(text: &[u8], key: &str) -> Option<f64> {
    statements(text).take(8).find_map(|(_, line)| {
        let mut words = words(line);
        words.next().filter(|word| word.eq_ignore_ascii_case(key.as_bytes())).and(words.next()).and_then(number)
    })
}

/// ArcGIS writes its locale's decimal mark.
fn number(word: &[u8]) -> Option<f64> {
    cell::value(word, b'.').or_else(|| cell::number(word, b','))
}

pub(in crate::io) fn is_esri(head: &[u8]) -> bool {
    entry(head, "ncols").is_some() && entry(head, "nrows").is_some()
}

pub(in crate::io) fn read_esri(text: &[u8], budget: &Budget) -> Result<Points> {
    let size = |key: &str| entry(text, key).filter(|size| (1.0..1e9).contains(size)).map(|size| size as usize);
    let (columns, rows) =
        size("ncols").zip(size("nrows")).ok_or_else(|| damaged("ESRI grid", "it lacks ncols or nrows"))?;
    if columns * rows > text.len() {
        return Err(too_few_pixels(columns, rows));
    }
    let (mut grey, missing) = (Grey::new(columns * rows, 1.0, budget)?, entry(text, "nodata_value"));
    let is_header = |(_, line): &(usize, &[u8])| words(line).next().and_then(number).is_none();
    for (at, line) in statements(text).skip_while(is_header) {
        for word in words(line) {
            let value = number(word)
                .ok_or_else(|| bad_line(at, line, format!("has {}, which is no number; correct it", excerpt(word))))?;
            if grey.values.len() == columns * rows {
                return Err(bad_line(at, line, "is beyond the ESRI grid's size; correct ncols and nrows"));
            }
            grey.values.push(if Some(value) == missing { f64::NAN } else { value });
        }
    }
    if grey.values.len() < columns * rows {
        return Err(too_few_pixels(columns, rows));
    }
    Ok(grey.into_points(columns, 1, None))
}

/// The image, if a single column is a dimension, that many sizes, and as many values as those need.
pub(in crate::io) fn from_perseus(mut column: Points) -> Result<Points> {
    let values = &column.coordinates;
    let axes = values.first().filter(|&&axes| column.dimension == 1 && column.axes.is_none() && axes.fract() == 0.0);
    let Some(sizes) = axes.and_then(|&axes| values.get(1..=(axes as usize).min(32))) else { return Ok(column) };
    let cells = values.len() - 1 - sizes.len();
    if cells < 4 || sizes.iter().any(|size| size.fract() != 0.0) || sizes.iter().product::<f64>().abs() != cells as f64
    {
        return Ok(column);
    }
    if sizes.len() > 3 || sizes.iter().any(|&size| size < 0.0) {
        return Err(Error::input(
            "this Perseus file is periodic, or has over three axes; save a plain image or volume",
        ));
    }
    let (columns, slices) = (sizes[0] as usize, sizes.get(2).map_or(1, |&size| size as usize));
    column.coordinates.drain(..column.coordinates.len() - cells);
    let mut image = Points::of_pixels(column.coordinates, columns, slices);
    image.notes.push("read the column as a Perseus image, whose first lines give its size");
    Ok(image)
}
