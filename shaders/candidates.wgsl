// Reduces each neighbourhood to its candidates. One invocation walks inward from one face of one window.
// Input: for each walk, where its window is, its face, the box's coordinate there, the sites passed (-1 at first)
// and the weight kept; then the windows.
// Output: for each walk, its status, the sites passed, the weight kept, a count, and `params.slots` site numbers.

// A tile of sites: their faces and weights; then, for each axis, their numbers by rising coordinate.
@group(0) @binding(3) var<storage, read> sites: array<i32>;

// The site that is this far along the walk from the outermost one.
fn site_at(face: i32, passed: i32) -> i32 {
    let place = select(params.sites - 1 - passed, passed, face < DIMENSION);
    return sites[params.sites * (FACES + 1 + face % DIMENSION) + place];
}

fn sites_beyond(face: i32, at: i32) -> i32 {
    var low = 0;
    var high = params.sites;
    while low < high {
        let middle = (low + high) / 2;
        if sites[site_at(face, middle) * (FACES + 1) + face] > at {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return low;
}

@compute @workgroup_size(WORKGROUP)
fn main(@builtin(global_invocation_id) id: vec3<u32>) {
    let item = i32(id.x);
    if item >= params.items {
        return;
    }
    let window = input[item * WALK];
    let face = input[item * WALK + 1];
    let end = sites_beyond(face, input[item * WALK + 2]);
    var passed = input[item * WALK + 3];
    var weight = input[item * WALK + 4];
    if passed < 0 {
        passed = sites_beyond(face, input[window + face]);
    }
    let pause = min(end, passed + params.stride);
    let at = item * (WALK_REPORT + params.slots);
    var count = 0;
    for (; passed < pause && weight < params.depth && count < params.slots; passed++) {
        let site = site_at(face, passed);
        var inside = true;
        for (var f = 0; f < FACES && inside; f++) {
            inside = sites[site * (FACES + 1) + f] <= input[window + f];
        }
        if inside {
            output[at + WALK_REPORT + count] = site;
            count++;
            weight += sites[site * (FACES + 1) + FACES];
        }
    }
    output[at + 1] = passed;
    output[at + 2] = weight;
    output[at + 3] = count;
    output[at] = verified(select(PAUSED, DONE, passed >= end || weight >= params.depth));
}
