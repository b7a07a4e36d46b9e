//! Arrays, as NumPy, MATLAB and Octave save them.

mod archive;
pub(super) mod dense;
pub(super) mod mat;
pub(super) mod npy;
pub(super) mod npz;
pub(super) mod octave;
