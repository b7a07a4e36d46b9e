//! Options that say how to read a file, or how to draw a built-in cloud.

use super::common::SEED;
use super::filtration::FILTRATION;
use super::frame::{DELAY, DISTANCES, NORMALIZE, PROJECT, SCALE};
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
    "table, parquet, sheet, npy, npz, mtx, mat, ply, obj, off, stl, xyz, las, pcd, pdb, cif, png, tiff, jpeg, bmp, pgm, \
     nifti, mrc or esri",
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

pub const TRANSPOSE: Setting = Setting::new(
    "transpose",
    Kind::Toggle("Each row is a point, whatever the table's shape"),
    "",
    "Each column is a point",
);
pub const EXTRA_ROWS: Setting = Setting::new(
    "extra_rows",
    Kind::Toggle("Leave them out, and last rows that may be a summary too"),
    "",
    "Keep rows of totals, withheld points and atoms' alternate locations as points",
);

pub const IMAGE: Setting = Setting::new(
    "image",
    Kind::Toggle("The table or array holds points"),
    "",
    "The table or array holds the intensities of an image or a volume",
);
pub const INVERT: Setting = Setting::new(
    "invert",
    Kind::Toggle("An image's shapes are bright on a dark ground"),
    "",
    "An image's shapes are dark on a light ground",
);
pub const BACKGROUND: Setting = Setting::new(
    "background",
    Kind::Real,
    "LEVEL",
    "The intensity at which a pixel weighs nothing [default: found in the image]",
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
        TRANSPOSE,
        EXTRA_ROWS,
        IMAGE,
        INVERT,
        BACKGROUND,
    ],
};

/// All that a reader takes, where nothing is computed afterwards.
pub const READ: &[Group] = &[READING, Group { title: "", settings: &[DISTANCES, MAX_MEMORY] }];

/// The same, with the options of a later computation that bear on how its input is read.
pub const READ_FOR: &[Group] =
    &[READING, Group { title: "", settings: &[DISTANCES, MAX_MEMORY, FILTRATION, DELAY, SCALE, NORMALIZE, PROJECT] }];

pub const POINTS: Setting = Setting::new("points", Kind::COUNT, "N", "Size of the built-in cloud");
pub const NOISE: Setting = Setting::new("noise", Kind::Real, "SIGMA", "Standard deviation of the jitter added to it");

pub const DRAWING: Group = Group { title: "Built-in clouds", settings: &[POINTS, NOISE, SEED] };
