// The running sums of the spatial gradient: for each direction and each cell, the sum of the table over the cells before
// it. Only differences within the grid are read, so a diagonal may wrap from one line's end to another's start.

@group(0) @binding(2) var<storage, read> sums: array<u32>;
@group(0) @binding(3) var<storage, read> grids: array<Grid>;
@group(0) @binding(9) var diagonals: texture_storage_2d<r32uint, write>;

// One invocation walks one diagonal. Those that keep their x start again in each slab of the grid.
fn run(group: i32, local: i32) {
    let grid = grids[group / params.groups_per_grid];
    let groups = params.groups_per_grid / DIRECTIONS;
    let direction = group % params.groups_per_grid / groups;
    let line = group % groups * WORKGROUP + local;
    let steps = direction_steps(direction);
    let stride = dot(steps, grid.strides);
    let slab = select(grid.cells, grid.strides.x, steps.x == 0);
    let start = min(line / stride, grid.cells / slab) * slab;
    var running = 0u;
    for (var cell = start + line % stride; cell < min(start + slab, grid.cells); cell += stride) {
        textureStore(diagonals, texel(grid.diagonals + direction * grid.cells + cell), vec4(running));
        running += sums[grid.table + cell];
    }
}
