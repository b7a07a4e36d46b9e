//! Options of the bifiltration by step and mass.

use super::common::MAX_DIM;
use super::filtration::{ALPHA, BIRTH, COMPLEX, COVER, GATHER_FAR_ROWS, MASS, PIXEL_SIZE, STEP, STEPS};
use super::frame::{FRAME, LANDMARKS};
use super::machine::MACHINE;
use super::setting::{Group, Setting};

const MASSES: Setting = Setting {
    help: "The shares of the points that a face may leave outside [default: a ladder from 0.1 to 0.001]",
    ..MASS
};
const ALPHAS: Setting = Setting { help: "In place of {mass}: values of α, from 0 to 1", ..ALPHA };

/// The options of a run, less those of the baselines and of boxes that are not nested.
pub const BIFILTRATION: &[Group] = &[
    Group { title: "Bifiltration", settings: &[MASSES, ALPHAS, MAX_DIM, LANDMARKS] },
    Group { title: "Boxes", settings: &[COVER, PIXEL_SIZE, BIRTH, STEP, STEPS, GATHER_FAR_ROWS, COMPLEX] },
    FRAME,
    MACHINE,
];
