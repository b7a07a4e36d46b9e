//! Options that change a cloud's coordinates before anything is computed.

use super::choices::Normalization;
use super::setting::{Group, Kind, Setting};

pub const SCALE: Setting = Setting::new("scale", Kind::Real, "S", "Multiply every coordinate by this").or("1");
pub const NORMALIZE: Setting = Setting::new(
    "normalize",
    Kind::Choice(Normalization::NAMES),
    "NORMALIZE",
    "Then take z-scores, or principal axes with unit variance",
)
.or("none");

pub const FRAME: Group = Group { title: "Coordinates", settings: &[SCALE, NORMALIZE] };
