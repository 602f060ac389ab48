// Closes the gaps that merging, splicing and smoothing have left in the outline.
//
// Each sample of the true outline has a drawn point that stands for it. The true outline is closed,
// so the drawn one is too if the points of any two neighbours are joined by ink. Where they are
// not, a bridge is drawn between their strokes.

// In pen widths: how far a point may lie from a sample that it stands for, and how far a stroke is
// followed each way to see whether it meets another.
#define STAND_IN_REACH 4.5f
#define SEALING_WALK 4.0f

// Two strokes are joined if their ink overlaps by this many pixels.
#define LEAST_OVERLAP 0.3f

typedef struct {
    Fairing fairing;
    ScreenGrid grid;
    __constant float *widths;
    FiledSamples filed;
    __global const uint *links;
    FinishedPoints finished;
} Sealing;

// The drawn point that stands for a sample, or NONE. One of the outline is preferred.
FUNCTION uint stand_in(Sealing sealing, uint own) {
    if (sealing.links[2u * own] != DROPPED) {
        return own;
    }
    __global const StrokeSample *samples = sealing.filed.samples;
    float reach = STAND_IN_REACH * sealing.fairing.unit;
    float least = FAR_AWAY;
    uint nearest = NONE;
    FOR_NODES_NEAR(node, sealing.filed, sealing.grid, samples[own].at, reach) {
        uint other = node / 2u;
        float gap = distance(samples[own].at, samples[other].at);
        float cost = is_outline(samples + other) ? gap : gap + sealing.fairing.unit;
        bool is_drawn =
            sealing.links[2u * other] != DROPPED && (samples[other].kind & HIDDEN_BIT) == 0u;
        if (is_drawn && gap < reach && (cost < least || (cost == least && other < nearest))) {
            least = cost;
            nearest = other;
        }
    }
    return nearest;
}

// The place of a point, and the radius of its ink.
FUNCTION float3 blot_of(Sealing sealing, uint point) {
    float3 at = finished_point(sealing.finished, point);
    uint kind = sealing.filed.samples[point].kind & KIND_BITS;
    return (float3)(at.xy, 0.5f * at.z * sealing.widths[kind]);
}

// The white between a blot and the segment between two others.
FUNCTION float white_between(float3 blot, float3 from, float3 to) {
    float2 chord = to.xy - from.xy;
    float share = dot(blot.xy - from.xy, chord) / max(dot(chord, chord), 1e-12f);
    float3 nearest = mix(from, to, clamp(share, 0.0f, 1.0f));
    return distance(blot.xy, nearest.xy) - blot.z - nearest.z;
}

// Where two strokes come nearest.
typedef struct {
    float white, gap;
    uint2 points;
} Approach;

// Notes how near the point `own` comes to the stroke through `other`.
FUNCTION void approach_stroke(Sealing sealing, uint own, uint other, Approach *approach) {
    float3 blot = blot_of(sealing, own);
    float limit = SEALING_WALK * sealing.fairing.unit;
    for (uint way = 0u; way < 2u; way++) {
        StrokeWalk walk = walk_from(2u * other + way);
        float3 from = blot_of(sealing, other);
        do {
            float3 to = blot_of(sealing, walk.side / 2u);
            approach->white = min(approach->white, white_between(blot, from, to));
            if (distance(blot.xy, to.xy) < approach->gap) {
                approach->gap = distance(blot.xy, to.xy);
                approach->points = (uint2)(own, walk.side / 2u);
            }
            from = to;
        } while (walk_on(&walk, sealing.links, sealing.finished.points, limit));
    }
}

FUNCTION void seal_between(Sealing sealing, uint own, uint other, __global uint *bridges) {
    if (other == NONE || other == own || sealing.links[2u * own] / 2u == other
        || sealing.links[2u * own + 1u] / 2u == other) {
        return;
    }
    Approach approach = {FAR_AWAY, FAR_AWAY, (uint2)(NONE)};
    float limit = SEALING_WALK * sealing.fairing.unit;
    // Each stroke in turn, each way from its point.
    for (uint turn = 0u; turn < 4u; turn++) {
        StrokeWalk walk = walk_from(2u * (turn < 2u ? own : other) + turn % 2u);
        do {
            approach_stroke(sealing, walk.side / 2u, turn < 2u ? other : own, &approach);
            if (approach.white < -min(LEAST_OVERLAP, 0.1f * sealing.widths[KIND_CONTOUR])) {
                return;
            }
        } while (walk_on(&walk, sealing.links, sealing.finished.points, limit));
    }
    uint2 ends = approach.points;
    atomic_min(bridges + min(ends.x, ends.y), max(ends.x, ends.y));
}

// `bridges` has for each point the other end of its bridge, and begins as NONE.
__kernel void seal_outline(
    uint items,
    Fairing fairing,
    ScreenGrid grid,
    __constant float *widths,
    __global const uint *counters,
    __global const StrokeSample *samples,
    __global const uint *heads,
    __global const uint *nodes,
    __global const uint *links,
    __global const float4 *points,
    __global const float4 *corrections,
    __global uint *bridges
) {
    FOR_ITEM(i);
    if (i >= live_samples(counters, items) || !is_outline(samples + i)) {
        return;
    }
    if (links[2u * i] == 2u * i - 1u && links[2u * i + 1u] == 2u * i + 2u) {
        return;
    }
    Sealing sealing = {
        fairing, grid, widths, {samples, 0, heads, nodes}, links, {samples, points, corrections}
    };
    uint own = stand_in(sealing, i);
    if (own == NONE) {
        return;
    }
    // Its neighbours are those in its run and, where that ends, all of the outline that lie by it.
    bool ends_run = (samples[i].flags & (RUN_STARTS | RUN_ENDS)) != 0u;
    FOR_NODES_NEAR(node, sealing.filed, grid, samples[i].on_segment, 2.0f * fairing.spacing) {
        uint other = node / 2u;
        bool is_before = other + 1u == i && (samples[i].flags & RUN_STARTS) == 0u;
        bool is_after = other == i + 1u && (samples[i].flags & RUN_ENDS) == 0u;
        bool is_met = ends_run && is_outline(samples + other)
            && distance(samples[i].on_segment, samples[other].on_segment) < 0.75f * fairing.spacing;
        if (is_before || is_after || is_met) {
            seal_between(sealing, own, stand_in(sealing, other), bridges);
        }
    }
}
