//! A shape as it is drawn: its points by piece, its features by name, and the run whose diagram shows them.

use super::chart::Chart;
use super::palette::{NEUTRAL, PIECES};
use super::space::Space;
use super::study::Study;
use super::words::{Spell, counted};
use crate::cloud::Cloud;
use crate::error::{ErrorKind, Result};
use crate::filtration::Persistence;
use crate::shape::{Shape, ShapeFeature, Verdict};

/// The points of one colour.
pub(super) struct Group {
    pub colour: &'static str,
    pub label: String,
    /// Their places in the sample, rising.
    pub places: Vec<usize>,
}

pub(super) struct Portrait<'a> {
    pub shape: &'a Shape,
    pub space: Space<'a>,
    /// In the coordinates of the space.
    pub features: &'a [ShapeFeature],
    /// The background, if there is any, and then the pieces.
    pub groups: Vec<Group>,
    /// None if it is refused, which is no reason to lose the picture of the shape.
    run: Option<Persistence>,
    spell: Spell,
}

/// Prepares a shape with at most `most_points` of its cloud, and draws it.
pub(super) fn portray(
    shape: &Shape,
    spell: Spell,
    most_points: impl Fn(&Cloud) -> usize,
    draw: impl FnOnce(&Portrait) -> String,
) -> Result<String> {
    let (cloud, features) = shape.drawn()?;
    let places: Vec<&[f64]> = features.iter().map(ShapeFeature::location).collect();
    let space = Space::holding(&cloud, 0.0, most_points(&cloud), &places)?;
    let groups = groups(&shape.pieces_at(&space.sample)?, shape.betti()[0]);
    let run = match shape.persistence() {
        Err(error) if matches!(error.kind(), ErrorKind::Limit | ErrorKind::Usage) => None,
        run => Some(run?),
    };
    Ok(draw(&Portrait { shape, space, features: &features, groups, run, spell }))
}

/// Pieces beyond the palette take its colours again, and share their entry.
fn groups(pieces: &[Option<usize>], count: usize) -> Vec<Group> {
    let group = |colour, label, slot: Option<usize>| {
        let places = (0..pieces.len()).filter(|&place| pieces[place].map(|piece| piece % PIECES.len()) == slot);
        Group { colour, label, places: places.collect() }
    };
    let of_pieces = PIECES.iter().enumerate().take(count).map(|(slot, &colour)| {
        let label = match (count - 1 - slot) / PIECES.len() {
            0 => format!("piece {slot}"),
            more => format!("piece {slot} and {}", counted(more, "other")),
        };
        group(colour, label, Some(slot))
    });
    let background = Some(group(NEUTRAL, "background".to_owned(), None)).filter(|group| !group.places.is_empty());
    background.into_iter().chain(of_pieces).collect()
}

impl Portrait<'_> {
    /// `loop 0` as in the summary, or `possible loop`.
    pub fn name(&self, index: usize) -> String {
        let dimension = self.features[index].dimension();
        let noun = ["piece", "loop", "void"][dimension];
        match self.features[index].verdict() {
            Verdict::Clear => {
                format!("{noun} {}", self.features[..index].iter().filter(|f| f.dimension() == dimension).count())
            }
            _ => format!("possible {noun}"),
        }
    }

    /// No bar is ringed, for the verdicts do not come from the gaps in this one diagram.
    pub fn chart(&self) -> Option<Chart<'_>> {
        let mut chart = Study::new(std::slice::from_ref(self.run.as_ref()?), self.spell).charts.remove(0);
        chart.stacks.iter_mut().for_each(|stack| stack.stands_out = false);
        Some(chart)
    }

    pub fn about_the_diagram(&self) -> String {
        let options = self.shape.run_options().spelled(self.spell);
        match self.run {
            Some(_) => format!("The diagram is of the one run that shows these features best: {options}"),
            None => format!("There is no diagram, as its run is refused: {options}"),
        }
    }

    pub fn summary(&self) -> String {
        format!("{} · {}", self.shape.cloud().description(), self.shape.description())
    }

    /// What the command says beside its summary, and how the drawn cloud differs from the one given.
    pub fn notes(&self) -> Vec<String> {
        let (given, drawn) = (self.shape.cloud(), self.space.cloud);
        let said = given.messages().iter().chain(self.shape.messages()).map(|note| note.spelled(self.spell));
        let projected = (drawn.dimension() < given.dimension()).then(|| {
            format!(
                "Drawn on {} of {} principal axes, so what crosses here may not meet.",
                drawn.dimension(),
                given.dimension()
            )
        });
        said.chain(projected).collect()
    }
}
