//! The records of the kernels that measure distances.

use crate::base::resources::gpu::records::{Wgsl, records};

records! {
    ShortlistParams {
        queries: i32,
        /// The vectors of a row, and the entries of a list.
        vectors: i32,
        entries: i32,
        /// The number of the first row in the buffer, and those of the rows to enter.
        origin: i32,
        first: i32,
        end: i32,
    }
    ScreenParams {
        rows: i32,
        vectors: i32,
        /// `Lattice::error`.
        error: i32,
    }
}
