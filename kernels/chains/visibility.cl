// Exact hidden-line removal. The few segments are filed in a grid on the screen, and the many
// triangles stream past it, each noting the stretches of segments that it hides. Nothing is built
// over the mesh, so one that moves costs no more.
//
// No work-item takes more than a tile of cells. A face that covers more, or has to be clipped, is
// put aside as a polygon, and each of its tiles becomes an item of a later launch.
//
// Lists and stretches are appended by atomics, in an order that varies. The host sorts the
// stretches.

// How far behind a triangle's plane a point must be to be hidden. Measured there and not along the
// ray, rounding cannot hide a line behind its own faces, however nearly edge-on they are.
#define BEHIND 1e-5f

// A face as it hides things: a convex polygon on the screen, and a plane in the model.
typedef struct {
    float2 p, q, r;                 // the corners of a whole triangle
    __global const float2 *corners; // or, if not null, those of a polygon
    int count;
    float2 low, high;
    float doubled_area;
    float3 origin, away; // a point of the plane, and its unit normal on the side far from the eye
    uint3 joints;
} Occluder;

FUNCTION float2 corner_at(Occluder occluder, int index) {
    index = index == occluder.count ? 0 : index;
    if (occluder.corners) {
        return occluder.corners[index];
    }
    return index == 0 ? occluder.p : index == 1 ? occluder.q : occluder.r;
}

// Fills in what follows from the corners. Gives whether the face can hide anything.
FUNCTION bool measure_occluder(
    View view, ScreenGrid grid, uint3 vertices, __global const float4 *positions, Occluder *occluder
) {
    float2 low = (float2)(FAR_AWAY);
    float2 high = (float2)(-FAR_AWAY);
    float doubled_area = 0.0f;
    for (int i = 0; i < occluder->count; i++) {
        float2 corner = corner_at(*occluder, i);
        float2 first = corner_at(*occluder, 0);
        low = min(low, corner - grid.slack);
        high = max(high, corner + grid.slack);
        if (i >= 2) {
            doubled_area += dot(left_of(corner_at(*occluder, i - 1) - first), corner - first);
        }
    }
    // What an edge-on face would hide, its neighbours' slack does.
    bool is_edge_on = fabs(doubled_area) <= 0.5f * grid.slack * max(high.x - low.x, high.y - low.y);
    if (occluder->count < 3 || is_edge_on) {
        return false;
    }
    if (any(low > view.half_size + 1.0f) || any(high < -view.half_size - 1.0f)) {
        return false;
    }

    float4 a = positions[vertices.x];
    float4 b = positions[vertices.y];
    float4 c = positions[vertices.z];
    float3 away = cross(b.xyz - a.xyz, c.xyz - a.xyz);
    away *= copysign(
        1.0f / sqrt(max(dot(away, away), 1e-36f)), -dot(away, towards_eye(view.eye, a.xyz))
    );
    occluder->low = low;
    occluder->high = high;
    occluder->doubled_area = doubled_area;
    occluder->origin = a.xyz;
    occluder->away = away;
    occluder->joints = (uint3)(joint_of(a), joint_of(b), joint_of(c));
    return true;
}

// The shares of a segment's length on the screen between which it is hidden; empty if nowhere.
FUNCTION float2
hidden_range(ScreenGrid grid, Occluder occluder, __global const ProjectedSegment *segment) {
    const float2 empty = (float2)(1.0f, 0.0f);
    float2 from = segment->screen.xy;
    float2 to = segment->screen.zw;
    float2 low = occluder.low;
    float2 high = occluder.high;
    float2 least = min(from, to);
    float2 most = max(from, to);
    if (least.x > high.x || least.y > high.y || most.x < low.x || most.y < low.y) {
        return empty;
    }
    float2 range = (float2)(0.0f, 1.0f);
    if (grid.outline == 0u) {
        // Over w, a distance is linear on the screen.
        float4 first = segment->ends[0];
        float4 last = segment->ends[1];
        float first_behind = (dot(occluder.away, first.xyz - occluder.origin) - BEHIND) * first.w;
        float last_behind = (dot(occluder.away, last.xyz - occluder.origin) - BEHIND) * last.w;
        range = keep_positive(range, first_behind, last_behind);
    }
    if (range.x >= range.y) {
        return empty;
    }
    // A contour runs along the far side of a face that is nearly edge-on. The faces that it touches
    // shrink and do not grow, or they would reach over that sliver and hide it.
    bool touches =
        any(occluder.joints == segment->contour[0]) || any(occluder.joints == segment->contour[1]);
    float growth = touches ? -grid.slack : grid.slack;
    for (int i = 0; i < occluder.count && range.x < range.y; i++) {
        float2 corner = corner_at(occluder, i);
        float2 inwards =
            copysign(1.0f, occluder.doubled_area) * left_of(corner_at(occluder, i + 1) - corner);
        float slack = growth * (fabs(inwards.x) + fabs(inwards.y));
        range = keep_positive(
            range, dot(inwards, from - corner) + slack, dot(inwards, to - corner) + slack
        );
    }
    if (range.x >= range.y) {
        return empty;
    }
    // The slack would carry the tip of a thin triangle a long way.
    range = keep_positive(range, from.x - low.x, to.x - low.x);
    range = keep_positive(range, high.x - from.x, high.x - to.x);
    range = keep_positive(range, from.y - low.y, to.y - low.y);
    return keep_positive(range, high.y - from.y, high.y - to.y);
}

// The filed segments, and where their hidden stretches go.
typedef struct {
    __global const ProjectedSegment *segments;
    __global const uint *heads;
    __global const uint2 *nodes;
    uint capacity;
    __global Stretch *stretches;
    __global VisibilityCounts *counts;
} HiddenLines;

FUNCTION bool is_within_two_cells(int2 first, int2 last) {
    return last.x - first.x < 2 && last.y - first.y < 2;
}

// Notes what `occluder` hides in the tile that begins at the cell `tile`.
FUNCTION void hide_in_tile(ScreenGrid grid, Occluder occluder, int2 tile, HiddenLines lines) {
    int2 first = cell_of(grid, occluder.low);
    int2 last = cell_of(grid, occluder.high);
    int2 tile_last = min(tile + (int)TILE_CELLS - 1, last);
    for (int row = tile.y; row <= tile_last.y; row++) {
        int2 columns = (int2)(first.x, last.x);
        if (!is_within_two_cells(first, last)) {
            float2 extent = NO_EXTENT;
            for (int i = 0; i < occluder.count; i++) {
                extent = extend_in_row(
                    grid, extent, corner_at(occluder, i), corner_at(occluder, i + 1), row
                );
            }
            columns = columns_of(grid, extent);
            columns = (int2)(max(columns.x, first.x), min(columns.y, last.x));
        }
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
                uint slot = atomic_inc(&lines.counts->stretches);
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
    __global VisibilityCounts *counts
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
        uint slot = atomic_inc(&counts->polygons);
        if (slot < polygon_capacity) {
            polygons[slot].face = face;
        }
        return;
    }
    Occluder occluder = {p.xy, q.xy, r.xy, 0, 3};
    HiddenLines lines = {projected, heads, nodes, capacity, stretches, counts};
    if (measure_occluder(view, grid, vertices, positions, &occluder)) {
        hide_in_tile(grid, occluder, first, lines);
    }
}

FUNCTION Occluder polygon_occluder(__global const Polygon *polygon) {
    Occluder occluder;
    occluder.corners = (__global const float2 *)polygon->corners;
    occluder.count = polygon->count;
    return occluder;
}

// Gives each polygon its corners, and lists its tiles, each as the polygon and the tile's first
// cell.
__kernel void tile_polygons(
    uint items,
    View view,
    ScreenGrid grid,
    __global const uint *triangles,
    __global const float4 *positions,
    __global const float4 *projected_vertices,
    __global Polygon *polygons,
    uint tile_capacity,
    __global uint2 *tiles,
    __global VisibilityCounts *counts
) {
    FOR_ITEM(i);
    if (i >= counts->polygons) {
        return;
    }
    uint3 vertices = vload3(polygons[i].face, triangles);
    project_polygon(view, vertices, positions, projected_vertices, polygons + i);
    Occluder occluder = polygon_occluder(polygons + i);
    if (!measure_occluder(view, grid, vertices, positions, &occluder)) {
        return;
    }
    int2 first = cell_of(grid, occluder.low);
    int2 last = cell_of(grid, occluder.high);
    int2 across = (last - first) / (int)TILE_CELLS + 1;
    uint slot = atomic_add(&counts->tiles, (uint)(across.x * across.y));
    for (int row = first.y; row <= last.y; row += TILE_CELLS) {
        for (int column = first.x; column <= last.x && slot < tile_capacity; column += TILE_CELLS) {
            tiles[slot++] = (uint2)(i, row * grid.columns + column);
        }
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
    __global VisibilityCounts *counts
) {
    FOR_ITEM(i);
    if (i >= counts->tiles) {
        return;
    }
    __global const Polygon *polygon = polygons + tiles[i].x;
    Occluder occluder = polygon_occluder(polygon);
    HiddenLines lines = {projected, heads, nodes, capacity, stretches, counts};
    int2 tile = (int2)(tiles[i].y % grid.columns, tiles[i].y / grid.columns);
    if (measure_occluder(view, grid, vload3(polygon->face, triangles), positions, &occluder)) {
        hide_in_tile(grid, occluder, tile, lines);
    }
}
