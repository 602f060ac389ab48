// The compact layout: a quad for each segment found, and a cap for each joint that needs one.

__kernel void write_quads(
    uint items,
    View view,
    uint is_faired,
    __constant float *widths,
    __global const uint *counters,
    __global const Segment *segments,
    __global Tip *tips,
    __global float4 *quads
) {
    FOR_ITEM(i);
    if (i >= counters[COUNT_SEGMENTS]) {
        return;
    }
    Segment segment = segments[i];
    uint pen = segment.kind & KIND_BITS;
    Spine spine = project(
        view, anchor_of(view, segment.ends[0]), anchor_of(view, segment.ends[1]), widths[pen], pen
    );
    if (segment.ends[0].strength + segment.ends[1].strength == 0.0f) {
        spine.drawn = false;
        spine.a.is_end = 0u;
        spine.b.is_end = 0u;
    }
    if (is_faired != 0u) {
        spine.a.depth = depth_for_marks(segment.kind >> MARKS_SHIFT);
        spine.b.depth = spine.a.depth;
    }
    tips[2u * i] = spine.a;
    tips[2u * i + 1u] = spine.b;
    write_quad(view, spine, quads + 4u * i);
}

typedef struct {
    bool has_round_tips;
    uint segment_count;
    __global const Tip *tips;
    JointTable joints;
    // These three are for ring caps, and are otherwise null.
    __global const uint *next_round;
    __global const uint *edge_masks;
    __global const uint *edge_offsets;
} CapInputs;

// The end of a segment that makes a ring cap with `end`, or NONE.
FUNCTION uint ring_neighbour(CapInputs inputs, uint end) {
    uint edge_end = 2u * inputs.joints.segments[end / 2u].source + end % 2u;
    uint partner = ring_partner(edge_end, inputs.next_round, inputs.edge_masks);
    if (partner == NONE) {
        return NONE;
    }
    uint column = column_of(partner / 2u);
    uint before = popcount(inputs.edge_masks[column] & (bit_of(partner / 2u) - 1u));
    uint segment = first_slot(inputs.edge_masks, inputs.edge_offsets, column) + before;
    return segment < inputs.segment_count ? 2u * segment + partner % 2u : NONE;
}

// Of the ends at a joint the widest has the disc, unless two run straight on and need none.
FUNCTION bool has_disc(CapInputs inputs, uint end, Neighbours neighbours) {
    Tip tip = inputs.tips[end];
    FOR_NEIGHBOURS(other, neighbours.first, inputs.joints, end) {
        float reach = inputs.tips[other].reach;
        if (reach > tip.reach || (reach == tip.reach && other < end)) {
            return false;
        }
    }
    if (neighbours.count != 1u) {
        return true;
    }
    Tip other = inputs.tips[neighbours.first];
    return other.reach != tip.reach || leaves_gap(tip, other);
}

// Where the caps of one end go. They are counted whether or not there is room for them.
typedef struct {
    __global float4 *slots;
    uint room, count;
} CapList;

FUNCTION void add_fan(View view, Fan fan, CapList *list) {
    if (!fan.needed) {
        return;
    }
    if (list->count < list->room) {
        write_fan(view, fan, list->slots + 4u * list->count);
    }
    list->count++;
}

// Lists the caps that `end` answers for.
FUNCTION void list_caps(View view, CapInputs inputs, uint end, CapList *list) {
    Tip tip = inputs.tips[end];
    if (tip.is_end == 0u) {
        return;
    }
    if (view.caps == CAPS_MCGUIRE_HUGHES) {
        add_fan(view, half_cap(tip), list);
        return;
    }
    if (view.caps == CAPS_RING && is_edge(inputs.joints.segments[end / 2u].kind)) {
        uint other = ring_neighbour(inputs, end);
        if (other != NONE) {
            add_fan(view, joining_cap(tip, inputs.tips[other]), list);
        }
        return;
    }
    // Capping every pair of a crowd would take quadratic time, so its ends each get a disc.
    Neighbours neighbours = neighbours_of(inputs.joints, end);
    bool is_crowd = neighbours.count > MOST_NEIGHBOURS;
    bool is_round_tip = inputs.has_round_tips && neighbours.count == 0u;
    if (is_crowd || is_round_tip || view.caps == CAPS_ROUND) {
        list->count = is_crowd || has_disc(inputs, end, neighbours);
        if (list->count > 0u && list->room > 0u) {
            write_disc(view, tip, list->slots);
        }
        return;
    }
    FOR_NEIGHBOURS(other, neighbours.first, inputs.joints, end) {
        if (other > end) {
            add_fan(view, joining_cap(tip, inputs.tips[other]), list);
        }
    }
}

// An end's mask has a bit for each of its caps.
__kernel void mark_caps(
    uint items,
    View view,
    uint is_faired,
    uint segment_capacity,
    __global const uint *counters,
    __global const Segment *segments,
    __global const Tip *tips,
    __global const uint *heads,
    __global const uint *links,
    uint buckets,
    __global const uint *next_round,
    __global const uint *edge_masks,
    __global const uint *edge_offsets,
    __global uint *masks
) {
    FOR_ITEM(end);
    CapInputs inputs = {
        is_faired != 0u,
        min(counters[COUNT_SEGMENTS], segment_capacity),
        tips,
        {segments, heads, links, buckets},
        next_round,
        edge_masks,
        edge_offsets
    };
    CapList list = {0, 0u, 0u};
    if (end / 2u < inputs.segment_count) {
        list_caps(view, inputs, end, &list);
    }
    masks[end] = (1u << list.count) - 1u;
}

__kernel void write_caps(
    uint items,
    View view,
    uint is_faired,
    uint segment_capacity,
    __global const uint *counters,
    __global const Segment *segments,
    __global const Tip *tips,
    __global const uint *heads,
    __global const uint *links,
    uint buckets,
    __global const uint *next_round,
    __global const uint *edge_masks,
    __global const uint *edge_offsets,
    __global const uint *masks,
    __global const uint *offsets,
    uint capacity,
    __global float4 *caps
) {
    FOR_ITEM(end);
    if (masks[end] == 0u) {
        return;
    }
    CapInputs inputs = {
        is_faired != 0u,
        min(counters[COUNT_SEGMENTS], segment_capacity),
        tips,
        {segments, heads, links, buckets},
        next_round,
        edge_masks,
        edge_offsets
    };
    uint slot = min(first_slot(masks, offsets, end), capacity);
    CapList list = {caps + 4u * slot, min(popcount(masks[end]), capacity - slot), 0u};
    list_caps(view, inputs, end, &list);
    // The two passes may round differently at the threshold of a gap.
    for (uint spare = list.count; spare < list.room; spare++) {
        write_degenerate(list.slots + 4u * spare);
    }
}
