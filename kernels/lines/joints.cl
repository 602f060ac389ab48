// Which ends of segments meet. End `2 s + i` is end `i` of segment `s`.
//
// A hash table of joints finds them for every kind of line, in memory and time that follow the
// segments drawn. Its one atomic is an exchange for each end, on a word that only that joint's ends
// are likely to want. The lists' order varies from run to run, so nothing may depend on it.

typedef struct {
    __global const Segment *segments;
    __global const uint *heads; // the first end in each bucket
    __global const uint *links; // the end after each
    uint buckets;
} JointTable;

FUNCTION uint3 joint_key(__global const Segment *segments, uint end) {
    __global const uint *joint = segments[end / 2u].ends[end % 2u].joint;
    return (uint3)(joint[0], joint[1], family_of(segments[end / 2u].kind));
}

FUNCTION uint bucket_of(uint3 key, uint buckets) {
    return mul_hi(((key.x * 0x9e3779b1u ^ key.y) * 0x85ebca6bu + key.z) * 0xc2b2ae35u, buckets);
}

__kernel void link_joints(
    uint items,
    __global const uint *counters,
    __global const Segment *segments,
    uint buckets,
    __global uint *heads,
    __global uint *links
) {
    FOR_ITEM(end);
    if (end / 2u >= counters[COUNT_SEGMENTS]) {
        return;
    }
    uint3 key = joint_key(segments, end);
    if (key.x != NONE) {
        links[end] = atomic_xchg(heads + bucket_of(key, buckets), end);
    }
}

// A joint with more ends than this is a crowd, and is not searched further.
#define MOST_NEIGHBOURS 15u

// The first end from `other` on in its bucket that shares the joint of `end`, or NONE.
FUNCTION uint neighbour_from(JointTable joints, uint end, uint other) {
    uint3 key = joint_key(joints.segments, end);
    for (; other != NONE; other = joints.links[other]) {
        uint3 other_key = joint_key(joints.segments, other);
        if (other != end && other_key.x == key.x && other_key.y == key.y && other_key.z == key.z) {
            break;
        }
    }
    return other;
}

FUNCTION uint first_neighbour(JointTable joints, uint end) {
    uint3 key = joint_key(joints.segments, end);
    if (key.x == NONE) {
        return NONE;
    }
    return neighbour_from(joints, end, joints.heads[bucket_of(key, joints.buckets)]);
}

FUNCTION uint next_neighbour(JointTable joints, uint end, uint neighbour) {
    return neighbour_from(joints, end, joints.links[neighbour]);
}

// Goes through the other ends at the joint of `end`, beginning with `first`.
#define FOR_NEIGHBOURS(other, first, joints, end) \
    for (uint other = first; other != NONE; other = next_neighbour(joints, end, other))

typedef struct {
    uint first;
    uint count; // over MOST_NEIGHBOURS in a crowd
} Neighbours;

FUNCTION Neighbours neighbours_of(JointTable joints, uint end) {
    Neighbours found = {first_neighbour(joints, end), 0u};
    FOR_NEIGHBOURS(other, found.first, joints, end) {
        if (++found.count > MOST_NEIGHBOURS) {
            break;
        }
    }
    return found;
}
