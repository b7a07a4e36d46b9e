// The gradient on any grid. The sites at distance t from a box form a shell. Four cuts on each axis, inside and
// outside both faces, split the shell by the faces that attain t, so it costs 4ⁿ reads whatever its weight.
// `limit` holds the ranks of the neighbourhood.

var<private> shells_read: i32;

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

fn read_line(inner: Faces, outer: Faces, at: i32) -> vec4<u32> {
    let cells = at + vec4(outer.lower.x, inner.lower.x, inner.upper.x, outer.upper.x);
    return vec4(sum_at(cells.x), sum_at(cells.y), sum_at(cells.z), sum_at(cells.w));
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
fn add_shell(totals: Cube, inner: Faces, outer: Faces) -> Cube {
    if DIMENSION < 3 {
        let all_of_it = plus(totals.c, read_plane(inner, outer, 0));
        return Cube(Plane(), Plane(), all_of_it, all_of_it);
    }
    return Cube(
        plus(totals.a, read_plane(inner, outer, outer.lower.z)),
        plus(totals.b, read_plane(inner, outer, inner.lower.z)),
        plus(totals.c, read_plane(inner, outer, inner.upper.z)),
        plus(totals.d, read_plane(inner, outer, outer.upper.z)),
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

fn cube_by_set(cuts: Cube) -> Cube {
    return Cube(
        plane_by_set(cuts.c, cuts.b),
        plane_by_set(cuts.c, cuts.a),
        plane_by_set(cuts.d, cuts.b),
        plane_by_set(cuts.d, cuts.a),
    );
}

// For each set of faces, the weight whose cost falls when they move, plus one constant.
fn shell_gradient(faces: Faces, ranks: Faces, limit: Faces) -> Cube {
    let total = weight(limit);
    var totals = Cube();
    var inner = ranks;
    var inside = weight(ranks);
    if total - inside < u32(price.least) {
        inside = total;
    }
    while inside < total {
        var outer = Faces(min(inner.lower + 1, limit.lower), min(inner.upper + 1, limit.upper));
        if !GAPLESS {
            outer = advanced(inner, nearest(ahead(faces, inner, limit)), 1);
        }
        totals = add_shell(totals, cuts_of(inner), cuts_of(outer));
        inside = weight(outer);
        inner = outer;
        shells_read++;
    }
    return cube_by_set(totals);
}

// How far the faces move before one of their layers is reached, or ties with a layer of a face that stays.
fn breakpoint(moving: Faces, faces: Faces, limit: Faces) -> i32 {
    if GAPLESS {
        return 1;
    }
    var ranks = ranks_of(faces);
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
