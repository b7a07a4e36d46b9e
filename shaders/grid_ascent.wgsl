// Grows each box to its optimum over one window, which is in the node's pivot. `level` is 1 once that is done.

@group(0) @binding(3) var<storage, read_write> nodes: array<Node>;

var<private> window: Faces;

fn window_at(level: i32) -> Faces {
    return window;
}

fn record(level: i32, faces: Faces) -> bool {
    return true;
}

fn suffices(faces: Faces) -> bool {
    return false;
}

fn run(group: i32, local: i32) {
    let item = group * WORKGROUP + local;
    if item >= params.items || nodes[item].level > 0 || !may_start() {
        return;
    }
    grid = params.grid;
    price = params.price;
    window = pivot_of(nodes[item]);
    let end = ascend(Ascent(box_of(nodes[item]), nodes[item].level, false, 0, 0), false, 0, 0);
    spend(end.reads, 0);
    nodes[item].lower = end.faces.lower;
    nodes[item].upper = end.faces.upper;
    nodes[item].level = end.level;
}
