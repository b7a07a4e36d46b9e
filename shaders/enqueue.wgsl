// Queues the nodes of one height whose boxes must grow in this round.
//
// The box of a block contains the boxes of all its members. So while the union of the earlier rounds covers a block's
// box at the end of this one, nothing under it can add to the union.

@group(0) @binding(3) var<storage, read_write> jobs: array<Job>;
@group(0) @binding(4) var<storage, read_write> nodes: array<Node>;
@group(0) @binding(5) var<storage, read_write> queue: array<QueueEntry>;
@group(0) @binding(6) var<storage, read_write> sizes: array<Size>;

var<private> job: i32;

// Sizes the next dispatch. Nodes that the queue has no room for stay pending, which makes their job repeat the round.
fn reserve(count: i32) -> vec2<i32> {
    atomicAdd(&jobs[job].pending, count);
    atomicAdd(&jobs[job].queued, select(0, count, params.purpose == GROW_LEAVES));
    let next = dispatch.launch.number + 1;
    let first = atomicAdd(&sizes[next].entries, count);
    let end = min(first + count, i32(arrayLength(&queue)));
    atomicMax(&sizes[next].x, (end + WORKGROUP - 1) / WORKGROUP);
    return vec2(first, end - first);
}

// Whether growing a block could close it, or growing a leaf could show a cone.
fn may_gain(at: i32, level: i32) -> bool {
    let faces = Faces(nodes[at].lower, nodes[at].upper);
    if params.purpose == TEST_CONE {
        let meets_candidate = meet(faces, box_of(nodes[max(jobs[job].apex_candidate, 0)]));
        return jobs[job].test == EXACT || (jobs[job].test == WITNESSED && !meets_candidate);
    }
    // A block that is open already would stay so.
    let is_closed = is_covered(faces, jobs[job].covered);
    if !is_closed {
        nodes[at].open = level;
    }
    return is_closed;
}

// One invocation takes `RUN` nodes, with a bit for each in its masks.
fn run(group: i32, local: i32) {
    job = group / params.groups_per_job;
    grid = jobs[job].grid;
    let level = jobs[job].first;
    let horizon = horizon_of(job);
    let first = jobs[job].heights[params.height] + (group % params.groups_per_job * WORKGROUP + local) * RUN;
    let count = select(0, min(RUN, jobs[job].heights[params.height + 1] - first), is_running(job));
    var visited = 0u;
    var due = 0u;
    for (var i = 0; i < count; i++) {
        let parent = nodes[first + i].parent;
        if params.purpose == TEST_CONE || parent < 0 || nodes[parent].open == level {
            visited |= 1u << u32(i);
            due |= u32(nodes[first + i].level <= horizon) << u32(i);
        }
    }
    for (var left = select(visited, 0u, params.purpose == GROW_LEAVES); left != 0u; left &= left - 1u) {
        let i = firstTrailingBit(left);
        due &= ~(u32(!may_gain(first + i32(i), level)) << i);
    }
    let slots = compact(i32(countOneBits(due)), local);
    for (var slot = slots.x; slot < slots.y; slot++) {
        queue[slot] = QueueEntry(job, first + i32(firstTrailingBit(due)));
        due &= due - 1u;
    }
}
