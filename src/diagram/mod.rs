//! Persistence diagrams.

use crate::error::{Error, Result};

/// The life of one topological feature.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bar {
    birth: f64,
    death: f64,
}

impl Bar {
    /// A bar with a finite birth and a death no earlier; an endless bar dies at `f64::INFINITY`.
    pub fn new(birth: f64, death: f64) -> Result<Self> {
        if birth.is_finite() && death >= birth {
            Ok(Self { birth, death })
        } else {
            Err(Error::input(format!("({birth}, {death}) is not a bar: it needs a finite birth and no earlier death")))
        }
    }

    /// The value at which the feature appears.
    pub fn birth(self) -> f64 {
        self.birth
    }

    /// The value at which it vanishes, or infinity.
    pub fn death(self) -> f64 {
        self.death
    }

    /// Death less birth.
    pub fn persistence(self) -> f64 {
        self.death - self.birth
    }
}

/// The bars of each homology dimension, sorted by birth and then by death.
///
/// ```
/// use boxfilt_gpu::{Bar, Diagram};
///
/// let diagram = Diagram::new(vec![vec![Bar::new(0.0, f64::INFINITY)?], vec![Bar::new(2.0, 5.0)?]]);
/// assert_eq!(diagram.bars(1)[0].persistence(), 3.0);
/// # Ok::<(), boxfilt_gpu::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Diagram {
    bars: Vec<Vec<Bar>>,
}

impl Diagram {
    /// A diagram from the bars of dimension 0, 1 and so on. Bars of length zero are left out.
    pub fn new(mut bars: Vec<Vec<Bar>>) -> Self {
        for bars in &mut bars {
            bars.retain(|bar| bar.death > bar.birth);
            bars.sort_by(|a, b| a.birth.total_cmp(&b.birth).then(a.death.total_cmp(&b.death)));
        }
        Self { bars }
    }

    /// How many dimensions were computed: one more than the highest.
    pub fn dimensions(&self) -> usize {
        self.bars.len()
    }

    /// The bars of one dimension; none if it was not computed.
    pub fn bars(&self, dimension: usize) -> &[Bar] {
        self.bars.get(dimension).map_or(&[], Vec::as_slice)
    }
}
