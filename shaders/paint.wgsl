// Sums the planes along their one remaining axis, which counts the boxes over each cell, and clears them. A bare cell
// gets the first level that has a box over it.
// A cell holds one more than its level, or 0 if it is bare. `sums` gets a 1 for each covered cell, ready for its scan.

@group(0) @binding(2) var<storage, read> arrays: array<Array>;
@group(0) @binding(3) var<storage, read_write> planes: array<vec4<i32>>;
@group(0) @binding(4) var<storage, read_write> jobs: array<Job>;
@group(0) @binding(5) var<storage, read_write> images: array<i32>;
@group(0) @binding(6) var<storage, read_write> sums: array<u32>;

// A cell has one vector in the planes, or two.
struct Counts {
    early: vec4<i32>,
    late: vec4<i32>,
}

var<workgroup> totals: array<Counts, WORKGROUP>;

fn take(at: i32) -> vec4<i32> {
    let counts = planes[at];
    if any(counts != vec4(0)) {
        planes[at] = vec4(0);
    }
    return counts;
}

// The first level of a vector that has a count, from 1.
fn first_counted(counts: vec4<i32>, depth: i32) -> i32 {
    let lower = (counts << vec4(select(0u, 16u, depth > 4))) != vec4(0);
    let over = select(counts != vec4(0), lower, any(lower));
    return select(4, 0, any(lower)) + select(select(select(4, 3, over.z), 2, over.y), 1, over.x);
}

fn run(group: i32, local: i32) {
    let job = group / params.groups_per_array;
    let shape = arrays[job];
    let own = segment_of(shape, min(shape.copies, 1), group, local);
    let late = shape.start + jobs[job].grid.cells;

    var sum = Counts();
    for (var i = 0; i < own.summed; i++) {
        sum.early += planes[shape.start + own.first + i * own.stride];
        if shape.copies > 1 {
            sum.late += planes[late + own.first + i * own.stride];
        }
    }
    totals[local] = sum;
    workgroupBarrier();

    sum = Counts();
    for (var before = local - own.lines; before >= 0; before -= own.lines) {
        sum = Counts(sum.early + totals[before].early, sum.late + totals[before].late);
    }
    let image = jobs[job].image;
    let covered = jobs[job].covered;
    let first_level = jobs[job].painted_from;
    let depth = jobs[job].depth;
    for (var i = 0; i < own.count; i++) {
        let cell = own.first + i * own.stride;
        sum.early += take(shape.start + cell);
        if shape.copies > 1 {
            sum.late += take(late + cell);
        }
        var level = images[image + cell];
        if level == 0 && any((sum.early | sum.late) != vec4(0)) {
            let is_early = any(sum.early != vec4(0));
            level = first_level + select(depth, 0, is_early) + first_counted(select(sum.late, sum.early, is_early), depth);
            images[image + cell] = level;
        }
        sums[covered + cell] = u32(level != 0);
    }
}
