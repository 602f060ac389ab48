// Principal directions as short strokes, at one vertex in every `stride`.

// The direction, and in w how clearly there is one: none at an umbilic or on a plane.
FIELD_KERNEL(field_direction) {
    Frame frame = frame_of(NORMAL);
    Wide4 tensor = TENSOR;
    Principal p = principal_of(tensor);
    Wide2 tangent = field.sign > 0.0f ? p.e1 : wide2(-p.e1.y, p.e1.x);
    floats clarity = fabs(p.k1 - p.k2) - field.threshold * (0.1f * fabs(p.k1) + 0.02f);
    return with_w(out_of(frame, tangent), where(tensor.w < 0.5f, clarity));
}

__kernel void mark_hatches(uint items, uint vertices, uint stride, __global const float4 *samples, __global uint *masks) {
    FOR_ITEM(column);
    uint marks = 0u;
    for (uint cluster = 0u; cluster < BLOCK_CLUSTERS; cluster++) {
        uint vertex = element_of(column, cluster);
        if (vertex < vertices && vertex % stride == 0u && samples[vertex].w > 0.0f) marks |= 1u << cluster;
    }
    masks[column] = marks;
}

__kernel void emit_hatches(uint items, uint kind, float half_length, __global const uint *masks, __global const uint *offsets,
                           __global const float4 *positions, __global const float4 *normals, __global const float4 *samples,
                           uint capacity, __global Segment *segments) {
    FOR_BATCHES(walk, vertices) FOR_EACH(i, walk) {
        uint vertex = vertices[i];
        float3 centre = positions[vertex].xyz, normal = normals[vertex].xyz, reach = half_length * samples[vertex].xyz;
        // The lift keeps a straight stroke clear of a hollow.
        Segment segment = {{end_at(centre - reach, normal, 1.0f, 0.5f * half_length, NONE, NONE),
                            end_at(centre + reach, normal, 1.0f, 0.5f * half_length, NONE, NONE)}, kind, vertex};
        segments[walk.slot + i] = segment;
    }
}
