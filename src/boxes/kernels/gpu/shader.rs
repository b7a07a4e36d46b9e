//! Assembles each kernel's WGSL, with the constants and the records that the Rust side defines.

use super::records::declarations;
use crate::boxes::geometry::{NEVER, RADIUS};
use crate::boxes::solver::optimality::mask_words;

pub(super) const WORKGROUP: usize = 64;
/// The width of a texture, which every adapter allows.
pub(super) const TEXTURE_ROW: usize = 2048;
/// The most sites that the transport kernel looks at in one turn, and the most flows.
pub(super) const SITES_A_TURN: usize = 32;
pub(super) const FLOWS_A_TURN: usize = 8;

/// Why nodes are queued.
#[derive(Clone, Copy)]
pub(super) enum Purpose {
    GrowBlocks,
    GrowLeaves,
    TestCone,
}

macro_rules! kernels {
    ($($kernel:ident: $name:literal, $params:literal, [$($file:literal),+];)+) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub(super) enum Kernel {
            $($kernel,)+
        }

        impl Kernel {
            #[cfg(test)]
            const ALL: &[Self] = &[$(Self::$kernel),+];

            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$kernel => $name,)+
                }
            }

            fn code(self) -> &'static str {
                match self {
                    $(Self::$kernel => concat!(
                        "alias Params = ", $params, ";\n",
                        include_str!("../../../../shaders/shared/main.wgsl"),
                        $(include_str!(concat!("../../../../shaders/", $file, ".wgsl"))),+
                    ),)+
                }
            }
        }
    };
}

kernels! {
    Weights: "weights", "ItemsParams", ["weights"];
    Scan: "scan", "ScanParams", ["scan"];
    ScanPlanes: "scan_planes", "ScanParams", ["scan"];
    Diagonals: "diagonals", "GridParams", ["shared/texels", "diagonals"];
    OutsideWeight: "outside_weight", "GridParams", ["shared/faces", "shared/table", "outside_weight"];
    GridAscent: "grid_ascent", "GridParams", [
        "shared/faces", "shared/table", "shared/steepest", "shared/shells", "shared/texels", "shared/planar",
        "shared/ascent", "grid_ascent"
    ];
    UnionAscent: "union_ascent", "RoundParams", [
        "shared/faces", "shared/table", "shared/steepest", "shared/shells", "shared/texels", "shared/planar",
        "shared/ascent", "shared/rounds", "shared/queued_ascent", "union_ascent"
    ];
    HistoryAscent: "history_ascent", "RoundParams", [
        "shared/faces", "shared/table", "shared/steepest", "shared/shells", "shared/texels", "shared/planar",
        "shared/ascent", "shared/rounds", "shared/queued_ascent", "shared/list", "history_ascent"
    ];
    Enqueue: "enqueue", "RoundParams", ["shared/faces", "shared/table", "shared/rounds", "shared/compact", "enqueue"];
    Witness: "witness", "RoundParams", ["shared/faces", "shared/rounds", "witness"];
    Core: "core", "RoundParams", ["shared/faces", "shared/rounds", "core"];
    Apex: "apex", "RoundParams", ["shared/faces", "shared/rounds", "apex"];
    EndRound: "end_round", "RoundParams", ["shared/rounds", "end_round"];
    Paint: "paint", "RoundParams", ["paint"];
    Transport: "transport", "TransportParams", ["shared/list", "transport"];
    Candidates: "candidates", "CandidatesParams", ["shared/sites", "candidates"];
    Gradient: "gradient", "ItemsParams", ["shared/sites", "gradient"];
    Overlap: "overlap", "OverlapParams", ["shared/list", "shared/compact", "overlap"];
}

/// The kind of cloud that a kernel is specialised to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct Variant {
    pub dimension: usize,
    /// Whether a table has every layer in its range, and whether it also has diagonals.
    pub gapless: bool,
    pub planar: bool,
}

impl Variant {
    /// For kernels that do the same on any cloud.
    pub const ANY: Self = Self::of(1);

    /// For kernels that read no table.
    pub const fn of(dimension: usize) -> Self {
        Self { dimension, gapless: false, planar: false }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Shader(pub Kernel, pub Variant);

impl Shader {
    pub fn source(self) -> String {
        let Self(kernel, Variant { dimension, gapless, planar }) = self;
        let constants = [
            ("DIMENSION", dimension),
            ("FACES", 2 * dimension),
            ("VECTORS", dimension.div_ceil(2)),
            ("MASK_WORDS", mask_words(2 * dimension)),
            ("WORKGROUP", WORKGROUP),
            ("TEXTURE_ROW", TEXTURE_ROW),
            ("NEVER", NEVER as usize),
            ("RADIUS", RADIUS as usize),
            ("SITES_A_TURN", SITES_A_TURN),
            ("FLOWS_A_TURN", FLOWS_A_TURN),
            ("GROW_BLOCKS", Purpose::GrowBlocks as usize),
            ("GROW_LEAVES", Purpose::GrowLeaves as usize),
            ("TEST_CONE", Purpose::TestCone as usize),
        ];
        let constants = constants.map(|(name, value)| format!("const {name}: i32 = {value};\n")).concat();
        let summand = if kernel == Kernel::ScanPlanes { "vec4<u32>" } else { "u32" };
        let choices = format!("const GAPLESS = {gapless};\nconst PLANAR = {planar};\nalias Summand = {summand};\n");
        [&constants, &choices, &declarations(), kernel.code()].concat()
    }
}

#[cfg(test)]
mod tests {
    use naga::back::{hlsl, msl};
    use naga::valid::{Capabilities, ValidationFlags, Validator};

    use super::super::records::layouts;
    use super::*;

    fn parse(shader: Shader) -> naga::Module {
        let source = shader.source();
        naga::front::wgsl::parse_str(&source).unwrap_or_else(|e| panic!("{shader:?}: {}", e.emit_to_string(&source)))
    }

    #[test]
    fn shaders_translate_for_metal_and_directx() {
        let plane = Variant { dimension: 2, gapless: true, planar: true };
        let on_sites = [Kernel::Transport, Kernel::Candidates, Kernel::Gradient, Kernel::Overlap];
        let wide = on_sites.map(|kernel| Shader(kernel, Variant::of(128)));
        let small = Kernel::ALL.iter().flat_map(|&kernel| [plane, Variant::of(3)].map(|kind| Shader(kernel, kind)));
        for shader in small.chain(wide) {
            let module = parse(shader);
            let info = Validator::new(ValidationFlags::all(), Capabilities::empty()).validate(&module).unwrap();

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

    #[test]
    fn records_have_one_layout_in_both_languages() {
        let module = parse(Shader(Kernel::Weights, Variant::ANY));
        for (name, layout) in layouts() {
            let (_, record) = module.types.iter().find(|(_, kind)| kind.name.as_deref() == Some(name)).unwrap();
            let naga::TypeInner::Struct { members, span } = &record.inner else { panic!("{name} is no struct") };
            let offsets: Vec<usize> =
                members.iter().map(|member| member.offset).chain([*span]).map(|at| at as usize).collect();
            assert_eq!(offsets, layout, "{name}");
        }
    }
}
