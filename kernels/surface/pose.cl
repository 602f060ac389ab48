// Skinning, morph targets, moving nodes and the frames of a sequence, all as one sum: each term of
// a vertex times the matrix of its handle. src/model/mesh/terms.rs says why.
//
// The 16 vertices of a slice share a list of handles, with a row of terms for each, so neighbouring
// lanes or threads use the same matrix and read neighbouring numbers.

FUNCTION floats plus_dot(floats sum, float4 row, Wide4 term) {
    return sum + row.x * term.x + row.y * term.y + row.z * term.z + row.w * term.w;
}

// `skips` is 0 for a handle that has an effect, and otherwise the number of rows that have none.
__kernel void pose_vertices(
    uint items,
    __global const uint *starts,
    __global const uint *handles,
    __global const float *terms,
    __global const float *joints,
    __global const Placement *placements,
    __global const uint *skips,
    __global float4 *positions
) {
    FOR_ITEM(item);
    uint vertex = item * LANES;
    Wide3 sum = spread((float3)(0.0f));
    for (uint row = starts[vertex / SLICE], end = starts[vertex / SLICE + 1u]; row < end;) {
        uint handle = handles[row];
        uint skip = skips[handle];
        if (skip == 0u) {
            __global const float *at = terms + (size_t)row * (4u * SLICE) + vertex % SLICE;
            Wide4 term = wide4(
                load_lanes(at),
                load_lanes(at + SLICE),
                load_lanes(at + 2u * SLICE),
                load_lanes(at + 3u * SLICE)
            );
            Placement matrix = placements[handle];
            sum = wide3(
                plus_dot(sum.x, matrix.x, term),
                plus_dot(sum.y, matrix.y, term),
                plus_dot(sum.z, matrix.z, term)
            );
        }
        row += skip == 0u ? 1u : skip;
    }
    store_records(positions + vertex, with_w(sum, load_lanes(joints + vertex)));
}
