// The least coordinate of each face over a job's leaves. A box meets all of theirs exactly when it meets this core.
// It is kept as the distance below `RADIUS`, so that zero stands for no box yet.

@group(0) @binding(2) var<storage, read_write> jobs: array<Job>;
@group(0) @binding(3) var<storage, read> nodes: array<Node>;

var<workgroup> group_core: array<atomic<i32>, 6>;

fn run(group: i32, local: i32) {
    let job = group / params.groups_per_job;
    let node = node_at(job, 0, group % params.groups_per_job * WORKGROUP + local);
    if node >= 0 && jobs[job].test != UNTESTED {
        let faces = box_of(nodes[node]);
        for (var axis = 0; axis < 3; axis++) {
            atomicMax(&group_core[axis], RADIUS - faces.lower[axis]);
            atomicMax(&group_core[3 + axis], RADIUS - faces.upper[axis]);
        }
    }
    workgroupBarrier();
    if local < 6 {
        atomicMax(&jobs[job].core[local], atomicLoad(&group_core[local]));
    }
}
