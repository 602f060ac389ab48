// Joins runs that continue each other into strokes, and drops the spurs and crumbs that are left.
//
// Side `2 p + i` of point `p` faces back along its run for 0, and onward for 1. `links` has for
// each side the side that it is joined to, or NONE if it is the tip of a stroke, or DROPPED.

// In pen widths: how near a tip must be to another stroke to end on it, and to mend an outline.
#define TOUCH_REACH 1.9f
#define MENDING_REACH 3.0f

// In pen widths: the widest gap that is bridged in a loose line, the step sideways that it may
// take, and how much more for each width of the gap.
#define LOOSE_GAP 4.0f
#define LOOSE_STEP 1.4f
#define STEP_SLOPE 0.3f
#define EXACT_GAP 1.0f
#define EXACT_STEP 0.25f

// The least cosine between two runs that are spliced.
#define LOOSE_AGREEMENT 0.55f
#define EXACT_AGREEMENT 0.9f

// In pen widths: the longest tail that is cut off as a spur, and the longest stroke that is a
// crumb.
#define LONGEST_SPUR 6.0f
#define LONGEST_CRUMB 5.5f

// A piece of the outline of so many pen widths is a bump of the shape, such as the tip of an ear,
// unless a way of more than this share of its length leads round it.
#define SHORTEST_BUMP 2.00f
#define BUMP_CHORD 0.85f

// In pen widths: the longest way round a loop that is a crumb.
#define LONGEST_BLOT 11.0f

// No walk along a stroke takes more steps, however closely its points lie.
#define MOST_WALK_STEPS 96u

// How far a walk along a stroke has come.
typedef struct {
    uint side; // by which it would leave the point that it has reached
    float length;
    uint steps;
} StrokeWalk;

FUNCTION StrokeWalk walk_from(uint side) {
    StrokeWalk walk = {side, 0.0f, 0u};
    return walk;
}

// Takes a step, unless the stroke ends or the walk has gone `limit`.
FUNCTION bool walk_on(
    StrokeWalk *walk, __global const uint *links, __global const float4 *points, float limit
) {
    uint next = links[walk->side];
    if (next >= DROPPED || walk->length >= limit || walk->steps >= MOST_WALK_STEPS) {
        return false;
    }
    walk->length += distance(points[walk->side / 2u].xy, points[next / 2u].xy);
    walk->side = next ^ 1u;
    walk->steps++;
    return true;
}

FUNCTION StrokeWalk
walked(uint side, __global const uint *links, __global const float4 *points, float limit) {
    StrokeWalk walk = walk_from(side);
    while (walk_on(&walk, links, points, limit)) {
    }
    return walk;
}

// How far it is from `side` along its stroke to `point`, or FAR_AWAY if that is over `limit`.
FUNCTION float way_to(
    uint point, uint side, __global const uint *links, __global const float4 *points, float limit
) {
    StrokeWalk walk = walk_from(side);
    while (walk.side / 2u != point && walk_on(&walk, links, points, limit)) {
    }
    return walk.side / 2u == point ? walk.length : FAR_AWAY;
}

FUNCTION bool lies_ahead(
    uint point, uint side, __global const uint *links, __global const float4 *points, float limit
) {
    return way_to(point, side, links, points, limit) < FAR_AWAY;
}

// The unit direction in which a stroke runs out at a tip.
FUNCTION float2
heading_out(uint tip, __global const uint *links, __global const float4 *points, float over) {
    uint inner = walked(tip ^ 1u, links, points, over).side / 2u;
    return unit_or(points[tip / 2u].xy - points[inner].xy, (float2)(1.0f, 0.0f));
}

FUNCTION bool is_tip(
    uint side, __global const uint *counters, uint items, __global const uint *links
) {
    return side / 2u < live_samples(counters, items / 2u) && links[side] == NONE;
}

// Whether a line that hides something ran within a pen's width of `at`, and has been left out.
FUNCTION bool had_ink_at(
    Fairing fairing, ScreenGrid grid, FiledSamples filed, __global const uint *links, float2 at
) {
    FOR_NODES_NEAR(node, filed, grid, at, fairing.unit) {
        __global const StrokeSample *sample = filed.samples + node / 2u;
        bool hid = sample->priority >> RANK_SHIFT >= (VISIBLE_RANKS | RANK_HIDING);
        if (hid && links[node & ~1u] == DROPPED && distance(sample->at, at) < fairing.unit) {
            return true;
        }
    }
    return false;
}

// The nearest point within `reach` that a tip may end on, or NONE. A tip that was cut off by a face
// is compared with where the segments are, as that face was. Beyond TOUCH_REACH, only a gap that
// fairing has opened in an outline is closed.
FUNCTION uint target_of(
    Fairing fairing,
    ScreenGrid grid,
    FiledSamples filed,
    __global const uint *links,
    __global const float4 *points,
    uint tip,
    uint least_rank,
    float reach
) {
    __global const StrokeSample *own = filed.samples + tip / 2u;
    bool by_segments = (own->flags & IS_OCCLUDED) != 0u;
    float2 at = by_segments ? own->on_segment : own->at;
    float least = reach;
    uint target = NONE;
    FOR_NODES_NEAR(node, filed, grid, at, reach) {
        uint other = node / 2u;
        __global const StrokeSample *sample = filed.samples + other;
        float2 there = by_segments ? sample->on_segment : sample->at;
        float gap = distance(at, there);
        bool is_nearer = gap < least || (gap == least && other < target);
        bool is_drawn_alike = (sample->kind & HIDDEN_BIT) <= (own->kind & HIDDEN_BIT)
            && rank_of(sample->priority) >= least_rank;
        if (!is_nearer || !is_drawn_alike || links[2u * other] == DROPPED
            || lies_ahead(
                other, tip ^ 1u, links, points, 2.0f * max(gap, TOUCH_REACH * fairing.unit)
            )) {
            continue;
        }
        if (gap < TOUCH_REACH * fairing.unit
            || had_ink_at(fairing, grid, filed, links, 0.5f * (at + there))) {
            least = gap;
            target = other;
        }
    }
    return target;
}

// Gives each tip the point of another stroke that it ends on, if there is one, and counts at each
// point the tips that do.
__kernel void find_targets(
    uint items,
    Fairing fairing,
    ScreenGrid grid,
    __global const uint *counters,
    __global const StrokeSample *samples,
    __global const uint *heads,
    __global const uint *nodes,
    __global const uint *links,
    __global const float4 *points,
    __global uint *targets,
    __global uint *dependants,
    __global uint *claims
) {
    FOR_ITEM(tip);
    if (!is_tip(tip, counters, items, links)) {
        return;
    }
    FiledSamples filed = {samples, 0, heads, nodes};
    uint target = NONE;
    uint rank = rank_of(samples[tip / 2u].priority);
    if (rank == RANK_OUTLINE) {
        target = target_of(
            fairing, grid, filed, links, points, tip, RANK_OUTLINE, MENDING_REACH * fairing.unit
        );
    }
    if (target == NONE) {
        target = target_of(
            fairing,
            grid,
            filed,
            links,
            points,
            tip,
            0u,
            (rank >= RANK_HIDING ? MENDING_REACH : TOUCH_REACH) * fairing.unit
        );
    }
    targets[tip] = target;
    claims[tip] = NONE;
    if (target != NONE) {
        atomic_inc(dependants + target);
    }
}

typedef struct {
    __global const uint *links;
    __global const float4 *points;
    __global const uint *targets;
    __global const uint *dependants;
} StrokeGraph;

// The walk from `side` to the tip of its stroke, if that tail is a spur that may go when `tip` is
// joined to `side`. Otherwise the walk's side is NONE.
FUNCTION StrokeWalk
spur_from(Fairing fairing, StrokeGraph graph, uint side, uint tip, float longest) {
    StrokeWalk walk = walk_from(side);
    uint dependants = 0u;
    while (walk_on(&walk, graph.links, graph.points, longest)) {
        dependants += graph.dependants[walk.side / 2u] - (graph.targets[tip] == walk.side / 2u);
    }
    bool is_spur = graph.links[walk.side] == NONE && dependants == 0u;
    if (is_spur && walk.steps > 0u) {
        // It must not lead anywhere else, nor be the greater part of its stroke.
        uint target = graph.targets[walk.side];
        is_spur = (target == NONE
                   || lies_ahead(target, tip ^ 1u, graph.links, graph.points, 2.0f * longest))
            && walked(side ^ 1u, graph.links, graph.points, walk.length + fairing.spacing).length
                > walk.length;
    }
    walk.side = is_spur ? walk.side : NONE;
    return walk;
}

FUNCTION bool is_same_family(__global const StrokeSample *a, __global const StrokeSample *b) {
    bool both_loose = (a->flags & b->flags & IS_LOOSE) != 0u;
    uint kinds = 1u << (a->kind & KIND_BITS) | 1u << (b->kind & KIND_BITS);
    bool flows = both_loose && (a->kind ^ b->kind) <= KIND_BITS
        && (kinds & ~(CONTOUR_KINDS | 1u << KIND_SUGGESTIVE)) == 0u;
    return a->kind == b->kind || flows;
}

// A claim is the cost in its upper bits, and the tip that makes it.
#define CLAIM_TIP_BITS 26u
#define MOST_COST 62.0f

// Each tip offers to run on into the best side near it, and claims both itself and the tip of that
// side's stroke. An offer is the side, that tip, the claim, and the tip of a crumb.
__kernel void offer_splices(
    uint items,
    Fairing fairing,
    ScreenGrid grid,
    __global const uint *counters,
    __global const StrokeSample *samples,
    __global const uint *heads,
    __global const uint *nodes,
    __global const uint *links,
    __global const float4 *points,
    __global const uint *targets,
    __global const uint *dependants,
    __global uint4 *offers,
    __global uint *claims
) {
    FOR_ITEM(tip);
    if (tip / 2u >= live_samples(counters, items / 2u)) {
        return;
    }
    uint4 best = (uint4)(NONE);
    if (links[tip] != NONE) {
        offers[tip] = best;
        return;
    }
    FiledSamples filed = {samples, 0, heads, nodes};
    StrokeGraph graph = {links, points, targets, dependants};
    __global const StrokeSample *own = samples + tip / 2u;
    bool loose = (own->flags & IS_LOOSE) != 0u;
    float unit = fairing.unit;
    float widest_gap = unit * (loose ? LOOSE_GAP : EXACT_GAP);
    float look_back = unit * (loose ? 3.0f : 0.5f);
    float2 heading = heading_out(tip, links, points, look_back);
    float least = FAR_AWAY;
    FOR_NODES_NEAR(node, filed, grid, own->at, widest_gap) {
        uint other = node / 2u;
        float2 offset = samples[other].at - own->at;
        float ahead = dot(offset, heading);
        float aside = fabs(dot(offset, left_of(heading)));
        float widest_step = loose ? LOOSE_STEP * unit + STEP_SLOPE * ahead : EXACT_STEP * unit;
        bool is_in_line =
            ahead >= -0.25f * unit && length(offset) <= widest_gap && aside <= widest_step;
        bool leaves_outline = is_outline(own) && !is_outline(samples + other);
        if (node % 2u == 1u || leaves_outline || !is_in_line || links[2u * other] == DROPPED
            || !is_same_family(own, samples + other)) {
            continue;
        }
        for (uint side = 2u * other; side < 2u * other + 2u; side++) {
            if (links[side ^ 1u] == NONE || (!loose && links[side] != NONE)) {
                continue;
            }
            float agreement = -dot(heading, heading_out(side, links, points, look_back));
            if (agreement < (loose ? LOOSE_AGREEMENT : EXACT_AGREEMENT)) {
                continue;
            }
            StrokeWalk spur = spur_from(fairing, graph, side, tip, LONGEST_SPUR * unit);
            float cost =
                (length(offset) + aside + 0.3f * spur.length) / unit + 4.0f * (1.0f - agreement);
            // The outline is never cut off for a stroke from within.
            bool cuts_outline =
                spur.side != NONE && is_outline(samples + spur.side / 2u) && !is_outline(own);
            bool is_better = spur.side != NONE && !cuts_outline && spur.side != tip
                && (cost < least || (cost == least && side < best.x));
            if (is_better && !lies_ahead(other, tip ^ 1u, links, points, LONGEST_CRUMB * unit)) {
                least = cost;
                best.xy = (uint2)(side, spur.side);
            }
        }
    }
    if (best.x != NONE) {
        best.z = (uint)min(6.0f * least, MOST_COST) << CLAIM_TIP_BITS
            | (tip & ((1u << CLAIM_TIP_BITS) - 1u));
        atomic_min(claims + tip, best.z);
        atomic_min(claims + best.y, best.z);
    }
    offers[tip] = best;
}

// Drops the points from `side` on to the tip of their stroke.
FUNCTION void drop_from(uint side, __global uint *links) {
    for (uint steps = 0u; side < DROPPED && steps <= MOST_WALK_STEPS; steps++) {
        uint next = links[side ^ 1u];
        links[side] = DROPPED;
        links[side ^ 1u] = DROPPED;
        side = next;
    }
}

// Drops the crumbs, and makes the splices that hold both their claims. No two of those touch the
// same link.
__kernel void take_offers(
    uint items,
    __global const uint *counters,
    __global const uint4 *offers,
    __global const uint *claims,
    __global uint *links,
    __global uint *dependants
) {
    FOR_ITEM(tip);
    if (tip / 2u >= live_samples(counters, items / 2u)) {
        return;
    }
    if (tip % 2u == 0u) {
        dependants[tip / 2u] = 0u;
    }
    uint4 offer = offers[tip];
    drop_from(offer.w, links);
    if (offer.x == NONE || claims[tip] != offer.z || claims[offer.y] != offer.z) {
        return;
    }
    drop_from(links[offer.x], links);
    links[offer.x] = tip;
    links[tip] = offer.x;
}

// Whether the stroke through `point` stays if one of `length` goes, so that two do not go for each
// other.
FUNCTION bool outlasts(Fairing fairing, StrokeGraph graph, uint point, float length) {
    float limit = length + fairing.spacing;
    return walked(2u * point, graph.links, graph.points, limit).length
        + walked(2u * point + 1u, graph.links, graph.points, limit).length
        > 1.001f * length;
}

// Whether a short stroke, from `tip` to `far_tip`, is a crumb. One that leads from one stroke to
// another is part of the drawing's frame.
FUNCTION bool is_crumb(
    Fairing fairing,
    __global const StrokeSample *samples,
    StrokeGraph graph,
    uint tip,
    uint far_tip,
    float length
) {
    __global const StrokeSample *first = samples + tip / 2u;
    __global const StrokeSample *last = samples + far_tip / 2u;
    if (is_among(fairing.dotted_kinds, first->kind)) {
        return false;
    }
    if (length < fairing.unit) {
        return true;
    }
    uint near_target = graph.targets[tip];
    uint far_target = graph.targets[far_tip];
    bool is_loose = (first->flags & IS_LOOSE) != 0u;
    uint middle = walked(tip ^ 1u, graph.links, graph.points, 0.4f * length).side / 2u;
    bool may_be_bump =
        is_loose && is_outline(samples + middle) && length > SHORTEST_BUMP * fairing.unit;
    if (near_target == NONE || far_target == NONE) {
        return !may_be_bump && (first->kind & KIND_BITS) != KIND_MARKED;
    }
    // Unless another stroke leads there too: by a short way, or for an exact one by the same.
    float longest_way = is_loose ? 2.0f * LONGEST_CRUMB * fairing.unit : length + fairing.spacing;
    float way_round =
        min(way_to(far_target, 2u * near_target, graph.links, graph.points, longest_way),
            way_to(far_target, 2u * near_target + 1u, graph.links, graph.points, longest_way));
    if (may_be_bump && way_round < BUMP_CHORD * length) {
        return false;
    }
    bool is_inner = is_loose && rank_of(first->priority | last->priority) == RANK_LOOSE;
    return is_inner || (way_round <= longest_way && outlasts(fairing, graph, near_target, length));
}

// Whether `side` is the back of the lowest point of a loose loop, so small that it would be a blot.
FUNCTION bool begins_tiny_loop(
    Fairing fairing,
    __global const StrokeSample *samples,
    __global const uint *links,
    __global const float4 *points,
    uint side
) {
    uint point = side / 2u;
    if (side % 2u == 1u || links[side] >= DROPPED || links[side] < side
        || rank_of(samples[point].priority) == RANK_OUTLINE
        || (samples[point].flags & IS_LOOSE) == 0u) {
        return false;
    }
    StrokeWalk walk = walk_from(side);
    while (walk_on(&walk, links, points, LONGEST_BLOT * fairing.unit) && walk.side / 2u > point) {
    }
    return walk.steps > 0u && walk.side == side;
}

// Offers to drop each crumb, by its lower tip, and each tiny loop.
__kernel void find_crumbs(
    uint items,
    Fairing fairing,
    __global const uint *counters,
    __global const StrokeSample *samples,
    __global const uint *links,
    __global const float4 *points,
    __global const uint *targets,
    __global uint4 *offers
) {
    FOR_ITEM(tip);
    if (tip / 2u >= live_samples(counters, items / 2u)) {
        return;
    }
    bool drops = begins_tiny_loop(fairing, samples, links, points, tip);
    if (links[tip] == NONE) {
        StrokeGraph graph = {links, points, targets, 0};
        float longest = LONGEST_CRUMB * fairing.unit;
        StrokeWalk walk = walked(tip ^ 1u, links, points, longest);
        drops = links[walk.side] == NONE && walk.length < longest && tip < walk.side
            && is_crumb(fairing, samples, graph, tip, walk.side, walk.length);
    }
    offers[tip] = (uint4)(NONE, NONE, NONE, drops ? tip : NONE);
}
