// The records of the planar gradient: one for each cell on its rising diagonal, then one on its falling diagonal.
// A record holds the table at the cell, and two running sums over the diagonal's earlier cells: of the table's
// difference towards the next cell in x, and in y. Only differences within the grid are read, so a diagonal may wrap
// from one row's end to another's start.

@group(0) @binding(2) var<storage, read> sums: array<u32>;
@group(0) @binding(3) var<storage, read> grids: array<Grid>;
@group(0) @binding(9) var diagonals: texture_storage_2d<rgba32uint, write>;

var<private> grid: Grid;

fn sum_at(cell: i32) -> u32 {
    return sums[grid.table + clamp(cell, 0, grid.cells - 1)];
}

// One invocation walks one diagonal. There are `row + 1` rising ones and `row - 1` falling ones.
fn run(group: i32, local: i32) {
    grid = grids[group / params.groups_per_grid];
    let item = group % params.groups_per_grid * WORKGROUP + local;
    let row = grid.strides.x;
    let falls = item > row;
    let dy = select(1, -1, falls);
    let records = grid.diagonals + select(0, grid.cells, falls);
    var running = vec2(0u);
    for (var cell = item - select(0, row + 1, falls); item < 2 * row && cell < grid.cells; cell += row + dy) {
        let here = sum_at(cell);
        textureStore(diagonals, texel(records + cell), vec4(here, running, 0u));
        running += vec2(sum_at(cell + row), sum_at(cell + dy)) - here;
    }
}
