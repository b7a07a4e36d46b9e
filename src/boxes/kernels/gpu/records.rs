//! The records of the kernels that grow boxes.

pub(super) use crate::base::resources::gpu::records::{Atomic, Size, Vec3, words};
use crate::base::resources::gpu::records::{Wgsl, records};
use crate::boxes::geometry;

/// The most heights of a tree of blocks, and one more.
pub(super) const HEIGHTS: usize = 14;

records! {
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
        /// The box lies inside the answer at this level, and is the answer at the level before unless it has moved.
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
        /// The first level of the current round, the last level of all, and the levels of the current round.
        first: i32,
        last: i32,
        round: i32,
        /// The most levels of a round, or 0 if all rounds are alike; about the most boxes that a round of several
        /// levels solves; and the leaves that were queued to grow in this one.
        longest_round: i32,
        budget: i32,
        queued: Atomic,
        /// Where its levels' reaches, and the prefix sums of its covered cells, start among the sums.
        reaches: i32,
        covered: i32,
        /// Where its image starts, and its planes.
        image: i32,
        planes: i32,
        /// The levels in one vector of the planes: 4, or 8 if each count has half a word.
        depth: i32,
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
        padding: [i32; 3],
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

    /// The sites and the levels of one run of transport problems. Its offsets count words among the sites.
    TransportJob {
        /// Each site's upper corner, and then each one's supply.
        corners: i32,
        sites: i32,
        width: i32,
        /// What a face takes.
        capacity: i32,
        reaches: i32,
        /// The levels in all, and the last to go through for now.
        levels: i32,
        horizon: i32,
    }
    /// Where one pivot's transport problem stands between two turns.
    TransportState {
        job: i32,
        phase: i32,
        level: i32,
        /// The sites that this level's neighbourhood spans on the first axis.
        slab_start: i32,
        slab_length: i32,
        /// Sites up to this distance have arrived, and none of the others is nearer than `nearest`.
        reached: i32,
        nearest: i32,
        /// The site on offer.
        site: i32,
        /// The shortest path so far, and where it ends.
        path_length: i32,
        end_face: i32,
        end_flow: i32,
        /// The face being visited, its distance, and the slot that the path would fill there.
        face: i32,
        least: i32,
        landing: i32,
        /// The next of the flows that are being passed over.
        cursor: i32,
        unsettled: i32,
        /// The most slots that any face has used.
        used: i32,
    }
    TransportFace {
        pivot: i32,
        /// The box, whose faces' positions are the prices, and the last box that was recorded.
        position: i32,
        recorded: i32,
        load: i32,
        /// From the site on offer, with the flow whose site would move here, and the slot that it would fill.
        distance: i32,
        via: i32,
        landing: i32,
    }
    /// One invocation's way through its share of a slab.
    SiteCursor {
        passed: i32,
        /// How much of the next site's supply has been sent.
        sent: i32,
        nearest: i32,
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
    DiagonalsParams {
        groups_per_grid: i32,
    }
    BirthsParams {
        first_group: i32,
        groups_per_job: i32,
        gradients: i32,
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
        /// The slots for each face's flows.
        slots: i32,
        turns: i32,
    }
    OverlapParams {
        rows: i32,
        columns: i32,
        /// The first row's number less the first column's.
        diagonal: i32,
    }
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
