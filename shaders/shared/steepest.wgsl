// Chooses the faces to move, among all 4ⁿ sets of them.

// The kernel sets this first.
var<private> price: Price;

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

// q times the cost of moving this many faces. `NEVER` exceeds q times any weight.
fn cost(count: i32) -> i32 {
    return select(NEVER, price.p * count, price.p <= NEVER / max(count, 1));
}

fn consider(choice: Choice, gain: vec4<u32>, none: u32, others: i32) -> Choice {
    if others >= 1 << u32(FACES) {
        return choice;
    }
    let count = countOneBits(others);
    let costs = vec4(cost(count), cost(count + 1), cost(count + 1), cost(count + 2));
    let rate = costs - price.q * vec4<i32>(gain - vec4(none));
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
