//! Point clouds, and the columns and weights that travel with them.

mod choice;
mod column;
mod count;
mod eigen;
mod extent;
mod image;
mod moments;
mod normalize;
mod periods;
mod pixels;
mod points;
mod projected;
mod ruler;
mod sample;
mod sparse;
mod transform;
mod weights;
mod whole_weights;

pub(crate) use choice::{Axes, Choice, Given};
pub use column::Column;
pub use count::Count;
pub(crate) use eigen::{eigenpairs, orientation};
pub(crate) use extent::{Extent, MAX_COORDINATE, gain};
pub(crate) use image::{Background, Image, MONOMIALS, monomials};
pub(crate) use normalize::check_scale;
pub(crate) use periods::{Cut, Cuts, FilledAxis, Period, main_axis};
pub use points::Cloud;
pub(crate) use points::{MAX_DIMENSION, MAX_POINTS, check_size};
pub(crate) use ruler::Ruler;
pub(crate) use sample::{stratified, stratified_by};
pub use sparse::SparseMatrix;
pub(crate) use transform::{Delays, Distances, Projection};
