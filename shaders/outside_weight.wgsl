// The weight in each window that lies outside its box. The window is in the node's pivot.

@group(0) @binding(3) var<storage, read> nodes: array<Node>;
@group(0) @binding(4) var<storage, read_write> outside: array<u32>;

fn run(group: i32, local: i32) {
    let item = group * WORKGROUP + local;
    if item < params.items {
        grid = params.grid;
        outside[item] = weight(ranks_of(pivot_of(nodes[item]))) - weight(ranks_of(box_of(nodes[item])));
    }
}
