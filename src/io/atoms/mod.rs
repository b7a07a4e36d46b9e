//! The atoms of molecules, and the scans that share the XYZ layout with them.

pub(super) mod cif;
mod comment;
pub(super) mod pdb;
mod structure;
pub(super) mod xyz;
