// The ascent for histories: each new box is appended to a list, after its node and its level.

@group(0) @binding(7) var<storage, read_write> links: List;

const IS_UNION = false;

fn record(level: i32, faces: Faces) -> bool {
    let slot = atomicAdd(&links.header.count, 1);
    if slot >= links.header.capacity {
        return false;
    }
    let at = slot * (FACES + 2);
    links.words[at] = entry.node;
    links.words[at + 1] = level;
    for (var axis = 0; axis < DIMENSION; axis++) {
        links.words[at + 2 + axis] = faces.lower[axis];
        links.words[at + 2 + DIMENSION + axis] = faces.upper[axis];
    }
    return true;
}
