//! Assembles each kernel's WGSL, with the constants and the layout that the Rust side defines.

use crate::geometry::NEVER;
use crate::solver::optimality::mask_words;

pub(super) const WORKGROUP: usize = 64;
/// The status of a work item that needs another dispatch, and of one that is complete. 0 means that it failed.
pub(super) const PAUSED: i32 = 1;
pub(super) const DONE: i32 = 2;
/// The words that describe a walk to the `candidates` kernel, and that come before its sites in the report.
pub(super) const WALK: usize = 5;
pub(super) const WALK_REPORT: usize = 4;

macro_rules! params {
    (vectors { $($(#[$about:meta])* $vector:ident,)+ } scalars { $($(#[$doc:meta])* $scalar:ident,)+ }) => {
        /// The uniform block of every kernel. Vectors come first, where both languages align them alike.
        #[repr(C)]
        #[derive(Clone, Copy, Default, bytemuck::Pod, bytemuck::Zeroable)]
        pub(super) struct Params {
            $($(#[$about])* pub $vector: [i32; 4],)+
            $($(#[$doc])* pub $scalar: i32,)+
        }

        const PARAMS: &str = concat!(
            "struct Params {",
            $(stringify!($vector), ": vec4<i32>,",)+
            $(stringify!($scalar), ": i32,",)+
            "}\n"
        );
    };
}

params! {
    vectors {
        /// Where each axis's lower layers start; then the offset of the upper ones.
        starts,
        /// The layers on each axis.
        counts,
        strides,
        /// `Price::rates`.
        rates_low,
        rates_high,
    }
    scalars {
        /// The invocations with work to do.
        items,
        q,
        least,
        depth,
        /// The most moves of a box in one dispatch.
        moves,
        /// The axis to sum along, or -1 to scatter the weights; and the first line.
        axis,
        first,
        /// The sites in the tile, the most that a walk passes in one dispatch, and the most that it keeps.
        sites,
        stride,
        slots,
        /// The columns of an overlap tile.
        columns,
        /// Uniform blocks come in whole vectors.
        padding,
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Kernel {
    Weights,
    GridAscent,
    SiteAscent,
    Candidates,
    Gradient,
    Overlap,
}

/// A kernel, specialised to a kind of cloud.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Shader {
    pub kernel: Kernel,
    pub dimension: usize,
    pub gapless: bool,
}

macro_rules! wgsl {
    ($($name:literal),+) => {
        concat!(include_str!("../../../shaders/common.wgsl"), $(include_str!(concat!("../../../shaders/", $name, ".wgsl"))),+)
    };
}

impl Shader {
    pub fn source(self) -> String {
        let code = match self.kernel {
            Kernel::Weights => wgsl!("layers", "weights"),
            Kernel::GridAscent => wgsl!("faces", "layers", "grid_ascent"),
            Kernel::SiteAscent => wgsl!("faces", "site_ascent"),
            Kernel::Candidates => wgsl!("candidates"),
            Kernel::Gradient => wgsl!("gradient"),
            Kernel::Overlap => wgsl!("overlap"),
        };
        let faces = 2 * self.dimension;
        let constants = [
            ("DIMENSION", self.dimension),
            ("FACES", faces),
            ("MASK_WORDS", mask_words(faces)),
            ("WORKGROUP", WORKGROUP),
            ("NEVER", NEVER as usize),
            ("PAUSED", PAUSED as usize),
            ("DONE", DONE as usize),
            ("WALK", WALK),
            ("WALK_REPORT", WALK_REPORT),
        ];
        let constants = constants.map(|(name, value)| format!("const {name}: i32 = {value};\n")).concat();
        format!("{constants}const GAPLESS = {};\n{PARAMS}{code}", self.gapless)
    }
}

#[cfg(test)]
mod tests {
    use naga::back::{hlsl, msl};
    use naga::valid::{Capabilities, ValidationFlags, Validator};

    use super::*;

    fn every_shader() -> impl Iterator<Item = Shader> {
        let small = [Kernel::Weights, Kernel::GridAscent, Kernel::SiteAscent].map(|kernel| (kernel, [1, 2, 3]));
        let any = [Kernel::Candidates, Kernel::Gradient, Kernel::Overlap].map(|kernel| (kernel, [1, 3, 128]));
        small.into_iter().chain(any).flat_map(|(kernel, dimensions)| {
            dimensions
                .into_iter()
                .flat_map(move |dimension| [true, false].map(|gapless| Shader { kernel, dimension, gapless }))
        })
    }

    #[test]
    fn shaders_translate_for_metal_and_directx_and_share_the_hosts_layout() {
        for shader in every_shader() {
            let source = shader.source();
            let module =
                naga::front::wgsl::parse_str(&source).unwrap_or_else(|e| panic!("{}", e.emit_to_string(&source)));
            let info = Validator::new(ValidationFlags::all(), Capabilities::empty()).validate(&module).unwrap();

            let (_, params) = module.types.iter().find(|(_, t)| t.name.as_deref() == Some("Params")).unwrap();
            assert_eq!(params.inner.size(module.to_ctx()) as usize, size_of::<Params>());

            let options = msl::Options { lang_version: (2, 0), ..Default::default() };
            let (metal, _) = msl::write_string(&module, &info, &options, &Default::default()).unwrap();
            assert!(metal.contains("kernel void"), "{shader:?}");

            let mut directx = String::new();
            hlsl::Writer::new(&mut directx, &Default::default(), &Default::default())
                .write(&module, &info, None)
                .unwrap();
            assert!(directx.contains("numthreads(64"), "{shader:?}");
        }
    }
}
