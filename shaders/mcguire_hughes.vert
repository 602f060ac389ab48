// McGuire and Hughes, "Hardware-Determined Feature Edges" (2004). Each of an edge's four duplicated
// vertices tests the edge, and becomes one corner of its quad or of a half-cap. PASS is 0 for the
// quads, and 1 or 2 for the half-caps at either end.

layout(location = 0) in vec3 v0;
layout(location = 1) in vec3 v1;
layout(location = 2) in vec3 v2;
layout(location = 3) in vec3 v3;
layout(location = 4) in vec3 n0;
layout(location = 5) in vec3 n1;
layout(location = 6) in uint flags;

uniform vec4 widths[PENS];

void main() {
    // The paper's degenerate vertex. With no kernel to read it back, it needs no NaN.
    vec4 result = vec4(0.0, 0.0, -1.0, 1.0);
    uint pen = edge_kind(view, duplicated_edge(flags), v0, v1, v2, v3);
    uint index = flags & COPY_BITS;
    if (pen != NO_KIND) {
        Spine spine = project(view, Anchor(v0, n0, 1.0), Anchor(v1, n1, 1.0), widths[pen].x, pen);
#if PASS == 0
        if (spine.drawn) {
            result = edge_corner(view, spine, index);
        }
#else
        Fan fan = half_cap(PASS == 1 ? spine.a : spine.b);
        if (fan.needed) {
            result = fan_corner(view, fan, index);
        }
#endif
    }
    pass_through(result);
}
