// Clips a triangle to the near plane and the guard round the picture (Sutherland and Hodgman).

// Whether a triangle lies wholly outside one of the planes.
FUNCTION bool is_out_of_sight(View view, uint3 vertices, __global const float4 *positions) {
    float4 a = to_clip(view, positions[vertices.x].xyz, 1.0f);
    float4 b = to_clip(view, positions[vertices.y].xyz, 1.0f);
    float4 c = to_clip(view, positions[vertices.z].xyz, 1.0f);
    bool is_outside = false;
    for (int plane = 0; plane < CLIP_PLANES; plane++) {
        float most = max(inside_by(a, plane, TRIANGLE_GUARD), inside_by(b, plane, TRIANGLE_GUARD));
        is_outside |= max(most, inside_by(c, plane, TRIANGLE_GUARD)) <= 0.0f;
    }
    return is_outside;
}

// Gives how many corners are left.
FUNCTION uint
clip_to_plane(int plane, __global const float4 *from, uint count, __global float4 *to) {
    uint kept = 0u;
    for (uint i = 0u; i < count; i++) {
        float4 p = from[i];
        float4 q = from[i + 1u == count ? 0u : i + 1u];
        float at_p = inside_by(p, plane, TRIANGLE_GUARD);
        float at_q = inside_by(q, plane, TRIANGLE_GUARD);
        if (at_p > 0.0f && kept < MOST_CORNERS) {
            to[kept++] = p;
        }
        // Both faces of an edge work from its inner end, so that they cut it at the very same
        // point.
        if ((at_p > 0.0f) != (at_q > 0.0f) && kept < MOST_CORNERS) {
            to[kept++] =
                at_p > 0.0f ? mix(p, q, at_p / (at_p - at_q)) : mix(q, p, at_q / (at_q - at_p));
        }
    }
    return kept;
}

// Writes a face's corners on the screen.
FUNCTION void project_polygon(
    View view,
    uint3 vertices,
    __global const float4 *positions,
    __global const float4 *projected_vertices,
    __global Polygon *polygon
) {
    __global float2 *corners = (__global float2 *)polygon->corners;
    float4 p = projected_vertices[vertices.x];
    float4 q = projected_vertices[vertices.y];
    float4 r = projected_vertices[vertices.z];
    polygon->count = 3u;
    if (p.z + q.z + r.z == 0.0f) {
        corners[0] = p.xy;
        corners[1] = q.xy;
        corners[2] = r.xy;
        return;
    }
    __global float4 *from = polygon->spare;
    __global float4 *to = polygon->corners;
    to[0] = to_clip(view, positions[vertices.x].xyz, 1.0f);
    to[1] = to_clip(view, positions[vertices.y].xyz, 1.0f);
    to[2] = to_clip(view, positions[vertices.z].xyz, 1.0f);
    for (int plane = 0; plane < CLIP_PLANES; plane++) {
        __global float4 *latest = to;
        to = from;
        from = latest;
        polygon->count = clip_to_plane(plane, from, polygon->count, to);
    }
    // After an odd number of planes, the result is in `spare`.
    for (uint i = 0u; i < polygon->count; i++) {
        corners[i] = on_screen(view, to[i]);
    }
}
