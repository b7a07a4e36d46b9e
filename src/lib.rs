//! The box filtration of point clouds.

mod cloud;
mod diagram;
mod error;
mod example;
mod mapper;
mod random;

pub use cloud::{Cloud, Column, Normalization};
pub use diagram::{Bar, Diagram, Metric, Reading};
pub use error::{Error, ErrorKind, Result};
pub use example::Example;
