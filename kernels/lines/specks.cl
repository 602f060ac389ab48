// Fades out chains too short to be strokes: the flecks that noise leaves in curvature lines, and
// the tiny loops of contour round the bumps of a scan.

#define BRANCH (NONE - 1u)
#define MOST_STEPS 64u

// The one end that `end` meets, or NONE, or BRANCH.
FUNCTION uint sole_neighbour(JointTable joints, uint end) {
    Neighbours neighbours = neighbours_of(joints, end);
    return neighbours.count > 1u ? BRANCH : neighbours.first;
}

// For each segment, the sole neighbour of each of its ends, and its length. `kinds` and `radii`
// are as for `fade_specks`.
__kernel void pair_ends(
    uint items,
    uint kinds,
    __global const float *radii,
    __global const uint *counters,
    __global const Segment *segments,
    __global const uint *heads,
    __global const uint *links,
    uint buckets,
    __global uint4 *pairs
) {
    FOR_ITEM(i);
    if (i >= counters[COUNT_SEGMENTS]) {
        return;
    }
    uint vertex = segments[i].ends[0].joint[0];
    bool keeps_contours = (kinds >> KIND_CONTOUR & 1u) == 0u
        || (radii && vertex != NONE && is_edge(segments[i].kind) && radii[vertex] < 0.0f);
    if (is_edge(segments[i].kind) && keeps_contours) {
        pairs[i] = (uint4)(BRANCH, BRANCH, 0u, 0u);
        return;
    }
    JointTable joints = {segments, heads, links, buckets};
    float length =
        distance(vload3(0, segments[i].ends[0].position), vload3(0, segments[i].ends[1].position));
    pairs[i] = (uint4)(sole_neighbour(joints, 2u * i),
                       sole_neighbour(joints, 2u * i + 1u),
                       as_uint(length),
                       0u);
}

// Chains of the `kinds` have full strength from `shortest` on, and none at half of that. `radii` is
// null, or has for each vertex its shell's radius, which `shortest` is then a share of. It is
// negative if the shell is not rough, and keeps its contours. On a rough shell, other lines need
// `rough_factor` times the length.
__kernel void fade_specks(
    uint items,
    uint kinds,
    float shortest,
    float rough_factor,
    __global const float *radii,
    __global const uint *triangles,
    __global const uint *counters,
    __global const uint4 *pairs,
    __global Segment *segments
) {
    FOR_ITEM(i);
    if (i >= counters[COUNT_SEGMENTS] || (kinds >> (segments[i].kind & KIND_BITS) & 1u) == 0u) {
        return;
    }
    if (radii) {
        bool is_contour = segments[i].kind == KIND_CONTOUR;
        uint vertex =
            is_contour ? segments[i].ends[0].joint[0] : triangles[3u * (size_t)segments[i].source];
        if (is_contour && (vertex == NONE || radii[vertex] < 0.0f)) {
            return;
        }
        shortest *= fabs(radii[vertex]);
        rough_factor = radii[vertex] < 0.0f ? 1.0f : rough_factor;
    }
    // A loop goes there and back.
    float total = as_float(pairs[i].z);
    float enough = shortest * (segments[i].kind == KIND_CONTOUR ? 2.0f : rough_factor);
    uint steps = 0u;
    for (uint way = 0u; way < 2u; way++) {
        uint end = way == 0u ? pairs[i].x : pairs[i].y;
        for (; end != NONE && end / 2u != i; steps++) {
            if (end == BRANCH || total >= enough || steps == MOST_STEPS) {
                return;
            }
            uint4 next = pairs[end / 2u];
            total += as_float(next.z);
            end = end % 2u == 0u ? next.y : next.x;
        }
        if (end != NONE) {
            break;
        }
    }
    float weight = smoothstep(0.5f * enough, enough, total);
    segments[i].ends[0].strength *= weight;
    segments[i].ends[1].strength *= weight;
}
