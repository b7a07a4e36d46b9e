// Gives each bare cell the first level of the round whose plane has a box over it, and clears the planes.
// A cell holds one more than its level, or 0 if it is bare. `sums` gets a 1 for each covered cell, ready for its scan.

@group(0) @binding(2) var<storage, read_write> jobs: array<Job>;
@group(0) @binding(3) var<storage, read> arrays: array<Array>;
@group(0) @binding(4) var<storage, read_write> planes: array<vec4<i32>>;
@group(0) @binding(5) var<storage, read_write> images: array<i32>;
@group(0) @binding(6) var<storage, read_write> sums: array<u32>;

// A workgroup takes `RUN` cells for each invocation.
fn run(group: i32, local: i32) {
    let job = group / params.groups_per_job;
    let first_cell = group % params.groups_per_job * WORKGROUP * RUN;
    let cells = jobs[job].grid.cells;
    let copies = arrays[job].copies;
    let image = jobs[job].image;
    let first_plane = jobs[job].planes;
    let first_level = jobs[job].painted_from;
    let covered = jobs[job].covered;
    let end = select(min(first_cell + WORKGROUP * RUN, cells), 0, copies == 0);
    for (var cell = first_cell + local; cell < end; cell += WORKGROUP) {
        var level = images[image + cell];
        for (var copy = 0; copy < copies; copy++) {
            let plane = first_plane + copy * cells + cell;
            let over = planes[plane] != vec4(0);
            if any(over) {
                planes[plane] = vec4(0);
                if level == 0 {
                    level = first_level + 4 * copy + select(select(select(4, 3, over.z), 2, over.y), 1, over.x);
                    images[image + cell] = level;
                }
            }
        }
        sums[covered + cell] = u32(level != 0);
    }
}
