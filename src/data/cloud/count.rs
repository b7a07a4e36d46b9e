//! A number that may be left to the data.

use std::fmt;
use std::str::FromStr;

use crate::base::error::{Error, Result};

/// How many axes, delays or landmarks to keep.
///
/// ```
/// use boxfilt_gpu::Count;
///
/// assert_eq!(["auto".parse::<Count>()?, 6.into()], [Count::Auto, Count::Exactly(6)]);
/// # Ok::<(), boxfilt_gpu::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Count {
    /// As many as suit the cloud.
    Auto,
    /// This many, or all if there are fewer.
    Exactly(usize),
}

impl Count {
    pub(crate) fn or(self, auto: usize) -> usize {
        self.or_else(|| auto)
    }

    pub(crate) fn or_else(self, auto: impl FnOnce() -> usize) -> usize {
        if let Self::Exactly(count) = self { count } else { auto() }
    }
}

impl From<usize> for Count {
    fn from(count: usize) -> Self {
        Self::Exactly(count)
    }
}

impl FromStr for Count {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        match text.parse() {
            Ok(count) => Ok(Self::Exactly(count)),
            Err(_) if text == "auto" => Ok(Self::Auto),
            Err(_) => Err(Error::usage(format!("{text:?} is neither a whole number nor auto"))),
        }
    }
}

impl fmt::Display for Count {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Auto => f.pad("auto"),
            Self::Exactly(count) => count.fmt(f),
        }
    }
}
