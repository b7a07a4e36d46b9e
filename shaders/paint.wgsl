// Gives each bare cell the first level of the round whose plane has a box over it, and clears the planes.
// A cell holds one more than its level, or 0 if it is bare. `sums` gets a 1 for each covered cell, ready for its scan.

@group(0) @binding(2) var<storage, read_write> jobs: array<Job>;
@group(0) @binding(3) var<storage, read> arrays: array<Array>;
@group(0) @binding(4) var<storage, read_write> planes: array<vec4<i32>>;
@group(0) @binding(5) var<storage, read_write> images: array<i32>;
@group(0) @binding(6) var<storage, read_write> sums: array<u32>;

fn run(group: i32, local: i32) {
    let job = group / params.groups_per_job;
    let cell = group % params.groups_per_job * WORKGROUP + local;
    let cells = jobs[job].grid.cells;
    let count = arrays[job].copies;
    if cell >= cells || count == 0 {
        return;
    }
    let at = jobs[job].image + cell;
    var level = images[at];
    for (var copy = 0; copy < count; copy++) {
        let plane = jobs[job].planes + copy * cells + cell;
        if level == 0 {
            let over = planes[plane] != vec4(0);
            let first = select(select(select(4, 3, over.z), 2, over.y), 1, over.x);
            level = select(0, jobs[job].painted_from + 4 * copy + first, any(over));
            images[at] = level;
        }
        planes[plane] = vec4(0);
    }
    sums[jobs[job].covered + cell] = u32(level != 0);
}
