layout(location = 0) in vec4 position;
#if SHADED
layout(location = 1) in vec4 normal;
out vec3 surface_position;
out vec3 surface_normal;
#endif
#if CURVED
layout(location = 2) in vec4 values;
out vec4 curvature;
#endif

void main() {
    vec4 clip = to_clip(view, position.xyz, 1.0);
    gl_Position =
        vec4((clip.xy * view.half_size - view.tile_centre * clip.w) / view.tile_half_size, clip.zw);
#if SHADED
    surface_position = position.xyz;
    surface_normal = normal.xyz;
#endif
#if CURVED
    curvature = values;
#endif
}
