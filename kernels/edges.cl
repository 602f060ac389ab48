// Contours, creases, boundaries, material borders and marked edges.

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
    uints flags = as_uints(words.x), start = flags & INDEX_BITS;
    WideEdge edge;
    edge.two_faces = as_uints(words.w) != start;
    edge.may_crease = edge.two_faces & ((flags & EDGE_DIAGONAL) == 0u);
    ints junction = (flags & EDGE_JUNCTION) != 0u;
    edge.fixed_kinds = bits_where((flags & EDGE_MARKED) != 0u, (uints)(1u << KIND_MARKED))
        | bits_where((flags & EDGE_MATERIAL) != 0u, (uints)(1u << KIND_MATERIAL))
        | bits_where(junction, (uints)(1u << KIND_CREASE))
        | bits_where(!edge.two_faces & (as_uints(words.z) != start) & !junction, (uints)(1u << KIND_BOUNDARY));
    edge.start = xyz(gather(positions, indices, 4));
    Wide3 along = minus(xyz(gather(positions, indices + 1, 4)), edge.start);
    edge.left = cross3(along, minus(xyz(gather(positions, indices + 2, 4)), edge.start));
    edge.right = cross3(minus(xyz(gather(positions, indices + 3, 4)), edge.start), along);
    edge.left_size = sqrt(dot3(edge.left, edge.left));
    edge.right_size = sqrt(dot3(edge.right, edge.right));
    return edge;
}

FUNCTION ints is_contour(View view, WideEdge edge) {
    Wide3 eye = wide_towards_eye(view.eye, edge.start);
    floats edge_on = EDGE_ON * sqrt(dot3(eye, eye));
    return edge.two_faces
        & ((dot3(edge.left, eye) > edge_on * edge.left_size) != (dot3(edge.right, eye) > edge_on * edge.right_size));
}

// Tests every edge. `creases` marks those that are sharp.
__kernel void mark_edges(uint items, View view, uint edge_count, __global const uint4 *edges,
                         __global const float4 *positions, __global uint *masks, __global uint *creases) {
    FOR_ITEM(item);
    uint column = item * LANES;
    uints marks = (uints)(0u), sharp_marks = (uints)(0u);
    for (uint cluster = 0u, clusters = clusters_in_block(column, edge_count); cluster < clusters; cluster++) {
        WideEdge edge = load_edges(edges + element_of(column, cluster), positions);
        ints sharp = edge.may_crease & (dot3(edge.left, edge.right) < view.crease_cosine * edge.left_size * edge.right_size);
        uints kinds = edge.fixed_kinds | bits_where(is_contour(view, edge), (uints)(1u << KIND_CONTOUR))
            | bits_where(sharp, (uints)(1u << KIND_CREASE));
        marks |= bits_where((kinds & view.edge_kinds) != 0u, (uints)(1u << cluster));
        sharp_marks |= bits_where(sharp, (uints)(1u << cluster));
    }
    store_lanes(marks, masks + column);
    store_lanes(sharp_marks, creases + column);
}

FUNCTION uint kind_of_marked(View view, uint4 edge, uint element, __global const uint *creases) {
    uint sharp = (creases[column_of(element)] & bit_of(element)) != 0u ? 1u << KIND_CREASE : 0u;
    return lowest_bit(((fixed_kinds(edge) | sharp) & view.edge_kinds) | 1u << KIND_CONTOUR);
}

// `normals` is null unless the strokes need them.
FUNCTION End vertex_end(uint vertex, __global const float4 *positions, __global const float4 *normals) {
    return end_at(positions[vertex].xyz, normals ? normals[vertex].xyz : (float3)(0.0f), 1.0f, 0.0f, vertex, vertex);
}

__kernel void emit_edges(uint items, View view, __global const uint *masks, __global const uint *offsets,
                         __global const uint *creases, __global const uint4 *edges, __global const float4 *positions,
                         __global const float4 *normals, uint capacity, __global Segment *segments) {
    FOR_BATCHES(walk, sources) {
        FOR_EACH(i, walk) fetch_early(edges + sources[i]), fetch_early(creases + column_of(sources[i]));
        FOR_EACH(i, walk) fetch_early(positions + (edges[sources[i]].x & INDEX_BITS)), fetch_early(positions + edges[sources[i]].y);
        FOR_EACH(i, walk) {
            uint4 edge = edges[sources[i]];
            Segment segment = {{vertex_end(edge.x & INDEX_BITS, positions, normals), vertex_end(edge.y, positions, normals)},
                               kind_of_marked(view, edge, sources[i], creases), sources[i]};
            segments[walk.slot + i] = segment;
        }
    }
}
