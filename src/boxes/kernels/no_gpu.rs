//! Stands in for `gpu` in a build without that feature.

use super::interface::Kernels;
use crate::base::options::Birth;
use crate::base::resources::gpu::{Program, Session};
use crate::boxes::cover::Sites;

pub(crate) fn on_adapter<'a>(session: &Session, _: &'a Sites) -> Box<dyn Kernels + 'a> {
    match *session {}
}

pub(crate) fn programs(_: &Sites, _: bool, _: Birth) -> Vec<Program> {
    Vec::new()
}
