// The edge paper's layout: four clip-space vertices for every edge and every possible cap.

// What a stroke is made from. `normals` is null unless the caps or half-quads need them.
typedef struct {
    __constant float *widths;
    __global const uint4 *edges;
    __global const float4 *positions;
    __global const float4 *normals;
} SlotInputs;

FUNCTION Spine edge_spine(View view, SlotInputs inputs, uint edge, uint pen) {
    uint4 vertices = inputs.edges[edge];
    End a = vertex_end(vertices.x & INDEX_BITS, inputs.positions, inputs.normals);
    End b = vertex_end(vertices.y, inputs.positions, inputs.normals);
    return project(view, anchor_of(view, a), anchor_of(view, b), inputs.widths[pen], pen);
}

// McGuire and Hughes's half-caps and round caps need nothing but their own edge. `caps` is null
// for the other strategies.
FUNCTION void write_edge_slot(
    View view, Spine spine, uint edge, __global float4 *quads, __global float4 *caps
) {
    write_quad(view, spine, quads + 4u * (size_t)edge);
    if (!caps) {
        return;
    }
    caps += 8u * (size_t)edge;
    if (view.caps == CAPS_ROUND) {
        write_disc(view, spine.a, caps);
        write_disc(view, spine.b, caps + 4);
    } else {
        write_fan(view, half_cap(spine.a), caps);
        write_fan(view, half_cap(spine.b), caps + 4);
    }
}

FUNCTION void write_empty_slot(uint edge, __global float4 *quads, __global float4 *caps) {
    write_degenerate(quads + 4u * (size_t)edge);
    if (!caps) {
        return;
    }
    write_degenerate(caps + 8u * (size_t)edge);
    write_degenerate(caps + 8u * (size_t)edge + 4u);
}

__kernel void write_edge_slots(
    uint items,
    View view,
    __constant float *widths,
    __global const uint *masks,
    __global const uint *creases,
    __global const uint4 *edges,
    __global const float4 *positions,
    __global const float4 *normals,
    __global float4 *quads,
    __global float4 *caps
) {
    FOR_ITEM(edge);
    if ((masks[column_of(edge)] & bit_of(edge)) == 0u) {
        write_empty_slot(edge, quads, caps);
        return;
    }
    SlotInputs inputs = {widths, edges, positions, normals};
    uint pen = kind_of_marked(view, edges[edge], edge, creases);
    bool is_tangent = (fixed_kinds(edges[edge]) & 1u << KIND_TANGENT) != 0u;
    if (pen == KIND_CONTOUR && is_tangent && !is_also_contour(view, edges[edge], positions)) {
        pen = KIND_TANGENT;
    }
    // The rail of a band is marked for creases, which slots do not make of it.
    if (!is_wanted(view, pen)) {
        write_empty_slot(edge, quads, caps);
        return;
    }
    write_edge_slot(view, edge_spine(view, inputs, edge, pen), edge, quads, caps);
}

__kernel void write_duplicated_slots(
    uint items,
    View view,
    __constant float *widths,
    __global const DuplicatedVertex *copies,
    __global float4 *quads,
    __global float4 *caps
) {
    FOR_ITEM(edge);
    __global const DuplicatedVertex *copy = copies + 4u * (size_t)edge;
    Anchor a = {vload3(0, copy->positions), vload3(0, copy->normals), 1.0f};
    Anchor b = {vload3(1, copy->positions), vload3(1, copy->normals), 1.0f};
    uint pen = edge_kind(
        view,
        duplicated_edge(copy->flags),
        a.position,
        b.position,
        vload3(2, copy->positions),
        vload3(3, copy->positions)
    );
    if (pen == NO_KIND) {
        write_empty_slot(edge, quads, caps);
    } else {
        write_edge_slot(view, project(view, a, b, widths[pen], pen), edge, quads, caps);
    }
}

FUNCTION bool is_drawn(__global const float4 *quads, uint end) {
    return !isnan(quads[4u * (size_t)(end / 2u)].x);
}

FUNCTION Tip drawn_tip(View view, SlotInputs inputs, uint end, __global const float4 *quads) {
    uint pen = as_uint(quads[4u * (size_t)(end / 2u)].w) & PEN_BITS;
    Spine spine = edge_spine(view, inputs, end / 2u, pen);
    return end % 2u == 0u ? spine.a : spine.b;
}

FUNCTION void write_cap_slot(
    View view, SlotInputs inputs, uint2 ends, __global const float4 *quads, __global float4 *slot
) {
    if (ends.y == NONE || !is_drawn(quads, ends.x) || !is_drawn(quads, ends.y)) {
        write_degenerate(slot);
        return;
    }
    Tip first = drawn_tip(view, inputs, ends.x, quads);
    write_fan(view, joining_cap(first, drawn_tip(view, inputs, ends.y, quads)), slot);
}

// A slot for each pair of edge ends at a vertex.
__kernel void write_adjacency_slots(
    uint items,
    View view,
    __constant float *widths,
    __global const uint2 *pairs,
    __global const float4 *quads,
    __global const uint4 *edges,
    __global const float4 *positions,
    __global const float4 *normals,
    __global float4 *caps
) {
    FOR_ITEM(cap);
    SlotInputs inputs = {widths, edges, positions, normals};
    write_cap_slot(view, inputs, pairs[cap], quads, caps + 4u * (size_t)cap);
}

// A slot for each edge end.
__kernel void write_ring_slots(
    uint items,
    View view,
    __constant float *widths,
    __global const uint *next_round,
    __global const uint *masks,
    __global const float4 *quads,
    __global const uint4 *edges,
    __global const float4 *positions,
    __global const float4 *normals,
    __global float4 *caps
) {
    FOR_ITEM(end);
    uint partner = is_drawn(quads, end) ? ring_partner(end, next_round, masks) : NONE;
    SlotInputs inputs = {widths, edges, positions, normals};
    write_cap_slot(view, inputs, (uint2)(end, partner), quads, caps + 4u * (size_t)end);
}

// Marks the slots that hold something, for the figures that benchmarks and the viewer show.
__kernel void mark_live_slots(
    uint items, uint slots, __global const float4 *corners, __global uint *masks
) {
    FOR_ITEM(column);
    uint marks = 0u;
    for (uint cluster = 0u; cluster < BLOCK_CLUSTERS; cluster++) {
        uint slot = element_of(column, cluster);
        if (slot < slots && !isnan(corners[4u * (size_t)slot].x)) {
            marks |= 1u << cluster;
        }
    }
    masks[column] = marks;
}
