// Each line along `params.axis` of an array is cut into `params.segments` segments, one to an invocation.

struct Segment {
    // The first of its elements, from the start of the array, and how far apart they are.
    first: i32,
    stride: i32,
    count: i32,
    // The same, or 0 for a line's last segment, whose total no other needs.
    summed: i32,
    // The invocation that has the segment before is this much lower.
    lines: i32,
}

fn segment_of(shape: Array, copies: i32, group: i32, local: i32) -> Segment {
    let size = shape.sizes[params.axis];
    let stride = shape.strides[params.axis];
    // Neighbouring invocations take neighbouring lines, which are adjacent in memory on all axes but the last.
    let lines = WORKGROUP / params.segments;
    let line = group % params.groups_per_array * lines + local % lines;
    let number = local / lines;
    let span = (size + params.segments - 1) / params.segments;
    let first = line / stride * stride * size + line % stride + number * span * stride;
    let exists = line < copies * (shape.sizes.x * shape.strides.x / size);
    let count = select(0, min(span, size - number * span), exists);
    return Segment(first, stride, count, select(0, count, number + 1 < params.segments), lines);
}
