// The gradient of each site's cost: a bit for each face that attains its excess.
// Input: for each item, where its box is and its site's number; then the boxes. Output: a status and the mask.

// A tile of sites: their faces and weights.
@group(0) @binding(3) var<storage, read> sites: array<i32>;

@compute @workgroup_size(WORKGROUP)
fn main(@builtin(global_invocation_id) id: vec3<u32>) {
    let item = i32(id.x);
    if item >= params.items {
        return;
    }
    let faces = input[2 * item];
    let site = input[2 * item + 1] * (FACES + 1);
    var excess = -NEVER;
    for (var f = 0; f < FACES; f++) {
        excess = max(excess, sites[site + f] - input[faces + f]);
    }
    let at = item * (MASK_WORDS + 1);
    for (var f = 0; f < FACES; f++) {
        output[at + 1 + f / 32] |= i32(sites[site + f] - input[faces + f] == excess) << u32(f % 32);
    }
    output[at] = verified(DONE);
}
