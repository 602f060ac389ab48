layout(location = 0) in vec3 position;
layout(location = 1) in vec3 normal;
layout(location = 2) in vec4 tangent;
layout(location = 3) in vec2 coordinates;

uniform vec4 to_unit; // a shift, and a scale that comes first

out vec3 relief_position, relief_normal;
out vec4 relief_tangent;
out vec2 relief_coordinates;

void main() {
    relief_position = position * to_unit.w + to_unit.xyz;
    relief_normal = normal;
    relief_tangent = tangent;
    relief_coordinates = coordinates;
    vec4 clip = to_clip(view, relief_position, 1.0);
    gl_Position =
        vec4((clip.xy * view.half_size - view.tile_centre * clip.w) / view.tile_half_size, clip.zw);
}
