//! The memory of work on diagrams. It has no option of its own, so a refusal names none.

use crate::base::error::{Error, Result};
use crate::base::resources::Allowance;

/// Refuses `what` before it is allocated.
pub(super) fn afford(what: &str, bytes: usize) -> Result<()> {
    if Allowance::new(None).fits(bytes as f64) { Ok(()) } else { Err(too_large(what)) }
}

pub(super) fn too_large(what: &str) -> Error {
    Error::limit(format!("{what} needs more memory than is free; leave out the shortest bars, or give fewer diagrams"))
}
