// Shades each pixel by its curvature, and draws the lines that are found pixel by pixel.
// Differences between pixels say how far away a line is, which gives it a width and a smooth edge.

uniform sampler2D curvatures, frames;
uniform vec4 background;
uniform float painted;       // 1 if the surface has a colour of its own
uniform vec4 line_colors[3]; // suggestive contours, ridges and valleys
uniform vec4 line_traits[3]; // the width in samples, or 0; the threshold; the fade

layout(location = 0) out vec4 picture;
layout(location = 1) out vec4 under;

// GLSL 3.30 does not promise NaN, so nothing is divided by less than this.
const float TINY = 1e-18;

vec4 place;
vec3 base;

// A value between pixels. It is not known across a step or a crease, or beside the background.
struct Nearby {
    vec4 value;
    bool known;
};

Nearby nearby(sampler2D image, vec2 offset) {
    vec2 at = gl_FragCoord.xy + offset - 0.5;
    vec2 share = fract(at);
    ivec2 texel = ivec2(floor(at));
    vec4 a = fetch(image, texel);
    vec4 b = fetch(image, texel + ivec2(1, 0));
    vec4 c = fetch(image, texel + ivec2(0, 1));
    vec4 d = fetch(image, texel + 1);
    bool on_surface = max(max(a.w, b.w), max(c.w, d.w)) < OFF_SURFACE;
    if (!on_surface || !is_continuous(place, base, ivec2(at + 0.5), 0.5)) {
        return Nearby(vec4(0.0), false);
    }
    return Nearby(mix(mix(a, b, share.x), mix(c, d, share.x), share.y), true);
}

// In pixels, for a unit step in the model.
vec2 on_screen(vec3 direction) {
    vec4 clip = to_clip(view, place.xyz, 1.0);
    vec4 along = to_clip(view, direction, 0.0);
    return (along.xy - clip.xy * along.w / clip.w) / clip.w * view.half_size;
}

// Like a stroke, a line thins out as its test nears zero.
float covered(float away, float width, float test, float fade) {
    if (test <= 0.0) {
        return 0.0;
    }
    float radius = 0.5 * width * test / (test + fade);
    return clamp(min(radius + FRINGE - away, 2.0 * radius), 0.0, 1.0);
}

float suggestive(vec3 normal, vec3 to_eye, float radial, float reach) {
    Nearby right = nearby(frames, vec2(reach, 0));
    Nearby left = nearby(frames, vec2(-reach, 0));
    Nearby above = nearby(frames, vec2(0, reach));
    Nearby below = nearby(frames, vec2(0, -reach));
    if (!(right.known && left.known && above.known && below.known)) {
        return 0.0;
    }
    vec2 gradient =
        vec2(right.value.w - left.value.w, above.value.w - below.value.w) / (2.0 * reach);
    float facing = dot(normal, to_eye);
    float slope = dot(gradient, on_screen(to_eye - facing * normal));
    float away = abs(radial) / max(length(gradient), TINY);
    return covered(
        away, line_traits[0].x, slope - facing * line_traits[0].y, facing * line_traits[0].z
    );
}

// A parabola through k1 at three points along its direction has its top on the line.
float crest(float k1, vec3 e1, float reach, vec4 traits) {
    vec2 along = on_screen(e1);
    vec2 across = on_screen(cross(base, e1));
    if (min(length(along), length(across)) < TINY) {
        return 0.0;
    }
    across = normalize(across);
    vec2 stride = reach * normalize(along);
    Nearby next = nearby(curvatures, stride);
    Nearby last = nearby(curvatures, -stride);
    float ahead = next.value.x / k1;
    float behind = last.value.x / k1;
    float bend = ahead + behind - 2.0;
    float span = k1 * reach / length(along);
    if (!next.known || !last.known || bend >= -0.05 * span * span) {
        return 0.0;
    }
    float away = abs(0.5 * (ahead - behind) / bend * (stride.x * across.y - stride.y * across.x));
    return covered(away, traits.x, abs(k1) - traits.y, traits.z);
}

void main() {
    ivec2 texel = ivec2(gl_FragCoord.xy);
    place = texelFetch(places, texel, 0);
    bool on_surface = place.w != 0.0;
    // A shading may take derivatives, which are defined only if the pixels off the surface run it
    // too.
    vec4 normal = on_surface ? texelFetch(normals, texel, 0) : vec4(0.0);
    vec4 values = on_surface ? texelFetch(curvatures, texel, 0) : vec4(0.0);
    vec3 to_eye = normalize(towards_eye(view.eye, place.xyz));
    float sunlight = sunlight_on(place.xyz, normal.xyz, dot(normal.xyz, light));
    vec3 shaded = shade(Point(normal.xyz, to_eye, values, place.w, sunlight));
    picture = shadowed_paper(background);
    under = picture;
    if (!on_surface) {
        return;
    }

    vec4 color = mix(background, vec4(shaded, 1.0), painted);
#if LINES
    base = texelFetch(bases, texel, 0).xyz;
    vec4 frame = texelFetch(frames, texel, 0);
    float reach = clamp(normal.w / pixel_size(place.xyz), 2.0, WIDEST_FAN);
    if (line_traits[0].x > 0.0 && place.w > 0.0) {
        color = mix(color, line_colors[0], suggestive(normal.xyz, to_eye, frame.w, reach));
    }
    int kind = values.x > 0.0 ? 1 : 2;
    if (line_traits[kind].x > 0.0 && abs(values.x) > line_traits[kind].y) {
        color = mix(color, line_colors[kind], crest(values.x, frame.xyz, reach, line_traits[kind]));
    }
#endif
    picture = color;
    under = color;
}
