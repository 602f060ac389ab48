layout(points) in;
#if HAIRLINES
layout(line_strip, max_vertices = 2) out;
#else
layout(triangle_strip, max_vertices = 4) out;
#endif

flat in uvec4 found[];

uniform samplerBuffer normals;
uniform vec4 widths[PENS];

Anchor anchor_of(uint vertex) {
    return Anchor(position_of(vertex), texelFetch(normals, int(vertex & INDEX_BITS)).xyz, 1.0);
}

Spine spine_of(uint end, uint pen) {
    uvec4 edge = texelFetch(edges, int(end / 2u));
    return project(view, anchor_of(edge.x), anchor_of(edge.y), widths[pen].x, pen);
}

Tip tip_of(uint end, uint pen) {
    Spine spine = spine_of(end, pen);
    if (end % 2u == 0u) {
        return spine.a;
    }
    return spine.b;
}

// A strip's triangles take their flat values from its third and fourth vertices, so every vertex is
// given those of corner 2.
void emit(vec4 corner, vec4 deciding) {
    pass_through(deciding);
    vec2 deciding_hub = hub;
    uint deciding_tag = tag;
    pass_through(corner);
    hub = deciding_hub;
    tag = deciding_tag;
    EmitVertex();
}

void main() {
    uvec4 ends = found[0];
    if (ends.z == NO_KIND || ends.w == NO_KIND) {
        return;
    }
    vec4 corners[4];
#if PASS == 0
    Spine spine = spine_of(ends.x, ends.z);
    if (!spine.drawn) {
        return;
    }
    for (uint i = 0u; i < 4u; i++) {
        corners[i] = edge_corner(view, spine, i);
    }
#else
    Fan fan = joining_cap(tip_of(ends.x, ends.z), tip_of(ends.y, ends.w));
    if (!fan.needed) {
        return;
    }
    for (uint i = 0u; i < 4u; i++) {
        corners[i] = fan_corner(view, fan, i);
    }
#endif
#if HAIRLINES
    emit(corners[0], corners[2]);
    emit(corners[1], corners[2]);
#else
    emit(corners[1], corners[2]);
    emit(corners[0], corners[2]);
    emit(corners[2], corners[2]);
    emit(corners[3], corners[2]);
#endif
}
