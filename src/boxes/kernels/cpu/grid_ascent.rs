//! Integer ascent on a pixel grid, with the cost's gradient read from the summed-area table.
//!
//! The sites at distance t from a box form a shell. Four cuts on each axis, inside and outside both faces, split the
//! shell by the faces that attain t, so its share of the gradient costs 4ⁿ reads whatever its weight.
//!
//! `F` is the number of faces and `SETS` is 2^F. In a set, bits 2a and 2a + 1 stand for the faces of axis a.

use super::planar::{DiagonalSums, Window};
use super::spatial::SpatialSums;
use super::weights::Table;
use crate::base::error::Result;
use crate::base::parallel;
use crate::base::resources::Context;
use crate::base::vector::{lanes, widest};
use crate::boxes::cover::Layers;
use crate::boxes::geometry::Price;

/// Jobs to a task: enough to hide the cost of handing it to a thread.
const BATCH: usize = 192;
/// Up to this many shells, reading each is quicker than reading the sums along diagonals.
const FEW_SHELLS: usize = 2;

pub(super) fn run<const F: usize, const SETS: usize>(
    grid: &GridAscent<F, SETS>,
    windows: &[i32],
    boxes: &mut [i32],
    context: &Context,
) -> Result<()> {
    let batch = |(boxes, windows): (&mut [i32], &[i32])| {
        widest(
            #[inline(always)]
            || {
                for (faces, window) in boxes.as_chunks_mut().0.iter_mut().zip(windows.as_chunks().0) {
                    grid.ascend(window, faces);
                }
            },
        );
        context.check()
    };
    parallel::try_tasks(boxes.chunks_mut(F * BATCH).zip(windows.chunks(F * BATCH)), batch).map(drop)
}

/// How many layers each face has passed.
type Ranks<const F: usize> = [usize; F];

pub(super) struct GridAscent<'a, const F: usize, const SETS: usize> {
    table: &'a [u32],
    plane: Option<&'a [DiagonalSums]>,
    space: Option<&'a SpatialSums>,
    layers: &'a Layers,
    strides: [usize; 3],
    counts: [usize; F],
    /// The coordinate just inside each face's first layer.
    origins: [i32; F],
    rates: [i32; SETS],
    price: Price,
    /// The least weight outside a box that can move a face, that calls for a leap, and that must move one.
    least: u32,
    depth: u32,
    most: u32,
}

impl<'a, const F: usize, const SETS: usize> GridAscent<'a, F, SETS> {
    const N: usize = F / 2;

    pub fn new(table: &'a Table, space: Option<&'a SpatialSums>, layers: &'a Layers, price: Price) -> Self {
        let rates = price.rates();
        Self {
            table: &table.sums,
            plane: table.plane.as_deref(),
            space,
            layers,
            strides: table.strides,
            counts: lanes(|f| layers.by_face[f].len()),
            origins: lanes(|f| layers.by_face[f][0] - 1),
            rates: lanes(|set| rates[set.count_ones() as usize]),
            price,
            least: price.weight_to_move(1),
            depth: price.depth(),
            most: price.weight_to_move(F),
        }
    }

    #[inline(always)]
    fn ranks(&self, faces: &[i32; F]) -> Ranks<F> {
        match self.layers.gapless {
            true => lanes(|f| (faces[f] - self.origins[f]) as usize),
            false => lanes(|f| self.layers.rank(f, faces[f])),
        }
    }

    /// 1 for each face in a set.
    #[inline(always)]
    fn direction(set: u32) -> [i32; F] {
        lanes(|f| (set >> (2 * (f % Self::N) + f / Self::N) & 1) as i32)
    }

    /// Where the faces of a plane's box cut its table.
    #[inline(always)]
    fn cuts(&self, faces: &[i32; F]) -> [usize; 4] {
        let rank = |f: usize| (faces[f] - self.origins[f]) as usize;
        [self.counts[0] - rank(0), self.counts[1] - rank(1), rank(2), rank(3)]
    }

    #[inline(always)]
    fn on_plane(&self, window: &[i32; F]) -> Option<Window<'a>> {
        if F == 4 { Some(Window::new(self.plane?, self.strides[0], self.cuts(window), self.price)) } else { None }
    }

    /// Whether a box inside the answer is the answer.
    #[inline(always)]
    pub fn stays(&self, window: &[i32; F], faces: &[i32; F]) -> bool {
        if let Some(window) = self.on_plane(window) {
            return window.moving(&self.cuts(faces)) == 0;
        }
        let (limit, ranks) = (self.ranks(window), self.ranks(faces));
        let total = self.weight(&limit);
        total - self.weight(&ranks) < self.most && self.moving(faces, &limit, total) == 0
    }

    #[inline(always)]
    pub fn ascend(&self, window: &[i32; F], faces: &mut [i32; F]) {
        if let Some(plane) = self.on_plane(window) {
            return self.climb(
                window,
                faces,
                #[inline(always)]
                |probe| plane.moving(&self.cuts(probe)),
            );
        }
        let (limit, ranks) = (self.ranks(window), self.ranks(faces));
        let total = self.weight(&limit);
        if total - self.weight(&ranks) >= self.depth {
            for f in 0..F {
                let rank = self.leap(f, ranks[f], &limit, total);
                if rank > ranks[f] {
                    faces[f] = self.layers.by_face[f][rank - 1];
                }
            }
        }
        self.climb(
            window,
            faces,
            #[inline(always)]
            |probe| self.moving(probe, &limit, total),
        );
    }

    /// The same, by way of a guess in the window. The faces that lie furthest beyond the answer would never move, so the
    /// guess was inside it if every face that it raised moves on.
    #[inline(always)]
    pub fn ascend_from(&self, guess: [i32; F], window: &[i32; F], faces: &mut [i32; F]) {
        let mut start: [i32; F] = lanes(|f| faces[f].max(guess[f]));
        loop {
            let mut end = start;
            self.ascend(window, &mut end);
            if (0..F).fold(true, |all, f| all & ((start[f] == faces[f]) | (end[f] > start[f]))) {
                *faces = end;
                return;
            }
            start = *faces;
        }
    }

    /// While one set keeps moving, the gradient is taken `stride` further along it. If all of that set would still
    /// move there, the box after that move lies inside the answer too. `room` is the least stride that failed.
    #[inline(always)]
    fn climb(&self, window: &[i32; F], faces: &mut [i32; F], moving: impl Fn(&[i32; F]) -> u32) {
        let (mut probe, mut last, mut stride, mut room) = (*faces, 0, 0, i32::MAX);
        loop {
            let set = moving(&probe);
            if stride > 0 && set & last != last {
                (room, stride) = (stride, stride / 2);
            } else if set == 0 {
                return;
            } else {
                let direction = Self::direction(set);
                let length = match self.layers.gapless {
                    true => 1,
                    false => self.breakpoint(&direction, faces, self.ranks(faces), &self.ranks(window)),
                };
                *faces = lanes(|f| probe[f] + length * direction[f]);
                room = if set == last && room > stride { room - stride - 1 } else { i32::MAX };
                stride = if set == last && self.layers.gapless { (2 * stride + 1).min(room / 2) } else { 0 };
                last = set;
            }
            probe = *faces;
            if stride > 0 {
                let along = Self::direction(last);
                probe = lanes(|f| window[f].min(faces[f] + stride * along[f]));
            }
        }
    }

    /// The set of faces that moves next. `total` is the window's weight.
    #[inline(always)]
    fn moving(&self, faces: &[i32; F], limit: &Ranks<F>, total: u32) -> u32 {
        let ranks = self.ranks(faces);
        let inside = self.weight(&ranks);
        if total - inside < self.least { 0 } else { self.steepest(self.gradient(faces, ranks, limit, inside, total)) }
    }

    /// The table offset of the cut at a face.
    #[inline(always)]
    fn cut(&self, f: usize, rank: usize) -> usize {
        (if f < Self::N { self.counts[f] - rank } else { rank }) * self.strides[f % Self::N]
    }

    #[inline(always)]
    fn weight(&self, ranks: &Ranks<F>) -> u32 {
        let cuts: [usize; F] = lanes(|f| self.cut(f, ranks[f]));
        (0..1usize << Self::N).fold(0u32, |sum, lower| {
            let corner: usize = (0..Self::N).map(|a| cuts[if lower >> a & 1 == 1 { a } else { Self::N + a }]).sum();
            let value = self.table[corner];
            if lower.count_ones() % 2 == 0 { sum.wrapping_add(value) } else { sum.wrapping_sub(value) }
        })
    }

    /// The least rank from `low` that leaves less than `depth` beyond face f. The answer lies at least that far out.
    #[inline(always)]
    fn leap(&self, f: usize, mut low: usize, limit: &Ranks<F>, total: u32) -> usize {
        let mut high = limit[f];
        // A warm start is seldom more than a layer or two behind, so gallop before bisecting.
        let mut stride = 1;
        while low < high {
            let mut ranks = *limit;
            ranks[f] = (low + stride / 2).min((low + high) / 2);
            if total - self.weight(&ranks) < self.depth {
                high = ranks[f]
            } else {
                low = ranks[f] + 1
            }
            stride = (2 * stride).min(high);
        }
        low
    }

    /// The distance of the nearest layers not yet passed, and the ranks after passing them.
    #[inline(always)]
    fn next_shell(&self, faces: &[i32; F], ranks: &Ranks<F>, limit: &Ranks<F>) -> (i32, Ranks<F>) {
        let ahead: [i32; F] =
            lanes(|f| if ranks[f] < limit[f] { self.layers.by_face[f][ranks[f]] - faces[f] } else { i32::MAX });
        let distance = ahead.iter().fold(i32::MAX, |least, &d| least.min(d));
        (distance, lanes(|f| ranks[f] + usize::from(ahead[f] == distance)))
    }

    /// For each set of faces, the weight whose cost falls when they move, plus one constant.
    #[inline(always)]
    fn gradient(
        &self,
        faces: &[i32; F],
        mut inner: Ranks<F>,
        limit: &Ranks<F>,
        mut inside: u32,
        total: u32,
    ) -> [u32; SETS] {
        let (mut sums, room) = ([0u32; SETS], lanes::<usize, F>(|f| limit[f] - inner[f]));
        if let Some(space) = self.space.filter(|_| F == 6 && room.iter().any(|&room| room > FEW_SHELLS)) {
            let all = space.over_shells(self.table, &lanes::<usize, F>(|f| self.cut(f, inner[f])), &room);
            (sums, inside) = (lanes(|at| all[at]), total);
        }
        while inside < total {
            let outer = match self.layers.gapless {
                true => lanes(|f| limit[f].min(inner[f] + 1)),
                false => self.next_shell(faces, &inner, limit).1,
            };
            if std::mem::replace(&mut inside, self.weight(&outer)) < inside {
                let mut cuts = [[0; 4]; 3];
                for (a, cuts) in cuts.iter_mut().enumerate().take(Self::N) {
                    let b = Self::N + a;
                    *cuts =
                        [self.cut(a, outer[a]), self.cut(a, inner[a]), self.cut(b, inner[b]), self.cut(b, outer[b])];
                }
                for (line, sums) in sums.as_chunks_mut::<4>().0.iter_mut().enumerate() {
                    let base = cuts[1][line & 3] + cuts[2][line >> 2];
                    *sums = lanes(|i| sums[i].wrapping_add(self.table[base + cuts[0][i]]));
                }
            }
            inner = outer;
        }
        // Differences are linear, so they are taken once for all the shells.
        by_set::<SETS, 16>(by_set::<SETS, 4>(by_set::<SETS, 1>(sums)))
    }

    /// The union of the sets with the lowest rate. The empty set has rate 0.
    #[inline(always)]
    fn steepest(&self, sums: [u32; SETS]) -> u32 {
        let rates: [i32; SETS] =
            lanes(|set| self.rates[set] - self.price.q as i32 * sums[set].wrapping_sub(sums[0]) as i32);
        let lowest = rates.iter().fold(0, |lowest, &rate| lowest.min(rate));
        (0..SETS).fold(0, |union, set| union | if rates[set] == lowest { set as u32 } else { 0 })
    }

    /// How far the faces move before one of their layers is reached, or ties with a layer of a face that stays.
    fn breakpoint(&self, moving: &[i32; F], faces: &[i32; F], mut ranks: Ranks<F>, limit: &Ranks<F>) -> i32 {
        let (mut length, mut staying) = (i32::MAX, 0);
        while length > 1 && ranks != *limit {
            let (distance, next) = self.next_shell(faces, &ranks, limit);
            if (0..F).any(|f| moving[f] == 1 && next[f] > ranks[f]) {
                length = length.min(distance - staying);
            }
            if (0..F).any(|f| moving[f] == 0 && next[f] > ranks[f]) {
                staying = distance;
            }
            ranks = next;
        }
        length
    }
}

/// Turns the four cuts on the axis with this stride into the sums for neither face moved, the lower, the upper, and
/// both. A constant stride lets it vectorise.
#[inline(always)]
fn by_set<const SETS: usize, const STRIDE: usize>(sums: [u32; SETS]) -> [u32; SETS] {
    if STRIDE >= SETS {
        return sums;
    }
    let mut sets = [0; SETS];
    for (cuts, sets) in sums.chunks_exact(4 * STRIDE).zip(sets.chunks_exact_mut(4 * STRIDE)) {
        for (set, (high, low)) in [(2, 1), (2, 0), (3, 1), (3, 0)].into_iter().enumerate() {
            for i in 0..STRIDE {
                sets[set * STRIDE + i] = cuts[high * STRIDE + i].wrapping_sub(cuts[low * STRIDE + i]);
            }
        }
    }
    sets
}
