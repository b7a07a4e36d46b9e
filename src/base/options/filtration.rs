//! Options of the box filtration and its baselines.

use super::choices::{Birth, Complex, Cover, Filtration};
use super::common::{K_OPTIMAL, MAX_DIM};
use super::frame::{FRAME, LANDMARKS};
use super::machine::MACHINE;
use super::setting::{Group, Kind, Setting};

pub const COVER: Setting = Setting::new(
    "cover",
    Kind::Choice(Cover::NAMES),
    "COVER",
    "What boxes grow from [default: pixel up to 3 dimensions or with {pixel_size}, otherwise point]",
);
pub const PIXEL_SIZE: Setting = Setting::new(
    "pixel_size",
    Kind::Real,
    "H",
    "Side of a pixel; with a length given, the coordinates stay as they are [default: chosen from the data]",
);
pub const ALPHA: Setting =
    Setting::new("alpha", Kind::Shares, "A,…", "From 0 to 1; lower ignores more outliers. A list is a sweep");
pub const MASS: Setting = Setting::new(
    "mass",
    Kind::Shares,
    "M,…",
    "In place of {alpha}: the share of the points that a face may leave outside [default: chosen from the data]",
);
pub const BIRTH: Setting = Setting::new(
    "birth",
    Kind::Choice(Birth::NAMES),
    "BIRTH",
    "When a box enters the nerve [default: pivot, or grown with {mass}]",
);
pub const STEP: Setting = Setting::new(
    "step",
    Kind::Real,
    "PI",
    "Step length [default: one pixel, or a round length near 1/100 of the extent]",
)
.alias("pi");
pub const STEPS: Setting = Setting::new("steps", Kind::STEPS, "M", "Stop after this step [default: run to the end]");
pub const COMPLEX: Setting = Setting::new(
    "complex",
    Kind::Choice(Complex::NAMES),
    "COMPLEX",
    "What persistence is computed from; the diagrams are the same",
)
.or("auto");

pub const GATHER_FAR_ROWS: Setting = Setting::new(
    "gather_far_rows",
    Kind::Switch,
    "",
    "Count scattered far rows as one heavy point, as is done when no length is given",
);

pub const BOXES: Group = Group {
    title: "Boxes",
    settings: &[COVER, PIXEL_SIZE, ALPHA, MASS, BIRTH, STEP, STEPS, GATHER_FAR_ROWS, K_OPTIMAL, COMPLEX],
};

pub const FILTRATION: Setting = Setting::new(
    "filtration",
    Kind::Choice(Filtration::NAMES),
    "FILTRATION",
    "The box filtration, or a baseline to compare it with; the level sets need an image",
)
.or("box");
pub const BESIDE: Setting = Setting::new(
    "filtration",
    Kind::Choice(Filtration::NAMES.split_at(1).1),
    "FILTRATION",
    "The one baseline to set beside boxes [default: rips and dtm, or for an image sublevel and superlevel]",
);
pub const DTM_MASS: Setting =
    Setting::new("dtm_mass", Kind::Shares, "M,…", "The share of the points that DTM averages over; a list is a sweep")
        .or("0.2");
pub const SUBSAMPLE: Setting = Setting::new(
    "subsample",
    Kind::COUNT,
    "N",
    "Run Rips and DTM on at most N points, drawn at random [default: all; for compare, 2000]",
);

/// The options of one filtration.
pub const RUN: &[Group] = &[
    Group { title: "Diagrams", settings: &[FILTRATION, MAX_DIM, DTM_MASS, LANDMARKS, SUBSAMPLE] },
    BOXES,
    FRAME,
    MACHINE,
];
/// The options of a comparison.
pub const COMPARE: &[Group] =
    &[Group { title: "Diagrams", settings: &[BESIDE, MAX_DIM, DTM_MASS, LANDMARKS, SUBSAMPLE] }, BOXES, FRAME, MACHINE];
