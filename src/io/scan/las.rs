//! LAS scans and their compressed form, LAZ.

use std::io::Cursor;

use las::{Header, PointData, raw};

use super::laz;
use crate::base::error::{Error, Result};
use crate::data::cloud::check_size;
use crate::io::budget::Budget;
use crate::io::columns::Rule;
use crate::io::grid::Grid;
use crate::io::points::Points;
use crate::io::request::Request;
use crate::io::wording::{self, truncated};

const BATCH: u64 = 1 << 14;
/// The byte of a point that says whether it is withheld, which is to say deleted.
const FLAGS: usize = 15;
/// Where version 1.4 says how many extended records follow the points.
const EXTENDED_RECORDS: std::ops::Range<usize> = 243..247;

type Values<'a> = Box<dyn Iterator<Item = f64> + 'a>;

pub(in crate::io) fn read(mut bytes: Vec<u8>, request: &Request, budget: &Budget) -> Result<Points> {
    let raw = raw::Header::read_from(&bytes[..]).map_err(damaged)?;
    // They hold no points, and the las crate would allocate whatever length they claim.
    if raw.evlr.is_some() {
        bytes[EXTENDED_RECORDS].fill(0);
    }
    let header = Header::new(Cursor::new(&bytes)).map_err(damaged)?;
    if header.point_format().is_compressed {
        laz::check(&bytes, &header, raw.offset_to_point_data as usize)?;
    }
    let length = bytes.len();
    let mut reader = las::Reader::new(Cursor::new(bytes)).map_err(damaged)?;
    let (count, format) = (reader.header().number_of_points() as usize, *reader.header().point_format());
    if !format.is_compressed && count > length / usize::from(format.len()) {
        return Err(truncated(format!("it lacks some of {count} points")));
    }
    check_size(count, 3)?;
    let batch_size = BATCH.min((16 << 20) / u64::from(format.len()));
    let mut batch = reader.read_points(0).map_err(damaged)?;
    let mut grid = Grid::named(columns(&batch).iter().map(|(name, _)| name.to_string()).collect(), budget);
    // The columns that are not coordinates are copied once more.
    budget.foresee(8.0 * count as f64 * (2 * grid.width - 3) as f64)?;
    // The flag shares a byte with the class in the old formats, and with other flags in the new.
    let (mut withheld, flag) = (Vec::new(), if format.is_extended { 1 << 2 } else { 1 << 7 });
    while reader.fill_points(batch_size, &mut batch).map_err(damaged)? > 0 {
        let records = batch.raw_bytes().chunks_exact(batch.record_len()).zip(grid.rows()..);
        records
            .filter(|(record, _)| record[FLAGS] & flag != 0)
            .try_for_each(|(_, row)| budget.push(&mut withheld, row))?;
        let mut columns = columns(&batch);
        for _ in 0..batch.len() {
            columns.iter_mut().try_for_each(|(_, values)| grid.push(values.next().unwrap_or(f64::NAN)))?;
        }
    }
    grid.leave_out(withheld, "withheld point", request);
    grid.into_points(Rule::Given(vec![0, 1, 2]), request)
}

fn columns(batch: &PointData) -> Vec<(&'static str, Values<'_>)> {
    fn boxed<'a>(values: impl Iterator<Item = impl Into<f64> + 'a> + 'a) -> Values<'a> {
        Box::new(values.map(Into::into))
    }
    let mut columns = vec![
        ("x", boxed(batch.x())),
        ("y", boxed(batch.y())),
        ("z", boxed(batch.z())),
        ("intensity", boxed(batch.intensity())),
        ("classification", boxed(batch.classification())),
        ("return_number", boxed(batch.return_number())),
    ];
    columns.extend(batch.gps_time().map(|times| ("gps_time", boxed(times))));
    for (at, name) in ["red", "green", "blue"].into_iter().enumerate() {
        columns
            .extend(batch.rgb().map(|colours| (name, boxed(colours.map(move |colour| <[u16; 3]>::from(colour)[at])))));
    }
    columns
}

fn damaged(error: las::Error) -> Error {
    wording::damaged("LAS file", error)
}
