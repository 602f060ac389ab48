// Takes what is cut away out of the segments. They keep their places, so one that goes becomes
// blank. Where a wedge takes a segment's middle, its second piece is appended.

// With the number of its end, this gives a new end a joint of its own.
#define TRIMMED 0x80000000u

typedef struct {
    Planes planes;
    __global const uint4 *edges;
    __global const float4 *positions;
    __global const uint *sides;
} Knife;

FUNCTION bool is_left_whole(Knife knife, Segment segment) {
    if (segment.kind == KIND_INTERSECTION) {
        return false;
    }
    uint vertex = segment.ends[0].joint[0] != NONE ? segment.ends[0].joint[0] : segment.source;
    return (knife.sides[vertex] & TRAIT_WHOLE) != 0u;
}

// The first two of its corners lie in the plane.
FUNCTION bool face_stays(Knife knife, uint plane, uint3 corners) {
    uint sides = knife.sides[corners.z];
    if ((sides >> plane & (1u | 1u << CUT_SHIFT)) != 0u) {
        return (sides >> plane & 1u) != 0u;
    }
    return stays_in_plane(knife.planes.equations[plane], corners, knife.positions, sides);
}

// An edge that lies in a plane goes with either of its faces. The cut's outline takes its place.
FUNCTION bool edge_stays(Knife knife, uint plane, uint4 edge) {
    edge &= INDEX_BITS;
    return (edge.z == edge.x || face_stays(knife, plane, edge.xyz))
        && (edge.w == edge.x || face_stays(knife, plane, edge.yxw));
}

// The shares of a segment's length between which it is cut away; empty if nowhere.
FUNCTION float2 range_cut_away(Knife knife, Segment segment, bool is_edge) {
    const float2 nowhere = (float2)(1.0f, 0.0f);
    float2 range = (float2)(0.0f, 1.0f);
    for (uint plane = 0u; plane < knife.planes.count; plane++) {
        float4 equation = knife.planes.equations[plane];
        float first = height_over(equation, vload3(0, segment.ends[0].position));
        float last = height_over(equation, vload3(0, segment.ends[1].position));
        if (first == 0.0f && last == 0.0f && is_edge
            && edge_stays(knife, plane, knife.edges[segment.source])) {
            return nowhere;
        }
        range = keep_positive(range, first, last);
    }
    return range.x < range.y && !is_left_whole(knife, segment) ? range : nowhere;
}

// `segment` with its end `which` moved to a share of its length. The end keeps the first half of
// its joint, by which later stages find the faces beside it.
FUNCTION Segment with_end_at(Segment segment, uint index, uint which, float share) {
    End a = segment.ends[0];
    End b = segment.ends[1];
    End end = end_at(
        mix(vload3(0, a.position), vload3(0, b.position), share),
        mix(vload3(0, a.normal), vload3(0, b.normal), share),
        mix(a.strength, b.strength, share),
        mix(a.lift, b.lift, share),
        which == 0u ? a.joint[0] : b.joint[0],
        TRIMMED | (2u * index + which)
    );
    segment.ends[0] = which == 0u ? end : a;
    segment.ends[1] = which == 0u ? b : end;
    return segment;
}

FUNCTION Segment blanked(Segment segment) {
    segment.kind = KIND_MARKED;
    for (uint which = 0u; which < 2u; which++) {
        segment.ends[which].strength = 0.0f;
        segment.ends[which].joint[0] = NONE;
    }
    return segment;
}

// Trims the edges, or else the segments after them. `totals` is a copy of the list's counters.
// If it `only_counts`, it says in `seconds` which have a second piece. Those counts are then
// scanned into the pieces' places. With one plane there are none, and `seconds` is null.
__kernel void trim_segments(
    uint items,
    uint plane_count,
    __global const float4 *equations,
    __global const uint4 *edges,
    __global const float4 *positions,
    __global const uint *sides,
    uint trims_edges,
    uint only_counts,
    __global const uint *totals,
    __global uint *seconds,
    __global Segment *segments
) {
    FOR_ITEM(i);
    if (only_counts != 0u) {
        seconds[i] = 0u;
    }
    if (i >= totals[COUNT_SEGMENTS] || (trims_edges == 0u && i < totals[COUNT_EDGES])) {
        return;
    }
    Knife knife = {{equations, plane_count}, edges, positions, sides};
    Segment segment = segments[i];
    float2 range = range_cut_away(knife, segment, trims_edges != 0u);
    if (!(range.x < range.y)) {
        return;
    }
    bool has_first = range.x > 0.0f;
    bool has_last = range.y < 1.0f;
    if (only_counts != 0u) {
        seconds[i] = has_first && has_last;
        return;
    }
    Segment last = has_last ? with_end_at(segment, i, 0u, range.y) : blanked(segment);
    segments[i] = has_first ? with_end_at(segment, i, 1u, range.x) : last;
    if (has_first && has_last && seconds && seconds[i] < items) {
        segments[seconds[i]] = last;
    }
}

__kernel void copy_counters(uint items, __global const uint *counters, __global uint *copies) {
    FOR_ITEM(i);
    copies[i] = counters[i];
}

// Makes edges of all the segments so far.
__kernel void count_as_edges(uint items, __global uint *counters) {
    FOR_ITEM(i);
    counters[COUNT_EDGES] = counters[COUNT_SEGMENTS];
}
