// Puts segments and vertices on the screen, and files the segments in a grid there.

// How far outside an edge the test for the outline looks, in slacks. It clears the faces that count
// as edge-on without being so.
#define OUTLINE_STEP 30.0f

// The near plane, and the four sides of the picture.
#define CLIP_PLANES 5

// Triangles are cut only where they leave this many times the picture, so that nearly all stay
// whole.
#define TRIANGLE_GUARD 3.0f

// Shapes are filed and looked up with a margin of this many slacks.
#define CELL_MARGIN 4.0f

FUNCTION float2 on_screen(View view, float4 clip) {
    return clip.xy / clip.w * view.half_size;
}

// Positive on the inner side of the near plane, or of a side of the picture enlarged by `guard`.
FUNCTION float inside_by(float4 clip, int plane, float guard) {
    if (plane == 0) {
        return clip.w + clip.z;
    }
    return guard * clip.w + (plane % 2 == 0 ? 1.0f : -1.0f) * (plane < 3 ? clip.x : clip.y);
}

FUNCTION float radial_curvature(
    View view,
    End end,
    uint face,
    __global const uint *triangles,
    __global const float4 *normals,
    __global const float4 *tensors
) {
    uint vertex = end.joint[0] != NONE ? end.joint[0] : triangles[3u * face];
    float4 n = normals[vertex];
    float4 t = tensors[vertex];
    Wide3 wide =
        into(frame_of(spread(n.xyz)), spread(towards_eye(view.eye, vload3(0, end.position))));
    float2 w = (float2)(largest_lane(wide.x), largest_lane(wide.y));
    return t.x + (t.y * (w.x * w.x - w.y * w.y) + 2.0f * t.z * w.x * w.y) / max(dot(w, w), 1e-20f);
}

// 1 if the faces of the edge from `a` to `b` lie to its left on the screen, else -1. Of the two,
// the one less nearly edge-on decides.
FUNCTION float inner_side(
    View view, float3 a, float3 b, uint4 edge, __global const float4 *positions
) {
    float3 across = cross(towards_eye(view.eye, a), b - a);
    float left = dot(across, positions[edge.z].xyz - a);
    float right = dot(across, positions[edge.w].xyz - a);
    return (fabs(left) > fabs(right) ? left : right) > 0.0f ? 1.0f : -1.0f;
}

// One item past the segments is a probe at the picture's corner, which tells whether the model
// covers it. `normals` and `tensors` are null unless widths follow curvature.
__kernel void project_segments(
    uint items,
    View view,
    ScreenGrid grid,
    __global const Segment *segments,
    __global const uint4 *edges,
    __global const uint *triangles,
    __global const float4 *positions,
    __global const float4 *normals,
    __global const float4 *tensors,
    __global ProjectedSegment *projected
) {
    FOR_ITEM(i);
    ProjectedSegment out = {(float4)(0.0f)};
    out.contour[0] = NONE;
    out.contour[1] = NONE;
    if (i + 1u == items) {
        out.screen = (float4)(-view.half_size, -view.half_size + (float2)(0.01f));
        out.range = (float2)(0.0f, (float)grid.outline);
        projected[i] = out;
        return;
    }
    Segment segment = segments[i];
    float3 a = lifted_position(view, segment.ends[0]);
    float3 b = lifted_position(view, segment.ends[1]);
    float4 from = to_clip(view, a, 1.0f);
    float4 to = to_clip(view, b, 1.0f);
    float2 range = (float2)(0.0f, 1.0f);
    for (int plane = 0; plane < CLIP_PLANES; plane++) {
        range = keep_positive(range, inside_by(from, plane, 1.0f), inside_by(to, plane, 1.0f));
    }
    float4 first = from + range.x * (to - from);
    float4 last = to + (1.0f - range.y) * (from - to);
    out.screen = (float4)(on_screen(view, first), on_screen(view, last));
    out.ends[0] = (float4)(a + range.x * (b - a), 1.0f / first.w);
    out.ends[1] = (float4)(b + (1.0f - range.y) * (a - b), 1.0f / last.w);
    out.range = range;
    if (grid.outline != 0u) {
        out.inner_side = inner_side(view, a, b, edges[segment.source], positions);
        float2 along = unit_or(out.screen.zw - out.screen.xy, (float2)(0.0f));
        out.screen -= out.inner_side * OUTLINE_STEP * grid.slack * left_of(along).xyxy;
    } else if (segment.kind == KIND_CONTOUR) {
        out.contour[0] = segment.ends[0].joint[0];
        out.contour[1] = segment.ends[1].joint[0];
    }
    if (tensors && (CONTOUR_KINDS >> (segment.kind & KIND_BITS) & 1u) != 0u) {
        out.radial_curvature.x =
            radial_curvature(view, segment.ends[0], segment.source, triangles, normals, tensors);
        out.radial_curvature.y =
            radial_curvature(view, segment.ends[1], segment.source, triangles, normals, tensors);
    }
    projected[i] = out;
}

// The place on the screen, in z whether the vertex is outside the guard, and its w in clip space.
__kernel void project_vertices(
    uint items, View view, __global const float4 *positions, __global float4 *projected
) {
    FOR_ITEM(item);
    Wide3 p = xyz(load_records(positions + item * LANES));
    floats x = dot3(p, spread(view.clip_x.xyz)) + view.clip_x.w;
    floats y = dot3(p, spread(view.clip_y.xyz)) + view.clip_y.w;
    floats z = dot3(p, spread(view.clip_z.xyz)) + view.clip_z.w;
    floats w = dot3(p, spread(view.clip_w.xyz)) + view.clip_w.w;
    ints outside = (w + z <= 0.0f) | (larger(fabs(x), fabs(y)) > TRIANGLE_GUARD * w);
    store_records(
        projected + item * LANES,
        wide4(
            x / w * view.half_size.x, y / w * view.half_size.y, where(outside, all_lanes(1.0f)), w
        )
    );
}

FUNCTION int2 cell_of(ScreenGrid grid, float2 at) {
    int2 last = (int2)(grid.columns - 1u, grid.rows - 1u);
    return clamp(convert_int2_sat((at - grid.corner) * grid.cells_per_pixel), (int2)(0), last);
}

// Widens `extent`, the least and greatest x, to hold what of an edge lies in a row of cells. The
// outermost rows go on for ever.
FUNCTION float2 extend_in_row(ScreenGrid grid, float2 extent, float2 a, float2 b, int row) {
    float margin = CELL_MARGIN * grid.slack;
    float bottom =
        row == 0 ? -FAR_AWAY : grid.corner.y + (float)row / grid.cells_per_pixel - margin;
    float top = row == (int)grid.rows - 1
        ? FAR_AWAY
        : grid.corner.y + (float)(row + 1) / grid.cells_per_pixel + margin;
    float2 range = keep_positive((float2)(0.0f, 1.0f), a.y - bottom, b.y - bottom);
    range = keep_positive(range, top - a.y, top - b.y);
    float2 x = a.x + range * (b.x - a.x);
    if (range.x > range.y) {
        return extent;
    }
    return (float2)(min(extent.x, min(x.x, x.y)), max(extent.y, max(x.x, x.y)));
}

#define NO_EXTENT ((float2)(FAR_AWAY, -FAR_AWAY))

// The first and last column that an extent touches.
FUNCTION int2 columns_of(ScreenGrid grid, float2 extent) {
    float margin = CELL_MARGIN * grid.slack;
    return (int2)(cell_of(grid, (float2)(extent.x - margin)).x,
                  cell_of(grid, (float2)(extent.y + margin)).x);
}

// Each cell has a list of nodes, and a node is a segment and the next node.
__kernel void file_segments(
    uint items,
    ScreenGrid grid,
    __global const ProjectedSegment *projected,
    __global uint *heads,
    uint capacity,
    __global uint2 *nodes,
    __global VisibilityCounts *counts
) {
    FOR_ITEM(i);
    if (projected[i].range.x >= projected[i].range.y) {
        return;
    }
    float2 a = projected[i].screen.xy;
    float2 b = projected[i].screen.zw;
    float margin = CELL_MARGIN * grid.slack;
    int last_row = cell_of(grid, max(a, b) + margin).y;
    for (int row = cell_of(grid, min(a, b) - margin).y; row <= last_row; row++) {
        int2 columns = columns_of(grid, extend_in_row(grid, NO_EXTENT, a, b, row));
        if (columns.x > columns.y) {
            continue;
        }
        uint node = atomic_add(&counts->nodes, (uint)(columns.y - columns.x + 1));
        for (int column = columns.x; column <= columns.y && node < capacity; column++, node++) {
            nodes[node] = (uint2)(i, atomic_xchg(heads + row * grid.columns + column, node));
        }
    }
}
