// One tile of the overlap matrix: the first step at which two histories meet. Each pair that does meet is appended to
// `edges`, as its place in the tile and that step.

// Where each row's history starts and ends in `links`, and then each column's.
@group(0) @binding(2) var<storage, read> spans: array<vec2<i32>>;
// Each link is a step and a box.
@group(0) @binding(3) var<storage, read> links: array<i32>;
@group(0) @binding(4) var<storage, read_write> edges: List;

const LINK = FACES + 1;

fn meet(a: i32, b: i32) -> bool {
    var signs = 0;
    for (var axis = 0; axis < DIMENSION; axis++) {
        signs |= links[a + 1 + axis] + links[b + 1 + DIMENSION + axis];
        signs |= links[b + 1 + axis] + links[a + 1 + DIMENSION + axis];
    }
    return signs >= 0;
}

// The step at which a link is replaced.
fn replaced(link: i32, end: i32) -> i32 {
    return select(NEVER, links[min(link + LINK, end - 1)], link + LINK < end);
}

// Bisects both histories at once. If two links meet, the later one and all after it can do no better. If they do not,
// the one that is replaced first, and all before it, cannot take part.
fn first_meeting(start: vec2<i32>, end: vec2<i32>) -> i32 {
    if any(start == end) || !meet(end.x - LINK, end.y - LINK) {
        return NEVER;
    }
    var low = vec2(0);
    var high = (end - start) / LINK;
    var first = NEVER;
    while all(low < high) {
        let middle = (low + high) / 2;
        let link = start + middle * LINK;
        if meet(link.x, link.y) {
            let steps = vec2(links[link.x], links[link.y]);
            first = min(first, max(steps.x, steps.y));
            high = select(high, middle, steps >= steps.yx);
        } else {
            let ends = vec2(replaced(link.x, end.x), replaced(link.y, end.y));
            low = select(low, middle + 1, ends <= ends.yx);
        }
    }
    return first;
}

// The list has room for every pair.
fn reserve(count: i32) -> vec2<i32> {
    return vec2(atomicAdd(&edges.header.count, count), count);
}

fn run(group: i32, local: i32) {
    let pair = group * WORKGROUP + local;
    let row = pair / params.columns;
    let column = pair % params.columns;
    var step = NEVER;
    if row < params.rows && column < row + params.diagonal {
        let a = spans[row];
        let b = spans[params.rows + column];
        step = first_meeting(vec2(a.x, b.x), vec2(a.y, b.y));
    }
    let slots = compact(i32(step != NEVER), local);
    if slots.x < slots.y {
        edges.words[2 * slots.x] = pair;
        edges.words[2 * slots.x + 1] = step;
    }
}
