// The edge tests of McGuire and Hughes, "Hardware-Determined Feature Edges" (2004).
//
// An edge is four vertex indices: its two ends, and the third corners of its left and right face.
// Where a face is missing the first index stands again. The EDGE_ flags lie on top of the first.
// EDGE_JUNCTION makes an edge a crease whatever its angle, and EDGE_DIAGONAL keeps it from being
// one. Both together make it tangent.

#define NO_KIND (PENS - 1u)

// A face this close to edge-on, in radians, faces away. Otherwise rounding would decide for the
// faces that a plan view of a machined part sees exactly edge-on, and scatter contours over them.
#define EDGE_ON 2e-5f

// The kinds that an edge has whatever its shape, as bits.
FUNCTION uint fixed_kinds(uvec4 edge) {
    uint start = edge.x & INDEX_BITS;
    bool junction = (edge.x & EDGE_JUNCTION) != 0u;
    uint kinds = 0u;
    if (junction) {
        kinds = (edge.x & EDGE_DIAGONAL) != 0u ? 1u << KIND_TANGENT : 1u << KIND_CREASE;
    }
    if ((edge.x & EDGE_MARKED) != 0u) {
        kinds |= 1u << KIND_MARKED;
    }
    if ((edge.x & EDGE_MATERIAL) != 0u) {
        kinds |= 1u << KIND_MATERIAL;
    }
    if (edge.w == start && edge.z != start && !junction) {
        kinds |= 1u << KIND_BOUNDARY;
    }
    return kinds;
}

// The first wanted kind that the edge has, or NO_KIND.
FUNCTION uint edge_kind(View view, uvec4 edge, vec3 v0, vec3 v1, vec3 v2, vec3 v3) {
    uint kinds = fixed_kinds(edge);
    if (edge.w != (edge.x & INDEX_BITS)) {
        vec3 left = cross(v1 - v0, v2 - v0);
        vec3 right = cross(v3 - v0, v1 - v0);
        float left_size = sqrt(dot(left, left));
        float right_size = sqrt(dot(right, right));
        vec3 eye = towards_eye(view.eye, v0);
        float edge_on = EDGE_ON * sqrt(dot(eye, eye));
        bool sharp = dot(left, right) < view.crease_cosine * left_size * right_size;
        if (sharp && (edge.x & EDGE_DIAGONAL) == 0u) {
            kinds |= 1u << KIND_CREASE;
        }
        if ((dot(left, eye) > edge_on * left_size) != (dot(right, eye) > edge_on * right_size)) {
            kinds |= 1u << KIND_CONTOUR;
        }
    }
    kinds &= view.edge_kinds;
    // GLSL 3.30 cannot find a lowest bit.
    uint first = NO_KIND;
    if ((kinds & 1u << KIND_TANGENT) != 0u) {
        first = KIND_TANGENT;
    }
    if ((kinds & 1u << KIND_CONTOUR) != 0u) {
        first = KIND_CONTOUR;
    }
    if ((kinds & 1u << KIND_CREASE) != 0u) {
        first = KIND_CREASE;
    }
    if ((kinds & 1u << KIND_MATERIAL) != 0u) {
        first = KIND_MATERIAL;
    }
    if ((kinds & 1u << KIND_BOUNDARY) != 0u) {
        first = KIND_BOUNDARY;
    }
    if ((kinds & 1u << KIND_MARKED) != 0u) {
        first = KIND_MARKED;
    }
    return first;
}

// McGuire and Hughes's duplicated vertices have no indices. This makes up indices that say
// the same as their flags.
FUNCTION uvec4 duplicated_edge(uint flags) {
    uvec4 edge;
    edge.x = flags & ~INDEX_BITS;
    edge.y = 1u;
    edge.z = flags & HAS_LEFT_FACE;
    edge.w = flags & HAS_RIGHT_FACE;
    return edge;
}
