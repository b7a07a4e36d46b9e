//! Reading point clouds: one file for each format, behind [`Reader`].
//!
//! ```text
//! source → detect → a format → grid or table → columns → points → cloud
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
mod grid;
mod labels;
mod mesh;
#[cfg(feature = "formats")]
mod parquet;
#[cfg(feature = "formats")]
mod picture;
mod pixels;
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
pub use self::reader::Reader;
pub(crate) use self::source::text;
