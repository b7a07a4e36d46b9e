//! The box filtration in two parameters. A box grows with the step, and as the mass falls.

mod complex;
mod grid;
mod hilbert;
mod multicritical;
mod nerve;
mod profile;
mod result;

pub use multicritical::Multicritical;
pub use profile::BoxProfile;
pub use result::Bifiltration;
