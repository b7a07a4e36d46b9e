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
use crate::base::message::message;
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
    /// Their places in the sample.
    pub places: Vec<usize>,
}

pub(super) struct Portrait<'a> {
    pub shape: &'a Shape,
    pub space: Space<'a>,
    /// In the coordinates of the space.
    pub features: &'a [ShapeFeature],
    /// The places in the sample of the points in no piece, and of those in each, rising.
    pub background: Vec<usize>,
    pub pieces: Vec<Vec<usize>>,
    /// The indices of the clear loops that have a trace.
    pub loops: Vec<usize>,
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
    let space = if shape.is_standardised() { space.stretched() } else { space };
    let (mut background, mut pieces) = (Vec::new(), vec![Vec::new(); shape.betti()[0]]);
    for (place, piece) in shape.pieces_at(&space.sample)?.into_iter().enumerate() {
        piece.map_or(&mut background, |piece| &mut pieces[piece]).push(place);
    }
    let is_traced = |feature: &ShapeFeature| feature.verdict() == Verdict::Clear && !feature.trace().is_empty();
    let loops = (0..features.len()).filter(|&index| is_traced(&features[index])).collect();
    let run = match shape.persistence() {
        Err(error) if matches!(error.kind(), ErrorKind::Limit | ErrorKind::Usage) => None,
        run => Some(run?),
    };
    Ok(draw(&Portrait { shape, space, features: &features, background, pieces, loops, run, spell }))
}

impl Portrait<'_> {
    /// The background, if there is any, and then the pieces. Those beyond the palette share a colour and its entry.
    pub fn groups(&self) -> Vec<Group> {
        let of_pieces = PIECES.iter().enumerate().take(self.pieces.len()).map(|(first, &colour)| {
            let same = self.pieces[first..].iter().step_by(PIECES.len());
            let label = match same.len() - 1 {
                0 => format!("piece {first}"),
                more => format!("piece {first} and {}", counted(more, "other")),
            };
            Group { colour, label, places: same.flatten().copied().collect() }
        });
        let background = Group { colour: NEUTRAL, label: "background".to_owned(), places: self.background.clone() };
        [background].into_iter().filter(|group| !group.places.is_empty()).chain(of_pieces).collect()
    }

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

    pub fn colour(&self, index: usize) -> &'static str {
        match self.loops.contains(&index) {
            true => LOOPS[self.number(index) % LOOPS.len()],
            false => palette::of_dimension(self.features[index].dimension()),
        }
    }

    /// The colour and the name of each clear loop, unless colours repeat.
    pub fn key_of_loops(&self) -> Vec<(&'static str, String)> {
        let key: Vec<_> = self.loops.iter().map(|&index| (self.colour(index), self.name(index))).collect();
        if key.len() <= LOOPS.len() { key } else { Vec::new() }
    }

    /// Places for a loop's number, from the middle of its hole out to its trace. None is nearer to another loop.
    pub fn places_in(&self, index: usize) -> Vec<Vec<f64>> {
        let (trace, middle) = (self.features[index].trace(), self.features[index].location());
        let stations = || trace.iter().step_by(trace.len().div_ceil(STATIONS));
        let ring = |share: f64| stations().map(move |station| between(middle, station, share));
        let units = |place: &[f64]| self.space.units(place).collect::<Vec<_>>();
        let traces: Vec<Vec<Vec<f64>>> = [index]
            .into_iter()
            .chain(self.loops.iter().copied().filter(|&other| self.may_meet(index, other)))
            .map(|own| self.features[own].trace().iter().map(|point| units(point)).collect())
            .collect();
        let is_own = |place: &Vec<f64>| {
            let place = units(place);
            let away = |trace: &Vec<Vec<f64>>| trace.iter().map(|at| distance(at, &place)).fold(f64::MAX, f64::min);
            let own = away(&traces[0]);
            traces[1..].iter().all(|other| own <= SHARED * away(other))
        };
        let inside = [middle.to_vec()].into_iter().chain([0.5, 0.8].into_iter().flat_map(ring));
        inside.filter(is_own).step_by(STATIONS / 4).take(4).chain(stations().cloned()).collect()
    }

    /// Whether two loops lie close for their sizes.
    fn may_meet(&self, a: usize, b: usize) -> bool {
        let [a, b] = [a, b].map(|index| &self.shape.features()[index]);
        distance(a.location(), b.location()) <= 2.0 * (a.radius() + b.radius())
    }

    fn study(&self) -> Option<Study<'_>> {
        Some(Study::new(std::slice::from_ref(self.run.as_ref()?), self.spell))
    }

    /// No bar is ringed, for the verdicts do not come from the gaps in this one diagram.
    pub fn chart(&self) -> Option<Chart<'_>> {
        let mut chart = self.study()?.charts.remove(0);
        chart.stacks.iter_mut().for_each(|stack| stack.stands_out = false);
        Some(chart)
    }

    pub fn about_the_diagram(&self) -> Note {
        let fact = match self.study() {
            Some(study) => {
                format!("The diagram is of the one run that shows these features best: {}.", study.caption())
            }
            None => "There is no diagram, as its run is refused.".to_owned(),
        };
        let options = self.shape.run_options();
        let has_options = options.mentions().next().is_some();
        Note { fact, advice: if has_options { message!["Its options are ", options] } else { options } }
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
