// Makes segments of the finished points again.

FUNCTION End finished_end(View view, FinishedPoints finished, uint point, uint joint) {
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
        joint,
        joint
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

// While segments are only counted, the `capacity` is 0.
FUNCTION void put_segment(
    View view,
    FinishedPoints finished,
    uint2 points,
    uint2 joints,
    uint slot,
    uint capacity,
    __global Segment *segments,
    __global float2 *curvatures
) {
    if (slot >= capacity) {
        return;
    }
    __global const StrokeSample *first = finished.samples + points.x;
    Segment segment = {
        {finished_end(view, finished, points.x, joints.x),
         finished_end(view, finished, points.y, joints.y)},
        first->kind,
        points.x
    };
    segments[slot] = segment;
    curvatures[slot] =
        (float2)(first->radial_curvature, finished.samples[points.y].radial_curvature);
}

// An item takes GROUP_POINTS points. With no `segments` it counts its own into `counts`, which are
// then scanned into their offsets.
__kernel void emit_strokes(
    uint items,
    View view,
    Fairing fairing,
    __global const uint *counters,
    __global const StrokeSample *samples,
    __global const uint *links,
    __global const float4 *points,
    __global const float4 *corrections,
    __global const uint *bridges,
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
        put_segment(
            view,
            finished,
            (uint2)(first, last),
            (uint2)(first, last),
            slot++,
            capacity,
            segments,
            curvatures
        );
    }
    for (uint point = group * GROUP_POINTS; point < end; point++) {
        if (bridges[point] != NONE) {
            // No joint may have a third segment, so a bridge has joints of its own.
            uint2 joints = items * GROUP_POINTS + 2u * point + (uint2)(0u, 1u);
            put_segment(
                view,
                finished,
                (uint2)(point, bridges[point]),
                joints,
                slot++,
                capacity,
                segments,
                curvatures
            );
        }
    }
    if (!segments) {
        counts[group] = slot;
    }
}
