// Integer ascent over a list of sites in up to 3 dimensions, from breakpoint to breakpoint.
// Input: for each job, where its sites start and end, and its box; then each site's faces and weight.

// How far a site lies beyond each face.
fn beyond(at: i32, faces: Faces) -> Faces {
    let site = read_faces(at);
    return Faces(site.lower - faces.lower, site.upper - faces.upper);
}

// The greatest distance among the chosen faces, or zero.
fn greatest(distances: Faces, chosen: Faces) -> i32 {
    return max(0, -least(Faces(-distances.lower * chosen.lower, -distances.upper * chosen.upper)));
}

// 1 for each set of an axis's faces that holds the ones that attain the excess.
fn sufficient(lower: i32, upper: i32, excess: i32) -> vec4<u32> {
    return vec4<u32>(vec4(lower < excess && upper < excess, upper < excess, lower < excess, true));
}

fn scaled(p: Plane, by: u32) -> Plane {
    return Plane(p.a * by, p.b * by, p.c * by, p.d * by);
}

fn gradient(first: i32, end: i32, faces: Faces) -> Cube {
    var gain = Cube();
    for (var at = first; at < end; at += FACES + 1) {
        let d = beyond(at, faces);
        let excess = greatest(d, Faces(vec3(1), vec3(1)));
        let x = sufficient(d.lower.x, d.upper.x, excess) * select(0u, u32(input[at + FACES]), excess > 0);
        let y = sufficient(d.lower.y, d.upper.y, excess);
        let z = sufficient(d.lower.z, d.upper.z, excess);
        let p = Plane(x * y.x, x * y.y, x * y.z, x);
        gain = Cube(plus(gain.a, scaled(p, z.x)), plus(gain.b, scaled(p, z.y)), plus(gain.c, scaled(p, z.z)), plus(gain.d, p));
    }
    return gain;
}

// How far the faces move before they reach a site, or tie for it with a face that stays.
fn breakpoint(first: i32, end: i32, faces: Faces, moving: Faces) -> i32 {
    var span = NEVER;
    for (var at = first; at < end; at += FACES + 1) {
        let d = beyond(at, faces);
        let lead = greatest(d, moving) - greatest(d, Faces(1 - moving.lower, 1 - moving.upper));
        span = min(span, select(NEVER, lead, lead > 0));
    }
    return span;
}

@compute @workgroup_size(WORKGROUP)
fn main(@builtin(global_invocation_id) id: vec3<u32>) {
    let job = i32(id.x);
    if job >= params.items {
        return;
    }
    let first = input[job * (FACES + 2)];
    let end = input[job * (FACES + 2) + 1];
    var faces = read_faces(job * (FACES + 2) + 2);
    var status = PAUSED;
    for (var i = 0; i < params.moves; i++) {
        let moving = steepest(gradient(first, end, faces));
        if all((moving.lower | moving.upper) == vec3(0)) {
            status = DONE;
            break;
        }
        let span = breakpoint(first, end, faces, moving);
        faces = Faces(faces.lower + moving.lower * span, faces.upper + moving.upper * span);
    }
    report(job, status, faces);
}
