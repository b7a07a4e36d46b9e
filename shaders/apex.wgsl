// Finds whether a box in the nerve meets the core, and so every other box. Boxes only grow, so one that is out of
// date can hide a cone but never show a false one.

@group(0) @binding(2) var<storage, read_write> jobs: array<Job>;
@group(0) @binding(3) var<storage, read> nodes: array<Node>;

fn core_side(job: i32, first: i32) -> vec3<i32> {
    let core = &jobs[job].core;
    return RADIUS - vec3(atomicLoad(&core[first]), atomicLoad(&core[first + 1]), atomicLoad(&core[first + 2]));
}

fn run(group: i32, local: i32) {
    let job = group / params.groups_per_job;
    let node = node_at(job, 0, group % params.groups_per_job * WORKGROUP + local);
    if node < 0 || jobs[job].test == UNTESTED {
        return;
    }
    let faces = box_of(nodes[node]);
    let is_born = jobs[job].born_at_pivot != 0 || !same(faces, pivot_of(nodes[node]));
    if is_born && meet(faces, Faces(core_side(job, 0), core_side(job, 3))) {
        atomicStore(&jobs[job].cone, horizon_of(job) + 1);
    }
}
