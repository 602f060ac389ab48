// The spine test of Cole and Finkelstein, "Two Fast Methods for High-Quality Line Visibility"
// (2010). A stroke is visible across its whole width where its centre line is.
//
// Each of the four pixels round the point extends its plane to the point itself. That is exact on a
// flat wall, however thin, and in a fold, so no bias has to trade stitching against leaks.

uniform usampler2D planes;

// `slack` is how many pixels from `point` the depth may have been taken.
bool is_visible(vec2 point, float depth, float slack) {
    float pixel = view.pixel_depth.x + view.pixel_depth.y * depth;
    ivec2 last = ivec2(2.0 * view.tile_half_size) - 1;
    ivec2 first = ivec2(floor(point - 0.5));
    float farthest = 0.0;
    vec2 lowest = vec2(1.0);
    vec2 highest = vec2(-1.0);
    for (int i = 0; i < 4; i++) {
        ivec2 texel = clamp(first + ivec2(i & 1, i >> 1), ivec2(0), last);
        uvec2 plane = texelFetch(planes, texel, 0).xy;
        vec2 slope = uintBitsToFloat(uvec2(plane.y & 0xffff0000u, plane.y << 16));
        vec2 away = point - vec2(texel) - 0.5;
        float rise = dot(slope, away) + dot(abs(slope), slack + abs(away) / 128.0);
        // A face seen edge-on says little about the next pixel, and must not open a hole there.
        farthest =
            max(farthest,
                uintBitsToFloat(plane.x) + clamp(rise, -1.0, 16.0 * pixel * max(length(away), 1.0))
            );
        lowest = min(lowest, slope);
        highest = max(highest, slope);
    }
    // Where the planes differ, the point may lie on a face that none of them caught.
    vec2 disagreement = highest - lowest;
    return depth
        <= farthest + min(disagreement.x + disagreement.y, 2.0 * pixel) + 0.02 * pixel + 3e-7;
}
