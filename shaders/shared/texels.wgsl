// Texels are numbered row by row.
fn texel(number: i32) -> vec2<u32> {
    return vec2(u32(number) % u32(TEXTURE_ROW), u32(number) / u32(TEXTURE_ROW));
}
