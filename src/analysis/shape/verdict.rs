//! How sure a feature is, and who saw it.

use std::fmt;
use std::str::FromStr;

use crate::base::error::{Error, Result};

/// How sure a feature is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Verdict {
    /// It passed every test, and is counted.
    Clear,
    /// It came near to passing, and is only listed.
    Possible,
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(if *self == Self::Clear { "clear" } else { "possible" })
    }
}

/// A filtration in which features are looked for. Where several see as many, the first of them is named.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Witness {
    /// The box filtration, at two masses.
    Boxes,
    /// The superlevel sets of smoothed counts, on a ladder of widths.
    Counts,
    /// Rips weighted by the distance to the measure, on a net of the points.
    Dtm,
}

impl Witness {
    pub(super) const ALL: [Self; 3] = [Self::Boxes, Self::Counts, Self::Dtm];
    const NAMES: [&str; 3] = ["boxes", "counts", "dtm"];
}

impl fmt::Display for Witness {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(Self::NAMES[*self as usize])
    }
}

impl FromStr for Witness {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let unknown = || Error::usage(format!("the witness is {text:?}; use one of {}", Self::NAMES.join(", ")));
        Self::ALL.into_iter().find(|witness| witness.to_string() == text).ok_or_else(unknown)
    }
}
