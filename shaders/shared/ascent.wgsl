// Integer ascent on a pixel grid, through a range of levels. The kernel defines:
//   window_at(level)      the neighbourhood;
//   record(level, faces)  takes a box that has changed, or returns false if it has no room;
//   suffices(faces)       whether the ascent may end short of the optimum.

// How many levels ahead a box looks first, if nothing is known of when it moves.
const FIRST_PROBE = 8;

struct Ascent {
    // Inside the answer at `level`, and the answer at every level before.
    faces: Faces,
    level: i32,
    // Whether the box has changed since it was last recorded.
    moved: bool,
    solves: i32,
    // About how many reads it has made.
    reads: i32,
}

// For each face of one side, whether it would leave less than `depth` beyond it at these ranks.
fn shallow(side: i32, ranks: vec3<i32>, limit: Faces, total: u32) -> vec3<bool> {
    var inside = vec3(weight_within(side, vec3(true, false, false), ranks, limit), total, total);
    if PRESENT.y {
        inside.y = weight_within(side, vec3(false, true, false), ranks, limit);
    }
    if PRESENT.z {
        inside.z = weight_within(side, vec3(false, false, true), ranks, limit);
    }
    return total - inside < vec3(u32(price.depth));
}

// The weight of the window with one face moved in.
fn weight_within(side: i32, axis: vec3<bool>, ranks: vec3<i32>, limit: Faces) -> u32 {
    let lower = select(limit.lower, ranks, axis & vec3(side == 0));
    let upper = select(limit.upper, ranks, axis & vec3(side == 1));
    return weight(Faces(lower, upper));
}

// Moves the faces of one side out until each is shallow. The answer lies at least that far out.
fn leap(side: i32, faces: vec3<i32>, limit: Faces) -> vec3<i32> {
    let total = weight(limit);
    let start = side_ranks(side, faces);
    var low = start;
    var high = select(limit.lower, limit.upper, side == 1);
    // Most faces are shallow already, so the bisection tries their own rank first.
    var middle = start;
    while any(low < high) {
        let enough = shallow(side, middle, limit, total);
        high = select(high, middle, enough);
        low = min(high, select(middle + 1, low, enough));
        middle = (low + high) / 2;
    }
    return select(faces, layers_at(side, low - 1), low > start);
}

// Brings a box through the levels up to `horizon`, unless `params.gradients` do not suffice. It gallops in two ways.
//
// A box that stays at one level stays at all before it, so it is tried `ahead` levels later, as far as `last`.
// It goes on past the horizon for as long as it stays.
//
// While one set of faces keeps moving, the gradient is taken `stride` further along it. If all of that set would still
// move there, the box after that move lies inside the answer too. `room` is the least stride that failed.
fn ascend(start: Ascent, looks_far: bool, horizon: i32, last: i32) -> Ascent {
    var state = start;
    // A probe may come to nothing, and each dispatch must make progress.
    let may_probe = !start.moved && start.level <= horizon && params.gradients > FIRST_PROBE;
    var ahead = select(0, FIRST_PROBE, looks_far && may_probe);
    var along = Faces();
    var stride = 0;
    var room = NEVER;
    for (var i = 0; i < params.gradients && !suffices(state.faces); i++) {
        let level = min(state.level + ahead, last);
        let is_due = state.level <= horizon;
        if !is_due && level <= state.level {
            break;
        }
        let window = window_at(level);
        let limit = ranks_of(window);
        // A leap saves passes over shells, and a gradient from diagonals makes none.
        if !HAS_DIAGONALS && level == state.level && same(along, Faces()) {
            let far = Faces(leap(0, state.faces.lower, limit), leap(1, state.faces.upper, limit));
            state.moved |= !same(far, state.faces);
            state.faces = far;
        }
        let further = advanced(state.faces, along, stride);
        let probe = Faces(min(further.lower, window.lower), min(further.upper, window.upper));
        let moving = moving_faces(probe, limit);
        state.reads += GRADIENT_READS;
        if stride > 0 && any((moving.lower < along.lower) | (moving.upper < along.upper)) {
            room = stride;
            stride /= 2;
        } else if same(moving, Faces()) {
            if state.moved && !record(level, state.faces) {
                break;
            }
            ahead = select(2 * ahead + 1, 0, state.moved);
            along = Faces();
            state = Ascent(state.faces, level + 1, false, state.solves + i32(is_due), state.reads);
        } else if level > state.level {
            ahead = (level - state.level) / 4;
        } else {
            let repeats = GAPLESS && same(moving, along);
            room = select(NEVER, room - stride - 1, repeats && room > stride);
            stride = select(0, min(2 * stride + 1, room / 2), repeats);
            along = moving;
            ahead = 0;
            state.faces = advanced(probe, moving, breakpoint(moving, probe, limit));
            state.moved = true;
        }
    }
    state.reads += shells_read << u32(FACES);
    return state;
}
