//! Persistence diagrams.

mod distance;
mod file;
mod memory;
mod noise;
mod reading;

use std::cmp::Ordering;

use crate::base::error::{Error, Result};
pub use distance::Metric;
pub(crate) use noise::Noise;
pub use reading::Reading;
pub(crate) use reading::rule_in_words;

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

    /// By birth, and then by death.
    pub(crate) fn order(&self, other: &Self) -> Ordering {
        self.birth.total_cmp(&other.birth).then(self.death.total_cmp(&other.death))
    }

    /// Half the persistence, which is finite for every finite bar: the distance to the diagonal.
    fn half_length(self) -> f64 {
        self.death.midpoint(-self.birth)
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
#[derive(Clone, Debug)]
pub struct Diagram {
    bars: Vec<Vec<Bar>>,
    rule: reading::Rule,
}

impl PartialEq for Diagram {
    fn eq(&self, other: &Self) -> bool {
        self.bars == other.bars
    }
}

impl Diagram {
    /// A diagram from the bars of dimension 0, 1 and so on. Bars of length zero are left out.
    pub fn new(mut bars: Vec<Vec<Bar>>) -> Self {
        for bars in &mut bars {
            bars.retain(|bar| bar.death > bar.birth);
            bars.sort_unstable_by(Bar::order);
        }
        Self { bars, rule: reading::Rule::default() }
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
