// What the surface left at each pixel. Normals face the eye's side of the surface.

uniform sampler2D places;  // w: 1 on a face's front, -1 on its back, 0 off the surface
uniform sampler2D bases;   // the mesh's normal
uniform sampler2D normals; // with any normal map; w: how far apart samples should be, in the model

vec4 fetch(sampler2D image, ivec2 texel) {
    bool inside =
        all(greaterThanEqual(texel, ivec2(0))) && all(lessThan(texel, textureSize(image, 0)));
    return inside ? texelFetch(image, texel, 0) : vec4(0.0);
}

// The side of a pixel at a place in the model.
float pixel_size(vec3 place) {
    return to_clip(view, place, 1.0).w / (length(view.clip_y.xyz) * view.half_size.y);
}

// Whether a pixel lies on the same smooth part of the surface. A chord of that is at right angles
// to the sum of its ends' normals, which a step in depth is not.
bool is_continuous(vec4 place, vec3 base, ivec2 texel, float tolerance) {
    vec4 other = fetch(places, texel);
    vec3 chord = other.xyz - place.xyz;
    vec3 other_base = fetch(bases, texel).xyz;
    return other.w == place.w && dot(base, other_base) > 0.77
        && abs(dot(chord, base + other_base)) < 2.0 * tolerance * length(chord);
}
