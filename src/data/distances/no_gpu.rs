//! Stands in for `gpu` in a build without that feature.

use super::exact::{Near, Search};
use super::traversal::Traversal;
use crate::base::error::Result;
use crate::base::resources::gpu::{Program, Session};

pub(super) fn shortlist_program() -> Program {
    Program
}

pub(super) fn screen_program() -> Program {
    Program
}

pub(super) fn nearest(session: &Session, _: &Search, _: &[f64]) -> Result<Option<Vec<Near>>> {
    match *session {}
}

pub(super) fn traverse(session: &Session, _: (&[f64], usize), _: &mut dyn Traversal, _: usize) -> Result<bool> {
    match *session {}
}
