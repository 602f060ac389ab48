// Contours, creases, tangent edges, boundaries, material borders and marked edges.

FUNCTION ints is_contour(View view, WideEdge edge) {
    Wide3 eye = wide_towards_eye(view.eye, edge.start);
    floats edge_on = EDGE_ON * sqrt(dot3(eye, eye));
    return edge.two_faces
        & ((dot3(edge.left, eye) > edge_on * edge.left_size)
           != (dot3(edge.right, eye) > edge_on * edge.right_size));
}

// Tests every edge. `creases` marks those that are sharp. The first `rails` edges may be drawn as
// creases, from afar.
__kernel void mark_edges(
    uint items,
    View view,
    uint edge_count,
    uint rails,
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
        ints is_rail = element_of(column, cluster) + LANE_NUMBERS < rails;
        uints kinds = edge.fixed_kinds
            | bits_where(is_contour(view, edge), (uints)(1u << KIND_CONTOUR))
            | bits_where(sharp | is_rail, (uints)(1u << KIND_CREASE));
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

FUNCTION bool is_wanted(View view, uint kind) {
    return (view.edge_kinds >> kind & 1u) != 0u;
}

// The narrow twin of `is_contour`, for an edge that was marked as something else.
FUNCTION bool is_also_contour(View view, uint4 edge, __global const float4 *positions) {
    float3 start = positions[edge.x & INDEX_BITS].xyz;
    float3 along = positions[edge.y].xyz - start;
    float3 left = cross(along, positions[edge.z].xyz - start);
    float3 right = cross(positions[edge.w].xyz - start, along);
    float3 eye = towards_eye(view.eye, start);
    float edge_on = EDGE_ON * length(eye);
    return is_wanted(view, KIND_CONTOUR) && edge.w != (edge.x & INDEX_BITS)
        && (dot(left, eye) > edge_on * length(left)) != (dot(right, eye) > edge_on * length(right));
}

// For an edge that `features/` has made tangent or given a `shift`, which is otherwise null. A
// contour comes before a tangent edge, and never moves, or the outline would open.
FUNCTION Segment as_feature(
    View view,
    Narrowing narrowing,
    Segment segment,
    uint4 edge,
    __global const float4 *positions,
    __global const Shift *shift
) {
    bool is_tangent = (fixed_kinds(edge) & 1u << KIND_TANGENT) != 0u;
    bool is_rail = shift && shift->role == SHIFT_RAIL && is_wanted(view, KIND_CREASE);
    bool may_be_tangent = is_tangent && (is_wanted(view, KIND_TANGENT) || is_rail);
    bool is_feature = segment.kind == KIND_CONTOUR ? may_be_tangent : segment.kind == KIND_CREASE;
    if (!is_feature || is_also_contour(view, edge, positions)) {
        return segment;
    }
    segment.kind = is_tangent ? KIND_TANGENT : KIND_CREASE;
    if (shift) {
        segment = shifted(view, narrowing, segment, positions[edge.z].xyz, shift);
    }
    bool is_drawn = is_wanted(view, segment.kind) && segment.ends[0].strength > 0.0f;
    return is_drawn ? segment : blank(segment);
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
    Narrowing narrowing,
    uint shift_count,
    __global const Shift *shifts,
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
            __global const Shift *shift = sources[i] < shift_count ? shifts + sources[i] : 0;
            if (shift || (edge.x & EDGE_TANGENT) == EDGE_TANGENT) {
                segment = as_feature(view, narrowing, segment, edge, positions, shift);
            }
            segments[walk.slot + i] = segment;
        }
    }
}
