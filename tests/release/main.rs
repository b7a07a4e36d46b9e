//! What release 70720e6 promised: its Rust API and its flags. `tests/saved` holds its files and JSON fields.
//!
//! These lists are only ever added to. A failure here is a break, to be undone in the product.

mod api;
#[cfg(feature = "cli")]
mod flags;
