//! The one definition of each option: its name, kind, default and help. The command and Python are built from these.
//!
//! To add an option, define its [`Setting`], list it in a [`Group`], and read it in a builder's
//! [`FromOptions`]. Python also names it in a signature, which a test compares with the definition.

#![allow(missing_docs, reason = "a setting's help documents it")]

pub mod bifiltration;
mod choices;
mod chosen;
pub mod common;
pub mod distance;
pub mod filtration;
pub mod frame;
pub mod machine;
pub mod mapper;
pub mod reading;
mod setting;
pub mod shape;
mod values;

pub use choices::{Backend, Birth, Complex, Cover, Export, Filtration, Normalization, Solver, Stage};
pub use chosen::{as_json, as_message};
pub use setting::{Group, Kind, Setting};
pub use values::{FromOptions, Options};
