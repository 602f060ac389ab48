// Skinning, morph targets, moving nodes and the frames of a sequence, all as one sum: each term of a
// vertex times the matrix of its handle. src/mesh/terms.rs says why.
//
// The 16 vertices of a slice share a list of handles, with a row of terms for each, so neighbouring
// lanes or threads use the same matrix and read neighbouring numbers.

// Mirrors `DevicePlacement` in src/surface/motion.rs.
typedef struct {
    float4 x, y, z; // rows of the matrix, into unit space
} Placement;

FUNCTION floats plus_dot(floats sum, float4 row, Wide4 term) {
    return sum + row.x * term.x + row.y * term.y + row.z * term.z + row.w * term.w;
}

// `skips` is 0 for a handle that has an effect, and otherwise the number of rows that have none.
__kernel void pose_vertices(uint items, __global const uint *starts, __global const uint *handles, __global const float *terms,
                            __global const float *joints, __global const Placement *placements, __global const uint *skips,
                            __global float4 *positions) {
    FOR_ITEM(item);
    uint vertex = item * LANES;
    Wide3 sum = spread((float3)(0.0f));
    for (uint row = starts[vertex / SLICE], end = starts[vertex / SLICE + 1u]; row < end;) {
        uint handle = handles[row], skip = skips[handle];
        if (skip == 0u) {
            __global const float *at = terms + (size_t)row * (4u * SLICE) + vertex % SLICE;
            Wide4 term = wide4(load_lanes(at), load_lanes(at + SLICE), load_lanes(at + 2u * SLICE), load_lanes(at + 3u * SLICE));
            Placement matrix = placements[handle];
            sum = wide3(plus_dot(sum.x, matrix.x, term), plus_dot(sum.y, matrix.y, term), plus_dot(sum.z, matrix.z, term));
        }
        row += skip == 0u ? 1u : skip;
    }
    store_records(positions + vertex, with_w(sum, load_lanes(joints + vertex)));
}

// Vertices are split only at creases that last all through a clip. This casts doubt on those at the
// creases of the present pose, so that no line takes one for high curvature.
__kernel void doubt_creases(uint items, float crease_cosine, __global const uint4 *edges, __global const float4 *positions,
                            __global uint *normals) {
    FOR_ITEM(item);
    edges += item * LANES;
    WideEdge edge = load_edges(edges, positions);
    ints sharp = edge.may_crease & (dot3(edge.left, edge.right) < crease_cosine * edge.left_size * edge.right_size);
    for (uint lanes = union_of_lanes(bits_where(sharp, (uints)(1u) << LANE_NUMBERS)); lanes != 0u; lanes &= lanes - 1u) {
        uint4 ends = edges[lowest_bit(lanes)];
        atomic_xchg(normals + 4u * (ends.x & INDEX_BITS) + 3u, as_uint(1.0f));
        atomic_xchg(normals + 4u * ends.y + 3u, as_uint(1.0f));
    }
}
