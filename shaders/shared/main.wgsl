// The entry point of every kernel. The host declares the constants, the records and the kernel's `Params` before it,
// and the kernel defines `run`.

struct Dispatch {
    launch: Launch,
    params: Params,
}

@group(0) @binding(0) var<uniform> dispatch: Dispatch;
@group(0) @binding(1) var<storage, read_write> report: Report;

struct Report {
    tally: Tally,
    // For each dispatch of the submission, the workgroups that finished. The host accepts no fewer than it launched.
    finished: array<atomic<u32>>,
}

var<private> params: Params;

// Long work starts only while the submission has some of its allowance left. The rest waits for the next one.
fn may_start() -> bool {
    return atomicLoad(&report.tally.allowance) >= 0;
}

fn spend(reads: i32, solves: i32) {
    atomicSub(&report.tally.allowance, reads / 64 + 1);
    atomicAdd(&report.tally.solves, solves);
}

// Lavapipe ends every loop after one pass once a shader has used up its budget of iterations. A last loop of two
// passes, whose length the compiler cannot know, shows whether the earlier ones ran in full.
fn loops_ran_in_full() -> bool {
    var passes = 0;
    for (var i = 0; i < dispatch.launch.two; i++) {
        passes = 2 * passes + 1;
    }
    return passes == 3;
}

@compute @workgroup_size(WORKGROUP)
fn main(@builtin(workgroup_id) id: vec3<u32>, @builtin(local_invocation_index) local: u32) {
    params = dispatch.params;
    let group = i32(id.x) * dispatch.launch.rows + i32(id.y);
    if group < dispatch.launch.groups {
        run(group, i32(local));
    }
    if !loops_ran_in_full() {
        atomicOr(&report.finished[dispatch.launch.number], 1u << 31u);
    }
    if local == 0u {
        atomicAdd(&report.finished[dispatch.launch.number], 1u);
    }
}
