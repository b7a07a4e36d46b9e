//! A simplicial complex whose simplices enter at several grades.

use crate::base::error::{Error, Result};
use crate::base::message::{Message, message};
use crate::base::options::common::MAX_DIM;
use crate::base::options::filtration::PIXEL_SIZE;
use crate::base::options::frame::LANDMARKS;
use crate::boxes::geometry::{NEVER, Schedule};

/// Beyond this, multipers and RIVET take hours and gigabytes.
pub(super) const MAX_SIMPLICES: usize = 2_000_000;

pub(super) fn too_large(cause: String) -> Error {
    let fix: Message =
        message!["use a larger ", PIXEL_SIZE, ", fewer ", LANDMARKS, " such as 500, or a lower ", MAX_DIM];
    Error::limit(message!["the complex is too large to use: {cause}; ", fix])
}

/// A multi-critical bifiltered complex. A grade is a value and a negated mass, so that both rise as the complex grows.
///
/// ```
/// use boxfilt_gpu::{BoxFiltration, Example};
///
/// let cloud = Example::NoisyCircle.generate(None, None, 0)?;
/// let result = BoxFiltration::new().bifiltration(&cloud)?;
/// assert!(result.complex()?.simplices(1).all(|(vertices, grades)| vertices.len() == 2 && !grades.is_empty()));
/// # Ok::<(), boxfilt_gpu::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Multicritical {
    /// Falling. Each has a *layer*: the filtration by steps at that mass.
    masses: Vec<f64>,
    schedule: Schedule,
    blocks: Vec<Simplices>,
    len: usize,
}

/// The simplices of one dimension.
#[derive(Clone, Debug, Default)]
struct Simplices {
    vertices: Vec<u32>,
    /// For each simplex, its step in each layer.
    steps: Vec<u32>,
}

impl Multicritical {
    pub(super) fn new(masses: Vec<f64>, schedule: Schedule, top_dimension: usize) -> Self {
        Self { masses, schedule, blocks: vec![Simplices::default(); top_dimension + 1], len: 0 }
    }

    /// Those of one dimension must come in lexicographic order.
    pub(super) fn push(&mut self, vertices: &[u32], steps: &[u32]) -> Result<()> {
        self.len += 1;
        if self.len > MAX_SIMPLICES {
            return Err(too_large(format!("it has more than {MAX_SIMPLICES} simplices")));
        }
        let block = &mut self.blocks[vertices.len() - 1];
        block.vertices.extend(vertices);
        block.steps.extend(steps);
        Ok(())
    }

    /// The number of dimensions of simplices, from 0.
    pub fn dimensions(&self) -> usize {
        self.blocks.len()
    }

    /// The simplices of a dimension in lexicographic order: the rising vertices of each, and the least grades at which
    /// it is present. Vertices are numbered from 0 with no gaps. Panics beyond the complex's dimensions.
    pub fn simplices(&self, dimension: usize) -> impl ExactSizeIterator<Item = (&[u32], Vec<[f64; 2]>)> {
        let Simplices { vertices, steps } = &self.blocks[dimension];
        let grades = |steps: &[u32]| {
            let (mut grades, mut earliest) = (Vec::new(), NEVER);
            for (&step, mass) in steps.iter().zip(&self.masses) {
                if step < earliest {
                    grades.push([self.schedule.value(step), 0.0 - mass]);
                    earliest = step;
                }
            }
            grades
        };
        vertices.chunks_exact(dimension + 1).zip(steps.chunks_exact(self.masses.len()).map(grades))
    }

    /// The positions of a simplex's facets among the simplices of their dimension, rising.
    pub(crate) fn boundary(&self, simplex: &[u32]) -> Vec<usize> {
        let Some(below) = simplex.len().checked_sub(2).map(|dimension| &self.blocks[dimension].vertices) else {
            return Vec::new();
        };
        let width = simplex.len() - 1;
        let position = |left_out: usize| {
            let facet = [&simplex[..left_out], &simplex[left_out + 1..]].concat();
            let (mut low, mut high) = (0, below.len() / width);
            while low < high {
                let middle = low.midpoint(high);
                if below[middle * width..][..width] < facet[..] { low = middle + 1 } else { high = middle }
            }
            low
        };
        (0..simplex.len()).rev().map(position).collect()
    }
}
