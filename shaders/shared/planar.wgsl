// The gradient on a plane without gaps, in twelve reads however many shells there are. The diagonal from each corner
// of the box splits the weight beyond that corner between its two faces. `plane_diagonals.wgsl` has the records.

// A texture, because one fetch reads a whole record.
@group(0) @binding(9) var diagonals: texture_2d<u32>;

fn record_at(number: i32) -> vec3<u32> {
    return textureLoad(diagonals, texel(grid.diagonals + number), 0).xyz;
}

// A corner's share of the weight that its x face gains alone, that its y face does, and that they gain only together.
// `near` and `far` are the cuts of the box and of the window, and `layers` counts those between them.
fn corner_gains(is_upper: vec2<bool>, near: Faces, far: Faces, layers: Faces) -> vec3<u32> {
    let corner = dot(select(near.lower.xy, near.upper.xy, is_upper), vec2(1));
    let far_corner = dot(select(far.lower.xy, far.upper.xy, is_upper), vec2(1));
    let room = select(layers.lower.xy, layers.upper.xy, is_upper);
    let outward = select(vec2(-1), vec2(1), is_upper);
    let falls = outward.x != outward.y;
    let first = select(0, grid.cells, falls) + corner;
    let start = record_at(first);
    let end = record_at(first + min(room.x, room.y) * (outward.x * grid.strides.x + outward.y));
    let outermost = record_at(far_corner).x;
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
    let a = corner_gains(vec2(false, false), near, far, room);
    let b = corner_gains(vec2(true, false), near, far, room);
    let c = corner_gains(vec2(false, true), near, far, room);
    let d = corner_gains(vec2(true, true), near, far, room);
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
