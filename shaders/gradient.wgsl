// The gradient of each site's cost: a bit for each face that attains its excess. `masks` starts as zeros.

@group(0) @binding(3) var<storage, read> boxes: array<i32>;
@group(0) @binding(4) var<storage, read> listed: array<ListedSite>;
@group(0) @binding(5) var<storage, read_write> masks: array<u32>;

fn run(group: i32, local: i32) {
    let item = group * WORKGROUP + local;
    if item >= params.items {
        return;
    }
    let faces = listed[item].job * FACES;
    let site = listed[item].site;
    var excess = -NEVER;
    for (var f = 0; f < FACES; f++) {
        excess = max(excess, face_of(site, f) - boxes[faces + f]);
    }
    for (var f = 0; f < FACES; f++) {
        masks[item * MASK_WORDS + f / 32] |= u32(face_of(site, f) - boxes[faces + f] == excess) << u32(f % 32);
    }
}
