// Coverage is computed, not sampled. It is written as depth, so where strokes overlap the fullest
// wins: their union has no seams or dark spots, and does not depend on the order of drawing.

in vec2 scaled_offset;
flat in vec2 hub;
flat in uint tag;

uniform vec4 pens[32];
uniform vec4 tint;            // replaces the pen's colour, if it has any alpha
uniform float hidden_opacity;
#if SHADED
uniform sampler2D under;
#else
uniform vec4 background;
#endif

out vec4 picture;

void main() {
    uint pen = tag & PEN_BITS, role = tag >> ROLE_SHIFT;
    vec2 offset = scaled_offset * gl_FragCoord.w;
    float reach = gl_FragCoord.w, across = length(offset);
    vec2 gradient = vec2(dFdx(offset.x), dFdy(offset.x));
    vec2 spine = role >= ROLE_HUB ? hub : gl_FragCoord.xy - offset.x * gradient / max(dot(gradient, gradient), 0.25);

    // A box filter a pixel wide, which also turns a stroke thinner than a pixel grey.
    float coverage = min(reach - across, 2.0 * (reach - FRINGE));
    if (role == ROLE_OUTER) coverage = min(min(reach - offset.x, offset.x + FRINGE), reach - FRINGE);
    float slack = 0.02;
    if (role == ROLE_THREAD) {
        spine = offset;
        coverage = 1.0;
        slack = 0.5;
    }
    coverage = min(coverage, 1.0) * (is_visible(spine, gl_FragCoord.z, slack) ? 1.0 : hidden_opacity);
    if (coverage < 0.002) discard;

#if SHADED
    vec4 background = texelFetch(under, ivec2(gl_FragCoord.xy), 0);
#endif
    bool tinted = tint.a > 0.0;
    picture = mix(background, tinted ? tint : pens[pen], coverage);
    // Ties go to a tinted cap, then to the kind of line that comes first.
    gl_FragDepth = 0.999 * (1.0 - coverage) + (tinted ? 0.0 : 1e-5 * float(pen + 1u));
}
