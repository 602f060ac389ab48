// Contours, creases, boundaries, material borders and marked edges.

FUNCTION ints is_contour(View view, WideEdge edge) {
    Wide3 eye = wide_towards_eye(view.eye, edge.start);
    floats edge_on = EDGE_ON * sqrt(dot3(eye, eye));
    return edge.two_faces
        & ((dot3(edge.left, eye) > edge_on * edge.left_size)
           != (dot3(edge.right, eye) > edge_on * edge.right_size));
}

// Tests every edge. `creases` marks those that are sharp.
__kernel void mark_edges(
    uint items,
    View view,
    uint edge_count,
    __global const uint4 *edges,
    __global const float4 *positions,
    __global uint *masks,
    __global uint *creases
) {
    FOR_ITEM(item);
    uint column = item * LANES;
    uints marks = (uints)(0u);
    uints sharp_marks = (uints)(0u);
    for (uint cluster = 0u, clusters = clusters_in_block(column, edge_count); cluster < clusters;
         cluster++) {
        WideEdge edge = load_edges(edges + element_of(column, cluster), positions);
        ints sharp = is_sharp(edge, view.crease_cosine);
        uints kinds = edge.fixed_kinds
            | bits_where(is_contour(view, edge), (uints)(1u << KIND_CONTOUR))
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
FUNCTION End
vertex_end(uint vertex, __global const float4 *positions, __global const float4 *normals) {
    return end_at(
        positions[vertex].xyz,
        normals ? normals[vertex].xyz : (float3)(0.0f),
        1.0f,
        0.0f,
        vertex,
        vertex
    );
}

__kernel void emit_edges(
    uint items,
    View view,
    __global const uint *masks,
    __global const uint *offsets,
    __global const uint *creases,
    __global const uint4 *edges,
    __global const float4 *positions,
    __global const float4 *normals,
    uint capacity,
    __global Segment *segments
) {
    FOR_BATCHES(walk, sources) {
        FOR_EACH(i, walk) {
            fetch_early(edges + sources[i]);
            fetch_early(creases + column_of(sources[i]));
        }
        FOR_EACH(i, walk) {
            fetch_early(positions + (edges[sources[i]].x & INDEX_BITS));
            fetch_early(positions + edges[sources[i]].y);
        }
        FOR_EACH(i, walk) {
            uint4 edge = edges[sources[i]];
            Segment segment = {
                {vertex_end(edge.x & INDEX_BITS, positions, normals),
                 vertex_end(edge.y, positions, normals)},
                kind_of_marked(view, edge, sources[i], creases),
                sources[i]
            };
            segments[walk.slot + i] = segment;
        }
    }
}
