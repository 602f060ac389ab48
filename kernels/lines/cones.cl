// Bounds with which the contours of a still surface are found at a cost that follows the lines.
//
// A patch of 16 edges is skipped when the cone of its faces' normals shows that it has no contour
// (Sander and others, "Silhouette Clipping", 2000). In the patches that remain, the deviation of
// each face's normal from the cone's axis says which way it faces. Only where that is too close to
// call are the vertices read.

// A patch is PATCH columns of one cluster. Patches are numbered down the clusters, so that 32 make
// one mask.
FUNCTION uint first_of_patch(uint patch) {
    return element_of(patch / BLOCK_CLUSTERS * PATCH, patch % BLOCK_CLUSTERS);
}

// A cone is four words. Three hold a coordinate of the centre over one of the axis, both in units
// of CONE_UNIT. The last holds the upper halves of two floats: how far any face's plane passes from
// the centre, over how far any unit normal lies from the axis. A number on top is read with the
// bits below it, and the bounds allow for that.
#define CONE_UNIT 0x1p-30f

// The angle that the tests leave for faces that are edge-on, and for rounding, so that they never
// change the lines.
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
    return as_uint4(convert_int4(clamp((float4)(value, 0.0f), -1.99f, 1.99f) / CONE_UNIT))
        & 0xffff0000u;
}

// A deviation is a normal less the axis, over the cone's radius, in 11, 11 and 10 bits. Again each
// is read with those below.
FUNCTION uints packed_deviation(Wide3 deviation) {
    uints word = as_uints(convert_ints(512.0f * deviation.z + 1024.5f)) & 1023u;
    word |= (as_uints(convert_ints(1024.0f * deviation.y - 0x1p-10f * signed_words(word) + 2048.5f))
             & 2047u)
        << 10;
    return word
        | as_uints(convert_ints(1024.0f * deviation.x - 0x1p-21f * signed_words(word) + 2048.5f))
        << 21;
}

#define DEVIATION_UNIT 0x1p-31f
#define DEVIATION_ERROR ((float3)(0.00049f, 0.00049f, 0.00098f))

FUNCTION Wide3 left_normal(WideEdge edge) {
    return times(edge.left, 1.0f / at_least(edge.left_size, 1e-30f));
}

FUNCTION Wide3 right_normal(WideEdge edge) {
    return times(edge.right, 1.0f / at_least(edge.right_size, 1e-30f));
}

FUNCTION Wide3 raised(Wide3 v, Wide3 to, ints counts) {
    return wide3(
        counts ? larger(v.x, to.x) : v.x,
        counts ? larger(v.y, to.y) : v.y,
        counts ? larger(v.z, to.z) : v.z
    );
}

FUNCTION float3 largest_lanes(Wide3 v) {
    return (float3)(largest_lane(v.x), largest_lane(v.y), largest_lane(v.z));
}

// The faces of a patch's edges, as many edges at a time as there are lanes.
typedef struct {
    Wide3 start, left, right; // the normals are unit
    ints two_faces;
} PatchFaces;

// Each pass over a patch loads it again, from the cache. Keeping it would take all of a GPU's
// registers.
FUNCTION PatchFaces patch_faces(__global const uint4 *edges, __global const float4 *positions) {
    WideEdge edge = load_edges(edges, positions);
    PatchFaces faces = {edge.start, left_normal(edge), right_normal(edge), edge.two_faces};
    return faces;
}

#define FOR_PATCH(i) _Pragma("unroll 1") for (uint i = 0u; i < PATCH; i += LANES)

// The middle of the box round the normals, which makes a narrower cone than their mean.
FUNCTION float3 patch_axis(__global const uint4 *edges, __global const float4 *positions) {
    Wide3 high = spread((float3)(-2.0f));
    Wide3 negated_low = high;
    FOR_PATCH(i) {
        PatchFaces faces = patch_faces(edges + i, positions);
        high = raised(high, faces.left, faces.two_faces);
        high = raised(high, faces.right, faces.two_faces);
        negated_low = raised(negated_low, times(faces.left, all_lanes(-1.0f)), faces.two_faces);
        negated_low = raised(negated_low, times(faces.right, all_lanes(-1.0f)), faces.two_faces);
    }
    return 0.5f * (largest_lanes(high) - largest_lanes(negated_low));
}

// Nothing, on an edge that lacks a face.
FUNCTION Wide3 deviation_of(Wide3 normal, uint4 cone, PatchFaces faces) {
    return times(minus(normal, spread(axis_of(cone))), where(faces.two_faces, all_lanes(1.0f)));
}

// `deviations` has the left faces of each patch, and then the right ones.
__kernel void bound_patches(
    uint items,
    uint edge_count,
    __global const uint4 *edges,
    __global const float4 *positions,
    __global uint4 *cones,
    __global uint *deviations
) {
    FOR_ITEM(patch);
    // Padding is NaN, which fails the test for a contour.
    cones[patch] = (uint4)(NONE);
    if (first_of_patch(patch) >= edge_count) {
        return;
    }
    edges += first_of_patch(patch);
    deviations += 2u * PATCH * (size_t)patch;

    float3 centre = 0.5f * (positions[edges[0].y].xyz + positions[edges[PATCH / 2u].y].xyz);
    uint4 cone = upper_halves(centre) | upper_halves(patch_axis(edges, positions)) >> 16;
    floats offset = all_lanes(0.0f);
    floats squared = all_lanes(0.0f);
    FOR_PATCH(i) {
        PatchFaces faces = patch_faces(edges + i, positions);
        Wide3 from_centre = minus(faces.start, spread(centre_of(cone)));
        floats passes =
            larger(fabs(dot3(faces.left, from_centre)), fabs(dot3(faces.right, from_centre)));
        floats slack = CONE_SLACK * sqrt(dot3(from_centre, from_centre));
        offset = larger(offset, where(faces.two_faces, passes + slack));
        Wide3 left = deviation_of(faces.left, cone, faces);
        Wide3 right = deviation_of(faces.right, cone, faces);
        squared = larger(squared, larger(dot3(left, left), dot3(right, right)));
    }
    // Both are rounded up, and the radius a little more, so that no deviation overflows its bits.
    uint radius = (as_uint(1.002f * sqrt(largest_lane(squared)) + 1e-6f) >> 16) + 1u;
    cone.w = ((as_uint(largest_lane(offset) + 1e-6f) | 0xffffu) + 1u) | radius;
    cones[patch] = cone;

    floats scale = all_lanes(1.0f / as_float(radius << 16));
    FOR_PATCH(i) {
        PatchFaces faces = patch_faces(edges + i, positions);
        Wide3 left = times(deviation_of(faces.left, cone, faces), scale);
        Wide3 right = times(deviation_of(faces.right, cone, faces), scale);
        store_lanes(packed_deviation(left), deviations + i);
        store_lanes(packed_deviation(right), deviations + PATCH + i);
    }
}

// A bit for each patch that may hold a contour.
FUNCTION uint live_patches(View view, __global const uint4 *cones, uint mask) {
    uints found = (uints)(0u);
    for (uint i = 0u; i < BLOCK_CLUSTERS; i += LANES) {
        __global const float4 *records = (__global const float4 *)cones + mask * BLOCK_CLUSTERS + i;
        fetch_ahead(records);
        Wide4 cone = load_records(records);
        uints x = as_uints(cone.x);
        uints y = as_uints(cone.y);
        uints z = as_uints(cone.z);
        Wide3 centre =
            times(wide3(signed_words(x), signed_words(y), signed_words(z)), all_lanes(CONE_UNIT));
        Wide3 eye = wide_towards_eye(view.eye, centre);
        Wide3 axis = wide3(signed_words(x << 16), signed_words(y << 16), signed_words(z << 16));
        floats clear = CONE_UNIT * fabs(dot3(eye, axis)) - view.eye.w * cone.w;
        floats radius = as_floats(as_uints(cone.w) << 16) + CONE_SLACK;
        found |= bits_where(
            clear * fabs(clear) <= radius * radius * dot3(eye, eye),
            (uints)(1u) << (i + LANE_NUMBERS)
        );
    }
    return union_of_lanes(found);
}

// What it takes to tell from a deviation how far a face of one patch faces the eye, to within
// `error`.
typedef struct {
    float3 eye;
    float along_axis, error;
} FacingTest;

FUNCTION FacingTest facing_test(View view, uint4 cone) {
    float3 eye = towards_eye(view.eye, centre_of(cone));
    float radius = as_float(cone.w << 16);
    FacingTest test = {
        eye * (radius * DEVIATION_UNIT),
        dot(eye, axis_of(cone)),
        dot(fabs(eye), radius * DEVIATION_ERROR + CONE_SLACK) + view.eye.w * as_float(cone.w)
    };
    return test;
}

FUNCTION floats facing(FacingTest test, uints deviations) {
    return test.along_axis + test.eye.x * signed_words(deviations)
        + test.eye.y * signed_words(deviations << 11) + test.eye.z * signed_words(deviations << 22);
}

// The edges that are surely contours, and those of which the deviations cannot tell.
FUNCTION ints sure_contours(FacingTest test, __global const uint *deviations, ints *unsure) {
    floats left = facing(test, load_lanes(deviations));
    floats right = facing(test, load_lanes(deviations + PATCH));
    *unsure = smaller(fabs(left), fabs(right)) <= test.error;
    return (as_ints(as_uints(left) ^ as_uints(right)) < 0) & !*unsure;
}
