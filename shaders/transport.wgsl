// The direct solver on sites in any dimension: the program's dual, a transport problem, as in `solver/transport.rs`.
// One workgroup takes one pivot through the levels, and appends each new box to `links`, after its item and level.
//
// The faces are in workgroup memory, and each invocation, or lane, looks after every `WORKGROUP`th of them. So no lane
// holds more in many dimensions than in few.
//
// The work goes in bounded turns, and the next dispatch resumes it. In a turn each lane makes a bid from its share of
// the faces, sites or flows. Then all act on the lowest bid alike, which keeps their copies of `state` equal.

@group(0) @binding(2) var<storage, read> sites: array<i32>;
@group(0) @binding(3) var<storage, read> jobs: array<TransportJob>;
@group(0) @binding(4) var<storage, read_write> states: array<TransportState>;
@group(0) @binding(5) var<storage, read_write> saved_faces: array<TransportFace>;
@group(0) @binding(6) var<storage, read_write> cursors: array<SiteCursor>;
// `params.slots` flows for each face of each item. An amount of 0 marks a hole.
@group(0) @binding(7) var<storage, read_write> flows: array<Flow>;
@group(0) @binding(8) var<storage, read_write> links: List;

const OPENING = 0;
const SCANNING = 1;
const SEARCHING = 2;
const SETTLING = 3;
const RECORDING = 4;

// Marks the distance of a face that Dijkstra's algorithm has visited.
const VISITED = 1u << 31u;
// Stands for a flow or a face where a path starts or ends without one.
const NONE = -1;
// The flows of one face that are relaxed in a turn.
const RELAXED = 16;

// The bids of a sweep that settles the box.
const MOVED = -2;
const CHANGED = -1;

struct Bid {
    key: i32,
    value: i32,
}

// `positions` stands in for their own `position`.
var<workgroup> faces: array<TransportFace, FACES>;
var<workgroup> positions: array<atomic<i32>, FACES>;
var<workgroup> bids: array<Bid, WORKGROUP>;
var<workgroup> slots_used: i32;
var<workgroup> goes_on: bool;

var<private> item: i32;
var<private> lane: i32;
var<private> job: TransportJob;
var<private> state: TransportState;
var<private> cursor: SiteCursor;
var<private> solves: i32;

fn position(face: i32) -> i32 {
    return atomicLoad(&positions[face]);
}

fn corner(site: i32, axis: i32) -> i32 {
    return sites[job.corners + site * DIMENSION + axis];
}

fn coordinate(site: i32, face: i32) -> i32 {
    let upper = corner(site, select(face - DIMENSION, face, face < DIMENSION));
    return select(upper, job.width - upper, face < DIMENSION);
}

fn excess_of(site: i32) -> i32 {
    var most = 0;
    for (var axis = 0; axis < DIMENSION; axis++) {
        let upper = corner(site, axis);
        most = max(most, max(job.width - upper - position(axis), upper - position(DIMENSION + axis)));
    }
    return most;
}

// A flow's number is its slot times `FACES`, plus its face.
fn flow_at(flow: i32) -> i32 {
    return item * params.slots * FACES + flow;
}

// The site that a path would bring to a face.
fn incoming(face: i32) -> i32 {
    let flow = faces[face].via;
    return select(flows[flow_at(max(flow, 0))].site, state.site, flow == NONE);
}

// The sites are sorted along the first axis. Returns the first that is not too low, or the first that is too high.
fn slab_end(side: i32, reach: i32) -> i32 {
    var low = 0;
    var high = job.sites;
    while low < high {
        let middle = (low + high) / 2;
        let away = coordinate(middle, side * DIMENSION) - faces[side * DIMENSION].pivot;
        cursor.nearest = min(cursor.nearest, select(NEVER, away, away > reach));
        if (away > reach) == (side == 0) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return low;
}

fn open_level() {
    let reach = sites[job.reaches + state.level];
    cursor = SiteCursor(lane, 0, NEVER);
    state.slab_start = slab_end(0, reach);
    state.slab_length = slab_end(1, reach) - state.slab_start;
    state.phase = SCANNING;
}

// Offering the farthest sites first saves work, so the lanes go inward from both ends of the slab.
fn own_site() -> i32 {
    let inward = cursor.passed >> 1u;
    return state.slab_start + select(inward, state.slab_length - 1 - inward, (cursor.passed & 1) == 1);
}

fn supply_left(site: i32) -> i32 {
    return sites[job.corners + job.sites * DIMENSION + site] - cursor.sent;
}

// Stops at a site that arrives at this level outside the box, and bids minus its excess. A lane that has more sites to
// look at bids 0, and one that has none bids how near the sites beyond this level may be.
fn bid_site() -> Bid {
    let reach = sites[job.reaches + state.level];
    for (var i = 0; i < LOOKS && cursor.passed < state.slab_length; i++) {
        let site = own_site();
        var away = -NEVER;
        for (var axis = 0; axis < DIMENSION && away <= reach; axis++) {
            let upper = corner(site, axis);
            away = max(away, max(job.width - upper - faces[axis].pivot, upper - faces[DIMENSION + axis].pivot));
        }
        if away > reach {
            cursor.nearest = min(cursor.nearest, away);
        } else if away > state.reached && supply_left(site) > 0 {
            let excess = excess_of(site);
            if excess > 0 {
                return Bid(-excess, site);
            }
        }
        cursor.passed += WORKGROUP;
        cursor.sent = 0;
    }
    return Bid(select(cursor.nearest, 0, cursor.passed < state.slab_length), 0);
}

// Starts a search for a path from a site. Until a shorter one is found, the box swallows that site.
fn offer(site: i32, excess: i32) {
    for (var face = lane; face < FACES; face += WORKGROUP) {
        faces[face].distance = excess - coordinate(site, face) + position(face);
        faces[face].via = NONE;
    }
    state.site = site;
    state.path_length = excess;
    state.end_face = NONE;
    state.face = NONE;
    state.unsettled = 1;
    state.phase = SEARCHING;
}

// Passes over flows of the visited face, and finds the slot in which the incoming site would land.
fn relax() {
    let visited = state.face;
    let newcomer = incoming(visited);
    let pause = min(state.cursor + RELAXED, state.used);
    for (; state.cursor < pause; state.cursor++) {
        let number = state.cursor * FACES + visited;
        let flow = flows[flow_at(number)];
        if select(flow.site == newcomer, state.landing == state.used, flow.amount == 0) {
            state.landing = state.cursor;
        }
        if flow.amount == 0 {
            continue;
        }
        let swallowing = state.least + coordinate(flow.site, visited) - position(visited);
        if swallowing < state.path_length {
            state.path_length = swallowing;
            state.end_face = visited;
            state.end_flow = number;
        }
        for (var face = lane; face < FACES; face += WORKGROUP) {
            let through = u32(swallowing - coordinate(flow.site, face) + position(face));
            if through < (u32(faces[face].distance) & ~VISITED) {
                faces[face].distance = i32(through);
                faces[face].via = number;
            }
        }
    }
}

fn is_relaxed() -> bool {
    return state.face == NONE || state.cursor == state.used;
}

// Bids the distance of the lane's nearest face that has not been visited.
fn bid_face() -> Bid {
    if state.face != NONE {
        relax();
        if is_relaxed() && faces[state.face].load < job.capacity {
            state.path_length = state.least;
            state.end_face = state.face;
            state.end_flow = NONE;
        }
    }
    var bid = Bid(NEVER, 0);
    for (var face = lane; face < FACES; face += WORKGROUP) {
        if u32(faces[face].distance) < u32(bid.key) {
            bid = Bid(faces[face].distance, face);
        }
    }
    return bid;
}

// Visits the nearest face. If it is too far, the visited ones move outward, and the site's own lane sends its supply.
fn visit(nearest: Bid) {
    let is_sender = cursor.passed < state.slab_length && own_site() == state.site;
    if is_sender && state.face != NONE {
        faces[state.face].landing = state.landing;
    }
    if nearest.key < state.path_length {
        if nearest.value % WORKGROUP == lane {
            faces[nearest.value].distance = i32(u32(nearest.key) | VISITED);
        }
        state.face = nearest.value;
        state.least = nearest.key;
        state.cursor = 0;
        state.landing = state.used;
        return;
    }
    for (var face = lane; face < FACES; face += WORKGROUP) {
        let distance = i32(u32(faces[face].distance) & ~VISITED);
        if distance < state.path_length {
            atomicAdd(&positions[face], state.path_length - distance);
        }
    }
    if is_sender {
        augment();
    }
    state.phase = SCANNING;
}

// Sends as much along the path as it carries.
fn augment() {
    var face = state.end_face;
    var amount = supply_left(state.site);
    if face != NONE {
        for (var flow = faces[face].via; flow != NONE; flow = faces[flow % FACES].via) {
            amount = min(amount, flows[flow_at(flow)].amount);
        }
        if state.end_flow == NONE {
            amount = min(amount, job.capacity - faces[face].load);
            faces[face].load += amount;
        } else {
            amount = min(amount, flows[flow_at(state.end_flow)].amount);
            flows[flow_at(state.end_flow)].amount -= amount;
        }
    }
    while face != NONE {
        let landing = flow_at(faces[face].landing * FACES + face);
        flows[landing] = Flow(incoming(face), flows[landing].amount + amount);
        slots_used = max(slots_used, faces[face].landing + 1);
        let flow = faces[face].via;
        face = select(flow % FACES, NONE, flow == NONE);
        if flow != NONE {
            flows[flow_at(flow)].amount -= amount;
        }
    }
    cursor.sent += amount;
}

// The largest optimum has the highest prices that keep the flow optimal. Bellman–Ford finds them from above.
fn start_settling() {
    for (var face = lane; face < FACES; face += WORKGROUP) {
        if faces[face].load == job.capacity {
            atomicStore(&positions[face], RADIUS);
        }
    }
    state.cursor = 0;
    state.unsettled = 0;
    state.phase = SETTLING;
}

// A full face must attain the excess of each of its sites. Positions only fall, so the lanes may lower them in any order.
fn bid_settling() -> Bid {
    var key = 0;
    let pause = min(state.cursor + LOOKS * WORKGROUP, state.used * FACES);
    for (var number = state.cursor + lane; number < pause; number += WORKGROUP) {
        let face = number % FACES;
        let flow = flows[flow_at(number)];
        if flow.amount > 0 && faces[face].load == job.capacity {
            let most = coordinate(flow.site, face) - excess_of(flow.site);
            if most < position(face) {
                atomicMin(&positions[face], most);
                key = MOVED;
            }
        }
    }
    state.cursor = pause;
    for (var face = lane; face < FACES; face += WORKGROUP) {
        key = min(key, select(0, CHANGED, position(face) != faces[face].recorded));
    }
    return Bid(key, 0);
}

fn settle(key: i32) {
    state.unsettled |= i32(key == MOVED);
    if state.cursor == state.used * FACES {
        if state.unsettled == 0 && key == CHANGED {
            state.phase = RECORDING;
        } else if state.unsettled == 0 {
            next_level();
        }
        state.cursor = 0;
        state.unsettled = 0;
    }
}

fn record(slot: i32) {
    let at = slot * (FACES + 2);
    if lane == 0 {
        links.words[at] = item;
        links.words[at + 1] = state.level;
    }
    for (var face = lane; face < FACES; face += WORKGROUP) {
        faces[face].recorded = position(face);
        links.words[at + 2 + face] = position(face);
    }
    next_level();
}

// Goes to the first level at which a site may arrive.
fn next_level() {
    state.reached = sites[job.reaches + state.level];
    var high = job.levels;
    while state.level < high {
        let middle = (state.level + high) / 2;
        if sites[job.reaches + middle] < state.nearest {
            state.level = middle + 1;
        } else {
            high = middle;
        }
    }
    state.phase = OPENING;
    solves++;
}

fn bid() -> Bid {
    if state.phase == OPENING {
        open_level();
    }
    if state.phase == SCANNING {
        return bid_site();
    }
    if state.phase == SEARCHING {
        return bid_face();
    }
    if state.phase == SETTLING {
        return bid_settling();
    }
    if lane == 0 {
        return Bid(atomicAdd(&links.header.count, 1), 0);
    }
    return Bid(NEVER, 0);
}

// False if the list of links is full.
fn act() -> bool {
    var lowest = bids[0];
    for (var other = 1; other < select(WORKGROUP, min(FACES, WORKGROUP), state.phase == SEARCHING); other++) {
        if bids[other].key < lowest.key {
            lowest = bids[other];
        }
    }
    if state.phase == SEARCHING {
        if is_relaxed() {
            visit(lowest);
        }
    } else if state.phase == SETTLING {
        settle(lowest.key);
    } else if state.phase == RECORDING {
        if lowest.key >= links.header.capacity {
            return false;
        }
        record(lowest.key);
    } else if lowest.key < 0 {
        offer(lowest.value, -lowest.key);
    } else if lowest.key > 0 {
        state.nearest = lowest.key;
        if state.unsettled != 0 {
            start_settling();
        } else {
            next_level();
        }
    }
    return true;
}

fn run(group: i32, local: i32) {
    item = group;
    lane = local;
    if lane == 0 {
        goes_on = states[item].level <= jobs[states[item].job].horizon && may_start();
        slots_used = states[item].used;
    }
    if !workgroupUniformLoad(&goes_on) {
        return;
    }
    state = states[item];
    job = jobs[state.job];
    cursor = cursors[item * WORKGROUP + lane];
    for (var face = lane; face < FACES; face += WORKGROUP) {
        faces[face] = saved_faces[item * FACES + face];
        atomicStore(&positions[face], faces[face].position);
    }

    // `params` is private, so a compiler would not know that all lanes take the same turns.
    var turn = 0;
    for (; turn < dispatch.params.turns; turn++) {
        if !workgroupUniformLoad(&goes_on) {
            break;
        }
        state.used = slots_used;
        bids[lane] = bid();
        workgroupBarrier();
        storageBarrier();
        let has_room = act();
        if lane == 0 {
            goes_on = has_room && state.level <= job.horizon;
        }
        storageBarrier();
    }
    workgroupBarrier();

    cursors[item * WORKGROUP + lane] = cursor;
    for (var face = lane; face < FACES; face += WORKGROUP) {
        faces[face].position = position(face);
        saved_faces[item * FACES + face] = faces[face];
    }
    if lane == 0 {
        state.used = slots_used;
        states[item] = state;
        spend(turn * WORKGROUP * LOOKS * DIMENSION / 4, solves);
    }
}
