// Where faces pass through each other. Triangles lie along a space-filling curve, so boxes round runs
// of them make a tree with no sorting: node n has the children 4 n + 1 to 4 n + 4, and a leaf has four
// triangles. A box is two records, and the w of the second is its last triangle.

// A vertex this near a plane lies in it, which keeps faces that only touch from crossing by rounding.
#define IN_PLANE 2e-6f

__kernel void bound_leaves(uint items, uint first_leaf, uint faces, __global const uint *triangles,
                           __global const float4 *positions, __global float4 *boxes) {
    FOR_ITEM(leaf);
    float3 low = (float3)(1e9f), high = (float3)(-1e9f);
    for (uint corner = 12u * leaf; corner < 12u * leaf + 12u && corner / 3u < faces; corner++) {
        low = min(low, positions[triangles[corner]].xyz), high = max(high, positions[triangles[corner]].xyz);
    }
    boxes[2u * (first_leaf + leaf)] = (float4)(low, 0.0f);
    boxes[2u * (first_leaf + leaf) + 1u] = (float4)(high, as_float(4u * leaf + 3u));
}

__kernel void bound_branches(uint items, uint first, __global float4 *boxes) {
    FOR_ITEM(i);
    __global const float4 *children = boxes + 2u * (4u * (first + i) + 1u);
    float3 low = min(min(children[0].xyz, children[2].xyz), min(children[4].xyz, children[6].xyz));
    float3 high = max(max(children[1].xyz, children[3].xyz), max(children[5].xyz, children[7].xyz));
    boxes[2u * (first + i)] = (float4)(low, 0.0f);
    boxes[2u * (first + i) + 1u] = (float4)(high, children[7].w);
}

typedef struct {
    float4 corners[3];
    float3 normal;
    uint index;
} Facet;

FUNCTION Facet facet_at(uint face, __global const uint *triangles, __global const float4 *positions) {
    Facet facet = {{positions[triangles[3u * face]], positions[triangles[3u * face + 1u]], positions[triangles[3u * face + 2u]]},
                   (float3)(0.0f), face};
    facet.normal = cross(facet.corners[1].xyz - facet.corners[0].xyz, facet.corners[2].xyz - facet.corners[0].xyz);
    return facet;
}

// Where the edges of `facet` cross the plane of `other`. Gives 0 if they do not, 1 if it only rests on it, and 2.
FUNCTION int cut_by(Facet facet, Facet other, End *ends) {
    float3 normal = other.normal / sqrt(max(dot(other.normal, other.normal), 1e-36f));
    float heights[3];
    for (int i = 0; i < 3; i++) {
        heights[i] = dot(normal, facet.corners[i].xyz - other.corners[0].xyz);
        if (fabs(heights[i]) < IN_PLANE) heights[i] = 0.0f;
    }
    int found = 0;
    for (int i = 0; i < 3; i++) {
        int j = (i + 1) % 3, below = heights[i] < 0.0f ? i : j, above = i + j - below;
        if ((heights[i] < 0.0f) == (heights[j] < 0.0f)) continue;
        float3 at = mix(facet.corners[above].xyz, facet.corners[below].xyz, heights[above] / (heights[above] - heights[below]));
        // The joint is an edge and a face. The edge is hashed to make room.
        uint edge = (joint_of(facet.corners[below]) * 0x9e3779b1u ^ joint_of(facet.corners[above]) * 0x85ebca6bu) >> 1;
        ends[found++] = end_at(at, normalize(normalize(facet.normal) + normal), 1.0f, 0.0f, edge, other.index);
    }
    return found == 0 ? 0 : max(max(heights[0], heights[1]), heights[2]) > 0.0f ? 2 : 1;
}

FUNCTION bool intersect(Facet first, Facet second, Segment *segment) {
    for (int i = 0; i < 9; i++) {
        if (joint_of(first.corners[i / 3]) == joint_of(second.corners[i % 3])) return false;
    }
    End ends[4];
    // Two faces that rest on each other's planes only meet along a seam.
    if (cut_by(first, second, ends) * cut_by(second, first, ends + 2) < 2) return false;
    float3 direction = normalize(cross(first.normal, second.normal));
    float along[4];
    for (int i = 0; i < 4; i++) along[i] = dot(direction, vload3(0, ends[i].position) - first.corners[0].xyz);
    int a = along[0] < along[1] ? 0 : 1, b = along[2] < along[3] ? 2 : 3;
    int start = along[a] > along[b] ? a : b, end = along[a ^ 1] < along[b ^ 1] ? a ^ 1 : b ^ 1;
    segment->ends[0] = ends[start];
    segment->ends[1] = ends[end];
    segment->source = first.index;
    return along[end] - along[start] > 1e-7f;
}

// Appends in an order that varies, so the host sorts what it finds.
__kernel void find_intersections(uint items, uint kind, uint first_leaf, __global const uint *triangles, __global const float4 *positions,
                                 __global const float4 *boxes, uint capacity, __global Segment *segments, __global uint *count) {
    FOR_ITEM(face);
    Facet own = facet_at(face, triangles, positions);
    float3 low = min(min(own.corners[0].xyz, own.corners[1].xyz), own.corners[2].xyz) - IN_PLANE;
    float3 high = max(max(own.corners[0].xyz, own.corners[1].xyz), own.corners[2].xyz) + IN_PLANE;
    for (uint node = 0u;; node++) {
        for (;; node = 4u * node + 1u) {
            float4 least = boxes[2u * node], most = boxes[2u * node + 1u];
            if (as_uint(most.w) <= face || any(least.xyz > high) || any(most.xyz < low)) break;
            if (node < first_leaf) continue;
            for (uint other = max(4u * (node - first_leaf), face + 1u); other <= as_uint(most.w) && other < items; other++) {
                Segment segment;
                segment.kind = kind;
                if (!intersect(own, facet_at(other, triangles, positions), &segment)) continue;
                uint slot = atomic_inc(count);
                if (slot < capacity) segments[slot] = segment;
            }
            break;
        }
        while (node != 0u && node % 4u == 0u) node = (node - 1u) / 4u;
        if (node == 0u) return;
    }
}

__kernel void append_segments(uint items, __global const Segment *from, __global const uint *counters, uint capacity,
                              __global Segment *segments) {
    FOR_ITEM(i);
    if (counters[COUNT_SEGMENTS] + i < capacity) segments[counters[COUNT_SEGMENTS] + i] = from[i];
}

__kernel void count_appended(uint items, uint appended, __global uint *counters) {
    FOR_ITEM(i);
    counters[COUNT_SEGMENTS] += appended;
}
