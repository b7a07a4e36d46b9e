//! Stands in for `shortlist` in a build without the `gpu` feature.

use super::exact::{Near, Search};
use crate::base::error::Result;
use crate::base::resources::gpu::{Program, Session};

pub(super) fn programs() -> Vec<Program> {
    Vec::new()
}

pub(super) fn nearest(session: &Session, _: &Search, _: &[f64]) -> Result<Option<Vec<Near>>> {
    match *session {}
}
