//! Point clouds, and the columns and weights that travel with them.

mod column;
mod eigen;
mod extent;
mod image;
mod moments;
mod normalize;
mod points;
mod projected;
mod ruler;
mod transform;
mod weights;
mod whole_weights;

pub use column::Column;
pub(crate) use eigen::{eigenpairs, orientation};
pub(crate) use extent::{Extent, MAX_COORDINATE, gain};
pub(crate) use image::{Background, Image, MONOMIALS, monomials};
pub use points::Cloud;
pub(crate) use points::{MAX_DIMENSION, MAX_POINTS, check_size};
pub(crate) use ruler::Ruler;
pub(crate) use transform::{Distances, Projection};
