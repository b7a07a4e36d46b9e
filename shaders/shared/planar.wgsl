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

// The gains of neither face of an axis, the lower, the upper, and both.
fn by_set(lower: u32, upper: u32) -> vec4<u32> {
    return vec4(0u, lower, upper, lower + upper);
}

fn planar_gradient(ranks: Faces, limit: Faces) -> Cube {
    let near = cuts_of(ranks);
    let far = cuts_of(limit);
    let room = advanced(limit, ranks, -1);
    let a = corner_gains(near.lower.x + near.lower.y, far.lower.x + far.lower.y, vec2(-1, -1), room.lower.xy);
    let b = corner_gains(near.upper.x + near.lower.y, far.upper.x + far.lower.y, vec2(1, -1), vec2(room.upper.x, room.lower.y));
    let c = corner_gains(near.lower.x + near.upper.y, far.lower.x + far.upper.y, vec2(-1, 1), vec2(room.lower.x, room.upper.y));
    let d = corner_gains(near.upper.x + near.upper.y, far.upper.x + far.upper.y, vec2(1, 1), room.upper.xy);
    let x_alone = by_set(a.x + c.x, b.x + d.x);
    let lower_y = by_set(a.z, b.z) + (a.y + b.y);
    let upper_y = by_set(c.z, d.z) + (c.y + d.y);
    let gains = Plane(x_alone, x_alone + lower_y, x_alone + upper_y, x_alone + lower_y + upper_y);
    return Cube(gains, Plane(), Plane(), Plane());
}
