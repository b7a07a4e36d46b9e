//! Integer ascent on a pixel grid, with the cost's gradient read from the summed-area table.
//!
//! The sites at distance t from a box form a shell. Four cuts on each axis, inside and outside both faces, split the
//! shell by the faces that attain t, so its share of the gradient costs 4ⁿ reads whatever its weight.
//!
//! `F` is the number of faces and `SETS` is 2^F. In a set, bits 2a and 2a + 1 stand for the faces of axis a.

use std::num::Wrapping;

use rayon::prelude::*;

use super::weights::Table;
use crate::cover::Layers;
use crate::error::Result;
use crate::geometry::Price;
use crate::resources::Context;
use crate::vector::{lanes, widest};

/// Jobs to a task: enough to hide the cost of handing it to a thread.
const BATCH: usize = 192;

pub(super) fn run<const F: usize, const SETS: usize>(
    grid: &Grid<F, SETS>,
    windows: &[i32],
    boxes: &mut [i32],
    context: &Context,
) -> Result<()> {
    boxes.par_chunks_mut(F * BATCH).zip(windows.par_chunks(F * BATCH)).try_for_each(|(boxes, windows)| {
        widest(
            #[inline(always)]
            || {
                for (faces, window) in boxes.as_chunks_mut().0.iter_mut().zip(windows.as_chunks().0) {
                    grid.ascend(window, faces);
                }
            },
        );
        context.check()
    })
}

/// How many layers each face has passed.
type Ranks<const F: usize> = [usize; F];

pub(super) struct Grid<'a, const F: usize, const SETS: usize> {
    table: &'a [u32],
    diagonals: Option<&'a [Vec<u32>; 2]>,
    layers: &'a Layers,
    strides: [usize; 3],
    counts: [usize; F],
    /// The coordinate just inside each face's first layer.
    origins: [i32; F],
    rates: [i32; SETS],
    q: i32,
    /// The least weight outside a box that can move a face, that calls for a leap, and that must move one.
    least: u32,
    depth: u32,
    most: u32,
}

impl<'a, const F: usize, const SETS: usize> Grid<'a, F, SETS> {
    const N: usize = F / 2;

    pub fn new(table: &'a Table, layers: &'a Layers, price: Price) -> Self {
        let rates = price.rates();
        Self {
            table: &table.sums,
            diagonals: table.diagonals.as_ref(),
            layers,
            strides: table.strides,
            counts: lanes(|f| layers.by_face[f].len()),
            origins: lanes(|f| layers.by_face[f][0] - 1),
            rates: lanes(|set| rates[set.count_ones() as usize]),
            q: price.q as i32,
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

    /// Whether a box inside the answer is the answer.
    #[inline(always)]
    pub fn stays(&self, window: &[i32; F], faces: &[i32; F]) -> bool {
        let (limit, ranks) = (self.ranks(window), self.ranks(faces));
        let total = self.weight(&limit);
        let outside = total - self.weight(&ranks);
        outside < self.least || (outside < self.most && self.moving(faces, ranks, &limit, total) == 0)
    }

    #[inline(always)]
    pub fn ascend(&self, window: &[i32; F], faces: &mut [i32; F]) {
        let (limit, ranks) = (self.ranks(window), self.ranks(faces));
        let total = self.weight(&limit);
        // A leap saves passes over shells, and a plane's gradient makes none.
        if self.diagonals.is_none() && total - self.weight(&ranks) >= self.depth {
            for f in 0..F {
                let rank = self.leap(f, ranks[f], &limit, total);
                if rank > ranks[f] {
                    faces[f] = self.layers.by_face[f][rank - 1];
                }
            }
        }
        // While one set keeps moving, the gradient is taken `stride` further along it. If all of that set would still
        // move there, the box after that move lies inside the answer too. `room` is the least stride that failed.
        let (mut last, mut stride, mut room) = (0, 0, i32::MAX);
        loop {
            let along = Self::direction(last);
            let probe: [i32; F] = lanes(|f| window[f].min(faces[f] + stride * along[f]));
            let ranks = self.ranks(&probe);
            let set = self.moving(&probe, ranks, &limit, total);
            if stride > 0 && set & last != last {
                (room, stride) = (stride, stride / 2);
                continue;
            }
            if set == 0 {
                return;
            }
            let moving = Self::direction(set);
            let length = if self.layers.gapless { 1 } else { self.breakpoint(&moving, faces, ranks, &limit) };
            *faces = lanes(|f| probe[f] + length * moving[f]);
            room = if set == last && room > stride { room - stride - 1 } else { i32::MAX };
            stride = if set == last && self.layers.gapless { (2 * stride + 1).min(room / 2) } else { 0 };
            last = set;
        }
    }

    /// The set of faces that moves next. `total` is the window's weight.
    #[inline(always)]
    fn moving(&self, faces: &[i32; F], ranks: Ranks<F>, limit: &Ranks<F>, total: u32) -> u32 {
        if let Some(diagonals) = self.diagonals.filter(|_| F == 4) {
            return self.steepest(self.planar_gradient(diagonals, &ranks, limit));
        }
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
        let mut sums = [0u32; SETS];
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

    /// The same on a gapless plane, in a fixed number of reads however many shells there are. The diagonal from each
    /// corner of the box splits the weight beyond that corner between its two faces.
    #[inline(always)]
    fn planar_gradient(&self, diagonals: &[Vec<u32>; 2], ranks: &Ranks<F>, limit: &Ranks<F>) -> [u32; SETS] {
        let (a, b) = (self.corner::<0, 1>(diagonals, ranks, limit), self.corner::<2, 1>(diagonals, ranks, limit));
        let (c, d) = (self.corner::<0, 3>(diagonals, ranks, limit), self.corner::<2, 3>(diagonals, ranks, limit));
        let when =
            |set: usize, needed: usize, gain: Wrapping<u32>| if set & needed == needed { gain } else { Wrapping(0) };
        lanes(
            #[inline(always)]
            |set| {
                let x = when(set, 1, a[0] + c[0]) + when(set, 2, b[0] + d[0]);
                let y = when(set, 4, a[1] + b[1]) + when(set, 8, c[1] + d[1]);
                (x + y + when(set, 5, a[2]) + when(set, 6, b[2]) + when(set, 9, c[2]) + when(set, 10, d[2])).0
            },
        )
    }

    /// The corner of faces X and Y: its term of the weight that X gains alone, the same for Y, and the weight on its
    /// diagonal, which they gain only together.
    #[inline(always)]
    fn corner<const X: usize, const Y: usize>(
        &self,
        diagonals: &[Vec<u32>; 2],
        ranks: &Ranks<F>,
        limit: &Ranks<F>,
    ) -> [Wrapping<u32>; 3] {
        let at = |cell: usize| Wrapping(self.table[cell]);
        let outward = |face: usize, stride: usize| if face < 2 { stride.wrapping_neg() } else { stride };
        let (dx, dy, falls) = (outward(X, self.strides[0]), outward(Y, 1), (X < 2) != (Y < 2));
        let (x, y, far_x, far_y) =
            (self.cut(X, ranks[X]), self.cut(Y, ranks[Y]), self.cut(X, limit[X]), self.cut(Y, limit[Y]));
        let length = (limit[X] - ranks[X]).min(limit[Y] - ranks[Y]);
        // The total of the table over `length` cells of the outward diagonal, or of one beside it.
        let (totals, stride) = (&diagonals[usize::from(falls)], dx.wrapping_add(dy));
        let run = |shift: usize| {
            let first = (x + y).wrapping_add(shift * usize::from(length > 0));
            let first = if X < 2 { first.wrapping_sub(stride) } else { first };
            let sum = Wrapping(totals[first.wrapping_add(stride.wrapping_mul(length))]) - Wrapping(totals[first]);
            if X < 2 { -sum } else { sum }
        };
        let (outermost, short_x, short_y, diagonal) = (at(far_x + far_y), at(x + far_y), at(far_x + y), run(0));
        // The weight beyond both faces for which Y attains the excess, and that for which X does.
        let by_y = at((x + far_y).wrapping_add(dx.wrapping_mul(length))) - short_x - run(dx) + diagonal;
        let by_x = at((far_x + y).wrapping_add(dy.wrapping_mul(length))) - short_y - run(dy) + diagonal;
        let beyond_both = outermost - short_x - short_y + at(x + y);
        let terms = [outermost - short_x - by_y, outermost - short_y - by_x, by_x + by_y - beyond_both];
        if falls { [-terms[0], -terms[1], -terms[2]] } else { terms }
    }

    /// The union of the sets with the lowest rate. The empty set has rate 0.
    #[inline(always)]
    fn steepest(&self, sums: [u32; SETS]) -> u32 {
        let rates: [i32; SETS] = lanes(|set| self.rates[set] - self.q * sums[set].wrapping_sub(sums[0]) as i32);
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
