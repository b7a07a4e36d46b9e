//! A shape as it is drawn: its points by piece, its features by name, and the run whose diagram shows them.

use super::chart::Chart;
use super::note::Note;
use super::palette::{self, LOOPS, NEUTRAL, PIECES};
use super::space::Space;
use super::study::Study;
use super::words::{Spell, counted};
use crate::analysis::filtration::Persistence;
use crate::analysis::shape::{Shape, ShapeFeature, Verdict};
use crate::base::error::{ErrorKind, Result};
use crate::data::cloud::Cloud;
use crate::data::neighbours::{between, distance};

/// The places along a trace from which its number's place is sought.
const STATIONS: usize = 16;
/// Loops that share a wall trace it about this much nearer or farther.
const SHARED: f64 = 1.3;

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
    pub spell: Spell,
}

/// Prepares a shape with at most `most_points` of its cloud, and draws it.
pub(super) fn portray<T>(
    shape: &Shape,
    spell: Spell,
    most_points: impl Fn(&Cloud) -> usize,
    draw: impl FnOnce(&Portrait) -> T,
) -> Result<T> {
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
            Verdict::Clear => format!("{noun} {}", self.number(index)),
            _ => format!("possible {noun}"),
        }
    }

    /// Its place among the features of its dimension.
    pub fn number(&self, index: usize) -> usize {
        self.features[..index].iter().filter(|f| f.dimension() == self.features[index].dimension()).count()
    }

    /// The indices of the clear loops that have a trace.
    pub fn loops(&self) -> impl Iterator<Item = usize> {
        let is_traced = |feature: &ShapeFeature| feature.verdict() == Verdict::Clear && !feature.trace().is_empty();
        (0..self.features.len()).filter(move |&index| is_traced(&self.features[index]))
    }

    pub fn colour(&self, index: usize) -> &'static str {
        match self.loops().any(|other| other == index) {
            true => LOOPS[self.number(index) % LOOPS.len()],
            false => palette::of_dimension(self.features[index].dimension()),
        }
    }

    /// The colour and the name of each clear loop, unless colours repeat.
    pub fn key_of_loops(&self) -> Vec<(&'static str, String)> {
        let key: Vec<_> = self.loops().map(|index| (self.colour(index), self.name(index))).collect();
        if key.len() <= LOOPS.len() { key } else { Vec::new() }
    }

    /// Places for a loop's number, from the middle of its hole out to its trace. None is nearer to another loop.
    pub fn places_in(&self, index: usize) -> Vec<Vec<f64>> {
        let (trace, middle) = (self.features[index].trace(), self.features[index].location());
        let stations = || trace.iter().step_by(trace.len().div_ceil(STATIONS));
        let ring = |share: f64| stations().map(move |station| between(middle, station, share));
        let away = |place: &[f64], other: usize| {
            self.features[other].trace().iter().map(|point| distance(point, place)).fold(f64::INFINITY, f64::min)
        };
        let is_own = |place: &Vec<f64>| {
            let own = away(place, index);
            self.loops().all(|other| own <= SHARED * away(place, other))
        };
        let inside = [middle.to_vec()].into_iter().chain([0.5, 0.8].into_iter().flat_map(ring));
        inside.filter(is_own).step_by(STATIONS / 4).take(4).chain(stations().cloned()).collect()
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
    pub fn notes(&self) -> Vec<Note> {
        let (given, drawn) = (self.shape.cloud(), self.space.cloud);
        let said = given.messages().iter().chain(self.shape.messages()).map(Note::from);
        let projected = (drawn.dimension() < given.dimension()).then(|| {
            format!(
                "Drawn on {} of {} principal axes, so what crosses here may not meet.",
                drawn.dimension(),
                given.dimension()
            )
        });
        said.chain(projected.map(Note::from)).collect()
    }
}
