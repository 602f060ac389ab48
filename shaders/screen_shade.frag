// Shades each pixel by its curvature, and draws the lines that are found pixel by pixel. Differences between pixels
// say how far away a line is, which gives it a width and a smooth edge.

uniform sampler2D curvatures, frames;
uniform vec4 background;
uniform float painted;      // 1 if the surface has a colour of its own
uniform vec4 line_colors[3]; // suggestive contours, ridges and valleys
uniform vec4 line_traits[3]; // the width in samples, or 0; the threshold; the fade

layout(location = 0) out vec4 picture;
layout(location = 1) out vec4 under;

vec4 place;
vec3 base;

// Between pixels, or NaN across a step or a crease.
vec4 nearby(sampler2D image, vec2 offset) {
    vec2 at = gl_FragCoord.xy + offset - 0.5, share = fract(at);
    ivec2 texel = ivec2(floor(at));
    if (!is_continuous(place, base, ivec2(at + 0.5), 0.5)) return vec4(uintBitsToFloat(0x7fc00000u));
    return mix(mix(fetch(image, texel), fetch(image, texel + ivec2(1, 0)), share.x),
               mix(fetch(image, texel + ivec2(0, 1)), fetch(image, texel + 1), share.x), share.y);
}

// In pixels, for a unit step in the model.
vec2 on_screen(vec3 direction) {
    vec4 clip = to_clip(view, place.xyz, 1.0), along = to_clip(view, direction, 0.0);
    return (along.xy - clip.xy * along.w / clip.w) / clip.w * view.half_size;
}

// Like a stroke, a line thins out as its test nears zero.
float covered(float away, float width, float test, float fade) {
    float radius = 0.5 * width * test / (test + fade);
    return test > 0.0 && !isnan(away) ? clamp(min(radius + FRINGE - away, 2.0 * radius), 0.0, 1.0) : 0.0;
}

float suggestive(vec3 normal, vec3 to_eye, float radial, float reach) {
    vec2 gradient = vec2(nearby(frames, vec2(reach, 0)).w - nearby(frames, vec2(-reach, 0)).w,
                         nearby(frames, vec2(0, reach)).w - nearby(frames, vec2(0, -reach)).w) / (2.0 * reach);
    float facing = dot(normal, to_eye), slope = dot(gradient, on_screen(to_eye - facing * normal));
    return covered(abs(radial) / length(gradient), line_traits[0].x, slope - facing * line_traits[0].y, facing * line_traits[0].z);
}

// A parabola through k1 at three points along its direction has its top on the line.
float crest(float k1, vec3 e1, float reach, vec4 traits) {
    vec2 along = on_screen(e1), across = normalize(on_screen(cross(base, e1))), stride = reach * normalize(along);
    float ahead = nearby(curvatures, stride).x / k1, behind = nearby(curvatures, -stride).x / k1, bend = ahead + behind - 2.0;
    float span = k1 * reach / length(along);
    if (!(bend < -0.05 * span * span)) return 0.0;
    return covered(abs(0.5 * (ahead - behind) / bend * (stride.x * across.y - stride.y * across.x)), traits.x, abs(k1) - traits.y, traits.z);
}

void main() {
    ivec2 texel = ivec2(gl_FragCoord.xy);
    place = texelFetch(places, texel, 0);
    picture = under = background;
    if (place.w == 0.0) return;
    base = texelFetch(bases, texel, 0).xyz;
    vec4 normal = texelFetch(normals, texel, 0), values = texelFetch(curvatures, texel, 0);
    vec3 to_eye = normalize(towards_eye(view.eye, place.xyz));
    vec4 color = mix(background, vec4(shade(normal.xyz, to_eye, values, place.w), 1.0), painted);
#if LINES
    vec4 frame = texelFetch(frames, texel, 0);
    float reach = clamp(normal.w / pixel_size(place.xyz), 2.0, WIDEST_FAN);
    if (line_traits[0].x > 0.0 && place.w > 0.0) color = mix(color, line_colors[0], suggestive(normal.xyz, to_eye, frame.w, reach));
    int kind = values.x > 0.0 ? 1 : 2;
    if (line_traits[kind].x > 0.0 && abs(values.x) > line_traits[kind].y) {
        color = mix(color, line_colors[kind], crest(values.x, frame.xyz, reach, line_traits[kind]));
    }
#endif
    picture = under = color;
}
