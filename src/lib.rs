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
//! let result = BoxFiltration::new().pixel_size(4.0).masses(["0.025".parse()?]).run(&cloud)?;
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
//! | compare diagrams | [`Metric`], [`Diagram::reading`] |
//! | draw a graph | [`Mapper`] |
//! | choose the back end, watch or cancel | [`Resources`] |
//!
//! The library never prints or exits. Its Cargo features, all on by default, are `gpu` (wgpu), `png` (PNG figures),
//! `formats` (Parquet, sheets, LAS, PNG and TIFF input) and `cli` (the `boxfilt-gpu` command).

mod bifiltration;
mod cloud;
mod cover;
mod coverage;
mod diagram;
mod error;
mod example;
mod export;
mod filtration;
mod frame;
mod geometry;
mod growth;
mod io;
mod kernels;
mod lag;
mod levels;
mod mapper;
mod message;
mod options;
mod persistence;
#[cfg(test)]
mod properties;
mod random;
mod report;
mod resources;
mod shape;
mod solver;
mod text;
mod trace;
mod vector;

pub use bifiltration::{Bifiltration, Multicritical};
pub use cloud::{Cloud, Column};
pub use diagram::{Bar, Diagram, Metric, Reading};
pub use error::{Error, ErrorKind, Result};
pub use example::Example;
pub use export::save_with;
pub use filtration::{Baseline, BoxFiltration, Boxes, Comparison, Feature, Nerve, Persistence, Run};
pub use frame::{Count, Frame};
pub use geometry::{Bounds, Share};
pub use io::{Format, Reader, read_labels};
#[cfg(feature = "gpu")]
pub use kernels::adapters;
pub use mapper::{
    Branch, BranchKind, ClassMix, Contrast, Lens, Mapper, MapperEdge, MapperGraph, MapperNode, NodeKind, Profile,
};
pub use message::{Mention, Message};
pub use options::{Backend, Birth, Complex, Cover, Export, Filtration, Normalization, Solver, Stage};
pub use resources::{Adapter, KernelCounts, Resources, Statistics};
pub use shape::{Shape, ShapeFeature, ShapeSearch, Verdict, Witness};

/// What the command and the Python package share. It is no part of the API, and changes with them.
#[doc(hidden)]
pub mod front_end {
    pub use crate::export::{Exported, followed};
    pub use crate::filtration::Plan;
    pub use crate::options::*;
    pub use crate::report::{Drawn, PICTURES, Picture};
    pub use crate::text::counted;
}

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
