//! Stands in for `gpu` in a build without that feature, where no session can exist.

use super::{Context, Pace};
use crate::base::error::{Error, ErrorKind, Result};
use crate::base::message::Notes;

pub(crate) struct Program;

pub(crate) enum Session {}

pub(crate) fn on_adapters(_: &Context, _: &mut Notes, _: &mut dyn FnMut(&Session) -> Result<()>) -> Result<()> {
    Err(Error::new(ErrorKind::Gpu, "this build leaves out the `gpu` feature"))
}

#[cfg(feature = "cli")]
pub(crate) fn close_adapters() {}

pub(crate) struct Contest;

impl Contest {
    pub fn new(_: &Context) -> Self {
        Self
    }

    pub fn challenge(
        &self,
        _: &Pace,
        _: &dyn Fn() -> Vec<Program>,
        _: &mut dyn FnMut(&Session) -> Result<bool>,
    ) -> Result<bool> {
        Ok(false)
    }

    pub fn has_failed(&self) -> bool {
        false
    }

    pub fn end(self, _: bool, _: &mut Notes) {}
}
