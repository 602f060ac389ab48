// Directions as short strokes, at one vertex in every `stride`.

__kernel void mark_ticks(
    uint items, uint vertices, uint stride, __global const float4 *samples, __global uint *masks
) {
    FOR_ITEM(column);
    uint marks = 0u;
    for (uint cluster = 0u; cluster < BLOCK_CLUSTERS; cluster++) {
        uint vertex = element_of(column, cluster);
        if (vertex < vertices && vertex % stride == 0u && samples[vertex].w > 0.0f) {
            marks |= 1u << cluster;
        }
    }
    masks[column] = marks;
}

__kernel void emit_ticks(
    uint items,
    uint kind,
    float half_length,
    __global const uint *masks,
    __global const uint *offsets,
    __global const float4 *positions,
    __global const float4 *normals,
    __global const float4 *samples,
    uint capacity,
    __global Segment *segments
) {
    FOR_BATCHES(walk, vertices) {
        FOR_EACH(i, walk) {
            uint vertex = vertices[i];
            float3 centre = positions[vertex].xyz;
            float3 normal = normals[vertex].xyz;
            float3 reach = half_length * samples[vertex].xyz;
            // The lift keeps a straight stroke clear of a hollow.
            Segment segment = {
                {end_at(centre - reach, normal, 1.0f, 0.5f * half_length, NONE, NONE),
                 end_at(centre + reach, normal, 1.0f, 0.5f * half_length, NONE, NONE)},
                kind,
                vertex
            };
            segments[walk.slot + i] = segment;
        }
    }
}
