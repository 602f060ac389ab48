// Smooths the strokes, lands their tips on what they meet, and tapers those that meet nothing.
//
// A point is its place on the screen, and the share of its width that crowding leaves it.

// In pen widths: the spread of one pass of smoothing, and how far all of them may move a point.
#define LOOSE_SPREAD 1.8f
#define EXACT_SPREAD 0.6f
#define LOOSE_PLAY 0.95f
#define EXACT_PLAY 0.4f

// The share of its step along the stroke that a point of a loose line takes.
#define SLIDING 1.00f

// A Gaussian is cut off at so many spreads.
#define WINDOW 2.5f

// In pen widths: how far a free tip tapers. It keeps this share of its width.
#define TAPER 7.0f
#define TIP_SHARE 0.25f

// The least sine at which a tip runs on to meet a stroke, and is not bent towards it.
#define SHALLOWEST_MEETING 0.4f

// A tip's shift dies away over this many times its size.
#define SHIFT_SPREAD 8.0f

// The sums of a weighted straight-line fit, against the distance along the stroke.
typedef struct {
    float weight, along, squared;
    float3 value, moment;
} LineFit;

// Fits a straight line to the points round each, which unlike a mean holds at a tip too.
__kernel void smooth_points(
    uint items,
    Fairing fairing,
    __global const uint *counters,
    __global const StrokeSample *samples,
    __global const uint *links,
    __global const float4 *points,
    __global float4 *smoothed,
    __global float4 *corrections
) {
    FOR_ITEM(i);
    if (i >= live_samples(counters, items) || links[2u * i] == DROPPED) {
        return;
    }
    float4 own = points[i];
    corrections[i] = (float4)(0.0f, 0.0f, 1.0f, 0.0f);
    smoothed[i] = own;
    if (samples[i].mobility == 0.0f && own.z == 1.0f) {
        return;
    }
    bool loose = (samples[i].flags & IS_LOOSE) != 0u;
    float spread = fairing.unit * (loose ? LOOSE_SPREAD : EXACT_SPREAD);
    LineFit fit = {1.0f, 0.0f, 0.0f, (float3)(0.0f), (float3)(0.0f)};
    bool is_near_tip = false;
    float room = FAR_AWAY;
    for (uint way = 0u; way < 2u; way++) {
        StrokeWalk walk = walk_from(2u * i + way);
        while (walk_on(&walk, links, points, WINDOW * spread)) {
            float rest = max(1.0f - walk.length * walk.length / (9.0f * spread * spread), 0.0f);
            float weight = rest * rest * rest;
            float along = way == 0u ? -walk.length : walk.length;
            float3 value = points[walk.side / 2u].xyz - own.xyz;
            fit.weight += weight;
            fit.along += weight * along;
            fit.squared += weight * along * along;
            fit.value += weight * value;
            fit.moment += weight * along * value;
        }
        is_near_tip |= walk.steps == 0u;
        room = min(room, walk.length);
    }
    float determinant = fit.weight * fit.squared - fit.along * fit.along;
    if (determinant < 1e-6f) {
        return;
    }
    float2 step = (fit.squared * fit.value.xy - fit.along * fit.moment.xy) / determinant;
    float2 across =
        left_of(unit_or(fit.weight * fit.moment.xy - fit.along * fit.value.xy, (float2)(0.0f)));
    float mobility = is_near_tip && !loose ? 0.0f : samples[i].mobility;
    // Points that moved only across would pass each other in a tight bend. A tip keeps its reach.
    float sliding = loose ? SLIDING * smoothstep(0.0f, spread, room) : 0.0f;
    float2 moved =
        own.xy + mobility * mix(dot(step, across) * across, step, sliding) - samples[i].at;
    float play = fairing.unit * (loose ? LOOSE_PLAY : EXACT_PLAY);
    moved *= min(play * rsqrt(max(dot(moved, moved), 1e-12f)), 1.0f);
    smoothed[i] = (float4)(samples[i].at + moved, own.z + fit.value.z / fit.weight, 0.0f);
}

// The shift that lands a tip on the stroke through the point `target`.
FUNCTION float2 landing(
    Fairing fairing,
    __global const StrokeSample *samples,
    __global const uint *links,
    __global const float4 *points,
    __global const uint *targets,
    uint tip,
    uint target
) {
    float2 at = points[tip / 2u].xy;
    float2 there = points[target].xy;
    uint before = links[2u * target];
    uint after = links[2u * target + 1u];
    bool loose = (samples[tip / 2u].flags & IS_LOOSE) != 0u;
    bool target_is_loose = (samples[target].flags & IS_LOOSE) != 0u;
    uint other_tip = before == NONE ? 2u * target : after == NONE ? 2u * target + 1u : NONE;
    if (other_tip != NONE && targets[other_tip] == tip / 2u) {
        // Of two tips that meet, exact ones run on to their corner, and so stay straight.
        float2 own_heading = heading_out(tip, links, points, fairing.unit);
        float2 other_side = left_of(heading_out(other_tip, links, points, fairing.unit));
        float slant = dot(own_heading, other_side);
        if (!loose && !target_is_loose && fabs(slant) > SHALLOWEST_MEETING) {
            return own_heading * (dot(there - at, other_side) / slant);
        }
        // Otherwise a loose one goes to an exact one, and like ones meet half way.
        return (there - at) * (loose == target_is_loose ? 0.5f : loose ? 1.0f : 0.0f);
    }
    float2 from = before == NONE ? there : points[before / 2u].xy;
    float2 to = after == NONE ? there : points[after / 2u].xy;
    float2 line = unit_or(to - from, (float2)(1.0f, 0.0f));
    float2 heading = heading_out(tip, links, points, fairing.unit);
    float height = dot(there - at, left_of(line));
    float sine = dot(heading, left_of(line));
    float2 shift =
        fabs(sine) > SHALLOWEST_MEETING ? heading * height / sine : left_of(line) * height;
    // The stroke may end before that place.
    float along = dot(at + shift - there, line);
    shift += line
        * (clamp(along, before == NONE ? 0.0f : -FAR_AWAY, after == NONE ? 0.0f : FAR_AWAY) - along
        );
    // An exact line is not bent if its ink already runs into the other's.
    float aside = fabs(dot(shift, left_of(heading)));
    return loose || aside < 0.01f ? shift : shift * max(1.0f - 0.6f * fairing.unit / aside, 0.0f);
}

// A correction is a shift, and a share of the width. Each tip writes those of its own half of the
// stroke.
__kernel void finish_tips(
    uint items,
    View view,
    Fairing fairing,
    __global const uint *counters,
    __global const StrokeSample *samples,
    __global const uint *links,
    __global const float4 *points,
    __global const uint *targets,
    __global float4 *corrections
) {
    FOR_ITEM(tip);
    if (!is_tip(tip, counters, items, links)) {
        return;
    }
    __global const StrokeSample *own = samples + tip / 2u;
    float2 room = view.half_size - fabs(own->on_segment);
    bool is_at_border = min(room.x, room.y) < 0.05f;
    float2 shift = (float2)(0.0f);
    bool tapers = false;
    if (is_at_border) {
        shift = own->at - points[tip / 2u].xy;
    } else if (targets[tip] != NONE) {
        shift = landing(fairing, samples, links, points, targets, tip, targets[tip]);
    } else {
        tapers = (own->flags & IS_OCCLUDED) == 0u && !is_outline(own)
            && (fairing.tapered_kinds >> (own->kind & KIND_BITS) & 1u) != 0u;
    }
    float reach = tapers ? TAPER * fairing.unit : SHIFT_SPREAD * length(shift);
    if (reach < 0.01f) {
        return;
    }
    reach = max(reach, fairing.spacing);
    StrokeWalk whole = walked(tip ^ 1u, links, points, 2.1f * reach);
    reach = min(reach, 0.49f * whole.length);
    StrokeWalk walk = walk_from(tip ^ 1u);
    do {
        float rest = 1.0f - walk.length / max(reach, 1e-9f);
        if (rest <= 0.0f) {
            break;
        }
        float width = tapers ? 1.0f - (1.0f - TIP_SHARE) * rest * rest : 1.0f;
        // A straight edge is not bent for the sake of a short piece at its end.
        __global const StrokeSample *sample = samples + walk.side / 2u;
        bool is_held = (sample->flags & IS_LOOSE) == 0u && sample->mobility < own->mobility;
        float share = is_held ? sample->mobility * rest * rest : rest * rest;
        corrections[walk.side / 2u] = (float4)(shift * share, width, 0.0f);
    } while (walk_on(&walk, links, points, reach));
}

typedef struct {
    __global const StrokeSample *samples;
    __global const float4 *points;
    __global const float4 *corrections;
} FinishedPoints;

// The place on the screen, and the strength.
FUNCTION float3 finished_point(FinishedPoints finished, uint point) {
    float4 smoothed = finished.points[point];
    float4 correction = finished.corrections[point];
    float strength = max(finished.samples[point].strength * smoothed.z * correction.z, FAINTEST);
    return (float3)(smoothed.xy + correction.xy, strength);
}
