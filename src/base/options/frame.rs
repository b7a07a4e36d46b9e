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

pub const PROJECT: Setting = Setting::new(
    "project",
    Kind::WholeOrAuto(1, 128),
    "K|auto",
    "Turn to the principal axes and keep K, or those above the noise; any number of columns is then read",
);
pub const DISTANCES: Setting = Setting::new(
    "distances",
    Kind::Switch,
    "",
    "The input is a square or triangular distance matrix; boxes use its classical scaling",
);
pub const DELAY: Setting = Setting::new(
    "delay",
    Kind::Wholes(1, 1 << 30),
    "D[,LAG]",
    "Make a cloud in D dimensions of one column, by delay embedding [default lag: chosen from the data]",
);

pub const FRAME: Group = Group { title: "Coordinates", settings: &[SCALE, NORMALIZE, PROJECT, DISTANCES, DELAY] };

pub const LANDMARKS: Setting = Setting::new(
    "landmarks",
    Kind::WholeOrAuto(1, u32::MAX as u64),
    "N|auto",
    "Work on N well-spread points, each weighted by the rows nearest to it",
);
