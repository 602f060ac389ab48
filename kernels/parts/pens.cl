// Which faces hide things, and the pen of each segment's part. `src/parts/masks.rs` explains the
// masks.

#define SOLID_PENS ((1u << LIGHT_SHIFT) - 1u)

FUNCTION bool is_backdrop_from_behind(
    View view, uint mask, uint3 corners, __global const float4 *positions
) {
    float3 a = positions[corners.x].xyz;
    float3 normal = cross(positions[corners.y].xyz - a, positions[corners.z].xyz - a);
    float facing = dot(normal, towards_eye(view.eye, a));
    return (mask & (facing < 0.0f ? FRONT_OUTSIDE : FRONT_INSIDE)) != 0u;
}

__kernel void choose_solid_faces(
    uint items,
    View view,
    __global const uint *triangles,
    __global const float4 *positions,
    __global const uint *face_masks,
    __global uint *solid_faces
) {
    FOR_ITEM(face);
    uint3 corners = vload3(face, triangles);
    uint mask = face_masks[face];
    bool is_solid =
        (mask & SOLID_PENS) != 0u && !is_backdrop_from_behind(view, mask, corners, positions);
    vstore3(is_solid ? corners : corners.xxx, face, solid_faces);
}

FUNCTION uint edge_mask(
    View view, uint4 edge, __global const float4 *positions, __global const uint *record_masks
) {
    uint mask = record_masks[edge.x] & record_masks[edge.y];
    bool has_right_face = edge.w != edge.x && edge.w != edge.z;
    bool is_turned_away = is_backdrop_from_behind(view, mask, edge.xyz, positions)
        && (!has_right_face || is_backdrop_from_behind(view, mask, edge.yxw, positions));
    return is_turned_away ? 0u : mask;
}

__kernel void choose_part_pens(
    uint items,
    View view,
    uint dotted_kinds,
    uint faces,
    __global const uint *counters,
    __global const Segment *segments,
    __global const uint4 *edges,
    __global const float4 *positions,
    __global const uint *face_masks,
    __global const uint *record_masks,
    __global const float *widths,
    __global SegmentPen *pens
) {
    FOR_ITEM(i);
    if (i >= counters[COUNT_SEGMENTS]) {
        return;
    }
    uint kind_bit = 1u << (segments[i].kind & KIND_BITS);
    uint source = segments[i].source;
    uint mask = 1u;
    if ((kind_bit & (1u << KIND_SECTION | 1u << KIND_SECTION_HATCH)) != 0u) {
        mask = record_masks[segments[i].ends[0].joint[1]] & ~(FRONT_OUTSIDE | FRONT_INSIDE);
    } else if (i < counters[COUNT_EDGES]) {
        mask = edge_mask(view, edges[source] & INDEX_BITS, positions, record_masks);
    } else if ((dotted_kinds & kind_bit) != 0u) {
        mask = record_masks[source] & SOLID_PENS;
    } else if (source < faces) {
        // Glass keeps only its outline and its edges, and so does a backdrop.
        mask = face_masks[source];
        bool is_solid = (mask & ~SOLID_PENS) == 0u;
        mask = is_solid || (CONTOUR_KINDS & kind_bit) != 0u ? mask : 0u;
    }
    // Where parts meet, a solid one comes first, and then one with a pen of its own.
    bool is_light = (mask & SOLID_PENS) == 0u;
    uint numbers = (is_light ? mask >> LIGHT_SHIFT : mask) & SOLID_PENS;
    uint bits = (31u - clz(numbers | 1u)) << 1 | is_light;
    SegmentPen pen = {bits << PART_PEN_SHIFT, numbers != 0u ? widths[bits] : 0.0f};
    pens[i] = pen;
}
