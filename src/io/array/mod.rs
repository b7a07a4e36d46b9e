//! Arrays, as NumPy, SciPy, MATLAB and Octave save them, and Matrix Market files.

mod archive;
pub(super) mod dense;
pub(super) mod entries;
pub(super) mod market;
pub(super) mod mat;
pub(super) mod npy;
pub(super) mod npz;
pub(super) mod octave;
pub(super) mod scipy;
