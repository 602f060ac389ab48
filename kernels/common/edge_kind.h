// The edge tests of McGuire and Hughes, "Hardware-Determined Feature Edges" (2004).

// The first values of `LineKind`, in order of precedence.
#define KIND_MARKED 0u
#define KIND_BOUNDARY 1u
#define KIND_MATERIAL 2u
#define KIND_CREASE 3u
#define KIND_CONTOUR 4u
#define EDGE_KINDS 5u
#define NO_KIND 31u

// An edge is four vertex indices, with these flags on top of the first.
#define EDGE_MARKED 0x10000000u
#define EDGE_MATERIAL 0x20000000u
#define EDGE_DIAGONAL 0x40000000u
#define EDGE_JUNCTION 0x80000000u
#define INDEX_BITS 0x0fffffffu

// A face this close to edge-on, in radians, faces away. Otherwise rounding would decide for the
// faces that a plan view of a machined part sees exactly edge-on, and scatter contours over them.
#define EDGE_ON 2e-5f

// The kinds that an edge has whatever its shape, as bits.
FUNCTION uint fixed_kinds(uvec4 edge) {
    uint start = edge.x & INDEX_BITS;
    bool junction = (edge.x & EDGE_JUNCTION) != 0u;
    uint kinds = junction ? 1u << KIND_CREASE : 0u;
    if ((edge.x & EDGE_MARKED) != 0u) kinds |= 1u << KIND_MARKED;
    if ((edge.x & EDGE_MATERIAL) != 0u) kinds |= 1u << KIND_MATERIAL;
    if (edge.w == start && edge.z != start && !junction) kinds |= 1u << KIND_BOUNDARY;
    return kinds;
}

// The first wanted kind that the edge has, or NO_KIND.
FUNCTION uint edge_kind(View view, uvec4 edge, vec3 v0, vec3 v1, vec3 v2, vec3 v3) {
    uint kinds = fixed_kinds(edge);
    if (edge.w != (edge.x & INDEX_BITS)) {
        vec3 left = cross(v1 - v0, v2 - v0), right = cross(v3 - v0, v1 - v0);
        float left_size = sqrt(dot(left, left)), right_size = sqrt(dot(right, right));
        vec3 eye = towards_eye(view.eye, v0);
        float edge_on = EDGE_ON * sqrt(dot(eye, eye));
        bool sharp = dot(left, right) < view.crease_cosine * left_size * right_size;
        if (sharp && (edge.x & EDGE_DIAGONAL) == 0u) kinds |= 1u << KIND_CREASE;
        if ((dot(left, eye) > edge_on * left_size) != (dot(right, eye) > edge_on * right_size)) kinds |= 1u << KIND_CONTOUR;
    }
    kinds &= view.edge_kinds;
    if ((kinds & 3u) != 0u) return (kinds & 1u) != 0u ? KIND_MARKED : KIND_BOUNDARY;
    if ((kinds & 12u) != 0u) return (kinds & 4u) != 0u ? KIND_MATERIAL : KIND_CREASE;
    return kinds != 0u ? KIND_CONTOUR : NO_KIND;
}

// McGuire and Hughes's duplicated vertices have no indices. Their flags hold the edge's, which copy
// it is in bits 0 and 1, and in bits 2 and 3 whether it has a first and a second face.
FUNCTION uvec4 duplicated_edge(uint flags) {
    uvec4 edge;
    edge.x = flags & ~INDEX_BITS;
    edge.y = 1u;
    edge.z = flags & 4u;
    edge.w = flags & 8u;
    return edge;
}
