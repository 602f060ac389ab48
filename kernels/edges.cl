// Contours, creases, boundaries, material borders and marked edges.
//
// A patch of 16 edges is skipped when the cone of its faces' normals shows that it has no contour
// (Sander and others, "Silhouette Clipping", 2000), so the cost follows the lines found.

// A patch is 16 columns of one cluster. Patches are numbered down the clusters, so that 32 make one mask.
#define PATCH 16u

FUNCTION uint first_of_patch(uint patch) {
    return element_of(patch / BLOCK_CLUSTERS * PATCH, patch % BLOCK_CLUSTERS);
}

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

// Three records for each patch, `stride` apart:
//   a centre, and how far any face's plane passes from it;
//   the axis of the normals' cone, and the cosine of its half-angle;
//   the cosine of the sharpest edge, and the patch's fixed kinds.
__kernel void bound_patches(uint items, uint edge_count, __global const uint4 *edges, __global const float4 *positions, uint stride,
                             __global float4 *bounds) {
    FOR_ITEM(patch);
    if (first_of_patch(patch) >= edge_count) return;
    edges += first_of_patch(patch);
    float3 centre = 0.5f * (positions[edges[0].y].xyz + positions[edges[PATCH / 2u].y].xyz);
    Wide3 sum = spread((float3)(0.0f));
    for (uint i = 0u; i < PATCH; i += LANES) {
        WideEdge edge = load_edges(edges + i, positions);
        sum = plus_times(sum, unit(edge.left), where(edge.two_faces, all_lanes(1.0f)));
    }
    float3 axis = (float3)(sum_of_lanes(sum.x), sum_of_lanes(sum.y), sum_of_lanes(sum.z));
    axis /= sqrt(max(dot(axis, axis), 1e-30f));

    floats offset = all_lanes(0.0f), opening = all_lanes(0.0f), bend = all_lanes(0.0f);
    uints kinds = (uints)(0u);
    for (uint i = 0u; i < PATCH; i += LANES) {
        WideEdge edge = load_edges(edges + i, positions);
        Wide3 left = times(edge.left, 1.0f / at_least(edge.left_size, 1e-30f));
        Wide3 right = times(edge.right, 1.0f / at_least(edge.right_size, 1e-30f));
        Wide3 from_centre = minus(edge.start, spread(centre));
        offset = larger(offset, where(edge.two_faces, larger(fabs(dot3(left, from_centre)), fabs(dot3(right, from_centre)))));
        opening = larger(opening, where(edge.two_faces, 1.0f - smaller(dot3(left, spread(axis)), dot3(right, spread(axis)))));
        bend = larger(bend, where(edge.may_crease, 1.0f - dot3(left, right)));
        kinds |= edge.fixed_kinds;
    }
    // The slack covers rounding, so that skipping a patch never changes the lines.
    bounds[patch] = (float4)(centre, largest_lane(offset) + 1e-6f);
    bounds[stride + patch] = (float4)(axis, 1.0f - 1e-6f - largest_lane(opening));
    bounds[2u * stride + patch] = (float4)(1.0f - 1e-6f - largest_lane(bend), as_float(union_of_lanes(kinds)), 0.0f, 0.0f);
}

// A bit for each patch that may hold a line; without bounds, for all of them.
__kernel void cull_patches(uint items, View view, uint edge_count, uint stride, __global const float4 *bounds, __global uint *live) {
    FOR_ITEM(mask);
    uints found = (uints)(0u);
    for (uint i = 0u; i < BLOCK_CLUSTERS; i += LANES) {
        uint first = mask * BLOCK_CLUSTERS + i;
        ints possible = first_of_patch(first) + CLUSTER * LANE_NUMBERS < edge_count;
        if (bounds) {
            Wide4 centre = load_records(bounds + first), cone = load_records(bounds + stride + first);
            Wide4 content = load_records(bounds + 2u * stride + first);
            Wide3 eye = wide_towards_eye(view.eye, xyz(centre));
            floats squared = dot3(eye, eye), along = fabs(dot3(eye, xyz(cone)));
            floats nearest = along * cone.w - sqrt(at_least(squared - along * along, 0.0f) * at_least(1.0f - cone.w * cone.w, 0.0f));
            ints one_way = nearest > view.eye.w * (centre.w + 4.0f * EDGE_ON) + 4.0f * EDGE_ON * sqrt(squared);
            uints kinds = as_uints(content.y) | bits_where(!one_way, (uints)(1u << KIND_CONTOUR))
                | bits_where(content.x < view.crease_cosine, (uints)(1u << KIND_CREASE));
            possible &= (kinds & view.edge_kinds) != 0u;
        }
        found |= bits_where(possible, (uints)(1u) << (i + LANE_NUMBERS));
    }
    live[mask] = union_of_lanes(found);
}

__kernel void mark_edges(uint items, View view, __global const uint *live, __global const uint4 *edges,
                         __global const float4 *positions, __global uint *masks) {
    FOR_ITEM(item);
    uint column = item * LANES;
    uints marks = (uints)(0u);
    for (uint clusters = live[column / PATCH]; clusters != 0u; clusters &= clusters - 1u) {
        uint cluster = lowest_bit(clusters);
        WideEdge edge = load_edges(edges + element_of(column, cluster), positions);
        Wide3 eye = wide_towards_eye(view.eye, edge.start);
        floats edge_on = EDGE_ON * sqrt(dot3(eye, eye));
        ints contour = (dot3(edge.left, eye) > edge_on * edge.left_size) != (dot3(edge.right, eye) > edge_on * edge.right_size);
        ints sharp = dot3(edge.left, edge.right) < view.crease_cosine * edge.left_size * edge.right_size;
        uints kinds = edge.fixed_kinds | bits_where(contour & edge.two_faces, (uints)(1u << KIND_CONTOUR))
            | bits_where(sharp & edge.may_crease, (uints)(1u << KIND_CREASE));
        marks |= bits_where((kinds & view.edge_kinds) != 0u, (uints)(1u << cluster));
    }
    store_lanes(marks, masks + column);
}

// The kind of an edge that `mark_edges` found. The two may round differently at a threshold.
FUNCTION uint kind_of_marked(View view, uint4 edge, __global const float4 *positions) {
    uint kind = edge_kind(view, edge, positions[edge.x & INDEX_BITS].xyz, positions[edge.y].xyz, positions[edge.z].xyz,
                          positions[edge.w].xyz);
    return kind != NO_KIND ? kind : 31u - clz(view.edge_kinds);
}

// `normals` is null unless the strokes need them.
FUNCTION End vertex_end(uint vertex, __global const float4 *positions, __global const float4 *normals) {
    return end_at(positions[vertex].xyz, normals ? normals[vertex].xyz : (float3)(0.0f), 1.0f, 0.0f, vertex, vertex);
}

__kernel void emit_edges(uint items, View view, __global const uint *masks, __global const uint *offsets,
                         __global const uint4 *edges, __global const float4 *positions, __global const float4 *normals,
                         uint capacity, __global Segment *segments) {
    FOR_ITEM(column);
    uint marks = masks[column];
    if (marks == 0u) return;
    for (uint slot = first_slot(masks, offsets, column); marks != 0u && slot < capacity; marks &= marks - 1u, slot++) {
        uint source = element_of(column, lowest_bit(marks));
        uint4 edge = edges[source];
        Segment segment = {{vertex_end(edge.x & INDEX_BITS, positions, normals), vertex_end(edge.y, positions, normals)},
                           kind_of_marked(view, edge, positions), source};
        segments[slot] = segment;
    }
}
