//! Seeded property tests of the whole path from a cloud to its diagram, against independent answers.

mod boxes;
mod brute;
mod diagrams;
mod features;
#[cfg(feature = "gpu")]
pub(crate) mod gpu;
#[cfg(feature = "gpu")]
mod gpu_faults;
mod levels;
mod problem;
mod progress;
#[cfg(feature = "gpu")]
mod shaders;

use proptest::strategy::Strategy;
use proptest::test_runner::{Config, RngSeed, TestRunner};

/// Runs a test on seeded cases, and shrinks one that fails. `BOXFILT_CASES` multiplies their number.
#[track_caller]
fn check<S: Strategy>(cases: u32, strategy: S, test: impl Fn(S::Value)) {
    let times: u32 = std::env::var("BOXFILT_CASES").map_or(1, |times| times.parse().expect("a whole number"));
    let config = Config {
        cases: cases * times,
        rng_seed: RngSeed::Fixed(cases.into()),
        failure_persistence: None,
        max_shrink_iters: 200,
        ..Config::default()
    };
    let outcome = TestRunner::new(config).run(&strategy, |case| {
        test(case);
        Ok(())
    });
    outcome.unwrap_or_else(|failure| panic!("{failure}"));
}
