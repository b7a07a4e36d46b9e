//! A kernel's WGSL, with the constants and the records that the Rust side defines.

use super::records::declarations;

/// The invocations of a workgroup, for a kernel that has no reason to choose.
pub(crate) const WORKGROUP: usize = 64;

/// Its name and its constants tell it from any other.
#[derive(Clone, Debug)]
pub(crate) struct Program {
    pub name: &'static str,
    /// They include `WORKGROUP`.
    pub constants: Vec<(&'static str, usize)>,
    pub records: fn() -> String,
    /// It declares `Params` and `run`.
    pub code: &'static str,
    /// The words of a texel, if it has a texture.
    pub texel_words: Option<usize>,
}

impl Program {
    /// The buffers that its code binds.
    pub(super) fn buffers(&self) -> usize {
        self.code.matches("var<storage").count()
    }

    pub fn source(&self) -> String {
        let constants = self.constants.iter().map(|(name, value)| format!("const {name}: i32 = {value};\n"));
        let (constants, main) = (constants.collect::<String>(), include_str!("../../../../shaders/shared/main.wgsl"));
        [&constants, &declarations(), &(self.records)(), main, self.code].concat()
    }
}
