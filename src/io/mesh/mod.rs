//! The vertices of meshes. Faces are read only as far as shows that the file is whole.

pub(super) mod obj;
pub(super) mod off;
pub(super) mod ply;
pub(super) mod stl;
