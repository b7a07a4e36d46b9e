//! Persistence of a union of rectangles in the plane, with no nerve.
//!
//! The plane is cut into cells that are each first covered at one step. Most rectangles are hidden by earlier ones, so
//! there are far fewer cells than pairs that meet. Components come from union–find on the cells, and loops from
//! union–find on the complement, backwards (Alexander duality).

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use super::flag::by_step;
use super::{Components, Pair};
use crate::base::error::Result;
use crate::base::options::Stage;
use crate::base::parallel;
use crate::base::resources::Context;
use crate::boxes::geometry::{Edge, NEVER};
use crate::topology::meter::Meter;

/// Up to this many rectangles, a cell is cut along the earliest, which is never hidden. More are halved.
const FEW: usize = 12;
/// The rectangles that repay a second thread.
const MANY: usize = 2000;
/// Progress counts the plane as this many parts. A cut shares them out by the rectangles on each side.
const PARTS: usize = 1 << 30;

/// Half-open, and half a unit wider than the closed box, so that two which meet overlap and none is flat.
#[derive(Clone, Copy)]
struct Rectangle {
    low: [i32; 2],
    high: [i32; 2],
    step: u32,
}

enum Tree {
    /// Its step, and later its number.
    Cell(u32),
    Cut(Box<Cut>),
}

struct Cut {
    axis: usize,
    at: i32,
    sides: [Tree; 2],
}

impl Tree {
    fn joined(axis: usize, at: i32, sides: [Self; 2]) -> Self {
        match sides {
            [Self::Cell(a), Self::Cell(b)] if a == b => Self::Cell(a),
            sides => Self::Cut(Box::new(Cut { axis, at, sides })),
        }
    }
}

/// The bars of boxes that each enter at a step. Their creators and destroyers are not given.
pub(crate) fn pairs<'a>(
    boxes: impl Iterator<Item = (u32, &'a [i32])>,
    max_dimension: usize,
    context: &Context,
) -> Result<Vec<Pair>> {
    let rectangle =
        |(step, f): (u32, &[i32])| Rectangle { low: [-2 * f[0], -2 * f[1]], high: [2 * f[2] + 1, 2 * f[3] + 1], step };
    let mut rectangles: Vec<Rectangle> = boxes.map(rectangle).collect();
    rectangles.sort_by_key(|rectangle| rectangle.step);
    let bare = rectangles.last().map_or(0, |last| last.step + 1);
    let plane = Rectangle { low: [i32::MIN; 2], high: [i32::MAX; 2], step: bare };
    let (meter, done) = (Meter::new(context, Stage::Persistence), AtomicUsize::new(0));
    let report = |parts| meter.part(0.0, 0.7).at(done.fetch_add(parts, Relaxed) + parts, PARTS);
    let mut tree = subdivide_in_parallel(plane, &rectangles, PARTS, &report)?;
    let (mut steps, mut neighbours) = (Vec::new(), Vec::new());
    number(&mut tree, &mut steps);
    list_neighbours(&tree, &mut neighbours);
    meter.at(8, 10)?;

    let timed = |step: fn(u32, u32) -> u32| {
        by_step(
            neighbours.iter().map(|&[u, v]| Edge { u, v, step: step(steps[u as usize], steps[v as usize]) }).collect(),
        )
    };
    let pair = |dimension, birth, death| {
        let death = if death == bare { NEVER } else { death };
        (birth < death.min(bare)).then_some(Pair { dimension, birth, death, creator: 0, destroyer: 0 })
    };
    let components = || {
        let (mut components, age) = (Components::new(steps.len()), |cell: u32| steps[cell as usize]);
        let joined = timed(u32::max).into_iter().take_while(|edge| edge.step < bare);
        let mut pairs: Vec<Pair> =
            joined.filter_map(|edge| pair(0, age(components.join(edge.u, edge.v, age)?), edge.step)).collect();
        pairs.extend(components.roots().filter_map(|root| pair(0, age(root), bare)));
        pairs
    };
    // The outside is bare to the end, as a hole that never closes is, so either can stand for the other.
    let loops = || {
        let mut holes = Components::new(steps.len());
        let mut parted = |edge: Edge| {
            let younger = holes.join(edge.u, edge.v, |cell| !steps[cell as usize])?;
            pair(1, edge.step, steps[younger as usize])
        };
        timed(u32::min).into_iter().rev().filter_map(&mut parted).collect()
    };
    let (components, loops): (_, Vec<Pair>) =
        parallel::join(components, || if max_dimension > 0 { loops() } else { vec![] });
    Ok([components, loops].concat())
}

/// `rectangles` rise by step, and each covers a part of the region before the region's own step covers all.
fn subdivide(region: Rectangle, rectangles: &[Rectangle]) -> Tree {
    if rectangles.is_empty() {
        return Tree::Cell(region.step);
    }
    let (axis, at) = choose_cut(&region, rectangles);
    let subtree = |upper: bool| {
        let (part, kept) = side(region, rectangles, axis, at, upper);
        subdivide(part, &kept)
    };
    Tree::joined(axis, at, [subtree(false), subtree(true)])
}

/// The same. It reports the region's parts as they are done.
fn subdivide_in_parallel(
    region: Rectangle,
    rectangles: &[Rectangle],
    parts: usize,
    report: &(dyn Fn(usize) -> Result<()> + Sync),
) -> Result<Tree> {
    if rectangles.len() < MANY {
        return report(parts).map(|()| subdivide(region, rectangles));
    }
    let (axis, at) = choose_cut(&region, rectangles);
    let [lower, upper] = [false, true].map(|upper| side(region, rectangles, axis, at, upper));
    let share = parts / (lower.1.len() + upper.1.len() + 1) * lower.1.len();
    let (lower, upper) = parallel::join(
        || subdivide_in_parallel(lower.0, &lower.1, share, report),
        || subdivide_in_parallel(upper.0, &upper.1, parts - share, report),
    );
    Ok(Tree::joined(axis, at, [lower?, upper?]))
}

/// The part of a region on one side of a cut, and the rectangles that reach it before one covers it.
#[inline(always)]
fn side(
    mut part: Rectangle,
    rectangles: &[Rectangle],
    axis: usize,
    at: i32,
    upper: bool,
) -> (Rectangle, Vec<Rectangle>) {
    *(if upper { &mut part.low[axis] } else { &mut part.high[axis] }) = at;
    let mut kept: Vec<Rectangle> = Vec::with_capacity(rectangles.len());
    for other in rectangles.iter().filter(|other| if upper { other.high[axis] > at } else { other.low[axis] < at }) {
        if (0..2).fold(true, |all, i| all & (other.low[i] <= part.low[i]) & (part.high[i] <= other.high[i])) {
            part.step = other.step;
            kept.truncate(kept.partition_point(|earlier| earlier.step < other.step));
            break;
        }
        kept.push(*other);
    }
    (part, kept)
}

/// The median of some rectangles' faces inside the region, on the axis that has more of them.
fn choose_cut(region: &Rectangle, rectangles: &[Rectangle]) -> (usize, i32) {
    const SAMPLE: usize = 8;

    let stride = if rectangles.len() <= FEW { FEW } else { rectangles.len().div_ceil(SAMPLE) };
    let (mut faces, mut counts) = ([[0; 2 * SAMPLE]; 2], [0; 2]);
    for rectangle in rectangles.iter().step_by(stride) {
        for axis in 0..2 {
            for face in [rectangle.low[axis], rectangle.high[axis]] {
                faces[axis][counts[axis]] = face;
                counts[axis] += usize::from(region.low[axis] < face && face < region.high[axis]);
            }
        }
    }
    let key = |axis: usize| (counts[axis], region.high[axis].abs_diff(region.low[axis]));
    let axis = usize::from(key(1) > key(0));
    (axis, *faces[axis][..counts[axis]].select_nth_unstable(counts[axis] / 2).1)
}

fn number(tree: &mut Tree, steps: &mut Vec<u32>) {
    match tree {
        Tree::Cell(cell) => steps.push(std::mem::replace(cell, steps.len() as u32)),
        Tree::Cut(cut) => cut.sides.iter_mut().for_each(|side| number(side, steps)),
    }
}

/// The pairs of cells that share more than a corner. Lower faces are even and upper ones odd, so neither the union nor
/// its complement ever hangs together by a corner.
fn list_neighbours(tree: &Tree, pairs: &mut Vec<[u32; 2]>) {
    if let Tree::Cut(cut) = tree {
        cut.sides.iter().for_each(|side| list_neighbours(side, pairs));
        facing([&cut.sides[0], &cut.sides[1]], cut.axis, [i32::MIN, i32::MAX], pairs);
    }
}

/// The pairs across a cut, within a stretch along it.
fn facing(mut sides: [&Tree; 2], axis: usize, [from, to]: [i32; 2], pairs: &mut Vec<[u32; 2]>) {
    let (side, cut) = match sides {
        [Tree::Cell(a), Tree::Cell(b)] => return pairs.push([*a, *b]),
        [Tree::Cut(cut), _] => (0, cut),
        [_, Tree::Cut(cut)] => (1, cut),
    };
    let stretches = match cut.axis == axis {
        true => [side == 1, side == 0].map(|touches| if touches { [from, to] } else { [0, 0] }),
        false => [[from, to.min(cut.at)], [from.max(cut.at), to]],
    };
    for (part, stretch) in cut.sides.iter().zip(stretches).filter(|(_, [from, to])| from < to) {
        sides[side] = part;
        facing(sides, axis, stretch, pairs);
    }
}
