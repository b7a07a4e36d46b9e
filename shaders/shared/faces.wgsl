// Boxes in up to 3 dimensions, as vectors of face coordinates.

// A value for each face. Axes that the cloud lacks hold zeros.
struct Faces {
    lower: vec3<i32>,
    upper: vec3<i32>,
}

const PRESENT = vec3(true, DIMENSION > 1, DIMENSION > 2);

fn least(values: Faces) -> i32 {
    let both = min(values.lower, values.upper);
    return min(both.x, min(both.y, both.z));
}

fn same(a: Faces, b: Faces) -> bool {
    return all((a.lower == b.lower) & (a.upper == b.upper));
}

// Whether two closed boxes share a point.
fn meet(a: Faces, b: Faces) -> bool {
    return all(((a.lower + b.upper) | (a.upper + b.lower)) >= vec3(0));
}

fn advanced(faces: Faces, by: Faces, times: i32) -> Faces {
    return Faces(faces.lower + by.lower * times, faces.upper + by.upper * times);
}

fn box_of(node: Node) -> Faces {
    return Faces(node.lower, node.upper);
}

fn pivot_of(node: Node) -> Faces {
    return Faces(node.pivot_lower, node.pivot_upper);
}
