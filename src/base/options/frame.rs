//! Options that change a cloud's coordinates before anything is computed.

use super::choices::Normalization;
use super::setting::{Group, Kind, Setting};

pub const SCALE: Setting = Setting::new("scale", Kind::Real, "S", "Multiply every coordinate by this").or("1");
pub const NORMALIZE: Setting = Setting::new(
    "normalize",
    Kind::Choice(Normalization::NAMES),
    "NORMALIZE",
    "Even out the columns (standard, signal, whiten) or the rows (counts, unit) [default: chosen from the data]",
);

pub const PROJECT: Setting = Setting::new(
    "project",
    Kind::WholeOrWord(1, 128, &["auto", "none"]),
    "K|auto|none",
    "Turn to the principal axes and keep K, or those above the noise [default: auto for 4 columns or more]",
);
pub const PERIOD: Setting = Setting::new(
    "period",
    Kind::Values,
    "P,…|NAME=P,…|none",
    "The length after which all columns wrap, or each (0 for none) [default: the file's box, or 360 for a longitude]",
);
pub const DISTANCES: Setting = Setting::new(
    "distances",
    Kind::Switch,
    "",
    "The input is a square or triangular distance matrix; boxes use its classical scaling",
);
pub const DELAY: Setting = Setting::new(
    "delay",
    Kind::Values,
    "D[,LAG]|auto",
    "Make a cloud in D dimensions of a series, by delay embedding [default lag: chosen from the data]",
);
pub const RAW_SERIES: Setting =
    Setting::new("raw_series", Kind::Switch, "", "Keep the series' trend, and take a code such as -999 for a value");

pub const FRAME: Group =
    Group { title: "Coordinates", settings: &[SCALE, NORMALIZE, PROJECT, PERIOD, DISTANCES, DELAY, RAW_SERIES] };

pub const LANDMARKS: Setting = Setting::new(
    "landmarks",
    Kind::WholeOrAuto(1, u32::MAX as u64),
    "N|auto",
    "Work on N well-spread points, each weighted by the rows nearest to it",
);
