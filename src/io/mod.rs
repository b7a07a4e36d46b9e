//! Reading point clouds: one file for each format, behind [`Reader`].
//!
//! ```text
//! source → detect → a format → grid or table → columns → points → matrix → cloud
//! ```
//!
//! The formats report failures without the file's name, which the reader adds.

mod array;
mod atoms;
mod attribute;
mod budget;
mod cell;
mod columns;
mod detect;
mod distances;
mod encoding;
mod foreign;
mod format;
#[cfg(feature = "formats")]
mod geometry;
mod grid;
mod labels;
mod matrix;
mod mesh;
#[cfg(feature = "formats")]
mod parquet;
mod picture;
mod points;
mod reader;
mod request;
mod scalar;
mod scan;
#[cfg(feature = "formats")]
mod sheet;
mod source;
mod summary;
mod table;
mod wording;

pub use self::format::Format;
pub use self::labels::read_labels;
#[allow(unused_imports)]
pub(crate) use self::picture::labels::write_label_image;
pub use self::reader::Reader;
pub(crate) use self::source::text;
pub(crate) use self::table::split_line;
