//! A few well-spread points that stand for a cloud.

use std::cmp::Ordering;

use rayon::prelude::*;
use serde_json::{Value, json};

use crate::base::error::{Error, Result};
use crate::base::message::message;
use crate::base::options::Stage;
use crate::base::options::frame::LANDMARKS;
use crate::base::resources::Context;
use crate::data::cloud::{Cloud, Count, Ruler};
use crate::data::distances::{Candidates, Traversal, traverse};
use crate::data::quantile::quantile;

/// A cell is overweight when it holds this many times an even share of the weight.
const OVERWEIGHT: usize = 4;
/// By the triangle inequality, a point stays with its landmark if a new one is twice as far from that. This is the
/// square of that factor, with room for rounding.
const SAFE: f64 = 4.0 + 1e-9;
/// Fetching a scattered row this short costs far more than measuring it, so each cell keeps its rows together.
const SHORT_ROW: usize = 12;
/// The bytes for each point. While a cell is split, its members are held up to four times.
const MEMBER_BYTES: usize = 4 * size_of::<Member>() + 4;
/// The bytes for each coordinate that cells keep: in the old cell, in the new one, and in the holes of earlier splits.
const COPY_BYTES: usize = 3 * size_of::<f64>();

/// Landmarks, each weighted by the points nearest to it. They do not depend on the order of the rows.
#[derive(Debug)]
pub(crate) struct Landmarks {
    /// The points chosen, rising.
    pub points: Vec<usize>,
    /// For each point of the cloud, the position in `points` of its nearest landmark.
    pub nearest: Vec<u32>,
    /// The landmarks with their weights.
    pub cloud: Cloud,
    /// The greatest distance from a point to its landmark.
    pub radius: f64,
}

/// A point, with its squared distance to its landmark.
#[derive(Clone, Copy)]
struct Member {
    squared: f64,
    point: u32,
}

/// The cells of the landmarks so far.
struct Voronoi<'a> {
    ruler: &'a Ruler,
    cells: Vec<VoronoiCell>,
    /// The most landmarks, and whether cells keep copies of their rows.
    count: usize,
    copies: bool,
}

/// The Voronoi cell of a landmark.
struct VoronoiCell {
    landmark: usize,
    members: Vec<Member>,
    /// Those of the members, or none.
    coordinates: Vec<f64>,
    farthest: Member,
    /// The weight of the members that do not coincide with the landmark.
    weight: usize,
}

impl Landmarks {
    /// The landmarks that were asked for, unless the cloud has no more points than that.
    pub fn of(cloud: &Cloud, wanted: Option<Count>, auto: usize, context: &Context) -> Result<Option<Self>> {
        match wanted.map(|count| count.or(auto)).filter(|&count| count < cloud.len()) {
            Some(0) => Err(Error::usage(message![LANDMARKS, " is 0; keep at least one point"])),
            count => count.map(|count| context.time(Stage::Cover, || Self::choose(cloud, count, context))).transpose(),
        }
    }

    /// Every point of the bulk, and one of the far ones for them all. The radius is that of the bulk: 0.
    pub fn gathering(cloud: &Cloud, far: &[usize]) -> Self {
        let kept = far.iter().copied().min_by(|&a, &b| by_coordinates(cloud, a, b)).expect("a point is far");
        let is_far = |point: &usize| far.binary_search(point).is_ok();
        let points: Vec<usize> = (0..cloud.len()).filter(|point| *point == kept || !is_far(point)).collect();
        let mut nearest = vec![points.partition_point(|&point| point < kept) as u32; cloud.len()];
        points.iter().zip(0..).for_each(|(&point, index)| nearest[point] = index);
        Self::new(cloud, points, nearest, 0.0)
    }

    /// Landmarks of these landmarks, as landmarks of the whole cloud.
    pub fn then(&self, next: Self) -> Self {
        let points = next.points.iter().map(|&index| self.points[index]).collect();
        Self { points, nearest: self.nearest.iter().map(|&index| next.nearest[index as usize]).collect(), ..next }
    }

    fn new(cloud: &Cloud, points: Vec<usize>, nearest: Vec<u32>, radius: f64) -> Self {
        let mut weights = vec![0; points.len()];
        nearest.iter().enumerate().for_each(|(point, &index)| weights[index as usize] += cloud.weight(point));
        Self { cloud: cloud.select(&points, Some(weights)), points, nearest, radius }
    }

    /// The parameters to record.
    pub fn json(&self) -> Value {
        json!({"landmarks": self.points.len(), "landmark_radius": self.radius})
    }

    /// Chooses `count` landmarks, or every distinct point if there are fewer.
    ///
    /// Each new one is the point farthest from those before (Gonzalez, 1985). Scattered outliers would take them all,
    /// so in the second half an overweight cell comes first, and gives the member at its median distance.
    pub fn choose(cloud: &Cloud, count: usize, context: &Context) -> Result<Self> {
        let ruler = Ruler::new(cloud)?;
        let bytes = cloud.len() * MEMBER_BYTES + count.min(cloud.len()) * cloud.dimension() * 8;
        context.afford("the choice of landmarks", bytes as f64, "use fewer points")?;
        // The copies only save time, so they are left out where memory is short.
        let has_room = context.fits((bytes + COPY_BYTES * cloud.coordinates().len()) as f64);
        let copies = has_room && cloud.dimension() <= SHORT_ROW && ruler.is_euclidean();
        let start = || Voronoi::new(&ruler, count, copies);
        // In few dimensions the triangle inequality spares most points, and an adapter would save nothing.
        let rows = (ruler.is_euclidean() && cloud.dimension() > SHORT_ROW).then(|| cloud.coordinates());
        let mut cells = traverse(rows, cloud.dimension(), count, context, start)?.cells;

        cells.sort_unstable_by_key(|cell| cell.landmark);
        let mut nearest = vec![0; cloud.len()];
        for (index, cell) in (0..).zip(&cells) {
            cell.members.iter().for_each(|member| nearest[member.point as usize] = index);
        }
        let points: Vec<usize> = cells.iter().map(|cell| cell.landmark).collect();
        let radius = ruler.length(cells.iter().map(|cell| cell.farthest.squared).fold(0.0, f64::max));
        Ok(Self::new(cloud, points, nearest, radius))
    }
}

impl<'a> Voronoi<'a> {
    fn new(ruler: &'a Ruler, count: usize, copies: bool) -> Self {
        let cloud = ruler.cloud();
        let first = (0..cloud.len()).min_by(|&a, &b| by_coordinates(cloud, a, b)).expect("there is a point");
        let member = |point: u32| Member { squared: ruler.squared(first, point as usize), point };
        let members = (0..cloud.len() as u32).into_par_iter().map(member).collect();
        Self { ruler, cells: vec![VoronoiCell::new(cloud, first, members, copies)], count, copies }
    }
}

impl Traversal for Voronoi<'_> {
    fn next(&self) -> Option<usize> {
        let (cloud, cells, count) = (self.ruler.cloud(), &self.cells, self.count);
        let heaviest = cells.iter().max_by_key(|cell| cell.weight).expect("there is a cell");
        let next = match heaviest.weight {
            weight if weight == 0 || cells.len() >= count => return None,
            weight if 2 * cells.len() >= count && weight > OVERWEIGHT * cloud.total_weight() / count => {
                heaviest.median(cloud)
            }
            _ => farthest(cloud, cells.iter().map(|cell| cell.farthest)),
        };
        Some(next.point as usize)
    }

    fn choose(&mut self, landmark: usize, candidates: Candidates) {
        let taken =
            self.cells.par_iter_mut().with_min_len(4).map(|cell| cell.give_up(self.ruler, landmark, candidates));
        let taken = taken.collect::<Vec<_>>().concat();
        self.cells.push(VoronoiCell::new(self.ruler.cloud(), landmark, taken, self.copies));
    }

    fn distances(&self) -> Vec<f64> {
        let mut distances = vec![0.0; self.ruler.cloud().len()];
        for member in self.cells.iter().flat_map(|cell| &cell.members) {
            distances[member.point as usize] = self.ruler.length(member.squared);
        }
        distances
    }
}

/// Lexicographic order, which breaks every tie that the order of the rows would otherwise.
fn by_coordinates(cloud: &Cloud, a: usize, b: usize) -> Ordering {
    cloud.point(a).partial_cmp(cloud.point(b)).expect("coordinates are finite").then(a.cmp(&b))
}

fn farthest(cloud: &Cloud, members: impl Iterator<Item = Member>) -> Member {
    let order = |a: &Member, b: &Member| {
        a.squared.total_cmp(&b.squared).then_with(|| by_coordinates(cloud, b.point as usize, a.point as usize))
    };
    members.max_by(order).expect("a landmark is a member of its cell")
}

impl VoronoiCell {
    fn new(cloud: &Cloud, landmark: usize, members: Vec<Member>, copies: bool) -> Self {
        let n = if copies { cloud.dimension() } else { 0 };
        let mut coordinates = Vec::with_capacity(members.len() * n);
        members.iter().for_each(|member| coordinates.extend_from_slice(&cloud.point(member.point as usize)[..n]));
        let weight = members.iter().map(|member| member.weight(cloud)).sum();
        Self { landmark, farthest: farthest(cloud, members.iter().copied()), members, coordinates, weight }
    }

    fn median(&self, cloud: &Cloud) -> Member {
        let mut squares: Vec<_> = self.members.iter().map(|m| (m.squared, m.weight(cloud) as u32)).collect();
        let median = quantile(&mut squares, self.weight / 2);
        farthest(cloud, self.members.iter().copied().filter(|member| member.squared == median))
    }

    /// Removes the members that are nearer to a new landmark, and returns them with their distances to it.
    fn give_up(&mut self, ruler: &Ruler, landmark: usize, candidates: Candidates) -> Vec<Member> {
        let (cloud, n) = (ruler.cloud(), if self.coordinates.is_empty() { 0 } else { ruler.cloud().dimension() });
        let safe = if ruler.is_euclidean() { ruler.squared(self.landmark, landmark) / SAFE } else { 0.0 };
        let mut taken = Vec::new();
        if self.farthest.squared <= safe {
            return taken;
        }
        let (place, mut farthest_left) = (cloud.point(landmark), false);
        // From the end, so that the member that fills a gap has been seen.
        for at in (0..self.members.len()).rev() {
            let member = self.members[at];
            let squared = match n {
                0 if member.squared <= safe || !candidates.contains(member.point as usize) => continue,
                0 => ruler.squared(landmark, member.point as usize),
                _ => ruler.squared_between(place, &self.coordinates[at * n..][..n]),
            };
            if squared < member.squared {
                taken.push(Member { squared, ..member });
                self.weight -= member.weight(cloud);
                farthest_left |= member.point == self.farthest.point;
                self.members.swap_remove(at);
                self.coordinates.copy_within(self.members.len() * n.., at * n);
                self.coordinates.truncate(self.members.len() * n);
            }
        }
        if farthest_left {
            self.farthest = farthest(cloud, self.members.iter().copied());
        }
        if self.members.len() < self.members.capacity() / 4 * 3 {
            self.members.shrink_to_fit();
            self.coordinates.shrink_to_fit();
        }
        taken
    }
}

impl Member {
    fn weight(self, cloud: &Cloud) -> usize {
        if self.squared > 0.0 { cloud.weight(self.point as usize) as usize } else { 0 }
    }
}
