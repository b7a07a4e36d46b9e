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
    let next = dispatch.launch.number + 1;
    let first = atomicAdd(&sizes[next].entries, count);
    let end = min(first + count, i32(arrayLength(&queue)));
    atomicMax(&sizes[next].x, (end + WORKGROUP - 1) / WORKGROUP);
    return vec2(first, end - first);
}

fn must_grow(at: i32) -> bool {
    let is_due = nodes[at].level <= horizon_of(job);
    if params.purpose == TEST_CONE {
        let meets_candidate = meet(box_of(nodes[at]), box_of(nodes[jobs[job].apex_candidate]));
        return is_due && (jobs[job].test == EXACT || (jobs[job].test == WITNESSED && !meets_candidate));
    }
    let parent = nodes[at].parent;
    if parent >= 0 && nodes[parent].open != jobs[job].first {
        return false;
    }
    if params.purpose == GROW_BLOCKS {
        grid = jobs[job].grid;
        // A block that is open already would stay so.
        if !is_covered(box_of(nodes[at]), jobs[job].covered) {
            nodes[at].open = jobs[job].first;
            return false;
        }
    }
    return is_due;
}

fn run(group: i32, local: i32) {
    job = group / params.groups_per_job;
    let node = node_at(job, params.height, group % params.groups_per_job * WORKGROUP + local);
    let slot = compact(node >= 0 && is_running(job) && must_grow(node), local);
    if slot >= 0 {
        queue[slot] = QueueEntry(job, node);
    }
}
