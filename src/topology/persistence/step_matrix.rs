//! A flag filtration as a square matrix, in the narrowest integers that tell its steps apart.

use std::ops::Range;

use crate::base::error::Result;
use crate::base::message::{Message, message};
use crate::base::options::common::MAX_DIM;
use crate::base::resources::Context;
use crate::boxes::geometry::Edge;

/// Entries of a row that are handled as one vector.
pub(super) const LANES: usize = 64;

/// How many of the filtration's distinct steps a cell is present for. So a simplex has the least of its edges', and
/// an absent edge has zero, which leaves the pages of a sparse matrix untouched.
pub(super) trait Age: bytemuck::Pod + Ord + Default + Send + Sync + Into<u32> + TryFrom<usize> {
    const ABSENT: Self;
    const ALWAYS: Self;
}

macro_rules! ages {
    ($($integer:ty),+) => {
        $(impl Age for $integer {
            const ABSENT: Self = 0;
            const ALWAYS: Self = Self::MAX;
        })+
    };
}
ages!(u8, u16, u32);

/// Calls `$function::<A>` with an [`Age`] that is wide enough for some edges, which rise by step.
macro_rules! with_age {
    ($edges:expr, $function:ident($($argument:expr),*)) => {
        match $edges.chunk_by(|a, b| a.step == b.step).count() {
            ..=0xff => $function::<u8>($($argument),*),
            ..=0xffff => $function::<u16>($($argument),*),
            _ => $function::<u32>($($argument),*),
        }
    };
}
pub(super) use with_age;

pub(super) fn smaller() -> Message {
    message!["lower ", MAX_DIM]
}

pub(super) struct StepMatrix<A> {
    ages: Vec<A>,
    width: usize,
    /// The vectors of each row that hold its neighbours.
    extents: Vec<Range<usize>>,
    /// The distinct steps, falling.
    steps: Vec<u32>,
}

impl<A: Age> StepMatrix<A> {
    /// `edges` rise by step.
    pub fn new(vertices: usize, edges: &[Edge], context: &Context) -> Result<Self> {
        let mut matrix = Self::blank(vertices, edges, context)?;
        for same in edges.chunk_by(|a, b| a.step == b.step).rev() {
            matrix.steps.push(same[0].step);
            let age = A::try_from(matrix.steps.len()).ok().expect("the type is wide enough");
            same.iter().for_each(|edge| matrix.set(edge.u, edge.v, age));
        }
        Ok(matrix)
    }

    /// With an age for every step up to `last`, so that several matrices share their ages.
    pub fn of_all_steps(vertices: usize, edges: &[Edge], last: u32, context: &Context) -> Result<Self> {
        let mut matrix = Self { steps: (0..=last).rev().collect(), ..Self::blank(vertices, edges, context)? };
        for edge in edges {
            let age = A::try_from((last + 1 - edge.step) as usize).ok().expect("the type is wide enough");
            matrix.set(edge.u, edge.v, age);
        }
        Ok(matrix)
    }

    /// The vertices alone, with room for the edges.
    fn blank(vertices: usize, edges: &[Edge], context: &Context) -> Result<Self> {
        let mut extents: Vec<_> = (0..vertices).map(|v| v / LANES..v / LANES + 1).collect();
        for (a, b) in edges.iter().flat_map(|edge| [(edge.u, edge.v), (edge.v, edge.u)]) {
            let (extent, vector) = (&mut extents[a as usize], b as usize / LANES);
            *extent = extent.start.min(vector)..extent.end.max(vector + 1);
        }
        let touched: usize = extents.iter().map(|extent| extent.len() * LANES * size_of::<A>()).sum();
        context.afford("the matrix of the edges", touched as f64, smaller())?;
        let width = vertices.next_multiple_of(LANES);
        let mut matrix = Self { ages: vec![A::ABSENT; vertices * width], width, extents, steps: Vec::new() };
        (0..vertices as u32).for_each(|v| matrix.set(v, v, A::ALWAYS));
        Ok(matrix)
    }

    /// The step at which a cell of this age arrives.
    pub fn step(&self, age: u32) -> u32 {
        self.steps[age as usize - 1]
    }

    #[inline(always)]
    pub fn get(&self, a: u32, b: u32) -> A {
        self.ages[a as usize * self.width + b as usize]
    }

    #[inline(always)]
    pub fn set(&mut self, a: u32, b: u32, age: A) {
        self.ages[a as usize * self.width + b as usize] = age;
        self.ages[b as usize * self.width + a as usize] = age;
    }

    /// The vectors that hold the common neighbours of some vertices.
    #[inline(always)]
    pub fn shared(&self, vertices: &[u32]) -> Range<usize> {
        let extents = vertices.iter().map(|&v| &self.extents[v as usize]);
        let (start, end) = extents.fold((0, usize::MAX), |(start, end), e| (start.max(e.start), end.min(e.end)));
        start..end.max(start)
    }

    #[inline(always)]
    pub fn row(&self, vertex: u32, vectors: Range<usize>) -> &[[A; LANES]] {
        &self.ages[vertex as usize * self.width..][..self.width].as_chunks().0[vectors]
    }
}

/// A bit for each lane that passes a test.
#[inline(always)]
pub(super) fn lanes_where(mut test: impl FnMut(usize) -> bool) -> u64 {
    let mut bytes = [0u8; LANES];
    for (lane, byte) in bytes.iter_mut().enumerate() {
        *byte = test(lane).into();
    }
    let mut bits = 0;
    for (at, word) in bytes.as_chunks::<8>().0.iter().enumerate() {
        // The product gathers the low bit of each byte in its top byte.
        bits |= (u64::from_le_bytes(*word).wrapping_mul(0x0102_0408_1020_4080) >> 56) << (8 * at);
    }
    bits
}
