// The surface leaves its plane at each pixel for the lines' depth test. If it is shaded it also
// paints the picture, and a copy that the lines blend with; or, if shading is deferred, leaves what
// `screen_pixels.glsl` describes.

layout(location = 0) out uvec2 plane;
#if DEFERRED
layout(location = 1) out vec4 place;
layout(location = 2) out vec4 base;
layout(location = 3) out vec4 normal;
uniform float sample_spacing;
#elif SHADED
layout(location = 1) out vec4 picture;
layout(location = 2) out vec4 under;
#endif
#if SHADED
in vec3 surface_position;
in vec3 surface_normal;
#endif
#if CURVED
in vec4 curvature;
#elif FACETED
uniform samplerBuffer face_values;
#define curvature texelFetch(face_values, gl_PrimitiveID)
#else
const vec4 curvature = vec4(0.0);
#endif

void main() {
    plane = packed_plane();
#if CUT && SHADED
    if (is_cut_away(surface_position)) {
        discard;
    }
#endif
    // The inside of an open mesh is lit as a surface of its own.
    float side = gl_FrontFacing ? 1.0 : -1.0;
#if DEFERRED
    place = vec4(surface_position, side);
    base = vec4(side * normalize(surface_normal), sample_spacing);
    normal = base;
#elif SHADED
    vec3 to_eye = normalize(towards_eye(view.eye, surface_position));
    vec3 normal = side * normalize(surface_normal);
    float sunlight = sunlight_on(surface_position, normal, dot(normal, light));
    picture = vec4(shade(Point(normal, to_eye, curvature, side, sunlight)), 1.0);
    under = picture;
#endif
}
