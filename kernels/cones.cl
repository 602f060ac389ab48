// Contours of a still surface, at a cost that follows the lines.
//
// A patch of 16 edges is skipped when the cone of its faces' normals shows that it has no contour (Sander and
// others, "Silhouette Clipping", 2000). In the patches that remain, each face's lean from the cone's axis says
// which way it faces. Only where that is too close to call are the vertices read.

// A patch is 16 columns of one cluster. Patches are numbered down the clusters, so that 32 make one mask.
#define PATCH 16u

FUNCTION uint first_of_patch(uint patch) {
    return element_of(patch / BLOCK_CLUSTERS * PATCH, patch % BLOCK_CLUSTERS);
}

// A cone is four words. Three hold a coordinate of the centre over one of the axis, both in units of CONE_UNIT.
// The last holds the upper halves of two floats: how far any face's plane passes from the centre, over how far
// any unit normal lies from the axis. A number on top is read with the bits below it, and the bounds allow for that.
#define CONE_UNIT 0x1p-30f

// The angle that the tests leave for faces that are edge-on, and for rounding, so that they never change the lines.
#define CONE_SLACK (1.5f * EDGE_ON)

FUNCTION floats signed_words(uints words) {
    return convert_floats(as_ints(words));
}

FUNCTION float3 centre_of(uint4 cone) {
    return CONE_UNIT * convert_float4(as_int4(cone)).xyz;
}

FUNCTION float3 axis_of(uint4 cone) {
    return CONE_UNIT * convert_float4(as_int4(cone << 16)).xyz;
}

FUNCTION uint4 upper_halves(float3 value) {
    return as_uint4(convert_int4(clamp((float4)(value, 0.0f), -1.99f, 1.99f) / CONE_UNIT)) & 0xffff0000u;
}

// A lean is a normal less the axis, over the cone's radius, in 11, 11 and 10 bits. Again each is read with those below.
FUNCTION uints packed_lean(Wide3 lean) {
    uints word = as_uints(convert_ints(512.0f * lean.z + 1024.5f)) & 1023u;
    word |= (as_uints(convert_ints(1024.0f * lean.y - 0x1p-10f * signed_words(word) + 2048.5f)) & 2047u) << 10;
    return word | as_uints(convert_ints(1024.0f * lean.x - 0x1p-21f * signed_words(word) + 2048.5f)) << 21;
}

#define LEAN_UNIT 0x1p-31f
#define LEAN_ERROR ((float3)(0.00049f, 0.00049f, 0.00098f))

FUNCTION floats lean_towards(uints words, float3 eye, float along_axis) {
    return along_axis + eye.x * signed_words(words) + eye.y * signed_words(words << 11) + eye.z * signed_words(words << 22);
}

FUNCTION Wide3 left_normal(WideEdge edge) {
    return times(edge.left, 1.0f / at_least(edge.left_size, 1e-30f));
}

FUNCTION Wide3 right_normal(WideEdge edge) {
    return times(edge.right, 1.0f / at_least(edge.right_size, 1e-30f));
}

FUNCTION Wide3 raised(Wide3 v, Wide3 to, ints counts) {
    return wide3(counts ? larger(v.x, to.x) : v.x, counts ? larger(v.y, to.y) : v.y, counts ? larger(v.z, to.z) : v.z);
}

FUNCTION float3 largest_lanes(Wide3 v) {
    return (float3)(largest_lane(v.x), largest_lane(v.y), largest_lane(v.z));
}

// `leans` has the 16 left faces of each patch, and then the 16 right ones.
__kernel void bound_patches(uint items, uint edge_count, __global const uint4 *edges, __global const float4 *positions,
                            __global uint4 *cones, __global uint *leans) {
    FOR_ITEM(patch);
    // Padding is NaN, which fails the test for a contour.
    cones[patch] = (uint4)(NONE);
    if (first_of_patch(patch) >= edge_count) return;
    edges += first_of_patch(patch);
    leans += 2u * PATCH * (size_t)patch;

    // The axis is the middle of the box round the normals, which makes a narrower cone than their mean.
    Wide3 starts[PATCH / LANES], lefts[PATCH / LANES], rights[PATCH / LANES];
    Wide3 high = spread((float3)(-2.0f)), less_low = high;
    floats counts[PATCH / LANES];
    for (uint i = 0u; i < PATCH / LANES; i++) {
        WideEdge edge = load_edges(edges + i * LANES, positions);
        starts[i] = edge.start, lefts[i] = left_normal(edge), rights[i] = right_normal(edge);
        counts[i] = where(edge.two_faces, all_lanes(1.0f));
        high = raised(raised(high, lefts[i], edge.two_faces), rights[i], edge.two_faces);
        less_low = raised(less_low, times(lefts[i], all_lanes(-1.0f)), edge.two_faces);
        less_low = raised(less_low, times(rights[i], all_lanes(-1.0f)), edge.two_faces);
    }
    float3 axis = 0.5f * (largest_lanes(high) - largest_lanes(less_low));
    uint4 cone = upper_halves(0.5f * (positions[edges[0].y].xyz + positions[edges[PATCH / 2u].y].xyz)) | upper_halves(axis) >> 16;

    floats offset = all_lanes(0.0f), squared = all_lanes(0.0f);
    for (uint i = 0u; i < PATCH / LANES; i++) {
        Wide3 from_centre = minus(starts[i], spread(centre_of(cone)));
        floats passes = larger(fabs(dot3(lefts[i], from_centre)), fabs(dot3(rights[i], from_centre)));
        offset = larger(offset, counts[i] * (passes + CONE_SLACK * sqrt(dot3(from_centre, from_centre))));
        lefts[i] = times(minus(lefts[i], spread(axis_of(cone))), counts[i]);
        rights[i] = times(minus(rights[i], spread(axis_of(cone))), counts[i]);
        squared = larger(squared, larger(dot3(lefts[i], lefts[i]), dot3(rights[i], rights[i])));
    }
    // Both are rounded up, and the radius a little more, so that no lean overflows its bits.
    uint radius = (as_uint(1.002f * sqrt(largest_lane(squared)) + 1e-6f) >> 16) + 1u;
    cone.w = ((as_uint(largest_lane(offset) + 1e-6f) | 0xffffu) + 1u) | radius;
    cones[patch] = cone;
    for (uint i = 0u; i < PATCH / LANES; i++) {
        floats scale = all_lanes(1.0f / as_float(radius << 16));
        store_lanes(packed_lean(times(lefts[i], scale)), leans + i * LANES);
        store_lanes(packed_lean(times(rights[i], scale)), leans + PATCH + i * LANES);
    }
}

// A bit for each patch that may hold a contour.
FUNCTION uint live_patches(View view, __global const uint4 *cones, uint mask) {
    uints found = (uints)(0u);
    for (uint i = 0u; i < BLOCK_CLUSTERS; i += LANES) {
        Wide4 cone = load_records((__global const float4 *)cones + mask * BLOCK_CLUSTERS + i);
        uints x = as_uints(cone.x), y = as_uints(cone.y), z = as_uints(cone.z);
        Wide3 centre = times(wide3(signed_words(x), signed_words(y), signed_words(z)), all_lanes(CONE_UNIT));
        Wide3 eye = wide_towards_eye(view.eye, centre), axis = wide3(signed_words(x << 16), signed_words(y << 16), signed_words(z << 16));
        floats clear = CONE_UNIT * fabs(dot3(eye, axis)) - view.eye.w * cone.w, radius = as_floats(as_uints(cone.w) << 16) + CONE_SLACK;
        found |= bits_where(clear * fabs(clear) <= radius * radius * dot3(eye, eye), (uints)(1u) << (i + LANE_NUMBERS));
    }
    return union_of_lanes(found);
}

// Only for a GPU, where the work-items of 16 columns share a mask.
__kernel void cull_patches(uint items, View view, __global const uint4 *cones, __global uint *live) {
    FOR_ITEM(mask);
    live[mask] = live_patches(view, cones, mask);
}

// The contours of LANES columns in the live `clusters`. Gives the clusters in which the leans cannot tell.
FUNCTION uint leaning_contours(View view, uint column, uint clusters, __global const uint4 *cones,
                               __global const uint *leans, uints *contours) {
    uints marks = (uints)(0u), doubts = (uints)(0u);
    for (; clusters != 0u; clusters &= clusters - 1u) {
        uint patch = column / PATCH * BLOCK_CLUSTERS + lowest_bit(clusters);
        uint4 cone = cones[patch];
        float3 eye = towards_eye(view.eye, centre_of(cone));
        float along = dot(eye, axis_of(cone)), radius = as_float(cone.w << 16);
        float error = dot(fabs(eye), radius * LEAN_ERROR + CONE_SLACK) + view.eye.w * as_float(cone.w);
        __global const uint *own = leans + 2u * PATCH * (size_t)patch + column % PATCH;
        floats left = lean_towards(load_lanes(own), eye * (radius * LEAN_UNIT), along);
        floats right = lean_towards(load_lanes(own + PATCH), eye * (radius * LEAN_UNIT), along);
        uints bit = (uints)(clusters & -clusters);
        marks |= bits_where(as_ints(as_uints(left) ^ as_uints(right)) < 0, bit);
        doubts |= bits_where(smaller(fabs(left), fabs(right)) <= error, bit);
    }
    uint doubted = union_of_lanes(doubts);
    *contours = marks & ~doubted;
    return doubted;
}

#define FOR_BITS(bit, mask) for (uint rest = mask, bit; bit = lowest_bit(rest), rest != 0u; rest &= rest - 1u)

#define ITEM_MASKS ((ITEM_COLUMNS + PATCH - 1u) / PATCH)

__kernel void mark_contours(uint items, View view, __global const uint *live, __global const uint4 *cones,
                            __global const uint *leans, __global const uint4 *edges, __global const float4 *positions,
                            __global const uint *others, __global uint *masks) {
    FOR_ITEM(item);
    uint first = item * ITEM_COLUMNS, clusters[ITEM_MASKS], doubted[ITEM_COLUMNS / LANES];
    uints marks[ITEM_COLUMNS / LANES];
    for (uint i = 0u, mask = first / PATCH; i < ITEM_MASKS; i++, mask++) {
        clusters[i] = LANES == 1 ? live[mask] : live_patches(view, cones, mask);
        fetch_early(others + mask * PATCH);
        FOR_BITS(cluster, clusters[i]) {
            __global const uint *own = leans + 2u * PATCH * ((size_t)mask * BLOCK_CLUSTERS + cluster);
            fetch_early(own), fetch_early(own + PATCH);
        }
    }
    for (uint i = 0u; i < ITEM_COLUMNS / LANES; i++) {
        doubted[i] = leaning_contours(view, first + i * LANES, clusters[i * LANES / PATCH], cones, leans, marks + i);
        FOR_BITS(cluster, doubted[i]) for (uint lane = 0u; lane < LANES; lane += 4u) {
            fetch_early(edges + element_of(first + i * LANES + lane, cluster));
        }
    }
    for (uint i = 0u; i < ITEM_COLUMNS / LANES; i++) FOR_BITS(cluster, doubted[i]) for (uint lane = 0u; lane < LANES; lane += 2u) {
        uint4 edge = edges[element_of(first + i * LANES + lane, cluster)];
        fetch_early(positions + edge.y), fetch_early(positions + edge.z), fetch_early(positions + edge.w);
    }
    for (uint i = 0u; i < ITEM_COLUMNS / LANES; i++) {
        uint column = first + i * LANES;
        FOR_BITS(cluster, doubted[i]) {
            marks[i] |= bits_where(is_contour(view, load_edges(edges + element_of(column, cluster), positions)), (uints)(1u << cluster));
        }
        store_lanes(marks[i] | load_lanes(others + column), masks + column);
    }
}
