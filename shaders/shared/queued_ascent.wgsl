// Grows the boxes of the queued nodes to the end of their job's round. The kernel defines `record` and `IS_UNION`.

@group(0) @binding(3) var<storage, read_write> jobs: array<Job>;
@group(0) @binding(4) var<storage, read_write> nodes: array<Node>;
@group(0) @binding(5) var<storage, read> queue: array<QueueEntry>;
// Each dispatch's `Size`, which can only be read while it launches this one.
@group(0) @binding(6) var<storage, read> sizes: array<vec4<i32>>;

var<private> entry: QueueEntry;
var<private> pivot: Faces;
var<private> first_reach: i32;
// The first level of the round, and where the job has its covered cells and its planes.
var<private> first_level: i32;
var<private> covered: i32;
var<private> first_plane: i32;
// The ascent ends once the box meets this one.
var<private> goal = Faces(vec3(-2 * RADIUS), vec3(-2 * RADIUS));

fn window_at(level: i32) -> Faces {
    return neighbourhood(pivot, first_reach + level);
}

fn suffices(faces: Faces) -> bool {
    return meet(faces, goal);
}

fn run(group: i32, local: i32) {
    let slot = group * WORKGROUP + local;
    if slot >= min(sizes[dispatch.launch.number].w, i32(arrayLength(&queue))) || !may_start() {
        return;
    }
    entry = queue[slot];
    let job = entry.job;
    let node = nodes[entry.node];
    let horizon = horizon_of(job);
    grid = jobs[job].grid;
    price = jobs[job].price;
    pivot = pivot_of(node);
    first_reach = jobs[job].reaches;
    first_level = jobs[job].first;
    covered = jobs[job].covered;
    first_plane = jobs[job].planes;
    if params.purpose == TEST_CONE && jobs[job].test == WITNESSED {
        goal = box_of(nodes[jobs[job].apex_candidate]);
    }
    // Only a leaf's boxes are wanted level by level.
    let each_level = params.purpose == GROW_LEAVES;
    let first = select(horizon, max(node.level, first_level), each_level);
    var start = Ascent(box_of(node), first, each_level && node.moved != 0, 0, 0);
    // At level 0 a box is its pivot.
    if first == 0 && (!start.moved || record(0, pivot)) {
        start = Ascent(pivot, 1, false, 0, 0);
    }
    // Where boxes are born as they grow, `births.wgsl` has found when each first moves.
    let end = ascend(start, jobs[job].born_at_pivot != 0 && same(start.faces, pivot), horizon, jobs[job].last);

    nodes[entry.node].lower = end.faces.lower;
    nodes[entry.node].upper = end.faces.upper;
    nodes[entry.node].level = end.level;
    nodes[entry.node].moved = i32((each_level && end.moved) || (IS_UNION && end.level <= horizon));
    if params.purpose == GROW_BLOCKS && !is_covered(end.faces, covered) {
        nodes[entry.node].open = first_level;
    }
    spend(end.reads, end.solves);
    if end.level > horizon || suffices(end.faces) {
        atomicSub(&jobs[job].pending, 1);
    }
}
