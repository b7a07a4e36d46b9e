// Prefix sums along one axis of some arrays, in place. Sums wrap. Segments share their totals in workgroup memory.

@group(0) @binding(2) var<storage, read> arrays: array<Array>;
@group(0) @binding(3) var<storage, read_write> values: array<Summand>;

var<workgroup> totals: array<Summand, WORKGROUP>;

fn run(group: i32, local: i32) {
    let shape = arrays[params.first_array + group / params.groups_per_array];
    let own = segment_of(shape, shape.copies, group, local);
    let first = shape.start + own.first;

    var sum = Summand();
    for (var i = 0; i < own.summed; i++) {
        sum += values[first + i * own.stride];
    }
    totals[local] = sum;
    workgroupBarrier();

    sum = Summand();
    for (var before = local - own.lines; before >= 0; before -= own.lines) {
        sum += totals[before];
    }
    for (var i = 0; i < own.count; i++) {
        sum += values[first + i * own.stride];
        values[first + i * own.stride] = sum;
    }
}
