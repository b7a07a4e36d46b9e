//! Options that say how to read a file, or how to draw a built-in cloud.

use super::common::SEED;
use super::frame::DISTANCES;
use super::machine::MAX_MEMORY;
use super::setting::{Group, Kind, Setting};

pub const COLUMNS: Setting =
    Setting::new("columns", Kind::Texts, "C,…", "The coordinate columns, by name or by position from 0");
pub const HEADER: Setting =
    Setting::new("header", Kind::Toggle("The first row is a point"), "", "The first row names the columns");
pub const DELIMITER: Setting =
    Setting::new("delimiter", Kind::Character, "CHAR", "The character between fields, or `tab` or `space`");
pub const DECIMAL: Setting =
    Setting::new("decimal", Kind::Character, "CHAR", "The decimal mark: . or , (the other may then part thousands)");
pub const WEIGHTS: Setting =
    Setting::new("weights", Kind::NameOrPosition, "COLUMN", "The column that gives each row a weight of 0 or more");
pub const FORMAT: Setting = Setting::new(
    "format",
    Kind::Text,
    "FORMAT",
    "table, parquet, sheet, npy, npz, mat, ply, obj, off, stl, xyz, las, pcd, pdb, cif, png or tiff",
);
pub const ARRAY: Setting =
    Setting::new("array", Kind::Text, "NAME", "Which array of an .npz or .mat file to read, or vectors, as in lon,lat");
pub const SHEET: Setting = Setting::new(
    "sheet",
    Kind::NameOrPosition,
    "NAME",
    "Which sheet of a workbook to read, by name or by position from 0",
);
pub const SKIP_INVALID: Setting =
    Setting::new("skip_invalid", Kind::Switch, "", "Skip rows with missing or non-finite values, and count them");

pub const IMAGE: Setting =
    Setting::new("image", Kind::Switch, "", "The table or array holds the intensities of an image or a volume");
pub const INVERT: Setting = Setting::new("invert", Kind::Switch, "", "An image's shapes are dark on a light ground");
pub const BACKGROUND: Setting = Setting::new(
    "background",
    Kind::Real,
    "LEVEL",
    "The intensity at which a pixel weighs nothing [default: 0, or the greatest if inverted]",
);

pub const READING: Group = Group {
    title: "Input",
    settings: &[
        COLUMNS,
        WEIGHTS,
        HEADER,
        DELIMITER,
        DECIMAL,
        FORMAT,
        ARRAY,
        SHEET,
        SKIP_INVALID,
        IMAGE,
        INVERT,
        BACKGROUND,
    ],
};

/// All that a reader takes, where nothing is computed afterwards.
pub const READ: &[Group] = &[READING, Group { title: "", settings: &[DISTANCES, MAX_MEMORY] }];

pub const POINTS: Setting = Setting::new("points", Kind::COUNT, "N", "Size of the built-in cloud");
pub const NOISE: Setting = Setting::new("noise", Kind::Real, "SIGMA", "Standard deviation of the jitter added to it");

pub const DRAWING: Group = Group { title: "Built-in clouds", settings: &[POINTS, NOISE, SEED] };
