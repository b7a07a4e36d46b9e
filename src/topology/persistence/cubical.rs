//! Persistence of an image whose cells are closed cubes, in up to 3 dimensions.
//!
//! Components come from union–find on the grid's vertices, the top dimension from union–find on the complement
//! (Alexander duality), and loops in 3D from a reduction of the squares that neither of those settles.
//!
//! Each cube numbers the vertex, edges and facets at its lowest corner: edge or facet `i * N + axis` belongs to cube
//! i, and runs along the axis or lies across it.

use std::cmp::Reverse;

use super::cycles::Reduction;
use super::{Components, Pair};
use crate::base::error::{Error, Result};
use crate::base::options::Stage;
use crate::base::parallel;
use crate::base::resources::Context;
use crate::boxes::coverage::{CoverageImage, UNCOVERED};
use crate::boxes::geometry::NEVER;
use crate::topology::meter::Meter;

pub(crate) struct Cubical {
    pub coverage: CoverageImage,
    /// A creator is a vertex, the rank of an edge, or for a void a facet. A destroyer is `cube << 3 | axes spanned`.
    pub pairs: Vec<Pair>,
    /// The edges in filtration order and their reduction, kept for tracing.
    loops: Option<(Vec<u32>, Reduction)>,
}

impl Cubical {
    pub fn new(coverage: CoverageImage, max_dimension: usize, traced: bool, context: &Context) -> Result<Self> {
        let (pairs, loops) = match coverage.strides.len() {
            1 => Image::<1>::new(&coverage, context).pairs(0, traced),
            2 => Image::<2>::new(&coverage, context).pairs(max_dimension, traced),
            _ => Image::<3>::new(&coverage, context).pairs(max_dimension, traced),
        }?;
        Ok(Self { coverage, pairs, loops })
    }

    /// The face coordinates of the cell that spans some axes at a cube's lowest corner.
    pub fn cell(&self, cube: usize, axes: usize) -> Vec<i32> {
        let CoverageImage { cuts, strides, .. } = &self.coverage;
        let cut = |axis: usize, step: usize| cuts[axis][cube / strides[axis] % (cuts[axis].len() + 1) - 1 + step];
        (0..cuts.len()).map(|a| -cut(a, 0)).chain((0..cuts.len()).map(|a| cut(a, axes >> a & 1))).collect()
    }

    pub fn destroyer(&self, pair: &Pair) -> Vec<i32> {
        self.cell((pair.destroyer >> 3) as usize, pair.destroyer as usize & 7)
    }

    /// The edges of a loop's representative, in order, as boxes.
    pub fn loop_of(&self, pair: &Pair) -> Vec<Vec<i32>> {
        let (edges, reduction) = self.loops.as_ref().expect("a traced complex keeps its loops");
        let strides = &self.coverage.strides;
        let ends = |rank: u32| {
            let (cube, axis) =
                (edges[rank as usize] as usize / strides.len(), edges[rank as usize] as usize % strides.len());
            [cube as u32, (cube + strides[axis]) as u32]
        };
        let path = reduction.loop_of(pair.creator as u32, ends);
        let edge = |(&a, &b): (&u32, &u32)| {
            let axis = strides.iter().position(|&stride| stride == a.abs_diff(b) as usize);
            self.cell(a.min(b) as usize, 1 << axis.expect("consecutive vertices are neighbours"))
        };
        path.iter().zip(path.iter().cycle().skip(1)).map(edge).collect()
    }

    /// Whether each pixel lies in a bar's component just before its death.
    pub fn component<'a>(&self, pair: &Pair, pixels: impl Iterator<Item = &'a [i32]>) -> Vec<bool> {
        let CoverageImage { cells, strides, steps, .. } = &self.coverage;
        let end = steps.partition_point(|&step| step < pair.death) as u32;
        let spread = |shifts: &'static [isize]| {
            let widen = |sums: Vec<isize>, &stride| {
                sums.iter().flat_map(|sum| shifts.iter().map(move |s| sum + s * stride as isize)).collect()
            };
            strides.iter().fold(vec![0], widen)
        };
        let (neighbours, mut reached) = (spread(&[-1, 0, 1]), vec![false; cells.len()]);
        let mut stack: Vec<usize> =
            spread(&[-1, 0]).iter().map(|&d| (pair.creator as usize).wrapping_add_signed(d)).collect();
        while let Some(cube) = stack.pop() {
            if cells[cube] < end && !std::mem::replace(&mut reached[cube], true) {
                stack.extend(neighbours.iter().map(|&d| cube.wrapping_add_signed(d)).filter(|&next| !reached[next]));
            }
        }
        let cube =
            |pixel| (0..strides.len()).map(|axis| self.coverage.span(axis, pixel).end * strides[axis]).sum::<usize>();
        pixels.map(|pixel| reached[cube(pixel)]).collect()
    }
}

/// Cells of one dimension by rising level, and then by number.
struct Sorted {
    cells: Vec<u32>,
    /// Where each level starts, and where the last one ends.
    starts: Vec<usize>,
}

impl Sorted {
    fn levels(&self) -> impl DoubleEndedIterator<Item = (u32, std::ops::Range<usize>)> + '_ {
        self.starts.windows(2).enumerate().map(|(level, ends)| (level as u32, ends[0]..ends[1]))
    }

    fn level(&self, rank: u32) -> u32 {
        self.starts.partition_point(|&start| start <= rank as usize) as u32 - 1
    }
}

struct Image<'a, const N: usize> {
    cubes: &'a [u32],
    strides: [usize; N],
    steps: &'a [u32],
    context: &'a Context,
    pairs: Vec<Pair>,
}

type Loops = Option<(Vec<u32>, Reduction)>;

impl<'a, const N: usize> Image<'a, N> {
    const ALL: usize = (1 << N) - 1;

    fn new(coverage: &'a CoverageImage, context: &'a Context) -> Self {
        let strides = std::array::from_fn(|axis| coverage.strides[axis]);
        Self { cubes: &coverage.cells, strides, steps: &coverage.steps, context, pairs: Vec::new() }
    }

    fn pairs(mut self, max_dimension: usize, traced: bool) -> Result<(Vec<Pair>, Loops)> {
        // In 3D the cavities need nothing from the components, so they are found beside them.
        let mut outside = Self { pairs: Vec::new(), ..self };
        let (edges, facets) = parallel::join(
            || {
                let edges = self.sorted(|axis| 1 << axis)?;
                Ok::<_, Error>((self.components(&edges)?, edges))
            },
            || {
                (N == 3 && max_dimension > 0).then(|| {
                    let facets = outside.sorted(|axis| Self::ALL ^ 1 << axis)?;
                    Ok::<_, Error>((outside.cavities(&facets, max_dimension >= 2)?, facets))
                })
            },
        );
        let (in_forest, edges) = edges?;
        self.pairs.append(&mut outside.pairs);
        let (settled, squares) = match facets {
            Some(facets) => facets?,
            None if max_dimension == 0 => return Ok((self.pairs, None)),
            None if traced => (Vec::new(), self.sorted(|axis| if axis == 0 { Self::ALL } else { 0 })?),
            None => {
                // An edge along one axis is a facet across the other.
                let facets = Sorted { cells: edges.cells.iter().map(|edge| edge ^ 1).collect(), starts: edges.starts };
                self.cavities(&facets, true)?;
                return Ok((self.pairs, None));
            }
        };
        let reduction = self.loops(&edges, &in_forest, &squares, &settled, traced)?;
        Ok((self.pairs, traced.then_some((edges.cells, reduction))))
    }

    /// Now and then, reports the share of some cells that is done within a part of the stage, unless that is empty.
    #[inline(always)]
    fn report(&self, (from, to): (f64, f64), done: usize, all: &Sorted) -> Result<()> {
        match (done.is_multiple_of(1 << 14), from < to) {
            (false, _) => Ok(()),
            (true, false) => self.context.check(),
            (true, true) => Meter::new(self.context, Stage::Persistence).part(from, to).at(done, all.cells.len()),
        }
    }

    fn record(&mut self, dimension: usize, birth: u32, death: u32, creator: u32, destroyer: (usize, usize)) {
        if birth < death {
            let step = |level: u32| self.steps.get(level as usize).copied().unwrap_or(NEVER);
            let destroyer = (destroyer.0 as u128) << 3 | destroyer.1 as u128;
            self.pairs.push(Pair {
                dimension,
                birth: step(birth),
                death: step(death),
                creator: creator.into(),
                destroyer,
            });
        }
    }

    /// For each cube, the level of its cell that spans some axes: the least among the cubes around that cell.
    fn levels(&self, axes: usize) -> Vec<u32> {
        let mut levels = self.cubes.to_vec();
        for corner in (1..=Self::ALL).filter(|corner| corner & axes == 0) {
            // An offset that wraps to the line before lands on the bare border.
            let offset: usize = (0..N).map(|axis| (corner >> axis & 1) * self.strides[axis]).sum();
            levels[offset..].iter_mut().zip(self.cubes).for_each(|(level, &other)| *level = other.min(*level));
        }
        levels
    }

    /// A counting sort of the covered cells. `axes` gives the axes that each kind spans, or 0 for none of that kind.
    fn sorted(&self, axes: impl Fn(usize) -> usize) -> Result<Sorted> {
        self.context.check()?;
        let kinds: Vec<_> =
            (0..N).filter(|&kind| axes(kind) != 0).map(|kind| (kind, self.levels(axes(kind)))).collect();
        let mut starts = vec![0; self.steps.len() + 2];
        for run in kinds.iter().flat_map(|(_, levels)| levels.chunk_by(|a, b| a == b)).filter(|run| run[0] != UNCOVERED)
        {
            starts[run[0] as usize + 2] += run.len();
        }
        (1..starts.len()).for_each(|level| starts[level] += starts[level - 1]);
        let mut cells = vec![0; starts[self.steps.len() + 1]];
        for cube in 0..self.cubes.len() {
            for (kind, levels) in kinds.iter().filter(|(_, levels)| levels[cube] != UNCOVERED) {
                let next = &mut starts[levels[cube] as usize + 1];
                cells[*next] = (cube * N + kind) as u32;
                *next += 1;
            }
        }
        starts.pop();
        Ok(Sorted { cells, starts })
    }

    /// Records dimension 0, and returns whether each edge joined two components.
    fn components(&mut self, edges: &Sorted) -> Result<Vec<bool>> {
        let births = self.levels(0);
        let (mut components, mut in_forest) = (Components::new(births.len()), vec![false; edges.cells.len()]);
        for (level, ranks) in edges.levels() {
            for rank in ranks {
                self.report((0.2, 0.6), rank, edges)?;
                let (cube, axis) = (edges.cells[rank] as usize / N, edges.cells[rank] as usize % N);
                let age = |vertex: u32| (births[vertex as usize], vertex);
                if let Some(younger) = components.join(cube as u32, (cube + self.strides[axis]) as u32, age) {
                    in_forest[rank] = true;
                    self.record(0, births[younger as usize], level, younger, (cube, 1 << axis));
                }
            }
        }
        components.roots().for_each(|root| self.record(0, births[root as usize], UNCOVERED, root, (0, 0)));
        Ok(in_forest)
    }

    /// Runs the filtration backwards, where a cavity is a component of the complement. Returns whether each facet
    /// closes one, and so fills no loop.
    fn cavities(&mut self, facets: &Sorted, recorded: bool) -> Result<Vec<bool>> {
        let cubes = self.cubes;
        // Cube 0 is on the border, so it is the eldest and stands for the outside.
        let age =
            |cube: u32| (Reverse(cubes[cube as usize]), if cubes[cube as usize] == UNCOVERED { cube } else { !cube });
        let (mut components, mut closes) = (Components::new(cubes.len()), vec![false; facets.cells.len()]);
        for cube in (0..cubes.len()).filter(|&cube| cubes[cube] == UNCOVERED) {
            for before in self.strides.iter().filter_map(|&stride| cube.checked_sub(stride)) {
                if cubes[before] == UNCOVERED {
                    components.join(cube as u32, before as u32, |cube| cube);
                }
            }
        }
        for (level, ranks) in facets.levels().rev() {
            for rank in ranks.rev() {
                // In 3D this runs beside the components, which speak for both.
                self.report(if N == 3 { (0.0, 0.0) } else { (0.6, 1.0) }, facets.cells.len() - rank, facets)?;
                let (cube, axis) = (facets.cells[rank] as usize / N, facets.cells[rank] as usize % N);
                if let Some(younger) = components.join(cube as u32, (cube - self.strides[axis]) as u32, age) {
                    closes[rank] = true;
                    if recorded {
                        let creator = if N == 3 { facets.cells[rank] } else { rank as u32 };
                        self.record(N - 1, level, cubes[younger as usize], creator, (younger as usize, Self::ALL));
                    }
                }
            }
        }
        Ok(closes)
    }

    /// Records dimension 1. Edges of the spanning forest never end a column, so only tracing needs them.
    fn loops(
        &mut self,
        edges: &Sorted,
        in_forest: &[bool],
        squares: &Sorted,
        settled: &[bool],
        traced: bool,
    ) -> Result<Reduction> {
        let mut ranks = vec![UNCOVERED; self.cubes.len() * N];
        for (rank, &edge) in edges.cells.iter().enumerate().filter(|&(rank, _)| traced || !in_forest[rank]) {
            ranks[edge as usize] = rank as u32;
        }
        let mut reduction = Reduction::new(edges.cells.len());
        for (level, range) in squares.levels() {
            for rank in range {
                self.report((0.6, 1.0), rank, squares)?;
                if settled.get(rank) == Some(&true) {
                    continue;
                }
                let (cube, across) = (squares.cells[rank] as usize / N, squares.cells[rank] as usize % N);
                let (a, b) = ((across + 1) % N, (across + 2) % N);
                let sides =
                    [cube * N + a, (cube + self.strides[b]) * N + a, cube * N + b, (cube + self.strides[a]) * N + b];
                let (mut boundary, mut count) = ([0; 4], 0);
                for side in sides {
                    boundary[count] = ranks[side];
                    count += usize::from(ranks[side] != UNCOVERED);
                }
                match reduction.add(&mut boundary[..count]) {
                    Some(edge) if (edge as usize) < edges.starts[level as usize] => {
                        self.record(1, edges.level(edge), level, edge, (cube, 1 << a | 1 << b));
                    }
                    _ => {}
                }
            }
        }
        for edge in
            (0..edges.cells.len() as u32).filter(|&edge| !in_forest[edge as usize] && !reduction.is_filled(edge))
        {
            self.record(1, edges.level(edge), UNCOVERED, edge, (0, 0));
        }
        Ok(reduction)
    }
}
