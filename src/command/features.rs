//! `--features`, for the commands whose pages offer bars.

use boxfilt_gpu::Result;
use clap::Args;

use crate::command::failure::{Failure, Outcome};
use crate::command::output::Output;

#[derive(Args)]
pub struct Features {
    /// Add to the JSON or the page where the N longest bars of each dimension die, and their rows and cycles
    #[arg(long, value_name = "N", num_args = 0..=1, default_missing_value = "5", help_heading = "Output")]
    features: Option<usize>,
}

impl Features {
    pub fn check(&self, output: &Output) -> Outcome {
        match self.features.is_none() || output.shows_features() {
            true => Ok(()),
            false => Err(Failure::usage(
                "--features would have no effect without --json, -o FILE.json or -o FILE.html; leave it out",
            )),
        }
    }

    /// The result with its longest bars located, if that was asked for.
    pub fn add<T>(&self, result: T, with_features: fn(T, usize) -> Result<T>) -> Result<T> {
        match self.features {
            Some(count) => with_features(result, count),
            None => Ok(result),
        }
    }
}
