// Smooths the strokes, lands their tips on what they meet, tapers those that meet nothing, and
// makes segments of them again.
//
// A point is its place on the screen, and the share of its width that crowding leaves it.

// In pen widths: the spread of one pass of smoothing, and how far all of them may move a point.
#define LOOSE_SPREAD 1.8f
#define EXACT_SPREAD 0.6f
#define LOOSE_PLAY 0.95f
#define EXACT_PLAY 0.4f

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
    }
    float determinant = fit.weight * fit.squared - fit.along * fit.along;
    if (determinant < 1e-6f) {
        return;
    }
    float2 step = (fit.squared * fit.value.xy - fit.along * fit.moment.xy) / determinant;
    float2 across =
        left_of(unit_or(fit.weight * fit.moment.xy - fit.along * fit.value.xy, (float2)(0.0f)));
    float mobility = is_near_tip && !loose ? 0.0f : samples[i].mobility;
    float2 moved = own.xy + mobility * dot(step, across) * across - samples[i].at;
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
        // Of two tips that meet, a loose one goes to an exact one, and like ones meet half way.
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
        tapers = (own->flags & IS_OCCLUDED) == 0u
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
        corrections[walk.side / 2u] = (float4)(shift * rest * rest, width, 0.0f);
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

FUNCTION End finished_end(View view, FinishedPoints finished, uint point) {
    __global const StrokeSample *sample = finished.samples + point;
    float3 at = finished_point(finished, point);
    float2 shift = (at.xy - sample->on_segment) / view.half_size * sample->position.w;
    float3 right = view.clip_x.xyz / dot(view.clip_x.xyz, view.clip_x.xyz);
    float3 up = view.clip_y.xyz / dot(view.clip_y.xyz, view.clip_y.xyz);
    return end_at(
        sample->position.xyz + shift.x * right + shift.y * up,
        (float3)(0.0f),
        at.z,
        0.0f,
        point,
        point
    );
}

// Whether one segment can stand for the points from `first` to `last`.
FUNCTION bool is_straight(Fairing fairing, FinishedPoints finished, uint first, uint last) {
    float3 from = finished_point(finished, first);
    float3 chord = finished_point(finished, last) - from;
    float2 across = left_of(unit_or(chord.xy, (float2)(0.0f)));
    for (uint point = first + 1u; point < last; point++) {
        float3 offset = finished_point(finished, point) - from;
        float share = dot(offset.xy, chord.xy) / max(dot(chord.xy, chord.xy), 1e-12f);
        float width_error = fairing.unit * fabs(offset.z - share * chord.z);
        if (max(fabs(dot(offset.xy, across)), 0.5f * width_error) > fairing.tolerance
            || share <= 0.0f || share >= 1.0f) {
            return false;
        }
    }
    return true;
}

// An item takes GROUP_POINTS points. With no `segments` it counts its own into `counts`, which are
// then scanned into their offsets. `curvatures` is null unless widths follow them.
__kernel void emit_strokes(
    uint items,
    View view,
    Fairing fairing,
    __global const uint *counters,
    __global const StrokeSample *samples,
    __global const uint *links,
    __global const float4 *points,
    __global const float4 *corrections,
    __global uint *counts,
    uint capacity,
    __global Segment *segments,
    __global float2 *curvatures
) {
    FOR_ITEM(group);
    FinishedPoints finished = {samples, points, corrections};
    uint end = min((group + 1u) * GROUP_POINTS, live_samples(counters, items * GROUP_POINTS));
    uint slot = segments ? counts[group] : 0u;
    for (uint side = 2u * group * GROUP_POINTS; side < 2u * end; side++) {
        if (links[side] >= DROPPED || links[side] < side) {
            continue;
        }
        uint first = side / 2u;
        uint last = links[side] / 2u;
        if (links[side] == side + 1u && side % 2u == 1u) {
            // Most strokes are straight for as far as they go here, which one test shows.
            uint farthest = last;
            while (farthest < end && links[2u * farthest + 1u] == 2u * farthest + 2u
                   && samples[farthest].kind == samples[first].kind) {
                farthest++;
            }
            for (last = farthest; !is_straight(fairing, finished, first, last);) {
                last = first + (last - first) / 2u;
            }
            side = 2u * last;
        }
        if (segments && slot < capacity) {
            Segment segment = {
                {finished_end(view, finished, first), finished_end(view, finished, last)},
                samples[first].kind,
                first
            };
            segments[slot] = segment;
            if (curvatures) {
                curvatures[slot] =
                    (float2)(samples[first].radial_curvature, samples[last].radial_curvature);
            }
        }
        slot++;
    }
    if (!segments) {
        counts[group] = slot;
    }
}
