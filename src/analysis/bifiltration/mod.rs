//! The box filtration in two parameters. A box grows with the step, and as the mass falls.

mod complex;
mod grid;
mod multicritical;
mod nerve;
mod result;

pub use multicritical::Multicritical;
pub use result::Bifiltration;
