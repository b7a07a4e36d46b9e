// A volume has ten diagonal directions, up to sign. Read in balanced ternary, their steps on the three axes give the
// numbers from 2 to 13, except 3 and 9, which are axes.

fn direction_number(steps: vec3<i32>) -> i32 {
    let code = abs(dot(steps, vec3(9, 3, 1)));
    return code - 2 - i32(code > 3) - i32(code > 9);
}

// The first step that is not zero is 1.
fn direction_steps(number: i32) -> vec3<i32> {
    let code = number + 2 + i32(number >= 1) + i32(number >= 6);
    return (code + 13) / vec3(9, 3, 1) % 3 - 1;
}
