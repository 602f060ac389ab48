// The compact layout: a quad for each segment found, and a cap for each joint that needs one.

// The width of each kind of line, in pixels.
typedef struct { float widths[32]; } Pens;

FUNCTION Anchor anchor_of(View view, End end) {
    Anchor anchor = {vload3(0, end.position), vload3(0, end.normal), end.strength};
    if (end.lift > 0.0f) anchor.position += end.lift * normalize(towards_eye(view.eye, anchor.position));
    return anchor;
}

FUNCTION void write_degenerate(__global float4 *slot) {
    for (uint i = 0u; i < 4u; i++) slot[i] = degenerate_corner();
}

FUNCTION void write_quad(View view, Spine spine, __global float4 *slot) {
    for (uint i = 0u; i < 4u; i++) slot[i] = spine.drawn ? edge_corner(view, spine, i) : degenerate_corner();
}

FUNCTION void write_fan(View view, Fan fan, __global float4 *slot) {
    for (uint i = 0u; i < 4u; i++) slot[i] = fan.needed ? fan_corner(view, fan, i) : degenerate_corner();
}

FUNCTION void write_disc(View view, Tip tip, __global float4 *slot) {
    for (uint i = 0u; i < 4u; i++) slot[i] = tip.is_end != 0u ? disc_corner(view, tip, i) : degenerate_corner();
}

__kernel void write_quads(uint items, View view, __constant Pens *pens, __global const uint *counters,
                          __global const Segment *segments, __global Tip *tips, __global float4 *quads) {
    FOR_ITEM(i);
    if (i >= counters[COUNT_SEGMENTS]) return;
    Segment segment = segments[i];
    uint pen = segment.kind & KIND_BITS;
    Spine spine = project(view, anchor_of(view, segment.ends[0]), anchor_of(view, segment.ends[1]), pens->widths[pen], pen);
    if (segment.ends[0].strength + segment.ends[1].strength == 0.0f) spine.drawn = false, spine.a.is_end = spine.b.is_end = 0u;
    tips[2u * i] = spine.a;
    tips[2u * i + 1u] = spine.b;
    write_quad(view, spine, quads + 4u * i);
}

// For ring caps: the next end round each vertex, as `2 edge + i`, and the marks of the edges drawn.
#define EDGE_RINGS __global const uint *next_round, __global const uint *edge_masks, __global const uint *edge_offsets

// Peters's walk round a vertex, to the next end of a drawn edge. It comes back to `end` if it is alone.
FUNCTION uint next_drawn(uint end, __global const uint *next_round, __global const uint *edge_masks) {
    do end = next_round[end];
    while ((edge_masks[column_of(end / 2u)] & bit_of(end / 2u)) == 0u);
    return end;
}

// The end that `end` makes a ring cap with, or NONE. Two edges alone find each other, and need one cap.
FUNCTION uint ring_partner(uint end, __global const uint *next_round, __global const uint *edge_masks) {
    uint other = next_drawn(end, next_round, edge_masks);
    return other > end || (other < end && next_drawn(other, next_round, edge_masks) != end) ? other : NONE;
}

// Counts the caps that an end answers for and, if `slots` is not null, writes up to `room` of them.
FUNCTION uint caps_of_end(uint end, View view, uint segment_count, __global const Segment *segments, __global const Tip *tips,
                          JOINTS, EDGE_RINGS, __global float4 *slots, uint room) {
    Tip tip = tips[end];
    if (tip.is_end == 0u) return 0u;
    if (view.caps == CAPS_MCGUIRE_HUGHES) {
        if (room > 0u) write_fan(view, half_cap(tip), slots);
        return 1u;
    }
    uint others[MOST_NEIGHBOURS + 1u], count = 0u;
    bool walked = view.caps == CAPS_RING && segments[end / 2u].kind < EDGE_KINDS;
    if (walked) {
        uint partner = ring_partner(2u * segments[end / 2u].source + end % 2u, next_round, edge_masks);
        if (partner == NONE) return 0u;
        uint column = column_of(partner / 2u);
        uint segment = first_slot(edge_masks, edge_offsets, column) + popcount(edge_masks[column] & (bit_of(partner / 2u) - 1u));
        if (segment < segment_count) others[count++] = 2u * segment + partner % 2u;
    } else {
        count = neighbours_of(end, segments, heads, links, buckets, others);
    }

    // Capping every pair of a crowd would take quadratic time, so its ends each get a disc.
    bool disc = count > MOST_NEIGHBOURS;
    if (view.caps == CAPS_ROUND && !disc) {
        disc = count != 1u || tips[others[0]].reach != tip.reach || leaves_gap(tip, tips[others[0]]);
        for (uint i = 0u; i < count; i++) {
            float reach = tips[others[i]].reach;
            if (reach > tip.reach || (reach == tip.reach && others[i] < end)) disc = false;
        }
    }
    if (disc && room > 0u) write_disc(view, tip, slots);
    if (disc || view.caps == CAPS_ROUND) return disc ? 1u : 0u;

    uint caps = 0u;
    for (uint i = 0u; i < count; i++) {
        if (!walked && others[i] < end) continue;
        Fan fan = joining_cap(tip, tips[others[i]]);
        if (fan.needed && caps < room) write_fan(view, fan, slots + 4u * caps);
        if (fan.needed) caps++;
    }
    return caps;
}

// An end's mask has a bit for each of its caps.
__kernel void mark_caps(uint items, View view, __global const uint *counters, __global const Segment *segments,
                        __global const Tip *tips, JOINTS, EDGE_RINGS, __global uint *masks) {
    FOR_ITEM(end);
    uint count = min(counters[COUNT_SEGMENTS], items / 2u), caps = 0u;
    if (end / 2u < count) {
        caps = caps_of_end(end, view, count, segments, tips, heads, links, buckets, next_round, edge_masks, edge_offsets, 0, 0u);
    }
    masks[end] = (1u << caps) - 1u;
}

__kernel void write_caps(uint items, View view, __global const uint *counters, __global const Segment *segments,
                         __global const Tip *tips, JOINTS, EDGE_RINGS, __global const uint *masks,
                         __global const uint *offsets, uint capacity, __global float4 *caps) {
    FOR_ITEM(end);
    if (masks[end] == 0u) return;
    uint slot = min(first_slot(masks, offsets, end), capacity), room = min(popcount(masks[end]), capacity - slot);
    uint written = caps_of_end(end, view, min(counters[COUNT_SEGMENTS], items / 2u), segments, tips, heads, links, buckets,
                               next_round, edge_masks, edge_offsets, caps + 4u * slot, room);
    // The two passes may round differently at the threshold of a gap.
    for (; written < room; written++) write_degenerate(caps + 4u * (slot + written));
}
