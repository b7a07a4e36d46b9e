// Enters some rows in each query's list of its nearest, on a lattice. One invocation takes one query.

alias Params = ShortlistParams;

@group(0) @binding(2) var<storage, read> queries: array<vec4<i32>>;
@group(0) @binding(3) var<storage, read> rows: array<vec4<i32>>;
// The complement of a squared distance, and a row. Zeros are thus an entry that any row replaces.
@group(0) @binding(4) var<storage, read_write> lists: array<vec2<u32>>;

fn squared(query: i32, row: i32) -> u32 {
    let held = i32(arrayLength(&rows)) / params.vectors;
    var sums = vec4(0u);
    for (var v = 0; v < params.vectors; v++) {
        sums += squares(queries[v * params.queries + query], rows[v * held + row]);
    }
    return sums.x + sums.y + sums.z + sums.w;
}

fn run(group: i32, local: i32) {
    let query = group * WORKGROUP + local;
    if query >= params.queries {
        return;
    }
    let last = (params.entries - 1) * params.queries + query;
    var furthest = lists[last].x;
    for (var row = params.first; row < params.end; row++) {
        let key = ~squared(query, row - params.origin);
        if key > furthest {
            var at = last;
            for (; at > query && lists[max(at - params.queries, 0)].x < key; at -= params.queries) {
                lists[at] = lists[at - params.queries];
            }
            lists[at] = vec2(key, u32(row));
            furthest = lists[last].x;
        }
    }
}
