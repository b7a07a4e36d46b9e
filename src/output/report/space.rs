//! The cloud as it is drawn: which points, within what bounds, and from which side.

use super::backdrop::flat_image;
use super::font::shortened;
use super::note::Note;
use super::ticks::Ticks;
use super::words::{count, counted, rounded, some_of};
use crate::base::error::Result;
use crate::base::random::Random;
use crate::data::cloud::{Cloud, Extent};
use crate::data::frame::Bulk;

/// A flat view reaches this far, in units of the cloud's half-width.
pub(super) const MARGIN: f64 = 1.07;
/// The first view of a solid is turned and tilted by these angles, enough to show depth.
pub(super) const YAW: f64 = -0.6;
pub(super) const PITCH: f64 = 0.2;

/// The width of an axis's name, in ems: what two lines hold.
const NAME: f64 = 44.0;

/// Drawing uses *unit* coordinates: the cloud centred, and scaled to lie within ±1, alike on all axes unless it is
/// [`stretched`](Self::stretched). They fit an `f32` however large or far off the data is.
pub(super) struct Space<'a> {
    pub cloud: &'a Cloud,
    /// The points drawn, rising.
    pub sample: Vec<usize>,
    /// The width of each one's dot, in quarters of that of a point of mean weight.
    pub swells: Vec<u8>,
    /// The points that are too far from the rest to be framed with them, rising. None is in the sample.
    pub far: Vec<usize>,
    /// The half-width of each axis, in unit coordinates.
    pub reach: Vec<f64>,
    /// The axes that run across, up and in depth: as many of these as the first view has.
    pub view: Vec<usize>,
    /// The axes' names, short and distinct.
    pub names: Vec<String>,
    unit_words: String,
    pub middle: Vec<f64>,
    /// The length that is 1 in unit coordinates, on each axis.
    pub halves: Vec<f64>,
}

impl<'a> Space<'a> {
    /// Frames the bulk of a cloud, whose boxes may reach `pixel` beyond its points.
    pub fn new(cloud: &'a Cloud, pixel: f64, most_points: usize) -> Result<Self> {
        Self::holding(cloud, pixel, most_points, &[])
    }

    /// The same, but the whole cloud is framed if any of some places lies outside its bulk.
    pub fn holding(cloud: &'a Cloud, mut pixel: f64, most_points: usize, places: &[&[f64]]) -> Result<Self> {
        let Bulk { mut far, mut extent, whole } = Bulk::of(cloud)?;
        let is_inside = |place: &&[f64]| (0..place.len()).all(|k| (extent.low[k]..=extent.high[k]).contains(&place[k]));
        if !places.iter().all(is_inside) {
            (far, extent) = (Vec::new(), whole);
        }
        if let Some(image) = flat_image(cloud) {
            let corner =
                |end: usize| (0..2).map(|axis| image.position(axis, (end * image.shape[axis]) as f64)).collect();
            (extent, pixel) = (Extent { low: corner(0), high: corner(1) }, 0.0);
        }
        let middle = extent.low.iter().zip(&extent.high).map(|(low, high)| low.midpoint(*high)).collect();
        let halves: Vec<f64> = extent.sides().map(|side| (side.abs() / 2.0 + pixel).min(f64::MAX)).collect();
        let half = halves.iter().copied().fold(0.0, f64::max);
        let half = if half > 0.0 { half } else { 1.0 };
        let reach = halves.iter().map(|own| (own / half).max(0.05)).collect();
        let names = shortened(&cloud.axes().iter().map(String::as_str).collect::<Vec<_>>(), NAME);

        let mut drawn = by_weight(cloud, most_points);
        drawn.retain(|(point, _)| far.binary_search(point).is_err());
        let mean = drawn.iter().map(|&(_, weight)| weight as f64).sum::<f64>() / drawn.len() as f64;
        let swell = |weight: usize| (4.0 * (weight as f64 / mean).sqrt()).round().clamp(1.0, 12.0) as u8;
        let (sample, swells) = drawn.into_iter().map(|(point, weight)| (point, swell(weight))).unzip();
        let mut space = Self {
            cloud,
            sample,
            swells,
            far,
            reach,
            view: Vec::new(),
            names,
            unit_words: unit_words(cloud),
            middle,
            halves: vec![half; cloud.dimension()],
        };
        space.view = space.first_view();
        Ok(space)
    }

    /// With each axis at the scale that fills the plot, for columns that have no unit in common. Pixels stay square.
    pub fn stretched(mut self) -> Self {
        for axis in (0..self.cloud.dimension()).filter(|_| flat_image(self.cloud).is_none()) {
            let away = |&point: &usize| (self.cloud.point(point)[axis] - self.middle[axis]).abs();
            let half = self.sample.iter().map(away).fold(0.0, f64::max);
            if half.is_normal() {
                (self.halves[axis], self.reach[axis]) = (half, 1.0);
            }
        }
        Self { view: self.first_view(), ..self }
    }

    /// Whether the cloud is drawn as the image that it came from, whose y runs down.
    pub fn is_image(&self) -> bool {
        flat_image(self.cloud).is_some()
    }

    pub fn unit(&self, axis: usize, x: f64) -> f64 {
        ((x - self.middle[axis]) / self.halves[axis]).clamp(-1e6, 1e6)
    }

    pub fn units(&self, point: &[f64]) -> impl Iterator<Item = f64> {
        point.iter().enumerate().map(|(axis, &x)| self.unit(axis, x))
    }

    /// An axis's name, with what was done to its column.
    pub fn title(&self, axis: usize) -> String {
        format!("{}{}", self.names[axis], self.unit_words)
    }

    /// A coordinate, to a thousandth of the cloud's width.
    pub fn coordinate(&self, axis: usize, x: f64) -> String {
        rounded(x, 3 + (libm::log10(x.abs() / self.halves[axis]).ceil() as usize).min(14))
    }

    /// An axis's title, and its ticks within `reach`, in unit coordinates.
    pub fn ticks(&self, axis: usize, reach: f64) -> (String, Vec<(f64, String)>) {
        let half = (self.halves[axis] * reach).min(f64::MAX);
        let ticks = Ticks::new(self.middle[axis], half);
        let title = ticks.title(&self.title(axis));
        (title, ticks.marks.into_iter().map(|(place, label)| (place * (half / self.halves[axis]), label)).collect())
    }

    /// `150 points`, `12,000 of 1,000,000 points` or `640 × 480 pixels`.
    pub fn shown(&self) -> String {
        match flat_image(self.cloud) {
            Some(image) => format!("{} × {} pixels", count(image.shape[0]), count(image.shape[1])),
            None => some_of(self.sample.len(), self.cloud.len(), "point"),
        }
    }

    /// Whether the points are few enough to be seen one by one.
    pub fn is_sparse(&self) -> bool {
        !self.is_image() && self.sample.len() <= 500
    }

    pub fn is_thinned(&self) -> bool {
        !self.is_image() && self.sample.len() + self.far.len() < self.cloud.len()
    }

    /// What the picture of the cloud does not show by itself.
    pub fn notes(&self) -> Vec<Note> {
        let mut notes = Vec::new();
        // The reader has its own note on the rows that it skips.
        if let (skipped @ 1.., Some(_), None) =
            (self.cloud.skipped_rows().len(), self.cloud.counts(), self.cloud.image())
        {
            notes.push(format!("Left out: {} with no weight.", counted(skipped, "row")));
        }
        if self.halves.iter().any(|&half| half != self.halves[0]) {
            notes.push("Each axis has its own scale.".to_owned());
        }
        if !self.far.is_empty() {
            notes.push(format!("Beyond the axes: {}.", counted(self.far.len(), "far point")));
        }
        if !self.is_image() && self.swells.iter().any(|&swell| swell != self.swells[0]) {
            notes.push("Heavier points have larger dots.".to_owned());
        }
        notes.into_iter().map(Note::from).collect()
    }

    /// A solid is seen along its thinnest axis. Models stand along y or z, so z is up only when y is that axis.
    /// Higher dimensions show the two widest axes.
    fn first_view(&self) -> Vec<usize> {
        let spread = |axis: usize| {
            let values = || self.sample.iter().map(|&point| self.unit(axis, self.cloud.point(point)[axis]));
            let mean = values().sum::<f64>() / self.sample.len() as f64;
            values().map(|x| (x - mean) * (x - mean)).sum::<f64>()
        };
        let mut widest: Vec<(usize, f64)> = (0..self.cloud.dimension()).map(|axis| (axis, spread(axis))).collect();
        widest.sort_by(|a, b| b.1.total_cmp(&a.1));
        match widest[..] {
            [_, _, (0, _)] => vec![2, 1, 0],
            [_, _, (1, _)] => vec![0, 2, 1],
            [_, _, _] => vec![0, 1, 2],
            [(a, _), (b, _), ..] => vec![a.min(b), a.max(b)],
            _ => vec![0],
        }
    }
}

/// What follows a column's name on an axis that is no longer in its units.
fn unit_words(cloud: &Cloud) -> String {
    match cloud.transform_json()["normalize"].as_str() {
        Some("whiten") => " (whitened)".to_owned(),
        // Principal axes bear no column's name.
        _ if cloud.variance_kept().is_some() => String::new(),
        Some("standard") => " (z-score)".to_owned(),
        _ if cloud.scale() != 1.0 => format!(" × {}", rounded(cloud.scale(), 6)),
        _ => String::new(),
    }
}

/// The points with their weights, or if there are too many, a sample by weight with the times that each was drawn.
fn by_weight(cloud: &Cloud, most: usize) -> Vec<(usize, usize)> {
    if cloud.len() <= most {
        return (0..cloud.len()).map(|point| (point, cloud.weight(point) as usize)).collect();
    }
    let mut drawn = sample(cloud.total_weight(), most);
    if let Some(counts) = cloud.counts() {
        let mut ends =
            counts.iter().scan(0, |end, &count| Some((*end += count as usize, *end).1)).enumerate().peekable();
        for position in &mut drawn {
            while ends.next_if(|&(_, end)| end <= *position).is_some() {}
            *position = ends.peek().expect("a position lies within the total weight").0;
        }
    }
    drawn.chunk_by(|a, b| a == b).map(|same| (same[0], same.len())).collect()
}

/// One index at random from each of `most` equal runs. A fixed stride could fall in step with a scanner's grid.
pub(super) fn sample(all: usize, most: usize) -> Vec<usize> {
    let (mut random, kept) = (Random::new(0), all.min(most));
    let start = |run: usize| (run as u64 * all as u64 / kept as u64) as usize;
    (0..kept).map(|run| start(run) + random.below(start(run + 1) - start(run))).collect()
}
