// Finds the level at which each leaf's box first moves, and counts the leaves of each such level.
//
// A box that stays at one level stays at all before it, so this is a search. One invocation takes `RUN` neighbouring
// leaves, whose levels are close, and gallops from each one's level to the next one's.

@group(0) @binding(3) var<storage, read_write> jobs: array<Job>;
@group(0) @binding(4) var<storage, read_write> nodes: array<Node>;
@group(0) @binding(5) var<storage, read_write> births: array<atomic<i32>>;

fn run(group: i32, local: i32) {
    let job = (params.first_group + group) / params.groups_per_job;
    let first = jobs[job].heights[0] + ((params.first_group + group) % params.groups_per_job * WORKGROUP + local) * RUN;
    let end = min(first + RUN, jobs[job].heights[1]);
    let never = jobs[job].last + 1;
    let reaches = jobs[job].reaches;
    grid = jobs[job].grid;
    price = jobs[job].price;

    var leaf = first;
    var stays = 0;
    var moves = never;
    var probe = never / 4;
    var stride = never;
    for (var i = 0; i < params.gradients && leaf < end; i++) {
        probe = min(max(probe, stays + 1), moves - 1);
        let pivot = Faces(nodes[leaf].pivot_lower, nodes[leaf].pivot_upper);
        if same(moving_faces(pivot, ranks_of(neighbourhood(pivot, reaches + probe))), Faces()) {
            stays = probe;
            probe += min(stride, (moves - stays) / 2);
        } else {
            moves = probe;
            probe -= min(stride, (moves - stays) / 2);
        }
        stride = min(2 * stride, never);
        if stays + 1 == moves {
            nodes[leaf].level = moves;
            if moves < never {
                atomicAdd(&births[reaches + moves], 1);
            }
            leaf++;
            probe = stays;
            stays = 0;
            moves = never;
            stride = 1;
        }
    }
    // Leaves that it had no time for are left to the rounds, from level 0.
    if leaf < end {
        atomicAdd(&births[reaches], end - leaf);
    }
    spend(0, leaf - first);
}
