// Links segments into chains that have no corners, and finds each segment's place in its chain.
//
// End `2 s + i` is end `i` of segment `s`. A trail says what lies beyond an end. Each pass of
// `follow_trails` makes it reach TRAIL_STRIDE times as far (Wyllie's pointer jumping).

// The cosine of the least turn that is a corner: of an exact line in the model, and of a loose one
// on the screen. Between segments too short to show it, only turning back is one.
#define EXACT_CORNER 0.77f
#define LOOSE_CORNER 0.4f
#define TURNING_BACK -0.3f

// In place of a trail's next end: it has come back to where it began.
#define CLOSED (NONE - 1u)

// Whether a segment is in the picture right up to one of its ends.
FUNCTION bool reaches(__global const Course *courses, uint end) {
    __global const Course *course = courses + end / 2u;
    return course->spans > 0u
        && (end % 2u == 0u ? course->range.x == 0.0f : course->range.y == 1.0f);
}

// What is needed to pair the ends of one segment.
typedef struct {
    JointTable joints;
    __global const Course *courses;
    float unit;
    bool is_loose;
} Pairing;

FUNCTION bool is_sharp_kind(uint kind) {
    return is_edge(kind) && (kind & KIND_BITS) != KIND_CONTOUR
        && (kind & KIND_BITS) != KIND_TANGENT;
}

// The cosine of the turn from one segment into another, or less than -1 if it is a corner.
FUNCTION float straightness(View view, Pairing pairing, uint end, uint other) {
    __global const Segment *segments = pairing.joints.segments;
    float2 at = end_on_screen(view, segments, end);
    float2 into = at - end_on_screen(view, segments, end ^ 1u);
    float2 onward = end_on_screen(view, segments, other ^ 1u) - at;
    float cosine = dot(unit_or(into, (float2)(0.0f)), unit_or(onward, (float2)(0.0f)));
    float corner = LOOSE_CORNER;
    float squared_size = min(dot(into, into), dot(onward, onward));
    if (!pairing.is_loose && cosine > TURNING_BACK) {
        float3 joint = end_position(segments, end);
        float3 a = joint - end_position(segments, end ^ 1u);
        float3 b = end_position(segments, other ^ 1u) - joint;
        cosine = dot(a, b) * rsqrt(max(dot(a, a) * dot(b, b), 1e-36f));
        corner = EXACT_CORNER;
        squared_size = max(dot(into, into), dot(onward, onward));
    }
    bool shows = squared_size > pairing.unit * pairing.unit;
    return cosine > (shows ? corner : TURNING_BACK) ? cosine : -2.0f;
}

// The way on from an end.
typedef struct {
    uint partner; // the end of the same kind that it runs into most nearly straight, or NONE
    float cosine;
    uint neighbours;
    uint sharp_neighbours;
} WayOn;

FUNCTION WayOn straightest(View view, Pairing pairing, uint end) {
    JointTable joints = pairing.joints;
    WayOn way = {NONE, -1.0f, 0u, 0u};
    FOR_NEIGHBOURS(other, first_neighbour(joints, end), joints, end) {
        if (++way.neighbours > MOST_NEIGHBOURS) {
            way.partner = NONE;
            break;
        }
        uint kind = joints.segments[other / 2u].kind;
        if (!reaches(pairing.courses, other)) {
            continue;
        }
        way.sharp_neighbours += is_sharp_kind(kind);
        if (kind != joints.segments[end / 2u].kind) {
            continue;
        }
        float cosine = straightness(view, pairing, end, other);
        if (cosine > way.cosine || (cosine == way.cosine && other < way.partner)) {
            way.partner = other;
            way.cosine = cosine;
        }
    }
    return way;
}

// A line that meets a sharp edge may have a true corner there, however slight, so it goes on only
// if it is all but straight.
#define STRAIGHT_ON 0.97f

FUNCTION uint partner_of(View view, Pairing pairing, uint end) {
    WayOn way = straightest(view, pairing, end);
    bool meets_sharp_edge =
        way.sharp_neighbours > is_sharp_kind(pairing.joints.segments[end / 2u].kind);
    return meets_sharp_edge && way.cosine < STRAIGHT_ON ? NONE : way.partner;
}

// A contour along a sharp edge is as exact as a crease.
FUNCTION bool is_sharp_edge(View view, uint4 edge, __global const float4 *positions) {
    view.edge_kinds = 1u << KIND_CREASE;
    uint4 vertices = edge & INDEX_BITS;
    float3 start = positions[vertices.x].xyz;
    float3 end = positions[vertices.y].xyz;
    float3 left = positions[vertices.z].xyz;
    float3 right = positions[vertices.w].xyz;
    return edge_kind(view, edge, start, end, left, right) == KIND_CREASE;
}

// A ruling is so many times as long as its faces are wide, and at least so many pen widths.
#define RULING_ASPECT 2.5f
#define SHORTEST_RULING 4.0f

// So is one along a ruling of a cylinder or a cone, which is truly straight.
FUNCTION bool is_ruling(uint4 edge, __global const float4 *positions) {
    uint4 vertices = edge & INDEX_BITS;
    float3 start = positions[vertices.x].xyz;
    float3 along = positions[vertices.y].xyz - start;
    float left = length(cross(along, positions[vertices.z].xyz - start));
    float right = length(cross(along, positions[vertices.w].xyz - start));
    return RULING_ASPECT * max(left, right) < dot(along, along);
}

FUNCTION bool has_points_drawn(Fairing fairing, Course course, __global const Span *spans) {
    for (uint step = 0u; step < course.spans; step++) {
        if (fairing.draws_hidden != 0u || spans[course.first_span + step].hidden != NONE) {
            return true;
        }
    }
    return false;
}

// Pairs the ends of the segments that are drawn, and begins their trails.
__kernel void pair_segments(
    uint items,
    View view,
    Fairing fairing,
    __global const uint *counters,
    __global const Segment *segments,
    __global const uint *heads,
    __global const uint *links,
    uint buckets,
    __global const uint4 *edges,
    __global const float4 *positions,
    uint span_capacity,
    __global const Span *spans,
    __global const Course *courses,
    __global Passage *passages,
    __global Trail *trails
) {
    FOR_ITEM(segment);
    Passage passage = {{NONE, NONE}, 0u};
    bool is_live =
        segment < counters[COUNT_FOUND_SEGMENTS] && counters[COUNT_SPANS] <= span_capacity;
    if (!is_live || !has_points_drawn(fairing, courses[segment], spans)) {
        passages[segment] = passage;
        return;
    }
    uint kind = segments[segment].kind;
    Pairing pairing = {
        {segments, heads, links, buckets},
        courses,
        fairing.unit,
        is_among(fairing.loose_kinds, kind)
    };
    bool hides = is_among(CONTOUR_KINDS, kind);
    if (segment < counters[COUNT_FOUND_EDGES]) {
        uint4 edge = edges[segments[segment].source];
        hides |= hiding_side(view, edge, positions) != 0.0f;
        bool is_straight =
            courses[segment].pixels > SHORTEST_RULING * fairing.unit && is_ruling(edge, positions);
        pairing.is_loose =
            pairing.is_loose && !is_straight && !is_sharp_edge(view, edge, positions);
    }
    passage.flags = IS_DRAWN | (pairing.is_loose ? IS_LOOSE : 0u) | (hides ? HIDES : 0u);
    float length =
        distance(end_position(segments, 2u * segment), end_position(segments, 2u * segment + 1u));
    for (uint end = 2u * segment; end < 2u * segment + 2u; end++) {
        uint partner = reaches(courses, end) ? partner_of(view, pairing, end) : NONE;
        passages[segment].partners[end % 2u] = partner;
        Trail trail = {
            partner ^ 1u, end, 0u, 0.0f, courses[segment].spans, courses[segment].pixels, length, 0u
        };
        trails[end] = trail;
    }
    passages[segment].flags = passage.flags;
}

// An end is linked to its partner only if that one is drawn and has chosen it too.
FUNCTION uint mutual_partner(__global const Passage *passages, uint end) {
    uint partner = passages[end / 2u].partners[end % 2u];
    return partner != NONE && passages[partner / 2u].partners[partner % 2u] == end ? partner : NONE;
}

FUNCTION Trail trail_at(
    __global const Trail *trails, __global const Passage *passages, bool is_first_pass, uint end
) {
    Trail trail = trails[end];
    if (is_first_pass && mutual_partner(passages, end) == NONE) {
        trail.next = NONE;
    }
    return trail;
}

__kernel void follow_trails(
    uint items,
    uint is_first_pass,
    __global const Passage *passages,
    __global const Trail *from,
    __global Trail *to
) {
    FOR_ITEM(end);
    if (passages[end / 2u].flags == 0u) {
        return;
    }
    Trail trail = trail_at(from, passages, is_first_pass != 0u, end);
    // After two passes as it is, both buffers have it.
    if (trail.next >= CLOSED && trail.settled++ >= 2u) {
        return;
    }
    for (uint step = 1u; step < TRAIL_STRIDE && trail.next < CLOSED; step++) {
        Trail more = trail_at(from, passages, is_first_pass != 0u, trail.next);
        if (more.leader < trail.leader) {
            trail.leader = more.leader;
            trail.spans_to_leader = trail.spans + more.spans_to_leader;
            trail.pixels_to_leader = trail.pixels + more.pixels_to_leader;
        } else if (more.leader == trail.leader) {
            more.next = CLOSED;
        }
        trail.next = more.next;
        trail.spans += more.spans;
        trail.pixels += more.pixels;
        trail.length += more.length;
    }
    to[end] = trail;
}

typedef struct {
    __global const Segment *segments;
    __global const Course *courses;
    __global const Passage *passages;
    __global const Trail *trails;
} Chains;

// A segment's place in its chain, which runs the way that its leader does. A loop begins there.
typedef struct {
    uint leader;
    uint entry; // the end at which the chain comes in
    uint spans_before, spans;
    float pixels_before, pixels;
    float length; // in the model
} Place;

FUNCTION Place place_in_chain(Chains chains, uint segment) {
    __global const Trail *trails = chains.trails;
    __global const Course *courses = chains.courses;
    Trail first = trails[2u * segment];
    Trail second = trails[2u * segment + 1u];
    Course course = courses[segment];
    Place place;
    place.leader = min(first.leader, second.leader) / 2u;
    bool is_reversed =
        first.leader / 2u == place.leader ? first.leader % 2u == 1u : second.leader % 2u == 0u;
    place.entry = 2u * segment + is_reversed;
    Trail back = trails[place.entry];
    Trail ahead = trails[place.entry ^ 1u];
    if (back.next != CLOSED) {
        place.spans_before = back.spans - course.spans;
        place.pixels_before = back.pixels - course.pixels;
        place.spans = place.spans_before + ahead.spans;
        place.pixels = place.pixels_before + ahead.pixels;
        place.length = back.length + ahead.length;
        return place;
    }
    // The leader's own trails say nothing of the way round, but those of the segment before it do.
    uint last = chains.passages[place.leader].partners[0];
    Trail round = trails[last ^ 1u];
    place.spans = round.spans_to_leader + courses[place.leader].spans;
    place.pixels = round.pixels_to_leader + courses[place.leader].pixels;
    place.spans_before = segment == place.leader
        ? 0u
        : back.spans_to_leader - course.spans + courses[place.leader].spans;
    place.pixels_before = segment == place.leader
        ? 0.0f
        : back.pixels_to_leader - course.pixels + courses[place.leader].pixels;
    // A trail may have gone round more than once.
    place.length = round.length * place.spans / round.spans;
    return place;
}

// A chain's spans count at its leader.
__kernel void count_spans(
    uint items,
    __global const Course *courses,
    __global const Passage *passages,
    __global const Trail *trails,
    __global uint *counts
) {
    FOR_ITEM(segment);
    counts[segment] = 0u;
    if (passages[segment].flags == 0u) {
        return;
    }
    Chains chains = {0, courses, passages, trails};
    Place place = place_in_chain(chains, segment);
    if (place.leader == segment) {
        counts[segment] = place.spans;
    }
}
