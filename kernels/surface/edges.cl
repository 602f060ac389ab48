// Loads the edges of the mesh with their two faces, an edge to a lane.

typedef struct {
    Wide3 start, left, right; // the faces' normals are not unit
    floats left_size, right_size;
    ints two_faces, may_crease;
    uints fixed_kinds;
} WideEdge;

// The wide twin of `fixed_kinds`, with the geometry that `edge_kind` needs.
FUNCTION WideEdge load_edges(__global const uint4 *edges, __global const float4 *positions) {
    __global const uint *indices = (__global const uint *)edges;
    Wide4 words = load_records((__global const float4 *)edges);
    uints flags = as_uints(words.x);
    uints start = flags & INDEX_BITS;
    WideEdge edge;
    edge.two_faces = as_uints(words.w) != start;
    ints diagonal = (flags & EDGE_DIAGONAL) != 0u;
    edge.may_crease = edge.two_faces & !diagonal;
    ints junction = (flags & EDGE_JUNCTION) != 0u;
    edge.fixed_kinds = bits_where((flags & EDGE_MARKED) != 0u, (uints)(1u << KIND_MARKED))
        | bits_where((flags & EDGE_MATERIAL) != 0u, (uints)(1u << KIND_MATERIAL))
        | bits_where(junction, diagonal ? (uints)(1u << KIND_TANGENT) : (uints)(1u << KIND_CREASE))
        | bits_where(!edge.two_faces & (as_uints(words.z) != start) & !junction,
                     (uints)(1u << KIND_BOUNDARY));
    edge.start = xyz(gather(positions, indices, 4));
    Wide3 along = minus(xyz(gather(positions, indices + 1, 4)), edge.start);
    edge.left = cross3(along, minus(xyz(gather(positions, indices + 2, 4)), edge.start));
    edge.right = cross3(minus(xyz(gather(positions, indices + 3, 4)), edge.start), along);
    edge.left_size = sqrt(dot3(edge.left, edge.left));
    edge.right_size = sqrt(dot3(edge.right, edge.right));
    return edge;
}

FUNCTION ints is_sharp(WideEdge edge, float crease_cosine) {
    return edge.may_crease
        & (dot3(edge.left, edge.right) < crease_cosine * edge.left_size * edge.right_size);
}
