// The direct solver on sites in any dimension: the program's dual, a transport problem, as in `solver/transport.rs`.
// One invocation takes one pivot through the levels, and appends each new box to `links`, after its item and level.
//
// The work goes in turns. Each phase does a bounded part of its work in a turn, so that a dispatch is bounded whatever
// γ is, and the next one resumes from `states` and `vectors`.

// Each site's faces, in `VECTORS` vectors padded with faces that it lies far inside; then the supplies.
@group(0) @binding(2) var<storage, read> sites: array<vec4<i32>>;
@group(0) @binding(3) var<storage, read> reaches: array<i32>;
@group(0) @binding(4) var<storage, read_write> states: array<TransportState>;
// For each item: its pivot, its last recorded box, `position`, `distance` and `via`.
@group(0) @binding(5) var<storage, read_write> vectors: array<vec4<i32>>;
@group(0) @binding(6) var<storage, read_write> loads: array<FaceLoad>;
// `params.slots` flows for each face of each item. An amount of 0 marks a hole.
@group(0) @binding(7) var<storage, read_write> flows: array<Flow>;
@group(0) @binding(8) var<storage, read_write> links: List;

const OPENING = 0;
const SCANNING = 1;
const OFFERING = 2;
const RELAXING = 3;
const AUGMENTING = 4;
const SETTLING = 5;
const RECORDING = 6;

// Marks the distance of a face that Dijkstra's algorithm has visited.
const VISITED = 1u << 31u;
// Stands for a flow or a face where a path starts or ends without one.
const NONE = -1;

var<private> item: i32;
var<private> solves: i32;
var<private> state: TransportState;
var<private> pivot: array<vec4<i32>, VECTORS>;
// The box. Its faces' positions are the prices.
var<private> position: array<vec4<i32>, VECTORS>;
// From the site on offer to each face, and the flow whose site would move there.
var<private> distance: array<vec4<u32>, VECTORS>;
var<private> via: array<vec4<i32>, VECTORS>;

fn vector_at(kind: i32, v: i32) -> i32 {
    return (item * 5 + kind) * VECTORS + v;
}

fn load_at(face: i32) -> i32 {
    return face * params.items + item;
}

// A flow's number is its face times `params.slots`, plus its slot.
fn flow_at(flow: i32) -> i32 {
    return flow * params.items + item;
}

fn greatest(values: vec4<i32>) -> i32 {
    return max(max(values.x, values.y), max(values.z, values.w));
}

fn excess_of(site: i32) -> i32 {
    var most = vec4(0);
    for (var v = 0; v < VECTORS; v++) {
        most = max(most, sites[site * VECTORS + v] - position[v]);
    }
    return greatest(most);
}

fn beyond(site: i32, face: i32) -> i32 {
    return sites[site * VECTORS + face / 4][face % 4] - position[face / 4][face % 4];
}

fn is_full(face: i32) -> bool {
    return loads[load_at(face)].load == params.capacity;
}

fn via_of(face: i32) -> i32 {
    return via[face / 4][face % 4];
}

// The site that a path would bring to a face.
fn incoming(face: i32) -> i32 {
    let flow = via_of(face);
    return select(flows[flow_at(max(flow, 0))].site, state.site, flow == NONE);
}

// How far a site lies beyond the pivot on the first axis, below it (side 0) or above it (1).
fn along_first_axis(site: i32, side: i32) -> i32 {
    let face = side * DIMENSION;
    return sites[site * VECTORS + face / 4][face % 4] - pivot[face / 4][face % 4];
}

// The sites are sorted along the first axis. Returns the first that is not too low, or the first that is too high.
fn slab_end(side: i32, reach: i32) -> i32 {
    var low = 0;
    var high = params.sites;
    while low < high {
        let middle = (low + high) / 2;
        let away = along_first_axis(middle, side);
        state.nearest = min(state.nearest, select(NEVER, away, away > reach));
        if (away > reach) == (side == 0) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return low;
}

fn open_level() {
    let reach = reaches[state.level];
    state.nearest = NEVER;
    state.slab_start = slab_end(0, reach);
    state.slab_length = slab_end(1, reach) - state.slab_start;
    state.cursor = 0;
    state.phase = SCANNING;
}

// Looks for the next site that arrives at this level outside the box. Offering the farthest first saves work, so it
// goes inward from both ends of the slab.
fn scan() {
    let reach = reaches[state.level];
    let pause = min(state.cursor + SITES_A_TURN, state.slab_length);
    var found = false;
    for (; state.cursor < pause && !found; state.cursor++) {
        let inward = state.cursor >> 1u;
        state.site = state.slab_start + select(inward, state.slab_length - 1 - inward, (state.cursor & 1) == 1);
        var from_pivot = vec4(-NEVER);
        var from_box = vec4(0);
        for (var v = 0; v < VECTORS; v++) {
            let faces = sites[state.site * VECTORS + v];
            from_pivot = max(from_pivot, faces - pivot[v]);
            from_box = max(from_box, faces - position[v]);
        }
        let away = greatest(from_pivot);
        state.nearest = min(state.nearest, select(NEVER, away, away > reach));
        found = away <= reach && away > state.reached && greatest(from_box) > 0;
    }
    if found {
        state.supply = sites[params.sites * VECTORS + state.site / 4][state.site % 4];
        state.phase = OFFERING;
    } else if state.cursor == state.slab_length {
        start_settling();
    }
}

// Starts a search for a path from the site on offer. Until a shorter one is found, the box swallows that site.
fn offer() {
    let excess = excess_of(state.site);
    if excess == 0 || state.supply == 0 {
        state.phase = SCANNING;
        return;
    }
    for (var v = 0; v < VECTORS; v++) {
        distance[v] = vec4<u32>(excess - sites[state.site * VECTORS + v] + position[v]);
        via[v] = vec4(NONE);
    }
    state.path_length = excess;
    state.end_face = NONE;
    state.unsettled = 1;
    visit_nearest();
}

fn visit_nearest() {
    state.least = state.path_length;
    for (var v = 0; v < VECTORS; v++) {
        let open = distance[v];
        let least = min(min(open.x, open.y), min(open.z, open.w));
        if least < u32(state.least) {
            state.least = i32(least);
            state.face = 4 * v + select(select(select(3, 2, open.z == least), 1, open.y == least), 0, open.x == least);
        }
    }
    if state.least == state.path_length {
        state.phase = AUGMENTING;
        return;
    }
    distance[state.face / 4][state.face % 4] |= VISITED;
    loads[load_at(state.face)].landing = loads[load_at(state.face)].slots;
    state.slot = 0;
    state.phase = RELAXING;
}

// Passes over the flows of the visited face, and finds the slot in which the incoming site would land.
fn relax() {
    let face = state.face;
    let newcomer = incoming(face);
    var load = loads[load_at(face)];
    let pause = min(state.slot + FLOWS_A_TURN, load.slots);
    for (; state.slot < pause; state.slot++) {
        let number = face * params.slots + state.slot;
        let flow = flows[flow_at(number)];
        if select(flow.site == newcomer, load.landing == load.slots, flow.amount == 0) {
            load.landing = state.slot;
        }
        if flow.amount == 0 {
            continue;
        }
        let swallowing = state.least + beyond(flow.site, face);
        if swallowing < state.path_length {
            state.path_length = swallowing;
            state.end_face = face;
            state.end_flow = number;
        }
        for (var v = 0; v < VECTORS; v++) {
            let through = vec4<u32>(swallowing - sites[flow.site * VECTORS + v] + position[v]);
            let shorter = through < (distance[v] & vec4(~VISITED));
            distance[v] = select(distance[v], through, shorter);
            via[v] = select(via[v], vec4(number), shorter);
        }
    }
    loads[load_at(face)].landing = load.landing;
    if state.slot == load.slots {
        if load.load < params.capacity {
            state.path_length = state.least;
            state.end_face = face;
            state.end_flow = NONE;
        }
        visit_nearest();
    }
}

// Moves the visited faces outward, and sends as much along the path as it carries.
fn augment() {
    let moves = vec4(u32(state.path_length));
    for (var v = 0; v < VECTORS; v++) {
        position[v] += vec4<i32>(moves - min(moves, distance[v] & vec4(~VISITED)));
    }
    var face = state.end_face;
    var amount = state.supply;
    if face != NONE {
        for (var flow = via_of(face); flow != NONE; flow = via_of(flow / params.slots)) {
            amount = min(amount, flows[flow_at(flow)].amount);
        }
        if state.end_flow == NONE {
            amount = min(amount, params.capacity - loads[load_at(face)].load);
            loads[load_at(face)].load += amount;
        } else {
            amount = min(amount, flows[flow_at(state.end_flow)].amount);
            flows[flow_at(state.end_flow)].amount -= amount;
        }
    }
    while face != NONE {
        let load = loads[load_at(face)];
        let landing = flow_at(face * params.slots + load.landing);
        flows[landing] = Flow(incoming(face), flows[landing].amount + amount);
        loads[load_at(face)].slots = max(load.slots, load.landing + 1);
        let flow = via_of(face);
        face = select(flow / params.slots, NONE, flow == NONE);
        if flow != NONE {
            flows[flow_at(flow)].amount -= amount;
        }
    }
    state.supply -= amount;
    state.phase = select(OFFERING, SCANNING, state.supply == 0);
}

// The largest optimum has the highest prices that keep the flow optimal. Bellman–Ford finds them from above.
fn start_settling() {
    state.phase = select(RECORDING, SETTLING, state.unsettled != 0);
    for (var face = 0; face < FACES * state.unsettled; face++) {
        if is_full(face) {
            position[face / 4][face % 4] = RADIUS;
        }
    }
    state.face = 0;
    state.slot = 0;
    state.unsettled = 0;
}

fn settle() {
    for (var i = 0; i < FLOWS_A_TURN && state.face < FACES; i++) {
        let face = state.face;
        let load = loads[load_at(face)];
        let flow = flows[flow_at(face * params.slots + state.slot)];
        if load.load == params.capacity && flow.amount > 0 {
            // The face must attain the excess of each of its sites.
            let too_far = excess_of(flow.site) - beyond(flow.site, face);
            position[face / 4][face % 4] -= too_far;
            state.unsettled |= i32(too_far > 0);
        }
        let is_last = load.load < params.capacity || state.slot + 1 >= load.slots;
        state.slot = select(state.slot + 1, 0, is_last);
        state.face += i32(is_last);
    }
    if state.face == FACES {
        state.phase = select(RECORDING, SETTLING, state.unsettled != 0);
        state.face = 0;
        state.unsettled = 0;
    }
}

// Appends the box if it has changed, and goes to the level at which the next site arrives. False if the list is full.
fn record() -> bool {
    var changed = false;
    for (var v = 0; v < VECTORS; v++) {
        changed |= any(position[v] != vectors[vector_at(1, v)]);
    }
    if changed {
        let slot = atomicAdd(&links.header.count, 1);
        if slot >= links.header.capacity {
            return false;
        }
        let at = slot * (FACES + 2);
        links.words[at] = item;
        links.words[at + 1] = state.level;
        for (var face = 0; face < FACES; face++) {
            links.words[at + 2 + face] = position[face / 4][face % 4];
        }
        for (var v = 0; v < VECTORS; v++) {
            vectors[vector_at(1, v)] = position[v];
        }
    }
    state.reached = reaches[state.level];
    var high = params.levels;
    while state.level < high {
        let middle = (state.level + high) / 2;
        if reaches[middle] < state.nearest {
            state.level = middle + 1;
        } else {
            high = middle;
        }
    }
    state.phase = OPENING;
    solves++;
    return true;
}

fn take_turns() {
    state = states[item];
    for (var v = 0; v < VECTORS; v++) {
        pivot[v] = vectors[vector_at(0, v)];
        position[v] = vectors[vector_at(2, v)];
        distance[v] = vec4<u32>(vectors[vector_at(3, v)]);
        via[v] = vectors[vector_at(4, v)];
    }
    var turn = 0;
    for (; turn < params.turns && state.level <= params.horizon; turn++) {
        if state.phase == OPENING {
            open_level();
        }
        if state.phase == SCANNING {
            scan();
        }
        if state.phase == OFFERING {
            offer();
        }
        if state.phase == RELAXING {
            relax();
        }
        if state.phase == AUGMENTING {
            augment();
        }
        if state.phase == SETTLING {
            settle();
        }
        if state.phase == RECORDING && !record() {
            break;
        }
    }
    spend(turn * SITES_A_TURN * VECTORS, solves);
    states[item] = state;
    for (var v = 0; v < VECTORS; v++) {
        vectors[vector_at(2, v)] = position[v];
        vectors[vector_at(3, v)] = vec4<i32>(distance[v]);
        vectors[vector_at(4, v)] = via[v];
    }
}

fn run(group: i32, local: i32) {
    item = group * WORKGROUP + local;
    if item >= params.items || states[item].level > params.horizon {
        return;
    }
    if may_start() {
        take_turns();
    }
    if params.is_last != 0 && states[item].level <= params.horizon {
        atomicAdd(&report.tally.unfinished, 1);
    }
}
