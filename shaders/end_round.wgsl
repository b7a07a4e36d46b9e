// Moves each job that has nothing pending to its next round, or ends it at a cone. Any other repeats its round, whose
// finished nodes are then not due. One workgroup serves all jobs.

@group(0) @binding(2) var<storage, read_write> jobs: array<Job>;
// Each job's planes, and then each job's count of covered cells.
@group(0) @binding(3) var<storage, read_write> arrays: array<Array>;
// The dispatches that paint follow this one, and then those that grow the next round.
@group(0) @binding(4) var<storage, read_write> gates: array<Size>;
// For each job and level, the leaves whose boxes are known to move first there.
@group(0) @binding(5) var<storage, read> births: array<i32>;

var<workgroup> any_running: atomic<i32>;
var<workgroup> any_painting: atomic<i32>;

// The levels of a union's next round. What a round paints closes no block until it ends, so a long one solves boxes in
// vain. It takes levels for as long as the leaves that were just queued, and those yet to be born, stay within a budget.
fn round_length(job: i32, queued: i32) -> i32 {
    let most = min(jobs[job].longest_round, jobs[job].last + 1 - jobs[job].first);
    var leaves = queued;
    var budget = jobs[job].budget;
    var levels = 0;
    for (; levels < most; levels++) {
        leaves += births[jobs[job].reaches + jobs[job].first + levels];
        budget -= leaves;
        if budget < 0 {
            break;
        }
    }
    return max(levels, 1);
}

fn end_round(job: i32) {
    let is_cone = atomicLoad(&jobs[job].cone) != 0;
    let is_complete = atomicExchange(&jobs[job].pending, 0) == 0;
    var levels_to_paint = 0;
    if is_running(job) && (is_complete || is_cone) {
        let next = horizon_of(job) + 1;
        levels_to_paint = atomicExchange(&jobs[job].marked, 0) * (next - jobs[job].first);
        jobs[job].painted_from = jobs[job].first;
        jobs[job].first = select(next, jobs[job].last + 1, is_cone);
        if jobs[job].longest_round > 0 {
            jobs[job].round = round_length(job, atomicExchange(&jobs[job].queued, 0));
        }
    }
    for (var f = 0; f < 6; f++) {
        atomicStore(&jobs[job].core[f], 0);
    }
    arrays[job].copies = (levels_to_paint - 1 + jobs[job].depth) / jobs[job].depth;
    arrays[params.jobs + job].copies = min(levels_to_paint, 1);
    atomicOr(&any_painting, min(levels_to_paint, 1));
    atomicOr(&any_running, i32(is_running(job)));
}

fn run(group: i32, local: i32) {
    for (var job = local; job < params.jobs; job += WORKGROUP) {
        end_round(job);
    }
    workgroupBarrier();
    if local < params.gated + params.gated_next {
        let is_open = select(atomicLoad(&any_running), atomicLoad(&any_painting), local < params.gated);
        gates[dispatch.launch.number + 1 + local].z = is_open;
    }
}
