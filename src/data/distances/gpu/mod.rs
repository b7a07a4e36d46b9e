//! Distances with an adapter's help.
//!
//! Floats differ between drivers, so the shaders round nothing and decide nothing. They work on a lattice of 16 bits,
//! and only rule out rows that its error cannot bring into question. The CPU measures the others.

mod lattice;
mod records;
mod screen;
mod shortlist;

#[cfg(test)]
pub(crate) use records::layouts;
pub(super) use screen::traverse;
pub(super) use shortlist::nearest;

use crate::base::error::Error;
use crate::base::resources::gpu::{Program, WORKGROUP, fault};

fn program(name: &'static str, code: &'static str) -> Program {
    Program { name, constants: vec![("WORKGROUP", WORKGROUP)], records: records::declarations, code, texel_words: None }
}

pub(crate) fn shortlist_program() -> Program {
    let code = concat!(
        include_str!("../../../../shaders/shared/rows.wgsl"),
        include_str!("../../../../shaders/shortlist.wgsl")
    );
    program("shortlist", code)
}

pub(crate) fn screen_program() -> Program {
    let code =
        concat!(include_str!("../../../../shaders/shared/rows.wgsl"), include_str!("../../../../shaders/screen.wgsl"));
    program("screen", code)
}

fn miscompiled() -> Error {
    fault("its distances differ from the CPU's, so its driver is at fault")
}
