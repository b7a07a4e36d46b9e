//! Options of the mapper. Those that it shares with the filtration have defaults of their own.

use super::common::K_OPTIMAL;
use super::filtration;
use super::frame::{FRAME, LANDMARKS};
use super::machine::MACHINE;
use super::setting::{Group, Kind, Setting};

pub const CLUSTERS: Setting = Setting::new(
    "clusters",
    Kind::COUNT,
    "K",
    "Number of k-means clusters [default: 0.4 √points, from 12 to 200, or as many as show the shape]",
);
/// Each front end fetches the labels its own way, and passes them to the builder.
pub const LABELS: Setting =
    Setting::new("labels", Kind::Text, "FILE", "Your own clustering: one label for each input row; -1 is noise");
pub const PIXEL_SIZE: Setting = Setting {
    help: "Side of a pixel [default: a round size near 1/100 of the extent, coarser under 10,000 points]",
    ..filtration::PIXEL_SIZE
};
pub const ALPHA: Setting = Setting::new(
    filtration::ALPHA.name,
    Kind::Share,
    "A",
    "From 0 to 1; higher grows the boxes more [default: 1 in a graph guided by shape, else 0.1]",
);
pub const MASS: Setting = Setting { kind: Kind::Share, placeholder: "M", ..filtration::MASS };
pub const STEP: Setting =
    Setting { help: "Step length [default: three pixels, or as many as join neighbours]", ..filtration::STEP };
pub const STEPS: Setting =
    Setting { help: "Steps to grow for; each edge has the step at which it appears", ..filtration::STEPS }.or("1");
pub const MIN_SHARED: Setting =
    Setting::new("min_shared", Kind::COUNT, "N", "Keep only the edges whose boxes share at least N points").or("0");
pub const COLOR: Setting =
    Setting::new("color", Kind::Text, "COLUMN", "Colour the nodes by a column, numeric or categorical");
pub const TRIANGLES: Setting = Setting::new("triangles", Kind::Switch, "", "List the nerve's triangles too");

pub const CATEGORICAL: Setting = Setting::new(
    "categorical",
    Kind::Texts,
    "COLUMN",
    "Take a column's numbers for classes, not for a coordinate; it is the default {color}",
);
pub const SKELETON: Setting =
    Setting::new("skeleton", Kind::Switch, "", "Reduce the graph to its branches and lasting loops");
pub const LENS: Setting = Setting::new(
    "lens",
    Kind::Text,
    "COLUMN|density|pca",
    "What the skeleton follows [default: distance along the graph]; implies {skeleton=true}",
);

const GRAPH: Group = Group {
    title: "Graph",
    settings: &[
        SKELETON,
        LENS,
        CLUSTERS,
        LANDMARKS,
        PIXEL_SIZE,
        ALPHA,
        MASS,
        STEP,
        STEPS,
        K_OPTIMAL,
        MIN_SHARED,
        COLOR,
        CATEGORICAL,
        TRIANGLES,
    ],
};

/// The options of the mapper.
pub const MAPPER: &[Group] = &[GRAPH, FRAME, MACHINE];
