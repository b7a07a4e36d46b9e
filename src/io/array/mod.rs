//! Arrays, as NumPy and MATLAB save them.

mod archive;
pub(super) mod dense;
mod literal;
pub(super) mod mat;
pub(super) mod npy;
pub(super) mod npz;
