//! The box filtration of point clouds.

mod cloud;
mod diagram;
mod error;

pub use cloud::{Cloud, Column};
pub use diagram::{Bar, Diagram};
pub use error::{Error, ErrorKind, Result};
