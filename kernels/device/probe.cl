// The round trip that proves a sharing route.
__kernel void probe_route(uint items, __global uint *values) {
    FOR_ITEM(i);
    values[i] = values[i] * 3u + 1u;
}
