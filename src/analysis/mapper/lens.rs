//! The function that a skeleton follows.

use std::fmt;

/// The function whose levels a skeleton's nodes lie on.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Lens {
    /// The distance along the graph from one of its ends.
    #[default]
    Distance,
    /// The logarithm of the points' density, over that of a typical point.
    Density,
    /// The position along the cloud's first principal axis.
    Pca,
    /// A numeric axis or attribute.
    Column(String),
}

/// `distance`, `density` and `pca` name those lenses, and any other text a column.
impl From<&str> for Lens {
    fn from(name: &str) -> Self {
        let known = [Self::Distance, Self::Density, Self::Pca].into_iter().find(|lens| lens.to_string() == name);
        known.unwrap_or_else(|| Self::Column(name.to_owned()))
    }
}

impl fmt::Display for Lens {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Distance => "distance",
            Self::Density => "density",
            Self::Pca => "pca",
            Self::Column(name) => name,
        })
    }
}
