// Exact hidden-line removal for bare segments: each triangle notes the stretches that it hides.
//
// Lists and stretches are appended by atomics, in an order that varies. The host sorts the
// stretches.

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
        out.range = (float2)(0.0f, grid.outline_step > 0.0f ? 1.0f : 0.0f);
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
    if (grid.outline_step > 0.0f) {
        out.inner_side = inner_side(view, a, b, edges[segment.source], positions);
        float2 along = unit_or(out.screen.zw - out.screen.xy, (float2)(0.0f));
        out.screen -= out.inner_side * grid.outline_step * left_of(along).xyxy;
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

// Each cell has a list of nodes, and a node is a segment and the next node.
__kernel void file_segments(
    uint items,
    ScreenGrid grid,
    __global const ProjectedSegment *projected,
    __global uint *heads,
    uint capacity,
    __global uint2 *nodes,
    __global uint *counters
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
        uint node = atomic_add(counters + COUNT_NODES, (uint)(columns.y - columns.x + 1));
        for (int column = columns.x; column <= columns.y && node < capacity; column++, node++) {
            nodes[node] = (uint2)(i, atomic_xchg(heads + row * grid.columns + column, node));
        }
    }
}

// The shares of a segment's length on the screen between which it is hidden; empty if nowhere.
FUNCTION float2
hidden_range(ScreenGrid grid, Occluder occluder, __global const ProjectedSegment *segment) {
    if (misses_box(occluder, segment->screen, 0.0f)) {
        return (float2)(1.0f, 0.0f);
    }
    float2 range = (float2)(0.0f, 1.0f);
    if (grid.outline_step == 0.0f) {
        range = range_behind(occluder, segment->ends[0], segment->ends[1]);
    }
    if (range.x >= range.y) {
        return range;
    }
    return range_within(
        occluder, segment->screen, range, growth_for(grid, occluder, segment->contour)
    );
}

// The filed segments, and where their hidden stretches go.
typedef struct {
    __global const ProjectedSegment *segments;
    __global const uint *heads;
    __global const uint2 *nodes;
    uint capacity;
    __global Stretch *stretches;
    __global uint *counters;
} HiddenLines;

// Notes what `occluder` hides in the tile that begins at the cell `tile`.
FUNCTION void hide_in_tile(ScreenGrid grid, Occluder occluder, int2 tile, HiddenLines lines) {
    int2 first = cell_of(grid, occluder.low);
    int2 last = cell_of(grid, occluder.high);
    int2 tile_last = min(tile + (int)TILE_CELLS - 1, last);
    for (int row = tile.y; row <= tile_last.y; row++) {
        int2 columns = columns_in_row(grid, occluder, first, last, row);
        for (int column = max(columns.x, tile.x); column <= min(columns.y, tile_last.x); column++) {
            for (uint node = lines.heads[row * grid.columns + column]; node != NONE;
                 node = lines.nodes[node].y) {
                __global const ProjectedSegment *segment = lines.segments + lines.nodes[node].x;
                float2 range = hidden_range(grid, occluder, segment);
                if (range.x >= range.y) {
                    continue;
                }
                // A pair that meets in several cells is noted in one.
                int2 home = cell_of(
                    grid, mix(segment->screen.xy, segment->screen.zw, 0.5f * (range.x + range.y))
                );
                if (clamp(home.x, columns.x, columns.y) != column
                    || clamp(home.y, first.y, last.y) != row) {
                    continue;
                }
                uint slot = atomic_inc(lines.counters + COUNT_STRETCHES);
                Stretch stretch = {range, lines.nodes[node].x, 0u};
                if (slot < lines.capacity) {
                    lines.stretches[slot] = stretch;
                }
            }
        }
    }
}

__kernel void hide_behind_triangles(
    uint items,
    View view,
    ScreenGrid grid,
    __global const uint *triangles,
    __global const float4 *positions,
    __global const float4 *projected_vertices,
    __global const ProjectedSegment *projected,
    __global const uint *heads,
    __global const uint2 *nodes,
    uint capacity,
    __global Stretch *stretches,
    uint polygon_capacity,
    __global Polygon *polygons,
    __global uint *counters
) {
    FOR_ITEM(face);
    uint3 vertices = vload3(face, triangles);
    float4 p = projected_vertices[vertices.x];
    float4 q = projected_vertices[vertices.y];
    float4 r = projected_vertices[vertices.z];
    int2 first = cell_of(grid, min(min(p.xy, q.xy), r.xy) - grid.slack);
    int2 last = cell_of(grid, max(max(p.xy, q.xy), r.xy) + grid.slack);
    bool is_whole = p.z + q.z + r.z == 0.0f;
    if (is_whole && is_within_two_cells(first, last)) {
        __global const uint *below = heads + first.y * grid.columns;
        __global const uint *above = heads + last.y * grid.columns;
        if ((below[first.x] & below[last.x] & above[first.x] & above[last.x]) == NONE) {
            return;
        }
    }
    if (!is_whole && is_out_of_sight(view, vertices, positions)) {
        return;
    }
    if (!is_whole || max(last.x - first.x, last.y - first.y) >= (int)TILE_CELLS) {
        put_aside(face, polygon_capacity, polygons, counters);
        return;
    }
    Occluder occluder = {p.xy, q.xy, r.xy, 0, 3};
    HiddenLines lines = {projected, heads, nodes, capacity, stretches, counters};
    if (measure_occluder(view, grid, vertices, positions, &occluder)) {
        hide_in_tile(grid, occluder, first, lines);
    }
}

__kernel void hide_behind_polygons(
    uint items,
    View view,
    ScreenGrid grid,
    __global const uint *triangles,
    __global const float4 *positions,
    __global const Polygon *polygons,
    __global const uint2 *tiles,
    __global const ProjectedSegment *projected,
    __global const uint *heads,
    __global const uint2 *nodes,
    uint capacity,
    __global Stretch *stretches,
    __global uint *counters
) {
    FOR_ITEM(i);
    if (i >= counters[COUNT_TILES]) {
        return;
    }
    __global const Polygon *polygon = polygons + tiles[i].x;
    Occluder occluder = polygon_occluder(polygon);
    HiddenLines lines = {projected, heads, nodes, capacity, stretches, counters};
    int2 tile = (int2)(tiles[i].y % grid.columns, tiles[i].y / grid.columns);
    if (measure_occluder(view, grid, vload3(polygon->face, triangles), positions, &occluder)) {
        hide_in_tile(grid, occluder, tile, lines);
    }
}
