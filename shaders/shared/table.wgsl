// Reads a summed-area table. A face's *rank* is the number of the grid's layers that it has passed.

@group(0) @binding(2) var<storage, read> sums: array<u32>;

// Whether the table has every layer in its range, and whether it also has diagonals.
const GAPLESS = TABLE != WITH_GAPS;
const HAS_DIAGONALS = TABLE == WITH_DIAGONALS;

// The kernel sets this first.
var<private> grid: Grid;

// The coordinate of a layer, on the lower side (0) or the upper (1) of an axis. Only a grid with gaps lists them.
fn layer(side: i32, axis: i32, number: i32) -> i32 {
    let counts = grid.counts;
    let first = side * (counts.x + counts.y + counts.z) + vec3(0, counts.x, counts.x + counts.y)[axis];
    return i32(sums[grid.layers + first + clamp(number, 0, counts[axis] - 1)]);
}

fn layers_at(side: i32, numbers: vec3<i32>) -> vec3<i32> {
    if GAPLESS {
        return select(grid.hull_lower, grid.hull_upper, side == 1) - grid.counts + numbers + 1;
    }
    var found = vec3(layer(side, 0, numbers.x), 0, 0);
    if PRESENT.y {
        found.y = layer(side, 1, numbers.y);
    }
    if PRESENT.z {
        found.z = layer(side, 2, numbers.z);
    }
    return found;
}

fn side_ranks(side: i32, at: vec3<i32>) -> vec3<i32> {
    if GAPLESS {
        return at - select(grid.hull_lower, grid.hull_upper, side == 1) + grid.counts;
    }
    var low = vec3(0);
    var high = grid.counts;
    while any(low < high) {
        let middle = (low + high) / 2;
        let passed = layers_at(side, middle) <= at;
        high = select(middle, high, passed);
        low = min(high, select(low, middle + 1, passed));
    }
    return low;
}

fn ranks_of(faces: Faces) -> Faces {
    return Faces(side_ranks(0, faces.lower), side_ranks(1, faces.upper));
}

// Each axis's share of the cell number of a box's corners.
fn cuts_of(ranks: Faces) -> Faces {
    return Faces((grid.counts - ranks.lower) * grid.strides, ranks.upper * grid.strides);
}

fn sum_at(cell: i32) -> u32 {
    return sums[grid.table + cell];
}

fn strip(cuts: Faces, at: i32) -> u32 {
    return sum_at(at + cuts.upper.x) - sum_at(at + cuts.lower.x);
}

fn sheet(cuts: Faces, at: i32) -> u32 {
    if DIMENSION < 2 {
        return strip(cuts, at);
    }
    return strip(cuts, at + cuts.upper.y) - strip(cuts, at + cuts.lower.y);
}

fn between(cuts: Faces) -> u32 {
    if DIMENSION < 3 {
        return sheet(cuts, 0);
    }
    return sheet(cuts, cuts.upper.z) - sheet(cuts, cuts.lower.z);
}

// The total inside a box.
fn weight(ranks: Faces) -> u32 {
    return between(cuts_of(ranks));
}

// Whether a box has as many covered cells as it has cells. Their prefix sums start at `covered`.
fn is_covered(faces: Faces, covered: i32) -> bool {
    var cuts = cuts_of(ranks_of(faces));
    cuts.lower.x += covered - grid.table;
    cuts.upper.x += covered - grid.table;
    let sides = select(vec3(1), faces.lower + faces.upper, PRESENT);
    return between(cuts) == u32(sides.x * sides.y * sides.z);
}
