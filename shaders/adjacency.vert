// The geometry-shader form of adjacency caps that the edge paper proposes. A point is an edge
// (PASS 0) or a pair of edge ends (PASS 1), and the mesh is read from data textures. The tests are
// made here, where they run in step, and the geometry shader only builds what passed.

#if PASS == 1
layout(location = 0) in uvec2 pair;
#endif

flat out uvec4 found; // two edge ends and their kinds

uint kind_of(uint index) {
    uvec4 edge = texelFetch(edges, int(index));
    return edge_kind(
        view,
        edge,
        position_of(edge.x),
        position_of(edge.y),
        position_of(edge.z),
        position_of(edge.w)
    );
}

void main() {
#if PASS == 0
    found = uvec4(2 * gl_VertexID, 0u, kind_of(uint(gl_VertexID)), 0u);
#else
    uint first = kind_of(pair.x / 2u);
    uint second = NO_KIND;
    if (first != NO_KIND) {
        second = kind_of(pair.y / 2u);
    }
    found = uvec4(pair, first, second);
#endif
}
