//! Pages and figures.

use std::io::Write;

use crate::error::{Error, Result};
use crate::{Comparison, Export, MapperGraph, Persistence};

pub(crate) fn run(_: &Persistence, format: Export, _: &mut dyn Write) -> Result<()> {
    Err(Error::usage(format!("{format} is not written yet")))
}

pub(crate) fn compare(_: &Comparison, format: Export, _: &mut dyn Write) -> Result<()> {
    Err(Error::usage(format!("{format} is not written yet")))
}

pub(crate) fn mapper(_: &MapperGraph, format: Export, _: &mut dyn Write) -> Result<()> {
    Err(Error::usage(format!("{format} is not written yet")))
}
