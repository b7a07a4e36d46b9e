// Puts each site's weight in its cell of a table. Sites are distinct, so no two invocations share a cell.

@group(0) @binding(2) var<storage, read> cells: array<WeightedCell>;
@group(0) @binding(3) var<storage, read_write> sums: array<u32>;

fn run(group: i32, local: i32) {
    let item = group * WORKGROUP + local;
    if item < params.items {
        sums[cells[item].cell] = u32(cells[item].weight);
    }
}
