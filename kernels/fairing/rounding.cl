// The smooth curve through the points of a coarsely divided line. It is a cubic on each segment,
// and is given by how far its tangent at each end deviates from the segment, on the screen.

// A segment this many times as long as the next is a straight line that runs into an arc.
#define LONGEST_FACET 2.0f
#define SHORTEST_STRAIGHT 3.0f

// On the screen, a loose line's heading is taken over this share of the segment's own length, and
// over at most so many segments. Those between may be seen end-on.
#define HEADING_SHARE 0.5f
#define HEADING_SEGMENTS 4

// An exact line is an arc where it turns the same way at so many of four joints in a row.
#define ARC_TURNS 3

// The segment that is left by `end`, as a vector in the model.
FUNCTION float3 chord_to(Chains chains, uint end) {
    return end_position(chains.segments, end) - end_position(chains.segments, end ^ 1u);
}

// The share of the turn at a joint that falls to a segment of length `own`. Between like lengths it
// is that of a circle.
FUNCTION float share_of_turn(float own, float other) {
    float ratio = max(own, other) / max(min(own, other), 1e-20f);
    float longer_share =
        ratio / (1.0f + ratio) * (1.0f - smoothstep(LONGEST_FACET, SHORTEST_STRAIGHT, ratio));
    return own >= other ? longer_share : 1.0f - longer_share;
}

FUNCTION float2 loose_deviation(View view, Chains chains, uint end, uint partner) {
    float2 at = end_on_screen(view, chains.segments, end);
    float2 own = at - end_on_screen(view, chains.segments, end ^ 1u);
    float2 onward = (float2)(0.0f);
    uint next = partner;
    for (int step = 0;
         step < HEADING_SEGMENTS && next != NONE && length(onward) < HEADING_SHARE * length(own);
         step++) {
        onward = end_on_screen(view, chains.segments, next ^ 1u) - at;
        next = mutual_partner(chains.passages, next ^ 1u);
    }
    float share =
        min(share_of_turn(length(chord_to(chains, end)), length(chord_to(chains, partner))), 0.5f);
    share *= min(length(onward) / (HEADING_SHARE * length(own)), 1.0f);
    float2 heading = unit_or(own, (float2)(0.0f));
    float2 tangent = unit_or(mix(heading, unit_or(onward, heading), share), heading);
    return (tangent - heading) * length(own);
}

// The axis of the turn beyond an end, or nothing at a corner.
FUNCTION float3 turn_beyond(Chains chains, uint end) {
    uint partner = end == NONE ? NONE : mutual_partner(chains.passages, end);
    if (partner == NONE) {
        return (float3)(0.0f);
    }
    return cross(normalize(chord_to(chains, end)), normalize(chord_to(chains, partner ^ 1u)));
}

FUNCTION bool is_on_arc(Chains chains, uint segment) {
    uint before = mutual_partner(chains.passages, 2u * segment);
    uint after = mutual_partner(chains.passages, 2u * segment + 1u);
    float3 a = -turn_beyond(chains, before == NONE ? NONE : before ^ 1u);
    float3 b = -turn_beyond(chains, 2u * segment);
    float3 c = turn_beyond(chains, 2u * segment + 1u);
    float3 d = turn_beyond(chains, after == NONE ? NONE : after ^ 1u);
    // At the end of an arc there is only one side to look along.
    uint further = before == NONE ? after : before;
    if ((before == NONE) != (after == NONE)) {
        further = mutual_partner(chains.passages, further ^ 1u);
        float3 turn = turn_beyond(chains, further == NONE ? NONE : further ^ 1u);
        a = before == NONE ? turn : a;
        d = before == NONE ? d : -turn;
    }
    float3 axis = b + c;
    float least = 0.05f * dot(axis, axis);
    return (dot(a, axis) > least) + (dot(b, axis) > least) + (dot(c, axis) > least)
        + (dot(d, axis) > least)
        >= ARC_TURNS;
}

FUNCTION float2 exact_deviation(View view, Chains chains, uint end, uint partner) {
    float3 own = chord_to(chains, end);
    float3 onward = chord_to(chains, partner ^ 1u);
    float share = share_of_turn(length(own), length(onward));
    float3 deviation = normalize(mix(normalize(own), normalize(onward), share)) * length(own) - own;
    float4 clip = to_clip(view, end_position(chains.segments, end), 1.0f);
    float4 step = to_clip(view, deviation, 0.0f);
    return (step.xy - clip.xy * (step.w / clip.w)) / clip.w * view.half_size;
}

// The deviations at the end `entry` and at the other, each of the tangent that leaves the segment
// there.
FUNCTION float4 deviations_of(View view, Fairing fairing, Chains chains, uint entry) {
    uint segment = entry / 2u;
    uint before = mutual_partner(chains.passages, entry);
    uint after = mutual_partner(chains.passages, entry ^ 1u);
    Course course = chains.courses[segment];
    bool is_whole = course.range.x == 0.0f && course.range.y == 1.0f;
    bool loose = (chains.passages[segment].flags & IS_LOOSE) != 0u;
    if (!is_whole || course.pixels < 2.0f * fairing.spacing || (before & after) == NONE
        || (!loose && !is_on_arc(chains, segment))) {
        return (float4)(0.0f);
    }
    float4 deviations = (float4)(0.0f);
    for (uint which = 0u; which < 2u; which++) {
        uint partner = which == 0u ? before : after;
        float2 deviation = (float2)(0.0f);
        if (partner != NONE) {
            deviation = loose ? loose_deviation(view, chains, entry ^ which, partner)
                              : exact_deviation(view, chains, entry ^ which, partner);
        }
        deviations =
            which == 0u ? (float4)(deviation, deviation) : (float4)(deviations.xy, deviation);
    }
    // An arc goes on as it is to a corner.
    return before == NONE ? deviations.zwzw : after == NONE ? deviations.xyxy : deviations;
}

// How far the curve is from the segment, at a share of the way from its entry.
FUNCTION float2 bulge_at(Fairing fairing, float4 deviations, float share) {
    float rest = 1.0f - share;
    float2 bulge = -share * rest * (rest * deviations.xy + share * deviations.zw);
    return bulge * min(fairing.most_bulge * rsqrt(max(dot(bulge, bulge), 1e-12f)), 1.0f);
}
