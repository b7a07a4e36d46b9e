//! One reduced problem in, one box out.

pub(crate) mod hall;
mod intake;
pub(crate) mod lp;
pub(crate) mod transport;
