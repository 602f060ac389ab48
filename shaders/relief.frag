// Bends the normals of the pixels that a mapped face shows, in its tangent space as glTF defines
// it.

uniform sampler2D places, map;
uniform float strength;

in vec3 relief_position, relief_normal;
in vec4 relief_tangent;
in vec2 relief_coordinates;

out vec4 normal;

void main() {
    vec3 right = dFdx(relief_position);
    vec3 up = dFdy(relief_position);
    vec2 size = vec2(textureSize(map, 0));
    vec2 across = dFdx(relief_coordinates) * size;
    vec2 down = dFdy(relief_coordinates) * size;
    vec3 bent = (texture(map, relief_coordinates).xyz * 2.0 - 1.0) * vec3(strength, strength, 1.0);
    // The mesh decided what is in front. A face that it does not show here is left out.
    vec4 place = texelFetch(places, ivec2(gl_FragCoord.xy), 0);
    if (place.w == 0.0
        || distance(place.xyz, relief_position) > 0.5 * (length(right) + length(up))) {
        discard;
    }
    vec3 n = normalize(relief_normal);
    vec3 t = normalize(relief_tangent.xyz);
    bent = normalize(bent.x * t + bent.y * sign(relief_tangent.w) * cross(n, t) + bent.z * n);
    // Samples a few texels apart see past the map's rounding.
    float texel =
        sqrt(length(cross(right, up)) / max(abs(across.x * down.y - across.y * down.x), 1e-12));
    normal = vec4(
        dot(n, towards_eye(view.eye, place.xyz)) < -0.2 * length(towards_eye(view.eye, place.xyz))
            ? -bent
            : bent,
        2.0 * texel
    );
}
