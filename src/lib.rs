//! The exact *box filtration* of point clouds (Alvarado, Gupta and Krishnamoorthy).
//!
//! A box grows around each point or pixel by a small linear program, and the way the boxes overlap gives the cloud's
//! shape: as persistence diagrams that withstand outliers, or as a mapper graph.
//!
//! ```
//! use boxfilt_gpu::{BoxFiltration, Example};
//!
//! // A ring, with a third of its points spread at random.
//! let cloud = Example::Ring.generate(Some(5_000), None, 0)?;
//! let result = BoxFiltration::new().run(&cloud)?;
//! assert_eq!(result.runs()[0].diagram().reading(1).standing_out(), 1);
//! # Ok::<(), boxfilt_gpu::Error>(())
//! ```
//!
//! | To | Start from |
//! |---|---|
//! | read or make a cloud | [`Reader`], [`Cloud`], [`Example`] |
//! | project it, or embed distances or a series | [`Frame`] |
//! | read its shape with no tuning | [`ShapeSearch`] |
//! | compute diagrams | [`BoxFiltration`], and [`Baseline`] for Rips, DTM and level sets |
//! | vary the mass too | [`Bifiltration`] |
//! | work on many clouds | [`Batch`], and [`BoxProfile`] for a vector of each |
//! | compare diagrams | [`Metric`], [`Diagram::reading`] |
//! | draw a graph | [`Mapper`] |
//! | choose the back end, watch or cancel | [`Resources`] |
//!
//! The library never prints or exits. Its Cargo features, all on by default, are `gpu` (wgpu), `png` (PNG figures),
//! `formats` (Parquet, sheets, LAS, PNG and TIFF input) and `cli` (the `boxfilt-gpu` command).

// The platform's `ln`, `exp` and the like differ in their last bits. clippy.toml lists them.
#![cfg_attr(not(test), deny(clippy::disallowed_methods))]

#[cfg(feature = "cli")]
extern crate self as boxfilt_gpu;

mod analysis;
mod base;
mod boxes;
#[cfg(feature = "cli")]
mod command;
mod data;
mod io;
mod output;
#[cfg(test)]
mod properties;
mod topology;

pub use analysis::bifiltration::{Bifiltration, BoxProfile, Multicritical};
pub use analysis::filtration::{Baseline, Batch, BoxFiltration, Boxes, Comparison, Feature, Nerve, Persistence, Run};
pub use analysis::mapper::*;
pub use analysis::shape::{Shape, ShapeFeature, ShapeSearch, Verdict, Witness};
pub use base::error::{Error, ErrorKind, Result};
pub use base::message::{Mention, Message};
pub use base::options::{Backend, Birth, Complex, Cover, Export, Filtration, Normalization, Solver, Stage};
pub use base::resources::{Adapter, KernelCounts, Resources, Statistics};
pub use base::share::Share;
pub use boxes::geometry::Bounds;
#[cfg(feature = "gpu")]
pub use boxes::kernels::adapters;
pub use data::cloud::{Cloud, Column, SparseMatrix};
pub use data::example::Example;
pub use data::frame::{Count, Frame};
pub use io::{Format, Reader, read_labels};
pub use output::export::save_with;
pub use topology::diagram::{Bar, Diagram, Metric, Reading};

/// What the command and the Python package share. It is no part of the API, and changes with them.
#[doc(hidden)]
pub mod front_end {
    pub use serde_json::Value;

    pub use crate::analysis::filtration::{Chosen, Plan, Stored};
    pub use crate::analysis::shape::{FeatureRecord, ShapeRecord};
    pub use crate::base::VERSION;
    pub use crate::base::huge_pages::Allocator;
    pub use crate::base::options::*;
    pub use crate::base::text::counted;
    #[cfg(feature = "cli")]
    pub use crate::command::main;
    pub use crate::output::export::{Exported, followed};
    pub use crate::output::report::{Drawn, PICTURES, Picture};
}

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
