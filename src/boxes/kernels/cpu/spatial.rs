//! The gradient in a volume without gaps, in about 200 reads however many shells there are.
//!
//! From shell to shell, each corner of a box moves along a diagonal of the volume until one of its faces reaches the
//! window, then along a diagonal of that face, and last along an axis. Running sums of the table in each of these ten
//! diagonal directions give the sum over a whole stretch in two reads.

use crate::base::vector::lanes;

const DIRECTIONS: usize = 10;

pub(super) struct SpatialSums {
    /// For each direction in turn and each cell, the sum of the table over the cells before it in that direction.
    running: Vec<u32>,
    corners: [Corner; 8],
}

/// One corner of a box. In a set of its faces, bit a stands for the one on axis a.
#[derive(Clone, Copy, Default)]
struct Corner {
    faces: [usize; 3],
    /// How far the corner's cell moves with each set of its faces.
    moves: [isize; 8],
    /// For each set of two or three faces, where its running sums lie, and whether they run against its move.
    runs: [(isize, bool); 8],
    /// Where the gradient keeps the sum for each set.
    places: [usize; 8],
}

impl SpatialSums {
    pub fn bytes(cells: usize) -> f64 {
        (DIRECTIONS * size_of::<u32>()) as f64 * cells as f64
    }

    /// Only differences within the grid are read, so a diagonal may wrap from one line's end to another's start.
    pub fn new(table: &[u32], strides: [usize; 3]) -> Self {
        let length = table.len() + strides.iter().sum::<usize>();
        let (mut running, mut directions) = (Vec::with_capacity(DIRECTIONS * length), Vec::new());
        let mut corners = [Corner::default(); 8];
        for (uppers, corner) in corners.iter_mut().enumerate() {
            let has = |set: usize, axis: usize| set >> axis & 1;
            corner.faces = lanes(|axis| axis + 3 * has(uppers, axis));
            let outward: [isize; 3] = lanes(|axis| strides[axis] as isize * (2 * has(uppers, axis) as isize - 1));
            corner.moves = lanes(|set| (0..3).map(|axis| outward[axis] * has(set, axis) as isize).sum());
            // The four cuts of an axis rise: outside and inside the lower face, then inside and outside the upper.
            let cut = |set, axis| if has(uppers, axis) == 1 { 2 + has(set, axis) } else { 1 - has(set, axis) };
            corner.places = lanes(|set| (0..3).map(|axis| cut(set, axis) << (2 * axis)).sum());
            for set in [0b011, 0b101, 0b110, 0b111] {
                let (stride, is_against) = (corner.moves[set].unsigned_abs(), corner.moves[set] < 0);
                let direction = directions.iter().position(|&known| known == stride).unwrap_or_else(|| {
                    append_running_sums(&mut running, table, stride, length);
                    directions.push(stride);
                    directions.len() - 1
                });
                corner.runs[set] = ((direction * length + if is_against { stride } else { 0 }) as isize, is_against);
            }
        }
        Self { running, corners }
    }

    /// The table at each choice of a cut on every axis, summed over the shells, plus a constant for each corner. `cuts`
    /// has the table's offset at each face of the box, and `room` the layers between it and the window.
    #[inline(never)]
    pub fn over_shells(&self, table: &[u32], cuts: &[usize], room: &[usize]) -> [u32; 64] {
        let mut all = [0; 64];
        for corner in &self.corners {
            let [x, y, z] = corner.faces.map(|f| room[f] as isize);
            let (least, most) = (x.min(y).min(z), x.max(y).max(z));
            let middle = x + y + z - least - most;
            let mut cell = corner.faces.iter().map(|&f| cuts[f] as isize).sum::<isize>();
            let mut sums = [0u32; 8];
            if least > 0 {
                sums = lanes(self.stretch(corner, 0b111, &mut cell, least));
            }
            if middle > least {
                let moving = usize::from(x > least) | usize::from(y > least) << 1 | usize::from(z > least) << 2;
                let (stretch, lower) = (self.stretch(corner, moving, &mut cell, middle - least), moving & (moving - 1));
                let mut parts = [0; 8];
                for set in [0, moving ^ lower, lower, moving] {
                    parts[set & 7] = stretch(set);
                }
                sums = lanes(|set| sums[set].wrapping_add(parts[set & moving]));
            }
            // Along an axis the sum telescopes.
            let moving = usize::from(x > middle) | usize::from(y > middle) << 1 | usize::from(z > middle) << 2;
            let rest =
                table[(cell + (most - middle) * corner.moves[moving]) as usize].wrapping_sub(table[cell as usize]);
            for (set, (sum, place)) in sums.into_iter().zip(corner.places).enumerate() {
                all[place & 63] = sum.wrapping_add(if set & moving == 0 { 0 } else { rest });
            }
        }
        all
    }

    /// Moves a corner's cell with some faces, through some shells. Gives the sum of the table along the way, with any
    /// set of those faces one layer ahead.
    #[inline(always)]
    fn stretch<'a>(
        &'a self,
        corner: &'a Corner,
        moving: usize,
        cell: &mut isize,
        shells: isize,
    ) -> impl Fn(usize) -> u32 + use<'a> {
        let ((offset, is_against), start) = (corner.runs[moving], *cell);
        *cell += shells * corner.moves[moving];
        let (low, high) = if is_against { (*cell + offset, start + offset) } else { (start + offset, *cell + offset) };
        move |set| {
            let ahead = corner.moves[set & 7];
            self.running[(high + ahead) as usize].wrapping_sub(self.running[(low + ahead) as usize])
        }
    }
}

fn append_running_sums(running: &mut Vec<u32>, table: &[u32], stride: usize, length: usize) {
    let start = running.len();
    running.resize(start + length, 0);
    let mut runs = running[start..].chunks_mut(stride);
    let mut before: &[u32] = runs.next().expect("a stride is shorter than the table");
    for (run, cells) in runs.zip(table.chunks(stride)) {
        run.iter_mut().zip(before).zip(cells).for_each(|((sum, before), cell)| *sum = before.wrapping_add(*cell));
        before = run;
    }
}
