//! One reduced problem in, one box out.

mod face_flows;
pub(crate) mod lp;
pub(crate) mod optimality;
mod supplies;
pub(crate) mod transport;
