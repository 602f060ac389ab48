// What both layouts use to write quads and caps. A slot is the four corners of one.

FUNCTION Anchor anchor_of(View view, End end) {
    Anchor anchor = {lifted_position(view, end), vload3(0, end.normal), end.strength};
    return anchor;
}

FUNCTION void write_degenerate(__global float4 *slot) {
    for (uint i = 0u; i < 4u; i++) {
        slot[i] = degenerate_corner();
    }
}

FUNCTION void write_quad(View view, Spine spine, __global float4 *slot) {
    for (uint i = 0u; i < 4u; i++) {
        slot[i] = spine.drawn ? edge_corner(view, spine, i) : degenerate_corner();
    }
}

FUNCTION void write_fan(View view, Fan fan, __global float4 *slot) {
    for (uint i = 0u; i < 4u; i++) {
        slot[i] = fan.needed ? fan_corner(view, fan, i) : degenerate_corner();
    }
}

FUNCTION void write_disc(View view, Tip tip, __global float4 *slot) {
    for (uint i = 0u; i < 4u; i++) {
        slot[i] = tip.is_end != 0u ? disc_corner(view, tip, i) : degenerate_corner();
    }
}

// Peters's walk round a vertex, to the next end of a drawn edge. `next_round` has the next end of
// any edge, as `2 edge + i`, and `edge_masks` marks the edges that are drawn. It comes back to
// `end` if it is alone.
FUNCTION uint
next_drawn(uint end, __global const uint *next_round, __global const uint *edge_masks) {
    do {
        end = next_round[end];
    } while ((edge_masks[column_of(end / 2u)] & bit_of(end / 2u)) == 0u);
    return end;
}

// The end that `end` makes a ring cap with, or NONE. Two edges alone find each other, and need one
// cap.
FUNCTION uint
ring_partner(uint end, __global const uint *next_round, __global const uint *edge_masks) {
    uint other = next_drawn(end, next_round, edge_masks);
    return other > end || (other < end && next_drawn(other, next_round, edge_masks) != end) ? other
                                                                                            : NONE;
}
