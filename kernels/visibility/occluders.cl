// What a face hides. The few lines are filed in a grid on the screen, and the many triangles stream
// past it. Nothing is built over the mesh, so one that moves costs no more.
//
// No work-item takes more than a tile of cells. A face that covers more, or has to be clipped, is
// put aside as a polygon, and each of its tiles becomes an item of a later launch.

// A face as it hides things: a convex polygon on the screen, and a plane in the model.
typedef struct {
    float2 p, q, r;                 // the corners of a whole triangle
    __global const float2 *corners; // or, if not null, those of a polygon
    int count;
    float2 low, high;
    float doubled_area;
    float3 origin, away; // a point of the plane, and its unit normal on the side far from the eye
    float tolerance;     // how far behind the plane a point must be to be hidden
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
    // Measured from the plane and not along the ray, rounding cannot hide a line behind its own
    // faces, however nearly edge-on they are.
    float3 farthest = max(max(fabs(a.xyz), fabs(b.xyz)), fabs(c.xyz));
    occluder->tolerance =
        grid.tolerance + grid.rounding * max(max(farthest.x, farthest.y), farthest.z);
    occluder->joints = (uint3)(joint_of(a), joint_of(b), joint_of(c));
    return true;
}

// Whether a line, given by both its ends on the screen, keeps `margin` clear of the occluder's box.
FUNCTION bool misses_box(Occluder occluder, float4 screen, float margin) {
    float2 least = min(screen.xy, screen.zw) - margin;
    float2 most = max(screen.xy, screen.zw) + margin;
    return least.x > occluder.high.x || least.y > occluder.high.y || most.x < occluder.low.x
        || most.y < occluder.low.y;
}

// The shares of a line's length on the screen between which it is behind the occluder's plane. Its
// ends are in the model, with 1 / w, by which a distance is linear on the screen.
FUNCTION float2 range_behind(Occluder occluder, float4 first, float4 last) {
    float first_behind =
        (dot(occluder.away, first.xyz - occluder.origin) - occluder.tolerance) * first.w;
    float last_behind =
        (dot(occluder.away, last.xyz - occluder.origin) - occluder.tolerance) * last.w;
    return keep_positive((float2)(0.0f, 1.0f), first_behind, last_behind);
}

// A contour runs along the far side of a face that is nearly edge-on. The faces that touch its two
// vertices shrink and do not grow, or they would reach over that sliver and hide it.
FUNCTION float growth_for(ScreenGrid grid, Occluder occluder, __global const uint *contour) {
    bool touches = any(occluder.joints == contour[0]) || any(occluder.joints == contour[1]);
    return touches ? -grid.slack : grid.slack;
}

// Narrows a range of a line to what lies within the occluder, grown by so many pixels.
FUNCTION float2 range_within(Occluder occluder, float4 screen, float2 range, float growth) {
    float2 from = screen.xy;
    float2 to = screen.zw;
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
        return range;
    }
    // The slack would carry the tip of a thin triangle a long way.
    range = keep_positive(range, from.x - occluder.low.x, to.x - occluder.low.x);
    range = keep_positive(range, occluder.high.x - from.x, occluder.high.x - to.x);
    range = keep_positive(range, from.y - occluder.low.y, to.y - occluder.low.y);
    return keep_positive(range, occluder.high.y - from.y, occluder.high.y - to.y);
}

FUNCTION bool is_within_two_cells(int2 first, int2 last) {
    return last.x - first.x < 2 && last.y - first.y < 2;
}

// The first and last column of a row that an occluder touches, whose box has the cells `first` to
// `last`.
FUNCTION int2 columns_in_row(ScreenGrid grid, Occluder occluder, int2 first, int2 last, int row) {
    if (is_within_two_cells(first, last)) {
        return (int2)(first.x, last.x);
    }
    float2 extent = NO_EXTENT;
    for (int i = 0; i < occluder.count; i++) {
        extent =
            extend_in_row(grid, extent, corner_at(occluder, i), corner_at(occluder, i + 1), row);
    }
    int2 columns = columns_of(grid, extent);
    return (int2)(max(columns.x, first.x), min(columns.y, last.x));
}

FUNCTION void put_aside(
    uint face, uint capacity, __global Polygon *polygons, __global uint *counters
) {
    uint slot = atomic_inc(counters + COUNT_POLYGONS);
    if (slot < capacity) {
        polygons[slot].face = face;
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
    __global uint *counters
) {
    FOR_ITEM(i);
    if (i >= counters[COUNT_POLYGONS]) {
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
    uint slot = atomic_add(counters + COUNT_TILES, (uint)(across.x * across.y));
    for (int row = first.y; row <= last.y; row += TILE_CELLS) {
        for (int column = first.x; column <= last.x && slot < tile_capacity; column += TILE_CELLS) {
            tiles[slot++] = (uint2)(i, row * grid.columns + column);
        }
    }
}
