//! What every layer needs: errors, messages, options, resources, and exact and seeded numbers.

pub(crate) mod decimal;
pub(crate) mod error;
pub(crate) mod huge_pages;
pub(crate) mod message;
pub(crate) mod options;
pub(crate) mod parallel;
pub(crate) mod random;
pub(crate) mod resources;
pub(crate) mod share;
pub(crate) mod sorting;
pub(crate) mod text;
pub(crate) mod vector;

/// The release, which every JSON document records.
pub const VERSION: &str = env!("CARGO_PKG_VERSION");
