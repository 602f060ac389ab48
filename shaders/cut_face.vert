layout(location = 0) in vec4 position;
#if PAINTED
layout(location = 1) in vec4 paint;
#else
uniform vec4 paint;
#endif
flat out vec4 color;

void main() {
    vec4 clip = to_clip(view, position.xyz, 1.0);
    gl_Position =
        vec4((clip.xy * view.half_size - view.tile_centre * clip.w) / view.tile_half_size, clip.zw);
    color = paint;
}
