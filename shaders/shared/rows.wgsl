// Rows on a lattice have eight 16-bit coordinates to a vector. In a buffer the first vector of every row comes first,
// then the second, and so on.

// The squared differences of two vectors, two to a lane.
fn squares(a: vec4<i32>, b: vec4<i32>) -> vec4<u32> {
    let high = vec4<u32>((a >> vec4(16u)) - (b >> vec4(16u)));
    let low = vec4<u32>(((a << vec4(16u)) >> vec4(16u)) - ((b << vec4(16u)) >> vec4(16u)));
    return high * high + low * low;
}
