// The occupied layers of the grid: for each face in turn, their face coordinates, rising.

@group(0) @binding(3) var<storage, read> layers: array<i32>;

// Where the layers of the lower face (side 0) or the upper face (side 1) of an axis begin.
fn first_layer(side: i32, axis: i32) -> i32 {
    return params.starts[axis] + side * params.starts.w;
}

// How many layers a face at this coordinate has passed.
fn rank(side: i32, axis: i32, at: i32) -> i32 {
    if axis >= DIMENSION {
        return 0;
    }
    let first = first_layer(side, axis);
    if GAPLESS {
        return at - layers[first] + 1;
    }
    var low = 0;
    var high = params.counts[axis];
    while low < high {
        let middle = (low + high) / 2;
        if layers[first + middle] <= at {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return low;
}
