//! Options of the reading of a cloud's shape.

use super::common;
use super::frame::FRAME;
use super::machine::MACHINE;
use super::setting::{Group, Kind, Setting};

pub const MAX_DIM: Setting = Setting {
    help: "0 for pieces, 1 for loops too, 2 for voids too [default: 1, or 2 from 3 dimensions]",
    default: None,
    ..common::MAX_DIM
};
pub const RESAMPLES: Setting = Setting::new(
    "resamples",
    Kind::Whole(0, 1_000_000),
    "N",
    "Give each feature the share of N bootstrap resamples in which it is found again",
)
.or("0");
pub const WITNESSES: Setting = Setting::new(
    "witnesses",
    Kind::Texts,
    "W,…",
    "Let only some of boxes, counts and dtm propose loops and voids [default: all]",
);

/// The options of a shape.
pub const SHAPE: &[Group] = &[Group { title: "Shape", settings: &[MAX_DIM, RESAMPLES, WITNESSES] }, FRAME, MACHINE];
