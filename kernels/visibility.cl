// Exact visibility. The few segments are filed in a grid on the screen, and the many triangles stream
// past it, each noting the stretches of segments that it hides. Nothing is built over the mesh, so
// one that moves costs no more.
//
// Lists and stretches are appended by atomics, in an order that varies. The host sorts the stretches.

// Mirrors `Sieve` in src/strokes/visibility.rs. Lengths are in pixels.
typedef struct {
    float2 corner; // of the grid
    float per_cell; // cells to a pixel
    uint columns, rows;
    float slack;   // triangles grow by this much, which closes the cracks that rounding leaves
    uint outline;  // 1 to ask what covers the place just outside an edge, at any depth
    uint unused;
} Sieve;

// A segment on the screen. Mirrors `Flat` in src/strokes/visibility.rs.
typedef struct {
    float4 screen;  // x and y of both ends
    float4 ends[2]; // in the model, with 1 / w
    float2 range;   // the part of the segment that is in the picture; empty if none is
    float2 extra;   // radial curvature at the ends or, for an outline, 1 if its faces lie to the left
    uint4 contour;  // the two vertices of a contour edge, or NONE
} Flat;

// How far behind a triangle's plane a point must be to be hidden. Measured there and not along the
// ray, rounding cannot hide a line behind its own faces, however nearly edge-on they are.
#define BEHIND 1e-5f
// In slacks. It clears the faces that count as edge-on without being so.
#define OUTLINE_STEP 30.0f
#define MOST_CORNERS 8

#define TALLY_NODES 0
#define TALLY_STRETCHES 1

FUNCTION float2 on_screen(View view, float4 clip) {
    return clip.xy / clip.w * view.half_size;
}

// Positive on the inner side of the near plane, or of a side of the picture enlarged by `guard`.
FUNCTION float inside_by(float4 clip, int plane, float guard) {
    return plane == 0 ? clip.w + clip.z : guard * clip.w + (plane % 2 == 0 ? 1.0f : -1.0f) * (plane < 3 ? clip.x : clip.y);
}

FUNCTION float radial_curvature(View view, End end, uint face, __global const uint *triangles, __global const float4 *normals,
                                __global const float4 *tensors) {
    uint vertex = end.joint[0] != NONE ? end.joint[0] : triangles[3u * face];
    float4 n = normals[vertex], t = tensors[vertex];
    Wide3 wide = into(frame_of(spread(n.xyz)), spread(towards_eye(view.eye, vload3(0, end.position))));
    float2 w = (float2)(largest_lane(wide.x), largest_lane(wide.y));
    return t.x + (t.y * (w.x * w.x - w.y * w.y) + 2.0f * t.z * w.x * w.y) / max(dot(w, w), 1e-20f);
}

// One item past the segments is a probe at the picture's corner, which tells whether the model covers it.
// `tensors` is null unless widths follow curvature.
__kernel void flatten_segments(uint items, View view, Sieve sieve, uint curved_kinds, __global const Segment *segments,
                               __global const uint4 *edges, SURFACE, __global const float4 *tensors, __global Flat *flats) {
    FOR_ITEM(i);
    Flat flat = {(float4)(-view.half_size, -view.half_size + (float2)(0.01f)), {(float4)(0.0f), (float4)(0.0f)},
                 (float2)(0.0f, (float)sieve.outline), (float2)(0.0f), (uint4)(NONE)};
    if (i + 1u < items) {
        Segment segment = segments[i];
        float3 a = anchor_of(view, segment.ends[0]).position, b = anchor_of(view, segment.ends[1]).position;
        float4 from = to_clip(view, a, 1.0f), to = to_clip(view, b, 1.0f);
        float2 range = (float2)(0.0f, 1.0f);
        for (int plane = 0; plane < 5; plane++) range = keep_positive(range, inside_by(from, plane, 1.0f), inside_by(to, plane, 1.0f));
        float4 first = from + range.x * (to - from), last = to + (1.0f - range.y) * (from - to);
        flat.screen = (float4)(on_screen(view, first), on_screen(view, last));
        flat.ends[0] = (float4)(a + range.x * (b - a), 1.0f / first.w);
        flat.ends[1] = (float4)(b + (1.0f - range.y) * (a - b), 1.0f / last.w);
        flat.range = range;
        if (segment.kind == KIND_CONTOUR && sieve.outline == 0u) flat.contour.xy = (uint2)(segment.ends[0].joint[0], segment.ends[1].joint[0]);
        if (sieve.outline != 0u) {
            // Of the two faces, the one less nearly edge-on says which side is inside.
            uint4 edge = edges[segment.source];
            float3 across = cross(towards_eye(view.eye, a), b - a);
            float left = dot(across, positions[edge.z].xyz - a), right = dot(across, positions[edge.w].xyz - a);
            flat.extra.x = (fabs(left) > fabs(right) ? left : right) > 0.0f ? 1.0f : -1.0f;
            float2 along = unit_or(flat.screen.zw - flat.screen.xy, (float2)(0.0f));
            flat.screen -= flat.extra.x * OUTLINE_STEP * sieve.slack * left_of(along).xyxy;
        } else if (tensors && (curved_kinds >> (segment.kind & KIND_BITS) & 1u) != 0u) {
            flat.extra = (float2)(radial_curvature(view, segment.ends[0], segment.source, triangles, normals, tensors),
                                  radial_curvature(view, segment.ends[1], segment.source, triangles, normals, tensors));
        }
    }
    flats[i] = flat;
}

FUNCTION int2 cell_of(Sieve sieve, float2 at) {
    return clamp(convert_int2_sat((at - sieve.corner) * sieve.per_cell), (int2)(0), (int2)(sieve.columns - 1u, sieve.rows - 1u));
}

// The first and last cell that a convex shape touches in a row. The outermost cells go on for ever.
FUNCTION int2 span_in_row(Sieve sieve, const float2 *corners, int count, int row, float margin) {
    float bottom = row == 0 ? -1e9f : sieve.corner.y + (float)row / sieve.per_cell - margin;
    float top = row == (int)sieve.rows - 1 ? 1e9f : sieve.corner.y + (float)(row + 1) / sieve.per_cell + margin;
    float low = 1e9f, high = -1e9f;
    for (int i = 0; i < count; i++) {
        float2 a = corners[i], b = corners[i + 1 == count ? 0 : i + 1];
        float2 range = keep_positive(keep_positive((float2)(0.0f, 1.0f), a.y - bottom, b.y - bottom), top - a.y, top - b.y);
        float2 x = a.x + range * (b.x - a.x);
        if (range.x <= range.y) low = min(low, min(x.x, x.y)), high = max(high, max(x.x, x.y));
    }
    return (int2)(cell_of(sieve, (float2)(low - margin)).x, cell_of(sieve, (float2)(high + margin)).x);
}

// Each cell has a list of nodes, and a node is a segment and the next node.
__kernel void file_segments(uint items, Sieve sieve, __global const Flat *flats, __global uint *heads, uint capacity,
                            __global uint2 *nodes, __global uint *tallies) {
    FOR_ITEM(i);
    if (flats[i].range.x >= flats[i].range.y) return;
    float2 ends[2] = {flats[i].screen.xy, flats[i].screen.zw};
    float margin = 4.0f * sieve.slack;
    int last = cell_of(sieve, max(ends[0], ends[1]) + margin).y;
    for (int row = cell_of(sieve, min(ends[0], ends[1]) - margin).y; row <= last; row++) {
        int2 span = span_in_row(sieve, ends, 2, row, margin);
        if (span.x > span.y) continue;
        uint node = atomic_add(tallies + TALLY_NODES, (uint)(span.y - span.x + 1));
        for (int column = span.x; column <= span.y && node < capacity; column++, node++) {
            nodes[node] = (uint2)(i, atomic_xchg(heads + row * sieve.columns + column, node));
        }
    }
}

// Triangles are cut only where they leave this many times the picture, so that nearly all stay whole.
#define TRIANGLE_GUARD 3.0f

// The place on the screen, and in z whether the vertex is outside the guard.
__kernel void flatten_vertices(uint items, View view, __global const float4 *positions, __global float4 *flat) {
    FOR_ITEM(item);
    Wide3 p = xyz(load_records(positions + item * LANES));
    floats x = dot3(p, spread(view.clip_x.xyz)) + view.clip_x.w, y = dot3(p, spread(view.clip_y.xyz)) + view.clip_y.w;
    floats z = dot3(p, spread(view.clip_z.xyz)) + view.clip_z.w, w = dot3(p, spread(view.clip_w.xyz)) + view.clip_w.w;
    ints outside = (w + z <= 0.0f) | (larger(fabs(x), fabs(y)) > TRIANGLE_GUARD * w);
    store_records(flat + item * LANES, wide4(x / w * view.half_size.x, y / w * view.half_size.y, where(outside, all_lanes(1.0f)), w));
}

FUNCTION int clip_triangle(View view, float3 a, float3 b, float3 c, float2 *corners) {
    float4 polygon[MOST_CORNERS] = {to_clip(view, a, 1.0f), to_clip(view, b, 1.0f), to_clip(view, c, 1.0f)}, cut[MOST_CORNERS];
    int count = 3;
    for (int plane = 0; plane < 5; plane++) {
        int kept = 0;
        for (int i = 0; i < count; i++) {
            float4 p = polygon[i], q = polygon[i + 1 == count ? 0 : i + 1];
            float at_p = inside_by(p, plane, TRIANGLE_GUARD), at_q = inside_by(q, plane, TRIANGLE_GUARD);
            if (at_p > 0.0f && kept < MOST_CORNERS) cut[kept++] = p;
            // Both faces of an edge work from its inner end, so that they cut it at the very same point.
            if ((at_p > 0.0f) != (at_q > 0.0f) && kept < MOST_CORNERS) {
                cut[kept++] = at_p > 0.0f ? mix(p, q, at_p / (at_p - at_q)) : mix(q, p, at_q / (at_q - at_p));
            }
        }
        for (count = 0; count < kept; count++) polygon[count] = cut[count];
    }
    for (int i = 0; i < count; i++) corners[i] = on_screen(view, polygon[i]);
    return count;
}

// A stretch is a segment, and the shares of its length on the screen between which it is hidden.
__kernel void hide_segments(uint items, View view, Sieve sieve, __global const uint *triangles, __global const float4 *positions,
                            __global const float4 *flat_vertices, __global const Flat *flats, __global const uint *heads,
                            __global const uint2 *nodes, uint capacity, __global uint4 *stretches, __global uint *tallies) {
    FOR_ITEM(face);
    uint3 vertices = vload3(face, triangles);
    float4 p = flat_vertices[vertices.x], q = flat_vertices[vertices.y], r = flat_vertices[vertices.z];
    float2 low = min(min(p.xy, q.xy), r.xy) - sieve.slack, high = max(max(p.xy, q.xy), r.xy) + sieve.slack;
    int2 first = cell_of(sieve, low), last = cell_of(sieve, high);
    bool whole = p.z + q.z + r.z == 0.0f, small = whole && last.x - first.x < 2 && last.y - first.y < 2;
    if (small) {
        __global const uint *below = heads + first.y * sieve.columns, *above = heads + last.y * sieve.columns;
        if ((below[first.x] & below[last.x] & above[first.x] & above[last.x]) == NONE) return;
    }

    float3 a = positions[vertices.x].xyz, b = positions[vertices.y].xyz, c = positions[vertices.z].xyz;
    uint3 joints = (uint3)(joint_of(positions[vertices.x]), joint_of(positions[vertices.y]), joint_of(positions[vertices.z]));
    float2 corners[MOST_CORNERS];
    corners[0] = p.xy, corners[1] = q.xy, corners[2] = r.xy;
    int count = whole ? 3 : clip_triangle(view, a, b, c, corners);
    float doubled_area = 0.0f;
    low = (float2)(1e9f), high = (float2)(-1e9f);
    for (int i = 0; i < count; i++) {
        low = min(low, corners[i] - sieve.slack), high = max(high, corners[i] + sieve.slack);
        if (i >= 2) doubled_area += dot(left_of(corners[i - 1] - corners[0]), corners[i] - corners[0]);
    }
    // What an edge-on face would hide, its neighbours' slack does.
    if (count < 3 || fabs(doubled_area) <= 0.5f * sieve.slack * max(high.x - low.x, high.y - low.y)) return;
    if (any(low > view.half_size + 1.0f) || any(high < -view.half_size - 1.0f)) return;
    float3 away = cross(b - a, c - a);
    away *= copysign(1.0f / sqrt(max(dot(away, away), 1e-36f)), -dot(away, towards_eye(view.eye, a)));

    first = cell_of(sieve, low), last = cell_of(sieve, high);
    for (int row = first.y; row <= last.y; row++) {
        int2 span = small ? (int2)(first.x, last.x) : span_in_row(sieve, corners, count, row, 4.0f * sieve.slack);
        for (int column = span.x; column <= span.y; column++) {
            for (uint node = heads[row * sieve.columns + column]; node != NONE; node = nodes[node].y) {
                __global const Flat *flat = flats + nodes[node].x;
                float2 from = flat->screen.xy, to = flat->screen.zw, least = min(from, to), most = max(from, to);
                if (least.x > high.x || least.y > high.y || most.x < low.x || most.y < low.y) continue;
                float2 range = (float2)(0.0f, 1.0f);
                if (sieve.outline == 0u) {
                    // Over w, a distance is linear on the screen.
                    float4 near = flat->ends[0], far = flat->ends[1];
                    range = keep_positive(range, (dot(away, near.xyz - a) - BEHIND) * near.w, (dot(away, far.xyz - a) - BEHIND) * far.w);
                }
                if (range.x >= range.y) continue;
                // A contour runs along the far side of a face that is nearly edge-on. The faces that it touches shrink
                // and do not grow, or they would reach over that sliver and hide it.
                float growth = any(joints == flat->contour.x) || any(joints == flat->contour.y) ? -sieve.slack : sieve.slack;
                for (int i = 0; i < count && range.x < range.y; i++) {
                    float2 inwards = copysign(1.0f, doubled_area) * left_of(corners[i + 1 == count ? 0 : i + 1] - corners[i]);
                    float slack = growth * (fabs(inwards.x) + fabs(inwards.y));
                    range = keep_positive(range, dot(inwards, from - corners[i]) + slack, dot(inwards, to - corners[i]) + slack);
                }
                if (range.x >= range.y) continue;
                // The slack would carry the tip of a thin triangle a long way.
                range = keep_positive(keep_positive(range, from.x - low.x, to.x - low.x), high.x - from.x, high.x - to.x);
                range = keep_positive(keep_positive(range, from.y - low.y, to.y - low.y), high.y - from.y, high.y - to.y);
                // A pair that meets in several cells is noted in one.
                int2 home = cell_of(sieve, mix(from, to, 0.5f * (range.x + range.y)));
                if (range.x >= range.y || clamp(home.x, span.x, span.y) != column || clamp(home.y, first.y, last.y) != row) continue;
                uint slot = atomic_inc(tallies + TALLY_STRETCHES);
                if (slot < capacity) stretches[slot] = (uint4)(nodes[node].x, as_uint2(range), 0u);
            }
        }
    }
}
