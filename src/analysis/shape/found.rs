//! A feature with its place, and whether two are the same one.

use super::verdict::{Verdict, Witness};
use crate::data::neighbours::{Points, distance};
use crate::topology::trace::Trace;

/// The most possible features of one dimension that are listed.
pub(super) const MOST_POSSIBLE: usize = 3;

/// Places and lengths are on the plain basis, unless said otherwise.
#[derive(Clone, Debug)]
pub(super) struct Found {
    pub dimension: usize,
    pub verdict: Verdict,
    pub score: f64,
    pub witness: Witness,
    /// The space that it was seen in.
    pub space: usize,
    pub centre: Vec<f64>,
    pub radius: f64,
    /// For a clear piece, its share of the points.
    pub share: Option<f64>,
    pub circuit: Option<Circuit>,
}

/// The way round a loop.
#[derive(Clone, Debug)]
pub(super) struct Circuit {
    /// In the space that the loop was seen in.
    pub trace: Trace,
    /// The trace's curve.
    pub curve: Points,
    /// A place in the hole.
    pub inside: Vec<f64>,
}

impl Found {
    pub fn is_clear(&self) -> bool {
        self.verdict == Verdict::Clear
    }

    /// How far apart two features are, as a multiple of what one feature may move between views.
    pub fn separation(&self, other: &Self) -> f64 {
        let (size, apart) = (self.radius.max(other.radius), distance(&self.centre, &other.centre));
        let mean = |a: &Points, b: &Points| a.iter().map(|point| b.nearest(point).1).sum::<f64>() / a.len() as f64;
        match (&self.circuit, &other.circuit) {
            _ if self.dimension != other.dimension => f64::INFINITY,
            (Some(a), Some(b)) if apart < 2.0 * size => {
                3.0 * mean(&a.curve, &b.curve).max(mean(&b.curve, &a.curve)) / size
            }
            _ => (apart + (self.radius - other.radius).abs()) / size.max(f64::MIN_POSITIVE),
        }
    }

    /// Whether two holes may be one tube, seen at two places along it. The plane has no tubes.
    pub fn may_slide_to(&self, other: &Self) -> bool {
        let alike = self.radius.max(other.radius) < 1.4 * self.radius.min(other.radius);
        alike && self.dimension == other.dimension && self.dimension > 0 && self.centre.len() > 2
    }

    /// Whether two loops of the plane go round different holes.
    pub fn is_apart_in_plane(&self, other: &Self) -> bool {
        let (Some(a), Some(b), 2) = (&self.circuit, &other.circuit, self.centre.len()) else { return false };
        a.encloses(&a.inside) && b.encloses(&b.inside) && !a.encloses(&b.inside) && !b.encloses(&a.inside)
    }

    /// Whether a loop of the plane goes round a place.
    pub fn encloses(&self, place: &[f64]) -> bool {
        self.circuit.as_ref().is_some_and(|circuit| circuit.encloses(place))
    }
}

impl Circuit {
    fn encloses(&self, place: &[f64]) -> bool {
        let crosses_ray = |(a, b): &(&[f64], &[f64])| {
            (a[1] > place[1]) != (b[1] > place[1])
                && a[0] + (place[1] - a[1]) / (b[1] - a[1]) * (b[0] - a[0]) > place[0]
        };
        self.curve.edges().filter(crosses_ray).count() % 2 == 1
    }
}

/// The mean of some points, and their root mean square distance from it.
pub(super) fn centre_and_radius(points: &Points) -> (Vec<f64>, f64) {
    let centre = points.mean();
    let square = points.iter().map(|point| distance(point, &centre).powi(2)).sum::<f64>() / points.len() as f64;
    (centre, square.sqrt())
}
