// Appends to a list with one global atomic for each workgroup. The kernel defines `reserve(count)`, which returns the
// first of the slots that it grants, and their number.

var<workgroup> applicants: atomic<i32>;
var<workgroup> granted: vec2<i32>;

// The first of the invocation's slots and their end: as many as it wants, if they are left. The whole workgroup must
// call this, once.
fn compact(wanted: i32, local: i32) -> vec2<i32> {
    var place = 0;
    if wanted > 0 {
        place = atomicAdd(&applicants, wanted);
    }
    workgroupBarrier();
    if local == 0 {
        let count = atomicLoad(&applicants);
        if count > 0 {
            granted = reserve(count);
        }
    }
    workgroupBarrier();
    return granted.x + vec2(place, min(place + wanted, granted.y));
}
