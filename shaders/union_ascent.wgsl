// The ascent for a union: each new box of a leaf adds ±1 at its corners, in the plane of its level. A scan then gives
// the number of boxes over each cell, at a cost that does not depend on their sizes. Planes are interleaved in fours,
// and at a depth of 8 the next four are in the upper halves of the words.

@group(0) @binding(7) var<storage, read_write> planes: array<atomic<i32>>;

const IS_UNION = true;

fn mark_ends(cuts: Faces, at: i32, sign: i32) {
    atomicAdd(&planes[at + 4 * cuts.lower.x], sign);
    atomicSub(&planes[at + 4 * cuts.upper.x], sign);
}

fn mark_corners(cuts: Faces, at: i32, sign: i32) {
    mark_ends(cuts, at + 4 * cuts.lower.y, sign);
    if PRESENT.y {
        mark_ends(cuts, at + 4 * cuts.upper.y, -sign);
    }
}

fn record(level: i32, faces: Faces) -> bool {
    if params.purpose == GROW_LEAVES && !is_covered(faces, covered) {
        let cuts = cuts_of(ranks_of(faces));
        // A box's first cell follows its lower cut on every axis.
        let plane = level - first_level;
        let depth = jobs[entry.job].depth;
        let origin = 4 * (first_plane + plane / depth * grid.cells + dot(grid.strides, vec3(1))) + (plane & 3);
        let one = select(1, 1 << 16u, plane % depth >= 4);
        mark_corners(cuts, origin + 4 * cuts.lower.z, one);
        if PRESENT.z {
            mark_corners(cuts, origin + 4 * cuts.upper.z, -one);
        }
        atomicStore(&jobs[entry.job].marked, 1);
    }
    return true;
}
