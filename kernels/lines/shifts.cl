// Edges that are drawn beside their vertices: the sides of a fillet or bevel that is narrow on the
// screen, and the crests of a scan. They come first among the edges, and each has a `Shift`.

// In widths of the crease's pen: a band is one edge up to the first, and is left alone from the
// second. In between its rails close in, so that nothing pops.
#define NARROW_BAND 2.75f
#define WIDE_BAND 4.0f

// As a share of the width: how far towards the eye a moved end is judged, since it may lie a little
// under the surface. Much more would show it through a thin wall.
#define BAND_LIFT 0.1f
#define CREST_LIFT 0.35f

// A crest gives way to the contour when one side faces away by this many radians. It does not fade,
// since a thin crest would be drawn in place of the outline beside it.
#define CREST_LIMIT 0.06f

// The second word of a moved end's joint. It no longer meets the contours at its vertex.
#define MOVED (NONE - 1u)

// From 0 for a band that is wide on the screen, to 1 for one that is one edge.
FUNCTION float closure_of(View view, Narrowing narrowing, float3 position, float width) {
    float depth = to_clip(view, position, 1.0f).w;
    if (narrowing.pen == 0.0f || width == 0.0f || depth <= 0.0f) {
        return 0.0f;
    }
    float pen = narrowing.pen;
    if (view.target_depth > 0.0f) {
        pen =
            clamp(pen * view.target_depth / depth, min(view.thinnest, pen), MOST_DEPTH_SCALE * pen);
    }
    float samples = width * length(view.clip_y.xyz) * view.half_size.y / depth;
    return 1.0f - smoothstep(NARROW_BAND * pen, WIDE_BAND * pen, samples);
}

// Along an edge, to its left and along its face's normal, each as long as the edge.
typedef struct {
    float3 along, left, up;
    float length;
} EdgeFrame;

FUNCTION EdgeFrame frame_of_edge(float3 start, float3 end, float3 apex) {
    EdgeFrame frame;
    frame.along = end - start;
    frame.length = length(frame.along);
    float3 normal = cross(frame.along, apex - start);
    normal /= max(length(normal), 1e-30f);
    frame.left = cross(normal, frame.along);
    frame.up = frame.length * normal;
    return frame;
}

FUNCTION float3 offset_in(EdgeFrame frame, __global const float *offset) {
    return offset[0] * frame.along + offset[1] * frame.left + offset[2] * frame.up;
}

// End `which` of an edge, moved by a `share` of its offset.
FUNCTION End
moved_end(End end, EdgeFrame frame, __global const Shift *shift, uint which, float share) {
    if (share == 0.0f) {
        return end;
    }
    float3 offset = offset_in(frame, shift->offsets + 3u * which)
        + (1.0f - share) * offset_in(frame, shift->bows + 3u * which);
    float width = frame.length * (which == 0u ? shift->end_widths.x : shift->end_widths.y);
    return end_at(
        vload3(0, end.position) + share * offset,
        vload3(0, end.normal),
        end.strength,
        share * width * (shift->role == SHIFT_CREST ? CREST_LIFT : BAND_LIFT),
        end.joint[0],
        MOVED
    );
}

// What a line of a band is drawn with. The change comes only once the rails overlap.
FUNCTION Segment with_band_pen(Segment segment, Narrowing narrowing, uint role, float closure) {
    float change = max(2.0f * closure - 1.0f, 0.0f);
    float strength = 1.0f;
    if (role == SHIFT_FADING) {
        strength = 1.0f - change;
    } else if (role == SHIFT_RAIL && segment.kind == KIND_TANGENT && change > 0.0f) {
        segment.kind = KIND_CREASE;
        strength = mix(narrowing.tangent_share, 1.0f, change);
    }
    segment.ends[0].strength = strength;
    segment.ends[1].strength = strength;
    return segment;
}

// Where one side of a rounded edge faces away, the contour runs along it and takes its place.
FUNCTION float crest_strength(
    View view, EdgeFrame frame, float3 start, __global const Shift *shift
) {
    float3 eye = normalize(towards_eye(view.eye, start)) / frame.length;
    float one = dot(eye, offset_in(frame, shift->sides));
    float other = dot(eye, offset_in(frame, shift->sides + 3));
    if (one * other >= 0.0f || (view.edge_kinds & 1u << KIND_CONTOUR) == 0u) {
        return 1.0f;
    }
    return min(fabs(one), fabs(other)) < CREST_LIMIT ? 1.0f : 0.0f;
}

FUNCTION Segment
shifted(View view, Narrowing narrowing, Segment segment, float3 apex, __global const Shift *shift) {
    float3 start = vload3(0, segment.ends[0].position);
    float3 end = vload3(0, segment.ends[1].position);
    EdgeFrame frame = frame_of_edge(start, end, apex);
    float2 widths = frame.length * shift->end_widths;
    float2 shares = (float2)(1.0f);
    if (shift->role == SHIFT_CREST) {
        segment.ends[0].strength = crest_strength(view, frame, start, shift);
        segment.ends[1].strength = segment.ends[0].strength;
    } else {
        shares.x = closure_of(view, narrowing, start, widths.x);
        shares.y = closure_of(view, narrowing, end, widths.y);
        float closure =
            closure_of(view, narrowing, 0.5f * (start + end), frame.length * shift->width);
        segment = with_band_pen(segment, narrowing, shift->role, closure);
    }
    segment.ends[0] = moved_end(segment.ends[0], frame, shift, 0u, shares.x);
    segment.ends[1] = moved_end(segment.ends[1], frame, shift, 1u, shares.y);
    return segment;
}

// A slot that was marked and turned out to hold no line.
FUNCTION Segment blank(Segment segment) {
    End nowhere =
        end_at(vload3(0, segment.ends[0].position), (float3)(0.0f), 0.0f, 0.0f, NONE, NONE);
    segment.ends[0] = nowhere;
    segment.ends[1] = nowhere;
    return segment;
}
