// Marching cubes with fused vertices; src/model/volume/cubes.rs explains the table and the
// numbering.
//
// Samples become one bit each, 32 to a word, so finding the crossed edges is a few logical
// operations a word. A vertex's number is its word's first plus a count of bits, so no cube has to
// look one up.

// A vertex keeps this share of a step away from a sample, so that no triangle loses its area.
#define CLEARANCE 0.01f

// Rows are padded to whole words.
__kernel void classify_samples(
    uint items, Lattice lattice, __global const float *samples, __global uint *inside
) {
    FOR_ITEM(word);
    uints bits = (uints)(0u);
    for (uint i = 0u; i < 32u; i += LANES) {
        floats value = load_lanes(samples + 32u * (size_t)word + i);
        bits |= bits_where(
            lattice.sign * (value - lattice.level) > 0.0f, (uints)(1u) << (i + LANE_NUMBERS)
        );
    }
    inside[word] = union_of_lanes(bits);
}

// The bits of a word that stand for the first `count` places of its row.
FUNCTION uint bits_before(uint count, uint word_in_row) {
    uint own = sub_sat(count, 32u * word_in_row);
    return own >= 32u ? NONE : (1u << own) - 1u;
}

// A word's bits with the first of the next, for the four rows round a row of cubes. `inside` has a
// spare word at its end.
typedef ulong4 Cubes;

FUNCTION Cubes cubes_at(Lattice lattice, __global const uint *inside, uint word) {
    uint4 at = word + lattice.sizes.w * (uint4)(0u, 1u, lattice.sizes.y, lattice.sizes.y + 1u);
    return upsample(
        (uint4)(inside[at.x + 1u], inside[at.y + 1u], inside[at.z + 1u], inside[at.w + 1u]),
        (uint4)(inside[at.x], inside[at.y], inside[at.z], inside[at.w])
    );
}

FUNCTION uint case_of(Cubes rows, uint bit) {
    return (uint)((rows.x >> bit & 3u) | (rows.y >> bit & 3u) << 2 | (rows.z >> bit & 3u) << 4
                  | (rows.w >> bit & 3u) << 6);
}

FUNCTION uint crossed_cubes(Cubes rows) {
    ulong some = rows.x | rows.y | rows.z | rows.w;
    ulong every = rows.x & rows.y & rows.z & rows.w;
    return (uint)((some | some >> 1) & ~(every & every >> 1));
}

// A word's crossings are the crossed edges along x, y and z, and the number of its first vertex.
// Here that number, and the word's first triangle, are counted from the start of the row.
__kernel void count_crossings(
    uint items,
    Lattice lattice,
    __global const uint *inside,
    __global const Case *cases,
    __global uint4 *crossings,
    __global uint *first_triangles,
    __global uint *row_vertices,
    __global uint *row_triangles
) {
    FOR_ITEM(row);
    uint4 sizes = lattice.sizes;
    bool has_above = row % sizes.y + 1u < sizes.y;
    bool has_behind = row / sizes.y + 1u < sizes.z;
    uint vertices = 0u;
    uint triangles = 0u;
    for (uint i = 0u, word = row * sizes.w; i < sizes.w; i++, word++) {
        uint bits = inside[word];
        uint samples = bits_before(sizes.x, i);
        uint steps = bits_before(sizes.x - 1u, i);
        // Shifting the next word in would become a funnel shift, which oclgrind cannot run.
        uint shifted = mul_hi(bits, 0x80000000u) | inside[word + 1u] << 31;
        uint4 own = (uint4)((bits ^ shifted) & steps,
                            has_above ? (bits ^ inside[word + sizes.w]) & samples : 0u,
                            has_behind ? (bits ^ inside[word + sizes.w * sizes.y]) & samples : 0u,
                            vertices);
        crossings[word] = own;
        first_triangles[word] = triangles;
        vertices += popcount(own.x) + popcount(own.y) + popcount(own.z);
        if (!has_above || !has_behind) {
            continue;
        }
        Cubes cubes = cubes_at(lattice, inside, word);
        for (uint left = crossed_cubes(cubes) & steps; left != 0u; left &= left - 1u) {
            triangles += (uint)(cases[case_of(cubes, lowest_bit(left))].triangles >> 60);
        }
    }
    row_vertices[row] = vertices;
    row_triangles[row] = triangles;
}

// A vertex's site is the sample at the start of its edge, and in the top two bits the edge's axis.
#define SITE_BITS 0x3fffffffu

FUNCTION uint3 place_of(Lattice lattice, uint sample) {
    uint row = sample / (32u * lattice.sizes.w);
    return (uint3)(sample - row * 32u * lattice.sizes.w,
                   row % lattice.sizes.y,
                   row / lattice.sizes.y);
}

FUNCTION uint stride_of(Lattice lattice, uint axis) {
    return axis == 0u ? 1u : 32u * lattice.sizes.w * (axis == 1u ? 1u : lattice.sizes.y);
}

FUNCTION float crossing_share(
    Lattice lattice, __global const float *samples, uint sample, uint axis
) {
    float own = samples[sample];
    return clamp(
        (lattice.level - own) / (samples[sample + stride_of(lattice, axis)] - own),
        CLEARANCE,
        1.0f - CLEARANCE
    );
}

// A word's vertices go axis by axis.
__kernel void place_vertices(
    uint items,
    Lattice lattice,
    __global const float *samples,
    __global const uint *row_vertices,
    __global uint4 *crossings,
    __global float4 *positions,
    __global uint *sites
) {
    FOR_ITEM(word);
    uint4 own = crossings[word];
    uint vertex = own.w + row_vertices[word / lattice.sizes.w];
    crossings[word] = (uint4)(own.xyz, vertex);
    if ((own.x | own.y | own.z) == 0u) {
        return;
    }
    float3 place = convert_float3(place_of(lattice, 32u * word));
    float3 start = lattice.origin.xyz + place.x * lattice.steps[0].xyz
        + place.y * lattice.steps[1].xyz + place.z * lattice.steps[2].xyz;
#define PLACE_ALONG(axis, bits) \
    for (uint left = bits; left != 0u; left &= left - 1u, vertex++) { \
        uint bit = lowest_bit(left); \
        float3 at = start + (float)bit * lattice.steps[0].xyz \
            + crossing_share(lattice, samples, 32u * word + bit, axis) * lattice.steps[axis].xyz; \
        positions[vertex] = (float4)(at, as_float(vertex)); \
        sites[vertex] = (32u * word + bit) | axis << 30; \
    }
    PLACE_ALONG(0u, own.x)
    PLACE_ALONG(1u, own.y)
    PLACE_ALONG(2u, own.z)
}

// The number of the vertex that the edge along `axis` from `bit` has, if it is crossed.
FUNCTION uint vertex_on(uint4 own, uint bit, uint axis) {
    uint before = (1u << bit) - 1u;
    if (axis == 0u) {
        return own.w + popcount(own.x & before);
    }
    if (axis == 1u) {
        return own.w + popcount(own.x) + popcount(own.y & before);
    }
    return own.w + popcount(own.x) + popcount(own.y) + popcount(own.z & before);
}

// `values[index]`, of `count`. A GPU would keep an array that is indexed by a variable in scratch
// memory, so there it is a chain of selects.
FUNCTION uint nth_of(const uint *values, uint count, uint index) {
#if LANES == 1
    uint element = values[0];
#pragma unroll
    for (uint i = 1u; i < count; i++) {
        uint candidate = values[i];
        element = index == i ? candidate : element;
    }
    return element;
#else
    return values[index];
#endif
}

__kernel void join_triangles(
    uint items,
    Lattice lattice,
    __global const uint *inside,
    __global const Case *cases,
    __global const uint4 *crossings,
    __global const uint *first_triangles,
    __global const uint *row_triangles,
    __global uint *triangles
) {
    FOR_ITEM(word);
    uint4 sizes = lattice.sizes;
    uint row = word / sizes.w;
    if (row % sizes.y + 1u == sizes.y || row / sizes.y + 1u == sizes.z) {
        return;
    }
    Cubes cubes = cubes_at(lattice, inside, word);
    uint left = crossed_cubes(cubes) & bits_before(sizes.x - 1u, word - row * sizes.w);
    if (left == 0u) {
        return;
    }
    triangles += 3u * (size_t)(row_triangles[row] + first_triangles[word]);
    uint up = word + sizes.w;
    uint back = word + sizes.w * sizes.y;
    uint4 own = crossings[word];
    uint4 above = crossings[up];
    uint4 behind = crossings[back];
    uint4 across = crossings[back + sizes.w];
    for (; left != 0u; left &= left - 1u) {
        uint bit = lowest_bit(left);
        uint ids[12];
        ids[0] = vertex_on(own, bit, 0u);
        ids[1] = vertex_on(above, bit, 0u);
        ids[2] = vertex_on(behind, bit, 0u);
        ids[3] = vertex_on(across, bit, 0u);
        ids[4] = vertex_on(own, bit, 1u);
        ids[5] = vertex_on(behind, bit, 1u);
        ids[8] = vertex_on(own, bit, 2u);
        ids[10] = vertex_on(above, bit, 2u);
        if (bit < 31u) {
            ids[6] = ids[4] + (own.y >> bit & 1u);
            ids[7] = ids[5] + (behind.y >> bit & 1u);
            ids[9] = ids[8] + (own.z >> bit & 1u);
            ids[11] = ids[10] + (above.z >> bit & 1u);
        } else {
            ids[6] = vertex_on(crossings[word + 1u], 0u, 1u);
            ids[7] = vertex_on(crossings[back + 1u], 0u, 1u);
            ids[9] = vertex_on(crossings[word + 1u], 0u, 2u);
            ids[11] = vertex_on(crossings[up + 1u], 0u, 2u);
        }
        ulong corners = cases[case_of(cubes, bit)].triangles;
        for (uint count = (uint)(corners >> 60); count > 0u; count--) {
            triangles[0] = nth_of(ids, 12u, corners & 15u);
            triangles[1] = nth_of(ids, 12u, corners >> 4 & 15u);
            triangles[2] = nth_of(ids, 12u, corners >> 8 & 15u);
            corners >>= 12;
            triangles += 3;
        }
    }
}

// The vertices that fill up the last slice are their own joints.
__kernel void pad_positions(uint items, uint first, __global float4 *positions) {
    FOR_ITEM(i);
    positions[first + i] = (float4)(0.0f, 0.0f, 0.0f, as_float(first + i));
}
