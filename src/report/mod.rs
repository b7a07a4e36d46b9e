//! Pages and figures.
//!
//! `draw` makes SVG panels. A figure lays them out; a page embeds the diagrams and barcodes, and its scripts draw the
//! cloud, which has to move. The other modules choose what is shown, for both.

mod bars;
mod draw;
mod figure;
mod graph;
mod page;
mod palette;
mod png;
mod space;
mod study;
mod ticks;
mod words;

use std::io::Write;

use crate::error::Result;
use crate::{Export, MapperGraph, Persistence};
use study::Study;

pub(crate) fn diagrams(results: &[Persistence], format: Export, out: &mut dyn Write) -> Result<()> {
    let study = Study::new(results);
    write(format, out, || page::diagrams(&study), || figure::diagrams(&study))
}

pub(crate) fn mapper(graph: &MapperGraph, format: Export, out: &mut dyn Write) -> Result<()> {
    write(format, out, || Ok(page::mapper(graph)), || Ok(figure::mapper(graph)))
}

fn write(
    format: Export,
    out: &mut dyn Write,
    page: impl FnOnce() -> Result<String>,
    figure: impl FnOnce() -> Result<String>,
) -> Result<()> {
    let bytes = match format {
        Export::Html => page()?.into_bytes(),
        Export::Png => png::render(figure)?,
        _ => figure()?.into_bytes(),
    };
    Ok(out.write_all(&bytes)?)
}
