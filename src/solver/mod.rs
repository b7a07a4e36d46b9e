//! One reduced problem in, one box out.

pub(crate) mod hall;
pub(crate) mod lp;
pub(crate) mod transport;
