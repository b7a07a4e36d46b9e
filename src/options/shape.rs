//! Options of the reading of a cloud's shape.

use super::frame::FRAME;
use super::machine::MACHINE;
use super::setting::Group;

/// The options of a shape.
pub const SHAPE: &[Group] = &[FRAME, MACHINE];
