//! Every writer. Results know nothing of these: their `write` and `save` are defined here, downstream of them.

mod bifiltration;
mod diagrams;
mod exported;
mod file;
mod json;
mod mapper;
mod run;
mod shape;

#[cfg(test)]
pub(crate) use diagrams::{write_csv, write_pers};
pub use exported::Exported;
pub use file::{followed, save_with};
