//! Pages and figures.
//!
//! `draw` makes SVG panels. A figure lays them out; a page embeds the diagrams and barcodes, and its scripts draw the
//! cloud, which has to move. The other modules choose what is shown, for both.

mod backdrop;
mod bifiltration;
mod chart;
mod colouring;
mod draw;
mod figure;
mod font;
mod graph;
mod layout;
mod note;
#[cfg(feature = "png")]
mod outlines;
mod page;
mod palette;
mod pieces;
mod png;
mod space;
mod study;
mod ticks;
mod words;

use std::io::Write;

use crate::analysis::filtration::{Comparison, Persistence};
use crate::analysis::mapper::MapperGraph;
use crate::analysis::shape::Shape;
use crate::base::error::{Error, Result};
use crate::base::message::{Mention, Message};
use crate::base::options::Export;
use figure::sheet::Figure;
use pieces::portray;
use study::Study;
use words::Spell;

/// The formats that are drawn.
pub const PICTURES: &[Export] = &[Export::Html, Export::Svg, Export::Png];

/// A page or a figure, and any warnings about it.
pub struct Picture {
    /// The file.
    pub bytes: Vec<u8>,
    /// What to tell the user of it.
    pub notes: Vec<Message>,
}

/// A result that has a page and a figure.
pub trait Drawn {
    /// Draws one of the [`PICTURES`], whose text names options as `spell` does.
    fn draw(&self, format: Export, spell: Spell) -> Result<Picture>;
}

impl Drawn for [Persistence] {
    fn draw(&self, format: Export, spell: Spell) -> Result<Picture> {
        let study = Study::new(self, spell);
        picture(format, || page::diagrams(&study), || figure::diagrams(&study))
    }
}

impl Drawn for Persistence {
    fn draw(&self, format: Export, spell: Spell) -> Result<Picture> {
        std::slice::from_ref(self).draw(format, spell)
    }
}

impl Drawn for Comparison {
    fn draw(&self, format: Export, spell: Spell) -> Result<Picture> {
        self.results().draw(format, spell)
    }
}

impl Drawn for MapperGraph {
    fn draw(&self, format: Export, spell: Spell) -> Result<Picture> {
        picture(format, || page::mapper(self, spell), || figure::mapper(self))
    }
}

impl Drawn for Shape {
    fn draw(&self, format: Export, spell: Spell) -> Result<Picture> {
        picture(
            format,
            || portray(self, spell, page::document::most_points, page::shape),
            || portray(self, spell, |_| figure::sheet::POINTS, figure::shape),
        )
    }
}

/// Writes a picture in the library's own spelling.
pub(crate) fn write(result: &(impl Drawn + ?Sized), format: Export, out: &mut dyn Write) -> Result<()> {
    Ok(out.write_all(&result.draw(format, Mention::to_string)?.bytes)?)
}

fn picture(
    format: Export,
    page: impl FnOnce() -> Result<String>,
    figure: impl FnOnce() -> Result<Figure>,
) -> Result<Picture> {
    let (bytes, warning) = match format {
        Export::Html => (page()?.into_bytes(), None),
        Export::Svg => (figure().map(|Figure { sheet, name }| sheet.finish(&name))?.into_bytes(), None),
        Export::Png => png::render(figure)?,
        _ => return Err(Error::usage(format!("{format} is not a picture; draw html, svg or png"))),
    };
    Ok(Picture { bytes, notes: warning.into_iter().collect() })
}
