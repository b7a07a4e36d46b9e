//! Numbers, counts and users' text, as every message and file writes them.

mod escape;
mod json;
mod numbers;

pub(crate) use escape::{csv_text, xml_text};
pub(crate) use json::{merged, write_json};
pub use numbers::counted;
pub(crate) use numbers::{Number, count, percent};
