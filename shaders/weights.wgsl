// The summed-area table of the sites' weights, over the occupied layers of the grid.

@group(0) @binding(4) var<storage, read_write> table: array<u32>;

// Input: each site's upper faces and weight. Sites are distinct, so no two invocations share a cell.
fn scatter(item: i32) {
    let at = item * (DIMENSION + 1);
    var cell = 0;
    for (var axis = 0; axis < DIMENSION; axis++) {
        cell += rank(1, axis, input[at + axis]) * params.strides[axis];
    }
    table[cell] = u32(input[at + DIMENSION]);
}

// One invocation sums one line along the axis. Neighbouring invocations read neighbouring cells.
fn accumulate(line: i32) {
    let stride = params.strides[params.axis];
    let cuts = params.counts[params.axis] + 1;
    let first = line / stride * stride * cuts + line % stride;
    var sum = 0u;
    for (var i = 0; i < cuts; i++) {
        sum += table[first + i * stride];
        table[first + i * stride] = sum;
    }
}

@compute @workgroup_size(WORKGROUP)
fn main(@builtin(global_invocation_id) id: vec3<u32>) {
    let item = i32(id.x);
    if item >= params.items {
        return;
    }
    if params.axis < 0 {
        scatter(item);
    } else {
        accumulate(params.first + item);
    }
    output[item] = verified(DONE);
}
