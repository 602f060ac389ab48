// A face's depth at this pixel, and its two slopes in 16 bits each, for the lines' depth test.
uvec2 packed_plane() {
    float depth = gl_FragCoord.z;
    uvec2 slopes = floatBitsToUint(vec2(dFdx(depth), dFdy(depth))) + 0x8000u;
    return uvec2(floatBitsToUint(depth), (slopes.x & 0xffff0000u) | slopes.y >> 16);
}
