//! Parquet tables. A list of the same length in every row, such as an embedding, is as many columns.

use std::collections::BTreeMap;

use bytes::Bytes;
use parquet::basic::{Compression, ConvertedType, LogicalType, Type as Physical};
use parquet::column::reader::{ColumnReader, ColumnReaderImpl};
use parquet::data_type::DataType;
use parquet::errors::ParquetError;
use parquet::file::reader::{FileReader, SerializedFileReader};
use parquet::schema::types::ColumnDescriptor;

use super::budget::Budget;
use super::columns::Rule;
use super::encoding::decode;
use super::geometry::{self, Geometry};
use super::grid::Grid;
use super::points::Points;
use super::request::Request;
use super::scalar::{Kind, Scalar};
use super::wording::{self, list, no_points};
use crate::base::decimal::Decimal;
use crate::base::error::{Error, Result};
use crate::data::cloud::check_size;

const BATCH: usize = 1024;

/// Receives a column's values in order, each with whether it starts a row.
type Sink<'a> = &'a mut dyn FnMut(bool, Value) -> Result<()>;

enum Value<'a> {
    Missing,
    Number(f64),
    Text(&'a [u8]),
}

/// A stored column, and the columns of the grid that it fills.
struct Leaf {
    stored: usize,
    start: usize,
    width: usize,
}

pub(super) fn read(bytes: Vec<u8>, request: &Request, budget: &Budget) -> Result<Points> {
    let file = SerializedFileReader::new(Bytes::from(bytes)).map_err(damaged)?;
    let rows = file
        .metadata()
        .row_groups()
        .iter()
        .map(|group| group.num_rows().max(0) as usize)
        .fold(0, usize::saturating_add);
    if rows == 0 {
        return Err(no_points());
    }
    check_size(rows, 1)?;
    let geometry = Geometry::of(file.metadata().file_metadata());
    let (mut grid, leaves, position) = lay_out(&file, rows, geometry.as_ref(), budget)?;
    let width = grid.width;
    grid.values = budget.filled(rows.saturating_mul(width), f64::NAN)?;
    for leaf in leaves {
        let (mut row, mut at) = (0, 0);
        let mut texts = grid.texts.get_mut(&leaf.start);
        each_value(&file, leaf.stored, budget, &mut |starts_row, value| {
            (row, at) = if starts_row { (row + 1, 0) } else { (row, at + 1) };
            match (value, &mut texts) {
                _ if !(1..=rows).contains(&row) || at >= leaf.width => return Err(miscounted()),
                (Value::Number(number), _) => grid.values[(row - 1) * width + leaf.start + at] = number,
                (Value::Text(text), Some(texts)) => {
                    texts[row - 1] = decode(text).into_owned();
                    budget.charge_text(&texts[row - 1])?;
                }
                (Value::Text(bytes), None) => {
                    let point = &mut grid.values[(row - 1) * width + leaf.start..][..leaf.width];
                    point.iter_mut().zip(geometry::point(bytes)?).for_each(|(own, value)| *own = value);
                }
                (Value::Missing, _) => {}
            }
            Ok(())
        })?;
        if row != rows {
            return Err(miscounted());
        }
    }
    grid.into_points(if position.is_empty() { Rule::Numbers } else { Rule::Given(position) }, request)
}

/// A grid with the table's columns and no values; where each stored column goes; and the columns of its geometry.
fn lay_out<'a>(
    file: &SerializedFileReader<Bytes>,
    rows: usize,
    geometry: Option<&Geometry>,
    budget: &'a Budget,
) -> Result<(Grid<'a>, Vec<Leaf>, Vec<usize>)> {
    let mut position = Vec::new();
    let meanings = pandas_meanings(file).unwrap_or_default();
    let (mut names, mut leaves, mut left_out) = (Vec::new(), Vec::new(), Vec::new());
    let (mut texts, mut declared) = (BTreeMap::new(), BTreeMap::new());
    for (stored, column) in file.metadata().file_metadata().schema_descr().columns().iter().enumerate() {
        let parts = column.path().parts().iter().enumerate();
        let is_wrapper = |at: usize, part: &str| {
            column.max_rep_level() > 0 && at > 0 && ["list", "element", "item", "array", "bag"].contains(&part)
        };
        let name = parts
            .filter(|(at, part)| !is_wrapper(*at, part))
            .map(|(_, part)| part.as_str())
            .collect::<Vec<_>>()
            .join(".");
        let (start, is_list) = (names.len(), column.max_rep_level() > 0);
        if let Some(geometry) = geometry.filter(|geometry| column.path().parts()[0] == geometry.column) {
            let axes = geometry.axes(column, || point_width(file, stored, budget))?;
            if !axes.is_empty() {
                position.extend(start..start + axes.len());
                leaves.push(Leaf { stored, start, width: axes.len() });
                names.extend(axes.iter().map(|&axis| axis.to_owned()));
                continue;
            }
        }
        let width = if is_list { list_length(file, stored, budget)? } else { Some(1) };
        let Some(width) = width.filter(|_| !(is_list && is_text(column))) else {
            left_out.push(format!("{name:?}"));
            continue;
        };
        budget.charge(width.saturating_mul(name.len() + 64))?;
        if is_text(column) {
            texts.insert(start, budget.filled(rows, String::new())?);
        } else if let Some(what) = meanings.get(&name).copied().or_else(|| meaning(column)) {
            declared.extend((start..start + width).map(|at| (at, what)));
        }
        names.extend((0..width).map(|at| if is_list { format!("{name}_{at}") } else { name.clone() }));
        leaves.push(Leaf { stored, start, width });
    }
    let mut grid = Grid::named(names, budget);
    (grid.texts, grid.declared) = (texts, declared);
    if !left_out.is_empty() {
        let names = list(left_out.into_iter());
        if leaves.is_empty() {
            return Err(Error::input(format!(
                "{names} holds lists of text or of unequal lengths; save one point a row"
            )));
        }
        grid.notes.push(format!("left out lists of text or of unequal lengths: {names}"));
    }
    Ok((grid, leaves, position))
}

/// What pandas says that columns of numbers hold, by name, if not measurements.
fn pandas_meanings(file: &SerializedFileReader<Bytes>) -> Option<BTreeMap<String, &'static str>> {
    let entry = file.metadata().file_metadata().key_value_metadata()?.iter().find(|entry| entry.key == "pandas")?;
    let document: serde_json::Value = serde_json::from_str(entry.value.as_ref()?).ok()?;
    let index = document["index_columns"].as_array()?;
    let meaning = |column: &serde_json::Value| {
        let what = match (column["pandas_type"].as_str()?, column["numpy_type"].as_str()?) {
            _ if index.contains(&column["field_name"]) => "row index",
            ("categorical", _) => "categories",
            (_, kind) if kind.starts_with("timedelta") || kind.starts_with("period") => "times",
            _ => return None,
        };
        Some((column["field_name"].as_str()?.to_owned(), what))
    };
    Some(document["columns"].as_array()?.iter().filter_map(meaning).collect())
}

/// The most coordinates that a column's points have.
fn point_width(file: &SerializedFileReader<Bytes>, stored: usize, budget: &Budget) -> Result<usize> {
    let mut width = 2;
    each_value(file, stored, budget, &mut |_, value| {
        if let Value::Text(bytes) = value {
            width = width.max(geometry::point(bytes)?.count());
        }
        Ok(())
    })?;
    Ok(width)
}

/// The length of a column's lists, if all that are present have the same.
fn list_length(file: &SerializedFileReader<Bytes>, stored: usize, budget: &Budget) -> Result<Option<usize>> {
    let (mut length, mut shortest, mut longest, mut present) = (0, usize::MAX, 0, false);
    let mut measure = |starts_row: bool, value: Value| {
        if starts_row {
            // A missing list is stored as one missing value.
            if length > 1 || present {
                (shortest, longest) = (shortest.min(length), longest.max(length));
            }
            length = 0;
        }
        (length, present) = (length + 1, !matches!(value, Value::Missing));
        Ok(())
    };
    each_value(file, stored, budget, &mut measure)?;
    measure(true, Value::Missing)?;
    Ok((shortest == longest).then_some(longest))
}

fn is_text(column: &ColumnDescriptor) -> bool {
    matches!(column.physical_type(), Physical::BYTE_ARRAY | Physical::FIXED_LEN_BYTE_ARRAY)
        && column.converted_type() != ConvertedType::DECIMAL
        && column.logical_type_ref() != Some(&LogicalType::Float16)
}

/// What a column of numbers holds, if not measurements.
fn meaning(column: &ColumnDescriptor) -> Option<&'static str> {
    use ConvertedType::{DATE, TIME_MICROS, TIME_MILLIS, TIMESTAMP_MICROS, TIMESTAMP_MILLIS};
    match (column.physical_type(), column.logical_type_ref(), column.converted_type()) {
        (Physical::BOOLEAN, ..) => Some("true or false"),
        (_, Some(LogicalType::Unknown), _) => Some("empty"),
        (Physical::INT96, ..)
        | (_, Some(LogicalType::Time(_) | LogicalType::Timestamp(_)), _)
        | (.., DATE | TIME_MILLIS | TIME_MICROS | TIMESTAMP_MILLIS | TIMESTAMP_MICROS) => Some("times"),
        _ => None,
    }
}

fn each_value(file: &SerializedFileReader<Bytes>, stored: usize, budget: &Budget, sink: Sink) -> Result<()> {
    let column = &*file.metadata().file_metadata().schema_descr().column(stored);
    let unsigned = matches!(column.converted_type(), ConvertedType::UINT_32 | ConvertedType::UINT_64);
    let decimal = column.converted_type() == ConvertedType::DECIMAL;
    let ten = Decimal::power_of_ten(column.type_scale().clamp(0, 300)).value();
    let scaled = |whole: f64| Value::Number(if decimal { whole / ten } else { whole });
    let from_bytes = |bytes: &[u8]| match Scalar::new(Kind::Float, 2, false).filter(|_| bytes.len() == 2 && !decimal) {
        Some(half) => Value::Number(half.read(bytes)),
        None => {
            let sign = bytes.first().map_or(0, |&first| i128::from(first as i8) >> 7);
            scaled(bytes.iter().fold(sign, |whole, &byte| whole << 8 | i128::from(byte)) as f64)
        }
    };
    let text = is_text(column);
    for at in 0..file.num_row_groups() {
        let group = file.get_row_group(at).map_err(damaged)?;
        let chunk = group.metadata().column(stored);
        if chunk.compression() == Compression::LZO {
            return Err(Error::input("LZO compression cannot be read; save the table with Snappy or Zstandard"));
        }
        // One page may hold the whole of it.
        budget.foresee(chunk.uncompressed_size() as f64)?;
        match group.get_column_reader(stored).map_err(damaged)? {
            ColumnReader::BoolColumnReader(reader) => drain(reader, column, sink, |&x| Value::Number(x.into())),
            ColumnReader::Int32ColumnReader(reader) => {
                drain(reader, column, sink, |&x| scaled(if unsigned { (x as u32).into() } else { x.into() }))
            }
            ColumnReader::Int64ColumnReader(reader) => {
                drain(reader, column, sink, |&x| scaled(if unsigned { x as u64 as f64 } else { x as f64 }))
            }
            ColumnReader::Int96ColumnReader(reader) => {
                drain(reader, column, sink, |x| Value::Number(x.to_seconds() as f64))
            }
            ColumnReader::FloatColumnReader(reader) => drain(reader, column, sink, |&x| Value::Number(x.into())),
            ColumnReader::DoubleColumnReader(reader) => drain(reader, column, sink, |&x| Value::Number(x)),
            ColumnReader::ByteArrayColumnReader(reader) => {
                drain(reader, column, sink, |x| if text { Value::Text(x.data()) } else { from_bytes(x.data()) })
            }
            ColumnReader::FixedLenByteArrayColumnReader(reader) => {
                drain(reader, column, sink, |x| if text { Value::Text(x.data()) } else { from_bytes(x.data()) })
            }
        }?;
    }
    Ok(())
}

/// Only the values that are present are stored. Levels beside them tell which are missing, and which start a row.
fn drain<T: DataType>(
    mut reader: ColumnReaderImpl<T>,
    column: &ColumnDescriptor,
    sink: Sink,
    convert: impl Fn(&T::T) -> Value,
) -> Result<()> {
    loop {
        let (mut definitions, mut repetitions, mut values) = (Vec::new(), Vec::new(), Vec::new());
        let (_, _, levels) =
            reader.read_records(BATCH, Some(&mut definitions), Some(&mut repetitions), &mut values).map_err(damaged)?;
        if levels == 0 {
            return Ok(());
        }
        let mut values = values.iter();
        for at in 0..levels {
            let present = definitions.get(at).is_none_or(|&level| level == column.max_def_level());
            let value = if present { convert(values.next().ok_or_else(miscounted)?) } else { Value::Missing };
            sink(repetitions.get(at).is_none_or(|&level| level == 0), value)?;
        }
    }
}

fn damaged(error: ParquetError) -> Error {
    wording::damaged("Parquet file", error)
}

fn miscounted() -> Error {
    wording::damaged("Parquet file", "a column disagrees with the number of rows")
}
