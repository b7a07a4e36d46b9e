//! The part of a solid that a flat panel shows.

use crate::analysis::filtration::{Feature, Raster};
use crate::output::report::space::Space;

/// The points shown lie this near the slab, as a share of the cloud's half-width.
const NEAR: f64 = 0.06;

#[derive(Clone, Copy)]
enum Kind {
    Whole,
    /// A plane through a void, at this coordinate.
    Slice(f64),
    RoundLoop,
}

/// What lies between two parallel planes, seen along an axis.
pub(super) struct Slab<'a> {
    space: &'a Space<'a>,
    pub axis: usize,
    kind: Kind,
    /// Of length one. The planes are at these heights along it, in unit coordinates.
    normal: [f64; 3],
    heights: [f64; 2],
}

impl<'a> Slab<'a> {
    /// A void is sliced where it dies, and pieces are seen whole. A loop is seen face on, with as much of the union as
    /// leaves its hole open at the step of its `birth`.
    pub fn showing(space: &'a Space, feature: Option<&Feature>, union: Option<&Raster>, birth: u32) -> Self {
        let axis = space.view[2];
        let normal = [0, 1, 2].map(|k| f64::from(k == axis));
        let whole = Self { space, axis, kind: Kind::Whole, normal, heights: [f64::MIN, f64::MAX] };
        let Some(feature) = feature else { return whole };
        let (trace, end) = (feature.drawn_trace(), feature.location());
        let Some(normal) = normal_of(space, trace) else {
            let slice = |end: &[f64]| Self { kind: Kind::Slice(end[axis]), heights: [whole.height(end); 2], ..whole };
            return end.map(slice).unwrap_or(whole);
        };
        let axis = (0..3).max_by_key(|&k| normal[k].abs().to_bits()).unwrap_or(axis);
        let empty = Self { space, axis, kind: Kind::RoundLoop, normal, heights: [f64::MAX, f64::MIN] };
        let thin = trace.iter().fold(empty, |slab, point| slab.holding(point));
        let thick = feature.path().iter().map(Vec::as_slice).chain(end).fold(Self { ..thin }, Self::holding);
        let is_hidden = |(union, end): (&Raster, &[f64])| {
            let flat = thick.flattened(union);
            flat.get(&flat.nearest(end)) <= birth
        };
        if union.zip(end).is_some_and(is_hidden) { thin } else { thick }
    }

    fn holding(self, point: &[f64]) -> Self {
        let height = self.height(point);
        Self { heights: [self.heights[0].min(height), self.heights[1].max(height)], ..self }
    }

    fn height(&self, point: &[f64]) -> f64 {
        self.space.units(point).zip(self.normal).map(|(x, along)| x * along).sum()
    }

    pub fn is_near(&self, point: &[f64]) -> bool {
        (self.heights[0] - NEAR..=self.heights[1] + NEAR).contains(&self.height(point))
    }

    /// One cell deep: the least value of the slab's cells along each line of sight.
    pub fn flattened(&self, solid: &Raster) -> Raster {
        let heights = |axis: usize| {
            let ends = |ends: &[f64]| [ends[0], ends[1]].map(|x| self.normal[axis] * self.space.unit(axis, x));
            solid.cuts[axis].windows(2).map(ends).map(|[a, b]| [a.min(b), a.max(b)]).collect::<Vec<_>>()
        };
        let (heights, mut cuts) = ([0, 1, 2].map(heights), solid.cuts.clone());
        cuts[self.axis] = vec![f64::MIN, f64::MAX];
        let least = |line: &[usize]| {
            let value = |depth: usize| {
                let mut cell = [line[0], line[1], line[2]];
                cell[self.axis] = depth;
                let [low, high] = [0, 1].map(|end| (0..3).map(|axis| heights[axis][cell[axis]][end]).sum::<f64>());
                (low <= self.heights[1] && self.heights[0] <= high).then(|| solid.get(&cell))
            };
            (0..heights[self.axis].len()).filter_map(value).min().unwrap_or(Raster::EMPTY)
        };
        Raster { sampled: solid.sampled, ..Raster::sample(&cuts, usize::MAX, least) }
    }

    /// What follows "the union".
    pub fn words(&self) -> String {
        let name = self.space.title(self.axis);
        match self.kind {
            Kind::Whole => format!(", seen along {name}"),
            Kind::Slice(at) => format!(", sliced at {name} = {}", self.space.coordinate(self.axis, at)),
            Kind::RoundLoop => format!(", in a slab that holds the loop, seen along {name}"),
        }
    }
}

/// The direction from which a closed curve encloses most area, if it encloses any.
fn normal_of(space: &Space, curve: &[Vec<f64>]) -> Option<[f64; 3]> {
    let area = |axis: usize| {
        let at = |point: &[f64], turn: usize| space.unit((axis + turn) % 3, point[(axis + turn) % 3]);
        curve.windows(2).map(|edge| at(&edge[0], 1) * at(&edge[1], 2) - at(&edge[0], 2) * at(&edge[1], 1)).sum()
    };
    let areas: [f64; 3] = [0, 1, 2].map(area);
    let length = libm::hypot(libm::hypot(areas[0], areas[1]), areas[2]);
    (length > 0.0).then(|| areas.map(|area| area / length))
}
