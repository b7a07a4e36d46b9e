//! `boxfilt-gpu shape`.

use clap::Args;

use crate::failure::{Failure, Outcome};

/// Say how many pieces, loops and voids a cloud has
#[derive(Args)]
#[command(hide = true)]
pub struct Shape {}

impl Shape {
    pub fn execute(self) -> Outcome {
        Err(Failure::usage("this build has no shape command"))
    }
}
