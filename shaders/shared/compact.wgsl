// Appends to a list with one global atomic for each workgroup. The kernel defines `reserve(count)`, which returns the
// first of the slots that it grants, and their number.

var<workgroup> applicants: atomic<i32>;
var<workgroup> granted: vec2<i32>;

// A slot if the invocation wants one and one is left, or -1. The whole workgroup must call this, once.
fn compact(wanted: bool, local: i32) -> i32 {
    var place = WORKGROUP;
    if wanted {
        place = atomicAdd(&applicants, 1);
    }
    workgroupBarrier();
    if local == 0 {
        let count = atomicLoad(&applicants);
        if count > 0 {
            granted = reserve(count);
        }
    }
    workgroupBarrier();
    return select(-1, granted.x + place, place < granted.y);
}
