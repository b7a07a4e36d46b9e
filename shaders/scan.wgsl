// Prefix sums along one axis of some arrays, in place. Sums wrap.
// Each line is cut into `params.segments` segments, one to an invocation, which share their totals in workgroup memory.

@group(0) @binding(2) var<storage, read> arrays: array<Array>;
@group(0) @binding(3) var<storage, read_write> values: array<Summand>;

var<workgroup> totals: array<Summand, WORKGROUP>;

fn run(group: i32, local: i32) {
    let shape = arrays[params.first_array + group / params.groups_per_array];
    let size = shape.sizes[params.axis];
    let stride = shape.strides[params.axis];
    // Neighbouring invocations take neighbouring lines, which are adjacent in memory on all axes but the last.
    let lines = WORKGROUP / params.segments;
    let line = group % params.groups_per_array * lines + local % lines;
    let segment = local / lines;
    let span = (size + params.segments - 1) / params.segments;
    let first = shape.start + line / stride * stride * size + line % stride + segment * span * stride;
    let exists = line < shape.copies * (shape.sizes.x * shape.strides.x / size);
    let count = select(0, min(span, size - segment * span), exists);

    var sum = Summand();
    for (var i = 0; i < select(0, count, segment + 1 < params.segments); i++) {
        sum += values[first + i * stride];
    }
    totals[local] = sum;
    workgroupBarrier();

    sum = Summand();
    for (var before = local - lines; before >= 0; before -= lines) {
        sum += totals[before];
    }
    for (var i = 0; i < count; i++) {
        sum += values[first + i * stride];
        values[first + i * stride] = sum;
    }
}
