//! The kernels that grow boxes, and the constants that each is compiled with.

use super::records::declarations;
use crate::base::resources::gpu::{Program, TEXTURE_ROW, WORKGROUP};
use crate::boxes::geometry::{NEVER, RADIUS};
use crate::boxes::solver::optimality::mask_words;

/// Why nodes are queued.
#[derive(Clone, Copy)]
pub(super) enum Purpose {
    GrowBlocks,
    GrowLeaves,
    TestCone,
}

/// The nodes or cells that one invocation takes, where there is little to do for each.
pub(super) const RUN: usize = 8;
/// The diagonal directions of a volume, up to sign.
pub(super) const DIRECTIONS: usize = 10;

macro_rules! files {
    ($($file:literal),+) => {
        concat!($(include_str!(concat!("../../../../shaders/", $file, ".wgsl"))),+)
    };
}

/// What a kernel needs to find the faces that move next.
macro_rules! gradient {
    () => {
        files!(
            "shared/faces",
            "shared/table",
            "shared/steepest",
            "shared/shells",
            "shared/texels",
            "shared/planar",
            "shared/directions",
            "shared/spatial",
            "shared/moving"
        )
    };
}

macro_rules! kernels {
    ($($kernel:ident: $name:literal, $params:literal $(+ $more:expr)?, [$($file:literal),+];)+) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub(super) enum Kernel {
            $($kernel,)+
        }

        impl Kernel {
            #[cfg(test)]
            const ALL: &[Self] = &[$(Self::$kernel),+];

            fn name(self) -> &'static str {
                match self {
                    $(Self::$kernel => $name,)+
                }
            }

            fn code(self) -> &'static str {
                match self {
                    $(Self::$kernel => concat!("alias Params = ", $params, ";\n", $($more,)? files!($($file),+)),)+
                }
            }
        }
    };
}

kernels! {
    Weights: "weights", "ItemsParams", ["weights"];
    Scan: "scan", "ScanParams" + "alias Summand = u32;\n", ["shared/segments", "scan"];
    ScanPlanes: "scan_planes", "ScanParams" + "alias Summand = vec4<u32>;\n", ["shared/segments", "scan"];
    PlaneDiagonals: "plane_diagonals", "DiagonalsParams", ["shared/texels", "plane_diagonals"];
    SpaceDiagonals: "space_diagonals", "DiagonalsParams", ["shared/texels", "shared/directions", "space_diagonals"];
    OutsideWeight: "outside_weight", "GridParams", ["shared/faces", "shared/table", "outside_weight"];
    Births: "births", "BirthsParams" + gradient!(), ["births"];
    GridAscent: "grid_ascent", "GridParams" + gradient!(), ["shared/ascent", "grid_ascent"];
    UnionAscent: "union_ascent", "RoundParams" + gradient!(), [
        "shared/ascent", "shared/rounds", "shared/queued_ascent", "union_ascent"
    ];
    HistoryAscent: "history_ascent", "RoundParams" + gradient!(), [
        "shared/ascent", "shared/rounds", "shared/queued_ascent", "shared/list", "history_ascent"
    ];
    Enqueue: "enqueue", "RoundParams", ["shared/faces", "shared/table", "shared/rounds", "shared/compact", "enqueue"];
    Witness: "witness", "RoundParams", ["shared/faces", "shared/rounds", "witness"];
    Core: "core", "RoundParams", ["shared/faces", "shared/rounds", "core"];
    Apex: "apex", "RoundParams", ["shared/faces", "shared/rounds", "apex"];
    EndRound: "end_round", "RoundParams", ["shared/rounds", "end_round"];
    Paint: "paint", "ScanParams", ["shared/segments", "paint"];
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
    pub diagonals: bool,
}

impl Variant {
    /// For kernels that do the same on any cloud.
    pub const ANY: Self = Self::of(1);

    /// For kernels that read no table.
    pub const fn of(dimension: usize) -> Self {
        Self { dimension, gapless: false, diagonals: false }
    }

    /// The words of a texel of the diagonals.
    pub fn texel_words(self) -> usize {
        if self.dimension == 3 { 1 } else { 4 }
    }

    /// The kernel that sums along the diagonals.
    pub fn diagonals_shader(self) -> Option<Shader> {
        let kernel = if self.dimension == 3 { Kernel::SpaceDiagonals } else { Kernel::PlaneDiagonals };
        self.diagonals.then_some(Shader(kernel, self))
    }

    /// About the reads of a gradient, apart from its passes over shells.
    pub fn gradient_reads(self) -> usize {
        if self.diagonals && self.dimension == 3 { 208 } else { 32 }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Shader(pub Kernel, pub Variant);

impl From<Shader> for Program {
    fn from(Shader(kernel, variant): Shader) -> Self {
        let Variant { dimension, gapless, diagonals } = variant;
        let constants = vec![
            ("DIMENSION", dimension),
            ("FACES", 2 * dimension),
            ("MASK_WORDS", mask_words(2 * dimension)),
            ("WORKGROUP", if kernel == Kernel::Transport { lanes(dimension) } else { WORKGROUP }),
            ("LOOKS", looks(dimension)),
            ("TABLE", usize::from(gapless) + usize::from(diagonals)),
            ("WITH_GAPS", 0),
            ("WITH_DIAGONALS", 2),
            ("GRADIENT_READS", variant.gradient_reads()),
            ("DIRECTIONS", DIRECTIONS),
            ("RUN", RUN),
            ("TEXTURE_ROW", TEXTURE_ROW),
            ("NEVER", NEVER as usize),
            ("RADIUS", RADIUS as usize),
            ("GROW_BLOCKS", Purpose::GrowBlocks as usize),
            ("GROW_LEAVES", Purpose::GrowLeaves as usize),
            ("TEST_CONE", Purpose::TestCone as usize),
        ];
        let texel_words = kernel.code().contains("texture_").then(|| variant.texel_words());
        Self { name: kernel.name(), constants, records: declarations, code: kernel.code(), texel_words }
    }
}

/// The invocations that share one transport problem.
pub(super) fn lanes(dimension: usize) -> usize {
    (2 * dimension).next_power_of_two().clamp(16, WORKGROUP)
}

/// The most sites, or flows, that one of them looks at in a turn.
pub(super) fn looks(dimension: usize) -> usize {
    (48 / (dimension + 2)).max(2)
}

/// Every kernel, for each kind of table and for few and many dimensions.
#[cfg(test)]
pub(crate) fn every_program() -> Vec<Program> {
    let gapless = |dimension| Variant { dimension, gapless: true, diagonals: true };
    let on_sites = [Kernel::Transport, Kernel::Candidates, Kernel::Gradient, Kernel::Overlap];
    let variants = [Variant::ANY, gapless(2), gapless(3), Variant::of(3)];
    let small = Kernel::ALL.iter().flat_map(|&kernel| variants.map(|variant| Shader(kernel, variant)));
    small.chain(on_sites.map(|kernel| Shader(kernel, Variant::of(128)))).map(Program::from).collect()
}
