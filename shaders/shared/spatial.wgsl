// The gradient in a volume without gaps, in 208 reads however many shells there are, as in `cpu/spatial.rs`.
//
// From shell to shell, each corner of a box moves along a diagonal of the volume until one of its faces reaches the
// window, then along a diagonal of that face, and last along an axis. `space_diagonals.wgsl` sums along the diagonals.

// The table summed over a corner's way, with each set of its faces one layer ahead, plus a constant. A vector has
// neither face of x and y, then x, y and both. `outer` has the face of z too.
struct Corner {
    inner: vec4<u32>,
    outer: vec4<u32>,
}

// The corners of one face of z: the lower and the upper in x, first on the lower side of y and then on the upper.
struct Square {
    a: Corner,
    b: Corner,
    c: Corner,
    d: Corner,
}

fn running_sums(numbers: vec4<i32>) -> vec4<u32> {
    return vec4(record_at(numbers.x).x, record_at(numbers.y).x, record_at(numbers.z).x, record_at(numbers.w).x);
}

// The sums of the table from each of four cells, over `count` steps along a diagonal.
fn stretch(cells: vec4<i32>, steps: vec3<i32>, count: i32) -> vec4<u32> {
    let stride = dot(steps, grid.strides);
    let first = direction_number(steps) * grid.cells + cells + min(0, (count - 1) * stride);
    return running_sums(first + count * abs(stride)) - running_sums(first);
}

fn corner_sums(is_upper: vec3<bool>, cuts: Faces, room: Faces) -> Corner {
    let outward = select(vec3(-1), vec3(1), is_upper);
    let moves = outward * grid.strides;
    let layers = select(room.lower, room.upper, is_upper);
    let fewest = min(layers.x, min(layers.y, layers.z));
    let most = max(layers.x, max(layers.y, layers.z));
    let middle = layers.x + layers.y + layers.z - fewest - most;
    // The face that stops first, and the one that stops last. They differ even in a tie.
    let is_first = vec3(layers.x == fewest, layers.y == fewest && layers.x > fewest, min(layers.x, layers.y) > fewest);
    let is_last = vec3(max(layers.y, layers.z) < most, layers.y == most && layers.z < most, layers.z == most);

    var cell = dot(select(cuts.lower, cuts.upper, is_upper), vec3(1));
    let ahead = cell + by_set(moves.x, moves.y);
    var sums = Corner(stretch(ahead, outward, fewest), stretch(ahead + moves.z, outward, fewest));
    cell += fewest * dot(moves, vec3(1));

    let steps = select(outward, vec3(0), is_first);
    let moving = by_set(select(moves.x, moves.y, is_first.x), select(moves.z, moves.y, is_first.z));
    let on_face = stretch(cell + moving, steps, middle - fewest);
    sums.inner += select(select(on_face, on_face.xyxy, is_first.y), on_face.xxyy, is_first.x);
    sums.outer += select(select(on_face, on_face.zwzw, is_first.y), on_face.zzww, is_first.x);
    cell += (middle - fewest) * dot(steps, grid.strides);

    // Along an axis the sum telescopes.
    let last = vec3<i32>(is_last);
    let rest = sum_at(cell + (most - middle) * dot(moves, last)) - sum_at(cell);
    let has_last = vec4<u32>(by_set(last.x, last.y));
    return Corner(sums.inner + rest * has_last, sums.outer + rest * (has_last + u32(last.z)));
}

// The four cuts of an axis rise: outside and inside the lower face, then inside and outside the upper.
fn plane_of(a: vec4<u32>, b: vec4<u32>, c: vec4<u32>, d: vec4<u32>) -> Plane {
    return Plane(vec4(a.wz, b.zw), vec4(a.yx, b.xy), vec4(c.yx, d.xy), vec4(c.wz, d.zw));
}

// For each set of faces, the weight whose cost falls when they move, plus one constant.
fn spatial_gradient(ranks: Faces, limit: Faces) -> Cube {
    let cuts = cuts_of(ranks);
    let room = advanced(limit, ranks, -1);
    // The corners shift through two squares, where an array would not stay in registers.
    var low = Square();
    var high = Square();
    for (var corner = 0; corner < 8; corner++) {
        let is_upper = (vec3(corner) & vec3(1, 2, 4)) != vec3(0);
        low = Square(low.b, low.c, low.d, high.a);
        high = Square(high.b, high.c, high.d, corner_sums(is_upper, cuts, room));
    }
    return cube_by_set(Cube(
        plane_of(low.a.outer, low.b.outer, low.c.outer, low.d.outer),
        plane_of(low.a.inner, low.b.inner, low.c.inner, low.d.inner),
        plane_of(high.a.inner, high.b.inner, high.c.inner, high.d.inner),
        plane_of(high.a.outer, high.b.outer, high.c.outer, high.d.outer),
    ));
}
