// Integer ascent on a pixel grid, with the cost's gradient read from the summed-area table.
// Input: each job's window and box. A job that needs more than `params.moves` moves pauses, and resumes from its box.

@group(0) @binding(4) var<storage, read> table: array<u32>;

fn ranks_of(faces: Faces) -> Faces {
    return Faces(
        vec3(rank(0, 0, faces.lower.x), rank(0, 1, faces.lower.y), rank(0, 2, faces.lower.z)),
        vec3(rank(1, 0, faces.upper.x), rank(1, 1, faces.upper.y), rank(1, 2, faces.upper.z)),
    );
}

// The table offsets of the cuts at the faces.
fn cuts_of(ranks: Faces) -> Faces {
    return Faces((params.counts.xyz - ranks.lower) * params.strides.xyz, ranks.upper * params.strides.xyz);
}

fn strip(cuts: Faces, at: i32) -> u32 {
    return table[at + cuts.upper.x] - table[at + cuts.lower.x];
}

fn sheet(cuts: Faces, at: i32) -> u32 {
    if DIMENSION < 2 {
        return strip(cuts, at);
    }
    return strip(cuts, at + cuts.upper.y) - strip(cuts, at + cuts.lower.y);
}

fn weight(ranks: Faces) -> u32 {
    let cuts = cuts_of(ranks);
    if DIMENSION < 3 {
        return sheet(cuts, 0);
    }
    return sheet(cuts, cuts.upper.z) - sheet(cuts, cuts.lower.z);
}

// The least ranks that leave less than `depth` beyond each face of one side. The answer lies at least that far out.
fn leap(side: i32, start: vec3<i32>, limit: Faces, total: u32) -> vec3<i32> {
    var low = start;
    var high = select(limit.lower, limit.upper, side == 1);
    while any(low < high) {
        let middle = (low + high) / 2;
        let enough = vec3(
            is_shallow(side, vec3(true, false, false), middle, limit, total),
            PRESENT.y && is_shallow(side, vec3(false, true, false), middle, limit, total),
            PRESENT.z && is_shallow(side, vec3(false, false, true), middle, limit, total),
        );
        high = select(high, middle, enough);
        low = min(high, select(middle + 1, low, enough));
    }
    return low;
}

fn is_shallow(side: i32, axis: vec3<bool>, ranks: vec3<i32>, limit: Faces, total: u32) -> bool {
    let lower = select(limit.lower, ranks, axis & vec3(side == 0));
    let upper = select(limit.upper, ranks, axis & vec3(side == 1));
    return total - weight(Faces(lower, upper)) < u32(params.depth);
}

// The coordinates of the layers with these numbers, on one side.
fn layers_at(side: i32, numbers: vec3<i32>) -> vec3<i32> {
    let at = params.starts.xyz + side * params.starts.w + clamp(numbers, vec3(0), max(params.counts.xyz - 1, vec3(0)));
    return select(vec3(0), vec3(layers[at.x], layers[at[AXIS.y]], layers[at[AXIS.z]]), PRESENT);
}

// The distance from each face to the next layer that it has not passed.
fn ahead(faces: Faces, ranks: Faces, limit: Faces) -> Faces {
    return Faces(
        select(vec3(NEVER), layers_at(0, ranks.lower) - faces.lower, ranks.lower < limit.lower),
        select(vec3(NEVER), layers_at(1, ranks.upper) - faces.upper, ranks.upper < limit.upper),
    );
}

// 1 for each face whose next layer belongs to the nearest shell.
fn nearest(distances: Faces) -> Faces {
    let shell = vec3(least(distances));
    return Faces(vec3<i32>(distances.lower == shell), vec3<i32>(distances.upper == shell));
}

fn advanced(faces: Faces, by: Faces, times: i32) -> Faces {
    return Faces(faces.lower + by.lower * times, faces.upper + by.upper * times);
}

fn read_line(inner: Faces, outer: Faces, at: i32) -> vec4<u32> {
    return vec4(table[at + outer.lower.x], table[at + inner.lower.x], table[at + inner.upper.x], table[at + outer.upper.x]);
}

// An absent axis reads as two cuts before all the weight and two after it.
fn read_plane(inner: Faces, outer: Faces, at: i32) -> Plane {
    if DIMENSION < 2 {
        let all_of_it = read_line(inner, outer, at);
        return Plane(vec4(0u), vec4(0u), all_of_it, all_of_it);
    }
    return Plane(
        read_line(inner, outer, at + outer.lower.y),
        read_line(inner, outer, at + inner.lower.y),
        read_line(inner, outer, at + inner.upper.y),
        read_line(inner, outer, at + outer.upper.y),
    );
}

// Adds the table at the four cuts on each axis, inside and outside both faces of a shell.
fn add_shell(sums: Cube, inner: Faces, outer: Faces) -> Cube {
    if DIMENSION < 3 {
        let all_of_it = plus(sums.c, read_plane(inner, outer, 0));
        return Cube(Plane(), Plane(), all_of_it, all_of_it);
    }
    return Cube(
        plus(sums.a, read_plane(inner, outer, outer.lower.z)),
        plus(sums.b, read_plane(inner, outer, inner.lower.z)),
        plus(sums.c, read_plane(inner, outer, inner.upper.z)),
        plus(sums.d, read_plane(inner, outer, outer.upper.z)),
    );
}

// The four cuts become the sums with neither face moved, the lower, the upper, and both.
fn line_by_set(cuts: vec4<u32>) -> vec4<u32> {
    return cuts.zzww - cuts.yxyx;
}

fn plane_by_set(high: Plane, low: Plane) -> Plane {
    let p = Plane(high.a - low.a, high.b - low.b, high.c - low.c, high.d - low.d);
    return Plane(line_by_set(p.c - p.b), line_by_set(p.c - p.a), line_by_set(p.d - p.b), line_by_set(p.d - p.a));
}

fn gradient(faces: Faces, ranks: Faces, limit: Faces, start: u32, total: u32) -> Cube {
    var sums = Cube();
    var inner = ranks;
    var inside = start;
    while inside < total {
        var outer = Faces(min(inner.lower + 1, limit.lower), min(inner.upper + 1, limit.upper));
        if !GAPLESS {
            outer = advanced(inner, nearest(ahead(faces, inner, limit)), 1);
        }
        sums = add_shell(sums, cuts_of(inner), cuts_of(outer));
        inside = weight(outer);
        inner = outer;
    }
    return Cube(
        plane_by_set(sums.c, sums.b),
        plane_by_set(sums.c, sums.a),
        plane_by_set(sums.d, sums.b),
        plane_by_set(sums.d, sums.a),
    );
}

// How far the faces move before one of their layers is reached, or ties with a layer of a face that stays.
fn breakpoint(moving: Faces, faces: Faces, start: Faces, limit: Faces) -> i32 {
    if GAPLESS {
        return 1;
    }
    var ranks = start;
    var span = NEVER;
    var staying = 0;
    while span > 1 && any((ranks.lower < limit.lower) | (ranks.upper < limit.upper)) {
        let distances = ahead(faces, ranks, limit);
        let shell = nearest(distances);
        if any(((shell.lower & moving.lower) | (shell.upper & moving.upper)) != vec3(0)) {
            span = min(span, least(distances) - staying);
        }
        if any(((shell.lower & ~moving.lower) | (shell.upper & ~moving.upper)) != vec3(0)) {
            staying = least(distances);
        }
        ranks = advanced(ranks, shell, 1);
    }
    return span;
}

@compute @workgroup_size(WORKGROUP)
fn main(@builtin(global_invocation_id) id: vec3<u32>) {
    let job = i32(id.x);
    if job >= params.items {
        return;
    }
    let limit = ranks_of(read_faces(job * 2 * FACES));
    var faces = read_faces(job * 2 * FACES + FACES);
    let start = ranks_of(faces);
    let total = weight(limit);
    if total - weight(start) >= u32(params.depth) {
        let far = Faces(leap(0, start.lower, limit, total), leap(1, start.upper, limit, total));
        faces.lower = select(faces.lower, layers_at(0, far.lower - 1), far.lower > start.lower);
        faces.upper = select(faces.upper, layers_at(1, far.upper - 1), far.upper > start.upper);
    }
    var status = PAUSED;
    for (var i = 0; i < params.moves; i++) {
        let ranks = ranks_of(faces);
        let inside = weight(ranks);
        if total - inside < u32(params.least) {
            status = DONE;
            break;
        }
        let moving = steepest(gradient(faces, ranks, limit, inside, total));
        if all((moving.lower | moving.upper) == vec3(0)) {
            status = DONE;
            break;
        }
        faces = advanced(faces, moving, breakpoint(moving, faces, ranks, limit));
    }
    report(job, status, faces);
}
