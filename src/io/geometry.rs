//! The points of a GeoParquet table.

use parquet::basic::{LogicalType, Type as Physical};
use parquet::file::metadata::FileMetaData;
use parquet::schema::types::ColumnDescriptor;

use super::scalar::{Kind, Scalar};
use super::wording::damaged;
use crate::base::error::{Error, Result};

pub(super) struct Geometry {
    pub(super) column: String,
    is_in_degrees: bool,
}

impl Geometry {
    /// The one that the table's `geo` entry calls primary, or else its first column of a geometric type.
    pub(super) fn of(file: &FileMetaData) -> Option<Self> {
        let declared = || {
            let entry = file.key_value_metadata()?.iter().find(|entry| entry.key == "geo")?;
            let document: serde_json::Value = serde_json::from_str(entry.value.as_ref()?).ok()?;
            let column = document["primary_column"].as_str()?.to_owned();
            // Without a word on its system, a table is in longitudes and latitudes.
            let is_in_degrees =
                document["columns"][&column].get("crs").is_none_or(|crs| crs["type"] == "GeographicCRS");
            Some(Self { column, is_in_degrees })
        };
        declared().or_else(|| {
            file.schema_descr().columns().iter().find_map(|column| {
                let is_in_degrees = match column.logical_type_ref()? {
                    LogicalType::Geography { .. } => true,
                    LogicalType::Geometry { .. } => false,
                    _ => return None,
                };
                Some(Self { column: column.path().parts()[0].clone(), is_in_degrees })
            })
        })
    }

    /// The axes that one of its stored columns holds: all, in well-known binary, of which `width` is the number; or one.
    pub(super) fn axes(&self, column: &ColumnDescriptor, width: impl FnOnce() -> Result<usize>) -> Result<&[&str]> {
        let names: &[&str] = if self.is_in_degrees { &["longitude", "latitude", "z"] } else { &["x", "y", "z"] };
        match ["x", "y", "z"].iter().position(|&axis| axis == column.name()) {
            _ if column.max_rep_level() > 0 => Err(not_points()),
            _ if column.physical_type() == Physical::BYTE_ARRAY => Ok(&names[..width()?]),
            axis => Ok(axis.map_or(&[], |axis| &names[axis..=axis])),
        }
    }
}

/// The coordinates of a point in well-known binary, without any measure.
pub(super) fn point(bytes: &[u8]) -> Result<impl Iterator<Item = f64>> {
    let cut = || damaged("Parquet file", "a geometry is not well-known binary");
    let (&[order @ (0 | 1), a, b, c, d], rest) = bytes.split_first_chunk().ok_or_else(cut)? else { return Err(cut()) };
    let code = if order == 0 { u32::from_be_bytes([a, b, c, d]) } else { u32::from_le_bytes([a, b, c, d]) };
    // The standard adds thousands for a height or a measure. PostGIS sets high bits, and may put its system first.
    let (kind, has_height, has_system) = (code & 0xffff, code >> 31 == 1, code >> 29 & 1 == 1);
    if kind % 1000 != 1 {
        return Err(not_points());
    }
    let (start, width) = (4 * usize::from(has_system), 2 + usize::from(has_height || kind / 1000 % 2 == 1));
    let numbers = rest.get(start..start + 8 * width).zip(Scalar::new(Kind::Float, 8, order == 0));
    numbers.map(|(numbers, scalar)| scalar.each(numbers)).ok_or_else(cut)
}

fn not_points() -> Error {
    Error::input(
        "the geometry holds lines, polygons or groups; save their centroids or their vertices as single points",
    )
}
