// Reduces each neighbourhood to its candidates. One invocation walks inward from one face of one window, and writes
// the sites that it keeps to its `params.slots` words of `kept`.

@group(0) @binding(3) var<storage, read> windows: array<i32>;
@group(0) @binding(4) var<storage, read_write> walks: array<Walk>;
@group(0) @binding(5) var<storage, read_write> kept: array<i32>;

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
        if face_of(site_at(face, middle), face) > at {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return low;
}

fn run(group: i32, local: i32) {
    let item = group * WORKGROUP + local;
    if item >= params.items {
        return;
    }
    var walk = walks[item];
    let window = walk.job * FACES;
    let end = sites_beyond(walk.face, walk.box_face);
    walk.passed = max(walk.passed, sites_beyond(walk.face, windows[window + walk.face]));
    walk.kept = 0;
    let pause = min(end, walk.passed + params.stride);
    for (; walk.passed < pause && walk.weight < params.depth && walk.kept < params.slots; walk.passed++) {
        let site = site_at(walk.face, walk.passed);
        var inside = true;
        for (var f = 0; f < FACES && inside; f++) {
            inside = face_of(site, f) <= windows[window + f];
        }
        if inside {
            kept[item * params.slots + walk.kept] = site;
            walk.kept++;
            walk.weight += weight_of(site);
        }
    }
    walk.done = i32(walk.passed >= end || walk.weight >= params.depth);
    walks[item] = walk;
}
