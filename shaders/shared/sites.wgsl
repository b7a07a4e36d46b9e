// A tile of sites: their faces and weights; then, for each axis, their numbers by rising coordinate.
@group(0) @binding(2) var<storage, read> sites: array<i32>;

fn face_of(site: i32, face: i32) -> i32 {
    return sites[site * (FACES + 1) + face];
}

fn weight_of(site: i32) -> i32 {
    return face_of(site, FACES);
}
