//! The `boxfilt-gpu` command, run as its users run it. No test here needs a GPU.

mod compare;
mod degenerate;
mod distance;
mod errors;
mod files;
mod frame;
#[cfg(target_os = "linux")]
mod interruptions;
mod limits;
mod mapper;
mod run;
mod sandbox;
mod shape;
mod utilities;
