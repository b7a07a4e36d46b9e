// Decides how each job that has grown its round's boxes is tested for a cone. One workgroup serves all jobs.
//
// Most leaves are out of date, so a few that are hard to meet stand in for them. Only when the apex candidate meets
// those are the others grown.

@group(0) @binding(2) var<storage, read_write> jobs: array<Job>;
@group(0) @binding(3) var<storage, read> nodes: array<Node>;
@group(0) @binding(4) var<storage, read_write> gates: array<Size>;

var<workgroup> any_tested: atomic<i32>;

fn test_of(job: i32) -> i32 {
    if !is_running(job) || atomicLoad(&jobs[job].pending) > 0 {
        return UNTESTED;
    }
    if horizon_of(job) >= jobs[job].exact_from {
        return EXACT;
    }
    if jobs[job].apex_candidate < 0 {
        return UNTESTED;
    }
    let candidate = nodes[jobs[job].apex_candidate];
    var meets_all = jobs[job].born_at_pivot != 0 || !same(box_of(candidate), pivot_of(candidate));
    for (var f = 0; f < FACES; f++) {
        meets_all &= meet(box_of(candidate), box_of(nodes[jobs[job].witnesses[f]]));
    }
    return select(UNTESTED, WITNESSED, meets_all);
}

fn run(group: i32, local: i32) {
    for (var job = local; job < params.jobs; job += WORKGROUP) {
        jobs[job].test = test_of(job);
        atomicOr(&any_tested, i32(jobs[job].test != UNTESTED));
    }
    workgroupBarrier();
    if local < params.gated {
        gates[dispatch.launch.number + 1 + local].z = atomicLoad(&any_tested);
    }
}
