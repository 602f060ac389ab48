// The round trip that proves a sharing route.
__kernel void probe_route(uint items, __global uint *values) {
    FOR_ITEM(i);
    values[i] = values[i] * 3u + 1u;
}

// The sizes of the structs that the host mirrors.
__kernel void struct_sizes(uint items, __global uint *sizes) {
    FOR_ITEM(i);
    const uint known[] = {sizeof(View), sizeof(Segment), sizeof(Tip), sizeof(Field), sizeof(Trace), sizeof(DuplicatedVertex),
                          sizeof(Sieve), sizeof(Flat), sizeof(Lattice), sizeof(Case)};
    sizes[i] = known[i];
}
