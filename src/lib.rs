//! The box filtration of point clouds.

mod cloud;
mod diagram;
mod error;
mod io;

pub use cloud::{Cloud, Column};
pub use diagram::{Bar, Diagram};
pub use error::{Error, ErrorKind, Result};
pub use io::{Format, Reader, read_labels};
