//! Options of the distances between diagrams.

use super::machine::THREADS;
use super::setting::{Group, Kind, Setting};

pub const METRIC: Setting =
    Setting::new("metric", Kind::Choice(&["bottleneck", "wasserstein"]), "METRIC", "Both use the maximum norm")
        .or("bottleneck");
pub const ORDER: Setting = Setting::new("order", Kind::Real, "P", "Order of the Wasserstein distance").or("1");

/// The options of a distance.
pub const DISTANCE: &[Group] = &[Group { title: "Distance", settings: &[METRIC, ORDER, THREADS] }];
