// The gradient on a plane without gaps, in twelve reads however many shells there are. The diagonal from each corner
// of the box splits the weight beyond that corner between its two faces. `diagonals.wgsl` describes the records.

@group(0) @binding(3) var<storage, read> diagonals: array<vec4<u32>>;

// A corner's share of the weight that its x face gains alone, that its y face does, and that they gain only together.
// `outward` is the direction of the corner on each axis, and `room` the layers from its faces to those of the window.
fn corner_gains(corner: i32, far_corner: i32, outward: vec2<i32>, room: vec2<i32>) -> vec3<u32> {
    let falls = outward.x != outward.y;
    let first = grid.diagonals + select(0, grid.cells, falls) + corner;
    let start = diagonals[first].xyz;
    let end = diagonals[first + min(room.x, room.y) * (outward.x * grid.strides.x + outward.y)].xyz;
    let outermost = sum_at(far_corner);
    // The running sums go towards higher x. Walking against them swaps the two sides of the diagonal.
    var alone = select(start.zy - end.zy + (end.x - start.x), end.yz - start.yz, outward.x > 0);
    alone += select(vec2(outermost - end.x, 0u), vec2(0u, outermost - end.x), room.x <= room.y);
    let gains = vec3(alone, outermost - start.x - alone.x - alone.y);
    return select(gains, vec3(0u) - gains, falls);
}

// For neither face of x, the lower, the upper, and both.
fn by_set(lower: i32, upper: i32) -> vec4<i32> {
    return vec4(0, lower, upper, lower + upper);
}

// 1 for each face in the union of the sets with the lowest rate. Given the faces of x, each face of y is free to join
// or not.
fn planar_steepest(ranks: Faces, limit: Faces) -> Faces {
    let near = cuts_of(ranks);
    let far = cuts_of(limit);
    let room = advanced(limit, ranks, -1);
    let a = corner_gains(near.lower.x + near.lower.y, far.lower.x + far.lower.y, vec2(-1, -1), room.lower.xy);
    let b = corner_gains(near.upper.x + near.lower.y, far.upper.x + far.lower.y, vec2(1, -1), vec2(room.upper.x, room.lower.y));
    let c = corner_gains(near.lower.x + near.upper.y, far.lower.x + far.upper.y, vec2(-1, 1), vec2(room.lower.x, room.upper.y));
    let d = corner_gains(near.upper.x + near.upper.y, far.upper.x + far.upper.y, vec2(1, 1), room.upper.xy);
    let alone = price.p - price.q * vec4<i32>(vec4(a.x + c.x, b.x + d.x, a.y + b.y, c.y + d.y));
    let together = price.q * vec4<i32>(vec4(a.z, b.z, c.z, d.z));
    let lower_y = alone.z - by_set(together.x, together.y);
    let upper_y = alone.w - by_set(together.z, together.w);
    let rates = by_set(alone.x, alone.y) + min(lower_y, vec4(0)) + min(upper_y, vec4(0));
    let is_lowest = rates == vec4(min(min(rates.x, rates.y), min(rates.z, rates.w)));
    return Faces(
        vec3(i32(any(is_lowest.yw)), i32(any(is_lowest & (lower_y <= vec4(0)))), 0),
        vec3(i32(any(is_lowest.zw)), i32(any(is_lowest & (upper_y <= vec4(0)))), 0),
    );
}
