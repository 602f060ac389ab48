// The normals of a level surface, from its volume.

FUNCTION float3
gradient_at(Lattice lattice, __global const float *samples, uint sample, uint3 place) {
    uint3 strides = (uint3)(1u, stride_of(lattice, 1u), stride_of(lattice, 2u));
    uint3 back = min(place, 1u);
    uint3 on = min(lattice.sizes.xyz - 1u - place, 1u);
    uint3 from = sample - back * strides;
    uint3 to = sample + on * strides;
    return (float3)(samples[to.x] - samples[from.x],
                    samples[to.y] - samples[from.y],
                    samples[to.z] - samples[from.z])
        / convert_float3(back + on);
}

// Replaces the normals of the faces by the field's gradient, which is an order more exact and so
// makes curvature converge. Where a feature is too thin for the gradient to see, the faces' normal
// stays.
__kernel void gradient_normals(
    uint items,
    Lattice lattice,
    __global const float *samples,
    __global const uint *sites,
    __global float4 *normals
) {
    FOR_ITEM(vertex);
    uint sample = sites[vertex] & SITE_BITS;
    uint axis = sites[vertex] >> 30;
    uint3 place = place_of(lattice, sample);
    uint3 step = (uint3)(axis == 0u, axis == 1u, axis == 2u);
    float3 gradient =
        mix(gradient_at(lattice, samples, sample, place),
            gradient_at(lattice, samples, sample + stride_of(lattice, axis), place + step),
            crossing_share(lattice, samples, sample, axis));
    gradient /= max(max(fabs(gradient.x), fabs(gradient.y)), fabs(gradient.z));
    float3 normal = gradient.x * lattice.gradient_steps[0].xyz
        + gradient.y * lattice.gradient_steps[1].xyz + gradient.z * lattice.gradient_steps[2].xyz;
    normal /= sqrt(dot(normal, normal));
    float4 old = normals[vertex];
    if (dot(normal, old.xyz) > 0.0f) {
        normals[vertex] = (float4)(normal, old.w);
    }
}
