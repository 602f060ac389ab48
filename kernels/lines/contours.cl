// Marks the contours of a still surface by its cones, together with the `others` that do not depend
// on the eye.
//
// The time goes on waiting for memory, which a GPU and a CPU hide in such different ways that each
// has a kernel.

#if LANES == 1
__kernel void cull_patches(
    uint items, View view, __global const uint4 *cones, __global uint *live
) {
    FOR_ITEM(mask);
    live[mask] = live_patches(view, cones, mask);
}

__kernel void mark_contours_by_column(
    uint items,
    View view,
    __global const uint4 *cones,
    __global const uint *deviations,
    __global const uint4 *edges,
    __global const float4 *positions,
    __global const uint *others,
    __global const uint *live,
    __global uint *masks
) {
    FOR_ITEM(column);
    uint marks = others[column];
    FOR_BITS(cluster, live[column / PATCH]) {
        size_t patch = column / PATCH * BLOCK_CLUSTERS + cluster;
        int unsure;
        int found = sure_contours(
            facing_test(view, cones[patch]),
            deviations + 2u * PATCH * patch + column % PATCH,
            &unsure
        );
        if (unsure) {
            found = is_contour(view, load_edges(edges + element_of(column, cluster), positions));
        }
        if (found) {
            marks |= 1u << cluster;
        }
    }
    masks[column] = marks;
}
#else
#define ITEM_PATCHES (ITEM_COLUMNS / PATCH * BLOCK_CLUSTERS)

// How many patches ahead their deviations are asked for.
#define LEAD 12u

FUNCTION void fetch_deviations(__global const uint *deviations, uint patch) {
    fetch_early(deviations + 2u * PATCH * patch);
    fetch_early(deviations + 2u * PATCH * patch + PATCH);
}

// Each step goes through a list that the step before has made, so that it knows early what it will
// read. `other_counts` and `counts` are those of each block.
__kernel void mark_contours_by_block(
    uint items,
    View view,
    __global const uint4 *cones,
    __global const uint *deviations,
    __global const uint4 *edges,
    __global const float4 *positions,
    __global const uint *others,
    __global const uint *other_counts,
    __global uint *masks,
    __global uint *counts
) {
    FOR_ITEM(item);
    uint first = item * ITEM_COLUMNS;
    uint live_count = 0u;
    uint unsure_count = 0u;
    cones += item * ITEM_PATCHES;
    deviations += (size_t)item * ITEM_PATCHES * 2u * PATCH;
    edges += element_of(first, 0u);

    ushort live[ITEM_PATCHES + LEAD];
    for (uint mask = 0u; mask < ITEM_COLUMNS / PATCH; mask++) {
        FOR_BITS(cluster, live_patches(view, cones, mask)) {
            if (live_count < LEAD) {
                fetch_deviations(deviations, mask * BLOCK_CLUSTERS + cluster);
            }
            live[live_count++] = mask * BLOCK_CLUSTERS + cluster;
        }
    }
    for (uint i = 0u; i < LEAD; i++) {
        live[live_count + i] = 0u;
    }

    uints marks[ITEM_COLUMNS / LANES];
    for (uint column = 0u; column < ITEM_COLUMNS; column += LANES) {
        marks[column / LANES] = other_counts[(first + column) / CLUSTER] == 0u
            ? (uints)(0u)
            : load_lanes(others + first + column);
    }
    ushort unsure[ITEM_PATCHES * PATCH / LANES]; // the first of LANES edges
    for (uint i = 0u; i < live_count; i++) {
        fetch_deviations(deviations, live[i + LEAD]);
        uint patch = live[i];
        uint element = first_of_patch(patch);
        FacingTest test = facing_test(view, cones[patch]);
#pragma unroll
        for (uint lane = 0u; lane < PATCH; lane += LANES) {
            ints unsure_lanes;
            ints found = sure_contours(test, deviations + 2u * PATCH * patch + lane, &unsure_lanes);
            marks[(column_of(element) + lane) / LANES] |=
                bits_where(found, (uints)(bit_of(element)));
            unsure[unsure_count] = element + lane;
            unsure_count += union_of_lanes(as_uints(unsure_lanes)) >> 31;
        }
    }

    for (uint i = 0u; i < unsure_count; i++) {
        for (uint lane = 0u; lane < LANES; lane += 4u) {
            fetch_early(edges + unsure[i] + lane);
        }
    }
    for (uint i = 0u; i < unsure_count; i++) {
        for (uint lane = 0u; lane < LANES; lane += 2u) {
            uint4 edge = edges[unsure[i] + lane];
            fetch_early(positions + edge.y);
            fetch_early(positions + edge.z);
            fetch_early(positions + edge.w);
        }
    }
    for (uint i = 0u; i < unsure_count; i++) {
        ints found = is_contour(view, load_edges(edges + unsure[i], positions));
        marks[column_of(unsure[i]) / LANES] |= bits_where(found, (uints)(bit_of(unsure[i])));
    }

    for (uint column = 0u; column < ITEM_COLUMNS; column += LANES) {
        store_lanes(marks[column / LANES], masks + first + column);
    }
    for (uint block = first / CLUSTER; block < (first + ITEM_COLUMNS) / CLUSTER; block++) {
        counts[block] = count_in(masks, block);
    }
}
#endif
