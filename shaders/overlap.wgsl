// One tile of the overlap matrix: the first step at which two chains of boxes meet.
// Input: where each row's chain starts and ends, the same for each column, then the links, each a step and a box.
// Output: -1 less the step, which is never the 0 of an invocation that did not finish.

const LINK = FACES + 1;

fn meet(a: i32, b: i32) -> bool {
    var signs = 0;
    for (var axis = 0; axis < DIMENSION; axis++) {
        signs |= input[a + 1 + axis] + input[b + 1 + DIMENSION + axis];
        signs |= input[b + 1 + axis] + input[a + 1 + DIMENSION + axis];
    }
    return signs >= 0;
}

// The step at which a link is replaced.
fn replaced(link: i32, end: i32) -> i32 {
    return select(NEVER, input[min(link + LINK, end - 1)], link + LINK < end);
}

// Bisects both chains at once. If two links meet, the later one and all after it can do no better. If they do not,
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
            let steps = vec2(input[link.x], input[link.y]);
            first = min(first, max(steps.x, steps.y));
            high = select(high, middle, steps >= steps.yx);
        } else {
            let ends = vec2(replaced(link.x, end.x), replaced(link.y, end.y));
            low = select(low, middle + 1, ends <= ends.yx);
        }
    }
    return first;
}

@compute @workgroup_size(WORKGROUP)
fn main(@builtin(global_invocation_id) id: vec3<u32>) {
    let item = i32(id.x);
    if item >= params.items {
        return;
    }
    let row = 2 * (item / params.columns);
    let column = 2 * (params.items / params.columns + item % params.columns);
    output[item] = verified(-1 - first_meeting(vec2(input[row], input[column]), vec2(input[row + 1], input[column + 1])));
}
