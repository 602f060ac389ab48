// Which ends of segments meet. End `2 s + i` is end `i` of segment `s`.
//
// A hash table of joints finds them for every kind of line, in memory and time that follow the
// segments drawn. Its one atomic is an exchange for each end, on a word that only that joint's ends
// are likely to want. The lists' order varies from run to run, so nothing may depend on it.

#define JOINTS __global const uint *heads, __global const uint *links, uint buckets

FUNCTION uint3 joint_key(__global const Segment *segments, uint end) {
    __global const uint *joint = segments[end / 2u].ends[end % 2u].joint;
    return (uint3)(joint[0], joint[1], family_of(segments[end / 2u].kind));
}

FUNCTION uint bucket_of(uint3 key, uint buckets) {
    return mul_hi(((key.x * 0x9e3779b1u ^ key.y) * 0x85ebca6bu + key.z) * 0xc2b2ae35u, buckets);
}

__kernel void clear_joints(uint items, __global uint4 *heads) {
    FOR_ITEM(i);
    heads[i] = (uint4)(NONE);
}

__kernel void link_joints(uint items, __global const uint *counters, __global const Segment *segments, uint buckets,
                          __global uint *heads, __global uint *links) {
    FOR_ITEM(end);
    if (end / 2u >= counters[COUNT_SEGMENTS]) return;
    uint3 key = joint_key(segments, end);
    if (key.x != NONE) links[end] = atomic_xchg(heads + bucket_of(key, buckets), end);
}

// A joint with more ends than this is a crowd, and is not searched further.
#define MOST_NEIGHBOURS 15u

// Lists the other ends at an end's joint. A count over MOST_NEIGHBOURS means a crowd.
FUNCTION uint neighbours_of(uint end, __global const Segment *segments, JOINTS, uint *found) {
    uint3 key = joint_key(segments, end);
    uint count = 0u;
    if (key.x == NONE) return count;
    for (uint other = heads[bucket_of(key, buckets)]; other != NONE && count <= MOST_NEIGHBOURS; other = links[other]) {
        uint3 other_key = joint_key(segments, other);
        if (other != end && other_key.x == key.x && other_key.y == key.y && other_key.z == key.z) found[count++] = other;
    }
    return count;
}
