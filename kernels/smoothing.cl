// One step of diffusion over the surface, for normals, tensors or derivatives. No vertex moves.

#define FIELD_NORMAL 0
#define FIELD_TENSOR 1
#define FIELD_DERIVATIVE 2

// `spacing` is the squared length of a typical edge. Longer edges weigh less, so that a step reaches
// about as far in the coarse parts of a mesh as in the fine ones.
// `before` holds the field of the pass before, for the momentum, and may be `to`.
#define DIFFUSION RINGS, float spacing, float rate, float momentum, __global const float4 *positions, \
    __global const float4 *normals, __global const float4 *before, __global const float4 *from, __global float4 *to

FUNCTION void diffuse(const int field, uint vertex, DIFFUSION) {
    Wide3 origin = xyz(load_records(positions + vertex));
    Wide4 own = load_records(from + vertex), sum = own;
    Frame frame = frame_of(field == FIELD_NORMAL ? xyz(own) : xyz(load_records(normals + vertex)));
    floats total = all_lanes(1.0f);
    FOR_RING(row, vertex) {
        Wide3 offset = minus(xyz(gather(positions, row, 1)), origin);
        floats weight = where(is_neighbour(row), 2.0f * spacing / at_least(dot3(offset, offset), 2.0f * spacing));
        Wide4 value = gather(from, row, 1);
        if (field != FIELD_NORMAL) {
            Wide3 normal = xyz(gather(normals, row, 1)), tilted = into(frame, normal);
            Wide2 axis = flatten(tilt_of(tilted), into(frame, frame_of(normal).u));
            value = field == FIELD_TENSOR ? turn_tensor(value, axis) : turn_derivative(value, axis);
            // Between opposite normals there is no turn to take.
            weight = where(tilted.z > -0.999f, weight);
        }
        sum = plus_times4(sum, value, weight);
        total += weight;
    }
    sum = plus_times4(times4(sum, rate / total), own, all_lanes(1.0f - rate + momentum));
    if (momentum != 0.0f) sum = plus_times4(sum, load_records(before + vertex), all_lanes(-momentum));
    if (field == FIELD_NORMAL) {
        sum = with_w(unit(plus_times(xyz(sum), xyz(own), where(dot3(xyz(sum), xyz(sum)) < 1e-6f, all_lanes(1.0f)))), own.w);
    }
    if (field == FIELD_TENSOR) sum.w = smaller(larger(sum.w, own.w), all_lanes(1.0f));
    store_records(to + vertex, sum);
}

#define SMOOTHING_KERNEL(name, field) \
    __kernel void name(uint items, DIFFUSION) { \
        FOR_ITEM(item); \
        diffuse(field, item * LANES, ring_starts, ring_entries, spacing, rate, momentum, positions, normals, before, from, to); \
    }

SMOOTHING_KERNEL(smooth_normals, FIELD_NORMAL)
SMOOTHING_KERNEL(smooth_tensors, FIELD_TENSOR)
SMOOTHING_KERNEL(smooth_derivatives, FIELD_DERIVATIVE)
