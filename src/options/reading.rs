//! Options that say how to read a file, or how to draw a built-in cloud.

use super::common::SEED;
use super::setting::{Group, Kind, Setting};

pub const COLUMNS: Setting =
    Setting::new("columns", Kind::Texts, "C,…", "The coordinate columns, by name or by position from 0");
pub const HEADER: Setting =
    Setting::new("header", Kind::Toggle("The first row is a point"), "", "The first row names the columns");
pub const DELIMITER: Setting =
    Setting::new("delimiter", Kind::Character, "CHAR", "The character between fields, or `tab` or `space`");
pub const DECIMAL: Setting = Setting::new("decimal", Kind::Character, "CHAR", "The decimal mark: . or ,");
pub const FORMAT: Setting = Setting::new("format", Kind::Text, "FORMAT", "table, npy, npz, ply, obj, off, stl or xyz");
pub const ARRAY: Setting = Setting::new("array", Kind::Text, "NAME", "Which array of an .npz file to read");
pub const SKIP_INVALID: Setting =
    Setting::new("skip_invalid", Kind::Switch, "", "Skip rows with missing or non-finite values, and count them");

pub const READING: Group =
    Group { title: "Input", settings: &[COLUMNS, HEADER, DELIMITER, DECIMAL, FORMAT, ARRAY, SKIP_INVALID] };

pub const POINTS: Setting = Setting::new("points", Kind::COUNT, "N", "Size of the built-in cloud");
pub const NOISE: Setting = Setting::new("noise", Kind::Real, "SIGMA", "Standard deviation of the jitter added to it");

pub const DRAWING: Group = Group { title: "Built-in clouds", settings: &[POINTS, NOISE, SEED] };
