//! The skeleton of a cloud: the Reeb graph of a function on each piece that `shape` finds.
//!
//! ```text
//! piece → levels → reeb, with its loops → tips → sections → outline → assemble
//! ```
//!
//! All but the last two steps work on the points of `shape`'s sample, so no clustering has a say in the counts.

mod assemble;
mod function;
mod levels;
mod loops;
mod outline;
mod piece;
mod reeb;
mod sections;
mod tips;

pub(super) use assemble::assemble;
pub(super) use function::Function;
pub(super) use loops::open_gaps;
pub(super) use outline::Skeleton;
pub(super) use piece::Piece;
