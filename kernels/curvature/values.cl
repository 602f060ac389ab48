// Curvature in the forms that shading, export and thresholds want.

// (k1, k2, mean, Gaussian)
__kernel void tensor_values(uint items, __global const float4 *tensors, __global float4 *values) {
    FOR_ITEM(item);
    Wide4 tensor = load_records(tensors + item * LANES);
    Principal principal = principal_of(tensor);
    store_records(
        values + item * LANES,
        wide4(principal.k1, principal.k2, tensor.x, principal.k1 * principal.k2)
    );
}

// The first principal direction, and the derivative in the principal frame.
__kernel void principal_frames(
    uint items,
    __global const float4 *normals,
    __global const float4 *tensors,
    __global const float4 *derivatives,
    __global float4 *directions,
    __global float4 *turned
) {
    FOR_ITEM(item);
    uint vertex = item * LANES;
    Principal principal = principal_of(load_records(tensors + vertex));
    Wide3 e1 = out_of(frame_of(xyz(load_records(normals + vertex))), principal.e1);
    store_records(directions + vertex, with_w(e1, all_lanes(0.0f)));
    store_records(
        turned + vertex, in_principal_frame(load_records(derivatives + vertex), principal)
    );
}

// The same four values at evenly spread vertices, from which the host takes percentiles.
__kernel void sample_values(
    uint items, uint vertices, __global const float4 *tensors, __global float4 *samples
) {
    FOR_ITEM(i);
    float4 tensor = tensors[(ulong)i * vertices / items];
    float radius = copysign(length(tensor.yz), tensor.x);
    float k1 = tensor.x + radius;
    float k2 = tensor.x - radius;
    samples[i] = (float4)(k1, k2, tensor.x, k1 * k2);
}
