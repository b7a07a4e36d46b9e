// Boxes in up to 3 dimensions as vectors, and the choice of the faces to move.

// A value for each face. Axes that the cloud lacks hold zeros.
struct Faces {
    lower: vec3<i32>,
    upper: vec3<i32>,
}

const PRESENT = vec3(true, DIMENSION > 1, DIMENSION > 2);
const AXIS = min(vec3(0, 1, 2), vec3(DIMENSION - 1));

fn read_half(at: i32) -> vec3<i32> {
    return select(vec3(0), vec3(input[at], input[at + AXIS.y], input[at + AXIS.z]), PRESENT);
}

fn read_faces(at: i32) -> Faces {
    return Faces(read_half(at), read_half(at + DIMENSION));
}

fn write_half(at: i32, side: vec3<i32>) {
    output[at + AXIS.z] = side.z;
    output[at + AXIS.y] = select(side.x, side.y, PRESENT.y);
    output[at] = side.x;
}

// Writes a job's status and then its box.
fn report(job: i32, status: i32, faces: Faces) {
    let at = job * (FACES + 1);
    write_half(at + 1, faces.lower);
    write_half(at + 1 + DIMENSION, faces.upper);
    output[at] = verified(status);
}

fn least(values: Faces) -> i32 {
    let both = min(values.lower, values.upper);
    return min(both.x, min(both.y, both.z));
}

// 4 × 4 × 4 numbers, along x within a vector, y within a plane and z within the cube. They are spelled out so
// that they stay in registers and use none of the loop budget.
struct Plane {
    a: vec4<u32>,
    b: vec4<u32>,
    c: vec4<u32>,
    d: vec4<u32>,
}

struct Cube {
    a: Plane,
    b: Plane,
    c: Plane,
    d: Plane,
}

fn plus(p: Plane, q: Plane) -> Plane {
    return Plane(p.a + q.a, p.b + q.b, p.c + q.c, p.d + q.d);
}

// The lowest rate so far, and the union of the sets that have it, for each of the four sets of x faces.
struct Choice {
    rate: vec4<i32>,
    faces: vec4<i32>,
}

fn price(count: i32) -> i32 {
    return select(params.rates_low, params.rates_high, count > 3)[count & 3];
}

fn consider(choice: Choice, gain: vec4<u32>, none: u32, others: i32) -> Choice {
    if others >= 1 << u32(FACES) {
        return choice;
    }
    let count = countOneBits(others);
    let cost = vec4(price(count), price(count + 1), price(count + 1), price(count + 2));
    let rate = cost - params.q * vec4<i32>(gain - vec4(none));
    let kept = select(vec4(0), choice.faces, choice.rate <= rate);
    return Choice(min(rate, choice.rate), kept | select(vec4(0), vec4(0, 1, 2, 3) | vec4(others), rate <= choice.rate));
}

fn consider_plane(choice: Choice, gain: Plane, none: u32, others: i32) -> Choice {
    let first = consider(consider(choice, gain.a, none, others), gain.b, none, others | 4);
    return consider(consider(first, gain.c, none, others | 8), gain.d, none, others | 12);
}

// 1 for each face in the union of the sets with the lowest rate. On each axis `gain` runs over neither face, the
// lower, the upper and both, and holds the weight whose cost falls when they move, plus one constant.
fn steepest(gain: Cube) -> Faces {
    let none = gain.a.a.x;
    var choice = consider_plane(Choice(vec4(0), vec4(0)), gain.a, none, 0);
    choice = consider_plane(choice, gain.b, none, 16);
    choice = consider_plane(choice, gain.c, none, 32);
    choice = consider_plane(choice, gain.d, none, 48);
    let lowest = min(min(choice.rate.x, choice.rate.y), min(choice.rate.z, choice.rate.w));
    let sets = select(vec4(0), choice.faces, choice.rate == vec4(lowest));
    let bits = vec3(sets.x | sets.y | sets.z | sets.w) >> vec3(0u, 2u, 4u);
    return Faces(bits & vec3(1), (bits >> vec3(1u)) & vec3(1));
}
