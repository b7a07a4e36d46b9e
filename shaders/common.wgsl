// Precedes every kernel. The host puts its constants and the kernel's `Params` before this.
// A box is FACES face coordinates: -lo for each axis, then hi for each axis.

@group(0) @binding(0) var<uniform> params: Params;
@group(0) @binding(1) var<storage, read> input: array<i32>;
// Starts as zeros, so an invocation that never reports leaves a status of 0.
@group(0) @binding(2) var<storage, read_write> output: array<i32>;

// Lavapipe ends every loop after one pass once a shader has used up its budget of iterations. A last loop of two
// passes, whose length the compiler cannot know, shows whether the earlier ones ran in full.
fn verified(status: i32) -> i32 {
    var passes = 0;
    for (var i = 0; i < 1 + min(params.items, 1); i++) {
        passes = 2 * passes + 1;
    }
    return select(0, status, passes == 3);
}
