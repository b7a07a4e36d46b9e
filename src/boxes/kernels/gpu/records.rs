//! The data that the host and the shaders share. Each record is declared once, for both languages.
//!
//! WGSL aligns a `Vec3` to 16 bytes, so a scalar follows each one, and a record that holds one has whole vectors.

use bytemuck::{Pod, Zeroable};

use crate::boxes::geometry;

/// The most heights of a tree of blocks, and one more.
pub(super) const HEIGHTS: usize = 13;

trait Wgsl {
    fn name() -> String;
}

#[repr(transparent)]
#[derive(Clone, Copy, Default, Pod, Zeroable)]
pub(super) struct Atomic(pub i32);

#[repr(transparent)]
#[derive(Clone, Copy, Default, Pod, Zeroable)]
pub(super) struct Vec3(pub [i32; 3]);

impl Vec3 {
    /// The lower and the upper faces of a box, with zeros on the axes that it lacks.
    pub fn sides(faces: &[i32]) -> (Self, Self) {
        let side = |faces: &[i32]| Self(std::array::from_fn(|axis| faces.get(axis).copied().unwrap_or(0)));
        let (lower, upper) = faces.split_at(faces.len() / 2);
        (side(lower), side(upper))
    }
}

macro_rules! spelled {
    ($($rust:ty => $wgsl:expr,)+) => {
        $(impl Wgsl for $rust {
            fn name() -> String {
                $wgsl.to_owned()
            }
        })+
    };
}

spelled! {
    i32 => "i32",
    Atomic => "atomic<i32>",
    Vec3 => "vec3<i32>",
}

impl<T: Wgsl, const N: usize> Wgsl for [T; N] {
    fn name() -> String {
        format!("array<{}, {N}>", T::name())
    }
}

macro_rules! records {
    ($($(#[$about:meta])* $record:ident { $($(#[$doc:meta])* $field:ident: $kind:ty,)+ })+) => {
        $(
            $(#[$about])*
            #[repr(C)]
            #[derive(Clone, Copy, Default, Pod, Zeroable)]
            pub(super) struct $record {
                $($(#[$doc])* pub $field: $kind,)+
            }

            spelled!($record => stringify!($record),);
        )+

        /// Every record, in WGSL.
        pub(super) fn declarations() -> String {
            let record = |name: &str, fields: &[(&str, String)]| {
                let fields: String = fields.iter().map(|(field, kind)| format!("{field}: {kind}, ")).collect();
                format!("struct {name} {{ {fields}}}\n")
            };
            [$(record(stringify!($record), &[$((stringify!($field), <$kind>::name())),+])),+].concat()
        }

        /// Each record's name and the offsets of its fields, and then its size.
        #[cfg(test)]
        pub(super) fn layouts() -> Vec<(&'static str, Vec<usize>)> {
            vec![$((stringify!($record), vec![$(std::mem::offset_of!($record, $field),)+ size_of::<$record>()])),+]
        }
    };
}

records! {
    /// What every dispatch is told, before its kernel's parameters.
    Launch {
        /// Its position in its submission.
        number: i32,
        /// The workgroups with work to do, and the rows that they are launched in.
        groups: i32,
        rows: i32,
        /// The most `Tally::work` at which an ascent still starts.
        allowance: i32,
    }
    /// The counts of one submission.
    Tally {
        /// In units of 64 reads.
        work: Atomic,
        solves: Atomic,
        /// The items that need another submission.
        unfinished: Atomic,
    }
    /// The workgroups of an indirect dispatch, and the entries queued for it.
    Size {
        x: Atomic,
        y: i32,
        z: i32,
        entries: Atomic,
    }
    ListHeader {
        /// Passes the capacity when entries were turned away.
        count: Atomic,
        capacity: i32,
    }

    /// γ = p / q, with `Price::weight_to_move(1)` and `Price::depth`.
    Price {
        p: i32,
        q: i32,
        least: i32,
        depth: i32,
    }
    /// A summed-area table. It has a bare cell at both ends of each axis, like the image of the same grid.
    Grid {
        hull_lower: Vec3,
        /// Where it starts among the sums.
        table: i32,
        hull_upper: Vec3,
        /// Where its records start among the diagonals.
        diagonals: i32,
        /// The layers on each axis.
        counts: Vec3,
        /// Where their coordinates start among the sums, if they have gaps.
        layers: i32,
        strides: Vec3,
        cells: i32,
    }
    WeightedCell {
        cell: i32,
        weight: i32,
    }
    /// Some arrays of one shape, one after the other.
    Array {
        sizes: Vec3,
        start: i32,
        strides: Vec3,
        copies: i32,
    }
    /// A pixel or a block of pixels, and its latest box.
    Node {
        lower: Vec3,
        /// The box lies inside the answer at this level, and is the answer at the level before.
        level: i32,
        upper: Vec3,
        /// Whether the box has changed since it was last recorded.
        moved: i32,
        pivot_lower: Vec3,
        /// Negative for a node that is visited in every round.
        parent: i32,
        pivot_upper: Vec3,
        /// The first level of the last round in which the union did not cover the box.
        open: i32,
    }
    /// One run of a batch. Its levels are its steps that reach further than the one before.
    Job {
        grid: Grid,
        price: Price,
        /// The first level of the current round, the last level of all, and the levels to a round.
        first: i32,
        last: i32,
        round: i32,
        /// Where its levels' reaches, and the prefix sums of its covered cells, start among the sums.
        reaches: i32,
        covered: i32,
        /// Where its image starts, and its planes.
        image: i32,
        planes: i32,
        /// The first level of the round that the planes hold, and whether any box is marked on them.
        painted_from: i32,
        marked: Atomic,
        /// The nodes that have been queued in this round and have not reached its end.
        pending: Atomic,
        /// The first node of each height, and the end of the last.
        heights: [i32; HEIGHTS],
        born_at_pivot: i32,
        /// The level from which every round is tested for a cone with all its boxes, and this round's kind of test.
        exact_from: i32,
        test: i32,
        /// The leaf that is likely to meet all others first, or -1; and those that it is likely to meet last.
        apex_candidate: i32,
        witnesses: [i32; 6],
        core: [Atomic; 6],
        /// One more than a level at which the nerve is a cone, or 0.
        cone: Atomic,
    }
    QueueEntry {
        job: i32,
        node: i32,
    }

    /// The way inward from one face of a job's window.
    Walk {
        job: i32,
        face: i32,
        /// Where it ends.
        box_face: i32,
        passed: i32,
        weight: i32,
        /// The sites that this dispatch kept.
        kept: i32,
        done: i32,
    }
    ListedSite {
        job: i32,
        site: i32,
    }

    /// Where one pivot's transport problem stands between two turns.
    TransportState {
        phase: i32,
        level: i32,
        /// The sites that this level's neighbourhood spans on the first axis, and how many have been looked at.
        slab_start: i32,
        slab_length: i32,
        cursor: i32,
        /// Sites up to this distance have arrived, and none of the others is nearer than `nearest`.
        reached: i32,
        nearest: i32,
        /// The site on offer, and what is left of its supply.
        site: i32,
        supply: i32,
        /// The shortest path so far, and where it ends.
        path_length: i32,
        end_face: i32,
        end_flow: i32,
        /// The face being visited, its distance, and the next of its slots.
        face: i32,
        least: i32,
        slot: i32,
        unsettled: i32,
    }
    FaceLoad {
        load: i32,
        /// The slots in use, holes included, and the one that the current path would fill.
        slots: i32,
        landing: i32,
    }
    Flow {
        site: i32,
        amount: i32,
    }

    ItemsParams {
        items: i32,
    }
    ScanParams {
        first_array: i32,
        groups_per_array: i32,
        axis: i32,
        segments: i32,
    }
    GridParams {
        grid: Grid,
        price: Price,
        items: i32,
        /// The most gradients of one box in one dispatch.
        gradients: i32,
        padding: i32,
        more_padding: i32,
    }
    /// For the kernels of a round.
    RoundParams {
        jobs: i32,
        groups_per_job: i32,
        height: i32,
        purpose: i32,
        gradients: i32,
        /// How many of the following dispatches this one opens or closes, in two stages.
        gated: i32,
        gated_next: i32,
    }
    CandidatesParams {
        items: i32,
        /// The sites in the tile, the most that a walk passes in one dispatch, and the most that it keeps.
        sites: i32,
        stride: i32,
        slots: i32,
        depth: i32,
    }
    TransportParams {
        items: i32,
        sites: i32,
        /// What a face takes, and the slots for its flows.
        capacity: i32,
        slots: i32,
        /// The levels in all, and those to go through for now.
        levels: i32,
        horizon: i32,
        turns: i32,
        /// Whether this dispatch ends its submission.
        is_last: i32,
    }
    OverlapParams {
        rows: i32,
        columns: i32,
        /// The first row's number less the first column's.
        diagonal: i32,
    }
}

/// The 32-bit words of a record.
pub(super) const fn words<T>() -> usize {
    size_of::<T>() / 4
}

impl From<geometry::Price> for Price {
    fn from(price: geometry::Price) -> Self {
        Self {
            p: price.p as i32,
            q: price.q as i32,
            least: price.weight_to_move(1) as i32,
            depth: price.depth() as i32,
        }
    }
}

impl Node {
    /// A node at its first level.
    pub fn new(pivot: &[i32], faces: &[i32]) -> Self {
        let ((lower, upper), (pivot_lower, pivot_upper)) = (Vec3::sides(faces), Vec3::sides(pivot));
        Self { lower, upper, pivot_lower, pivot_upper, level: 0, moved: 0, parent: -1, open: -1 }
    }
}
