// A job goes through its levels in rounds. The kernel binds `jobs`.

// The last level of the current round.
fn horizon_of(job: i32) -> i32 {
    return min(jobs[job].first + jobs[job].round - 1, jobs[job].last);
}

fn is_running(job: i32) -> bool {
    return jobs[job].first <= jobs[job].last;
}

// The node of this height that an invocation has, or -1.
fn node_at(job: i32, height: i32, place: i32) -> i32 {
    let node = jobs[job].heights[height] + place;
    return select(-1, node, node < jobs[job].heights[height + 1]);
}

// How a round is tested for a cone: not at all, for its apex candidate, or with every box up to date.
const UNTESTED = 0;
const WITNESSED = 1;
const EXACT = 2;
