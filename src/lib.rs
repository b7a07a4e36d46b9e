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
//! | compute diagrams | [`BoxFiltration`], and [`Baseline`] for Rips and DTM |
//! | compare diagrams | [`Metric`], [`Diagram::reading`] |
//! | draw a graph | [`Mapper`] |
//! | choose the back end, watch or cancel | [`Resources`] |
//!
//! The library never prints or exits. Its Cargo features, all on by default, are `gpu` (wgpu), `png` (PNG figures)
//! and `cli` (the `boxfilt-gpu` command).

mod cloud;
mod cover;
mod diagram;
mod error;
mod example;
mod filtration;
mod geometry;
mod growth;
mod io;
mod kernels;
mod mapper;
mod options;
mod output;
mod persistence;
#[cfg(test)]
mod properties;
mod random;
mod report;
mod resources;
mod solver;
mod vector;

pub use cloud::{Cloud, Column, Normalization};
pub use diagram::{Bar, Diagram, Metric, Reading};
pub use error::{Error, ErrorKind, Result};
pub use example::Example;
pub use filtration::{Baseline, BoxFiltration, Boxes, Comparison, Feature, Nerve, Persistence, Run};
pub use geometry::{Bounds, Share};
pub use io::{Format, Reader, read_labels};
#[cfg(feature = "gpu")]
pub use kernels::{Adapter, adapters};
pub use mapper::{Mapper, MapperEdge, MapperGraph, MapperNode};
pub use options::{Backend, Birth, Complex, Cover, Export, Filtration, Solver, Stage};
pub use output::save_with;
pub use resources::{Resources, Statistics};

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
