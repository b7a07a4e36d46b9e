// Marks the rows that may be nearer to a newly chosen row than to any before it. One invocation takes one row.

alias Params = ScreenParams;

@group(0) @binding(2) var<storage, read> chosen: array<vec4<i32>>;
@group(0) @binding(3) var<storage, read> rows: array<vec4<i32>>;
// For each row, a distance on the lattice that no nearer choice can exceed. It is below 2¹⁶.
@group(0) @binding(4) var<storage, read_write> bounds: array<u32>;
// A bit for each row. The host clears them.
@group(0) @binding(5) var<storage, read_write> marks: array<atomic<u32>>;

// Rounded down.
fn square_root(square: u32) -> u32 {
    var root = 0u;
    for (var bit = 1u << 15u; bit > 0u; bit >>= 1u) {
        root |= select(0u, bit, (root | bit) * (root | bit) <= square);
    }
    return root;
}

fn run(group: i32, local: i32) {
    let row = group * WORKGROUP + local;
    if row >= params.rows {
        return;
    }
    var sums = vec4(0u);
    for (var v = 0; v < params.vectors; v++) {
        sums += squares(chosen[v], rows[v * params.rows + row]);
    }
    let squared = sums.x + sums.y + sums.z + sums.w;
    let bound = bounds[row];
    if squared <= bound * bound {
        // This distance and a later one may each be off by the lattice's error.
        bounds[row] = min(bound, square_root(squared) + 1u + 2u * u32(params.error));
        atomicOr(&marks[row >> 5u], 1u << u32(row & 31));
    }
}
