// Looks points up in a picture of the surface's planes that was taken from the light. Each texel
// extends its plane to the point, as in `visibility.glsl`, so little bias is needed.

#if SHADOWED
uniform usampler2D light_planes;
uniform vec4 light_rows[3]; // from unit space to that picture's clip space
uniform vec2 light_sizes;   // a texel's side as a step of depth, and the length of a typical edge
uniform vec4 ground[3];     // its origin and its two axes, which are zero if there is none

// The share of the light that reaches a point.
float sunlight_at(vec3 position) {
    vec4 point = vec4(position, 1.0);
    vec3 window = 0.5
        + 0.5
            * vec3(dot(light_rows[0], point), dot(light_rows[1], point), dot(light_rows[2], point));
    ivec2 size = textureSize(light_planes, 0);
    vec2 at = clamp(window.xy, 0.0, 1.0) * vec2(size) - 0.5;
    float sum = 0.0;
    for (int i = 0; i < 4; i++) {
        ivec2 texel = ivec2(floor(at)) + ivec2(i & 1, i >> 1);
        uvec2 plane = texelFetch(light_planes, clamp(texel, ivec2(0), size - 1), 0).xy;
        vec2 slope = uintBitsToFloat(uvec2(plane.y & 0xffff0000u, plane.y << 16));
        vec2 away = at - vec2(texel);
        float rise = clamp(1.1 * dot(slope, away), 0.0, 16.0 * light_sizes.x);
        if (min(window.z, 1.0) <= uintBitsToFloat(plane.x) + rise + light_sizes.x) {
            sum += (1.0 - abs(away.x)) * (1.0 - abs(away.y));
        }
    }
    return sum;
}

// The same on the surface, where the light falls at the cosine `facing`. Where it grazes, a point
// is lifted by as much as its facet may lie under the smooth shape, or facets would shade each
// other. It takes derivatives, so every pixel must call it.
float sunlight_on(vec3 position, vec3 normal, float facing) {
    const float MOST_LIFT = 0.02;
    vec3 facet = cross(dFdx(position), dFdy(position));
    float tilt = length(cross(facet, normal)) / max(length(facet), 1e-18);
    float lift = min(tilt * light_sizes.y, MOST_LIFT) * (1.0 - smoothstep(0.2, 0.5, facing));
    return sunlight_at(position + lift * normal);
}

// The paper at this pixel, with the ground's shadow.
vec4 shadowed_paper(vec4 paper) {
    vec2 pixel = gl_FragCoord.xy - view.tile_half_size + view.tile_centre;
    // The point lies in these three planes.
    vec4 a = view.clip_x - pixel.x / view.half_size.x * view.clip_w;
    vec4 b = view.clip_y - pixel.y / view.half_size.y * view.clip_w;
    vec3 up = cross(ground[2].xyz, ground[1].xyz);
    float volume = dot(up, cross(a.xyz, b.xyz));
    if (abs(volume) < 1e-12) {
        return paper;
    }
    vec3 point = (dot(up, ground[0].xyz) * cross(a.xyz, b.xyz) - a.w * cross(b.xyz, up)
                  - b.w * cross(up, a.xyz))
        / volume;
    vec4 clip = to_clip(view, point, 1.0);
    float reach = max(abs(dot(point, ground[1].xyz)), abs(dot(point, ground[2].xyz)));
    if (clip.z < -clip.w || reach > GROUND_RADIUS) {
        return paper;
    }
    return mix(paper, vec4(0.0, 0.0, 0.0, 1.0), (1.0 - SHADOW) * (1.0 - sunlight_at(point)));
}
#else
float sunlight_on(vec3 position, vec3 normal, float facing) {
    return 1.0;
}

vec4 shadowed_paper(vec4 paper) {
    return paper;
}
#endif
