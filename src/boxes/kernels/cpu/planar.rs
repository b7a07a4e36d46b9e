//! The gradient on a plane without gaps, in twelve reads however many shells there are.
//!
//! The diagonal from each corner of a box splits the weight beyond that corner between its two faces.

use std::num::Wrapping;

use crate::boxes::geometry::Price;

type Sum = Wrapping<u32>;

/// The table at a cell. Then, for the rising and the falling diagonal through it, two running sums over the earlier
/// cells: of the table's difference towards the next cell in x, and in y.
#[derive(Clone, Copy, Default)]
pub(super) struct DiagonalSums {
    here: Sum,
    running: [[Sum; 2]; 2],
}

/// From a table with rows of this length. Only differences within the grid are read, so a diagonal may wrap from one
/// row's end to another's start.
pub(super) fn cells(sums: &[u32], row: usize) -> Vec<DiagonalSums> {
    let sum = |cell: usize| Wrapping(sums.get(cell).copied().unwrap_or(0));
    let mut cells: Vec<DiagonalSums> = Vec::with_capacity(sums.len());
    for at in 0..sums.len() {
        let running = |falls: usize, dy: isize| {
            at.checked_sub(row.wrapping_add_signed(dy)).map_or_else(Default::default, |before| {
                let (here, [x, y]) = (cells[before].here, cells[before].running[falls]);
                [x + sum(before + row) - here, y + sum(before.wrapping_add_signed(dy)) - here]
            })
        };
        cells.push(DiagonalSums { here: sum(at), running: [running(0, 1), running(1, -1)] });
    }
    cells
}

/// One window, in cuts of the table: `[low x, low y, high x, high y]`.
pub(super) struct Window<'a> {
    cells: &'a [DiagonalSums],
    row: usize,
    cuts: [usize; 4],
    /// The table at its corners.
    corners: [Sum; 4],
    /// The price, times 16.
    p: i64,
    q: i64,
}

impl<'a> Window<'a> {
    #[inline(always)]
    pub fn new(cells: &'a [DiagonalSums], row: usize, cuts: [usize; 4], price: Price) -> Self {
        let at = |x: usize, y: usize| cells[cuts[x] * row + cuts[y]].here;
        let (p, q) = (16 * price.p as i64, 16 * price.q as i64);
        Self { cells, row, cuts, corners: [at(0, 1), at(2, 1), at(0, 3), at(2, 3)], p, q }
    }

    /// The set of faces that moves next, from the cuts of a box. Bits 2a and 2a + 1 stand for the faces of axis a.
    #[inline(always)]
    pub fn moving(&self, cuts: &[usize; 4]) -> u32 {
        let (a, b) = (self.gains::<0, 1>(cuts), self.gains::<2, 1>(cuts));
        let (c, d) = (self.gains::<0, 3>(cuts), self.gains::<2, 3>(cuts));
        // A set's key is 16 times its rate, less its bits. The union of the sets with the lowest rate is one of them,
        // so it has the least key. Given the faces of x, each face of y is free to join or not.
        let gain = |weight: Sum| self.q * i64::from(weight.0);
        let alone = |weight: Sum, bit: i64| self.p - bit - gain(weight);
        let (low_x, high_x) = (alone(a[0] + c[0], 1), alone(b[0] + d[0], 2));
        let (low_y, high_y) = (alone(a[1] + b[1], 4), alone(c[1] + d[1], 8));
        let key = |x: i64, low: i64, high: i64| x + (low_y - low).min(0) + (high_y - high).min(0);
        let (a, b, c, d) = (gain(a[2]), gain(b[2]), gain(c[2]), gain(d[2]));
        let least = key(0, 0, 0).min(key(low_x, a, c)).min(key(high_x, b, d).min(key(low_x + high_x, a + b, c + d)));
        (-least & 15) as u32
    }

    /// The corner of faces X and Y: its term of the weight that X gains alone, the same for Y, and the weight on its
    /// diagonal, which they gain only together.
    #[inline(always)]
    fn gains<const X: usize, const Y: usize>(&self, cuts: &[usize; 4]) -> [Sum; 3] {
        let room = |f: usize| if f < 2 { cuts[f] - self.cuts[f] } else { self.cuts[f] - cuts[f] };
        let (length, falls) = (room(X).min(room(Y)), (X < 2) != (Y < 2));
        let (first, stride) = (cuts[X] * self.row + cuts[Y], if falls { self.row - 1 } else { self.row + 1 });
        let (start, end) =
            (&self.cells[first], &self.cells[if X < 2 { first - length * stride } else { first + length * stride }]);
        let along = |axis: usize| end.running[usize::from(falls)][axis] - start.running[usize::from(falls)][axis];
        // The running sums go towards higher x. Walking against them swaps the two sides of the diagonal.
        let (x, y) = match X < 2 {
            true => (end.here - start.here - along(1), end.here - start.here - along(0)),
            false => (along(0), along(1)),
        };
        let outermost = self.corners[X / 2 + Y - 1];
        let beyond = |is_longer: bool| (outermost - end.here) & Wrapping(u32::from(is_longer).wrapping_neg());
        let (x, y) = (x + beyond(room(X) > room(Y)), y + beyond(room(X) <= room(Y)));
        let gains = [x, y, outermost - start.here - x - y];
        if falls { [-gains[0], -gains[1], -gains[2]] } else { gains }
    }
}
