// The colour of the surface. SHADING is one of the names below, defined by the host.

#define SHADING_NONE 0
#define SHADING_LAMBERT 1
#define SHADING_HEMISPHERE 2
#define SHADING_TOON 3
#define SHADING_GOOCH 4
#define SHADING_NORMALS 5
#define SHADING_CURVATURE 6
#define SHADING_MEAN 7
#define SHADING_GAUSSIAN 8
#define SHADING_K1 9
#define SHADING_K2 10
#define SHADING_SNOW 11
#define SHADING_SNOW_BACKSCATTER 12
#define SHADING_SNOW_AMBIENT 13
#define SHADING_SNOW_SUBSURFACE 14

uniform vec3 surface_color;
uniform vec3 light;
uniform vec3 camera_right, camera_up;
uniform float range;            // the curvature that reaches the end of the scale
uniform vec4 ramp[9];           // the colours from -range to range
uniform vec4 shapes[4];         // concave, saddle, convex and flat
uniform float occlusion_radius;
uniform vec3 snow_backscatter;  // amplitude, pitch, width
uniform vec2 snow_ambient;      // lambda, gamma
uniform vec3 snow_subsurface;   // pitch, width, sharpness

// Light is added up linearly, and the picture holds sRGB.
vec3 lit(vec3 color, vec3 amount) {
    return color * pow(max(amount, 0.0), vec3(1.0 / 2.2));
}

vec3 on_ramp(float value) {
    float along = 4.0 * clamp(value / range, -1.0, 1.0) + 4.0;
    int below = min(int(along), 7);
    return mix(ramp[below].rgb, ramp[below + 1].rgb, along - float(below));
}

vec3 by_shape(vec2 k) {
    float size = length(k);
    // 1 on a cap, -1 in a cup, 0 on a perfect saddle.
    float shape = (k.x + k.y) / max(abs(k.x) + abs(k.y), 1e-20);
    vec3 hue = mix(shapes[1].rgb, shape < 0.0 ? shapes[0].rgb : shapes[2].rgb, smoothstep(0.25, 1.0, abs(shape)));
    return mix(shapes[3].rgb, hue, sqrt(min(size / range, 1.0)));
}

// The share of the sky that the osculating quadric hides (Hattori and others, 2010), by the midpoint
// rule over the quarter turn that its symmetry leaves.
float occlusion(vec2 k) {
    float sum = 0.0;
    for (int i = 0; i < 8; i++) {
        float cosine = cos((float(i) + 0.5) * 0.19634954);
        float concavity = max(-occlusion_radius * mix(k.y, k.x, cosine * cosine), 0.0);
        sum += concavity / (1.0 + sqrt(1.0 + concavity * concavity));
    }
    return sum / 8.0;
}

float bell(float x, float pitch, float width) {
    return exp(-(x - pitch) * (x - pitch) / width);
}

// Seipel and Hast's curvature-based illumination of snow. Curvature is positive in a hollow here.
vec3 snow(vec3 n, vec3 to_eye, float mean) {
    float k = clamp(-mean / range, -1.0, 1.0);
    float backscatter = 1.0 + snow_backscatter.x * bell(k, snow_backscatter.y, snow_backscatter.z);
    float ambient = 1.0 - pow(max(snow_ambient.x * k, 1e-20), 2.0 * snow_ambient.y);
    float against = pow(max(-dot(light, to_eye), 1e-20), snow_subsurface.z);
    float subsurface = max(-k, 0.0) * against * bell(dot(n, to_eye), snow_subsurface.x, snow_subsurface.y);
#if SHADING == SHADING_SNOW_BACKSCATTER
    return vec3(0.5 * backscatter);
#elif SHADING == SHADING_SNOW_AMBIENT
    return vec3(ambient);
#elif SHADING == SHADING_SNOW_SUBSURFACE
    return vec3(subsurface);
#else
    const vec3 SKY = vec3(0.26, 0.34, 0.50), SUN = vec3(0.66, 0.58, 0.44);
    return lit(surface_color, ambient * SKY + backscatter * max(dot(n, light), 0.0) * SUN + subsurface);
#endif
}

// `values` is (k1, k2, mean, Gaussian); `side` is -1 on the back of a face.
vec3 shade(vec3 n, vec3 to_eye, vec4 values, float side) {
    float facing = dot(n, light);
#if SHADING == SHADING_NONE
    vec3 color = surface_color;
#elif SHADING == SHADING_LAMBERT
    vec3 color = lit(surface_color, vec3(0.1 + 0.9 * max(facing, 0.0)));
#elif SHADING == SHADING_HEMISPHERE
    vec3 color = lit(surface_color, vec3(0.04 + 0.96 * pow(max(0.5 + 0.5 * facing, 0.0), 1.5)));
#elif SHADING == SHADING_TOON
    vec2 bands = clamp((facing - vec2(0.15, 0.6)) / max(fwidth(facing), 1e-6) + 0.5, 0.0, 1.0);
    vec3 color = surface_color * (0.62 + 0.2 * bands.x + 0.18 * bands.y);
#elif SHADING == SHADING_GOOCH
    vec3 cool = vec3(0.0, 0.08, 0.4) + 0.28 * surface_color, warm = vec3(0.42, 0.3, 0.0) + 0.6 * surface_color;
    vec3 color = mix(cool, warm, 0.5 + 0.5 * facing);
#elif SHADING == SHADING_NORMALS
    vec3 color = 0.5 + 0.5 * vec3(dot(n, camera_right), dot(n, camera_up), dot(n, cross(camera_right, camera_up)));
#elif SHADING == SHADING_CURVATURE
    vec3 color = by_shape(values.xy);
#elif SHADING == SHADING_MEAN
    vec3 color = on_ramp(values.z);
#elif SHADING == SHADING_GAUSSIAN
    vec3 color = on_ramp(values.w);
#elif SHADING == SHADING_K1
    vec3 color = on_ramp(values.x);
#elif SHADING == SHADING_K2
    vec3 color = on_ramp(values.y);
#else
    vec3 color = snow(n, to_eye, side * values.z);
#endif
#if OCCLUDED
    color *= 1.0 - occlusion(side * values.xy);
#endif
    return color;
}
