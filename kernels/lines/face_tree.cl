// A tree of bounding boxes over the faces. Triangles lie along a space-filling curve, so boxes
// round runs of them make one with no sorting: node n has the children 4 n + 1 to 4 n + 4, and a
// leaf has four triangles. A box is two records. The w of the first is the shell of all its
// triangles, or ANY_SHELL, and that of the second is its last triangle.

#define FAR_AWAY 1e9f

#define ANY_SHELL (NONE - 1u)

// With no `shells`, any two faces may meet. A face whose shell is NONE meets nothing.
FUNCTION uint shell_of(uint face, __global const uint *shells) {
    return shells ? shells[face] : ANY_SHELL;
}

FUNCTION uint shell_of_both(uint a, uint b) {
    return a == NONE || a == b ? b : b == NONE ? a : ANY_SHELL;
}

FUNCTION bool may_meet(uint own_shell, uint other_shell) {
    return other_shell != NONE && (other_shell == ANY_SHELL || other_shell != own_shell);
}

__kernel void bound_leaves(
    uint items,
    uint first_leaf,
    uint faces,
    __global const uint *triangles,
    __global const float4 *positions,
    __global const uint *shells,
    __global float4 *boxes
) {
    FOR_ITEM(leaf);
    float3 low = (float3)(FAR_AWAY);
    float3 high = (float3)(-FAR_AWAY);
    uint shell = NONE;
    for (uint corner = 12u * leaf; corner < 12u * leaf + 12u && corner / 3u < faces; corner++) {
        shell = shell_of_both(shell, shell_of(corner / 3u, shells));
        low = min(low, positions[triangles[corner]].xyz);
        high = max(high, positions[triangles[corner]].xyz);
    }
    boxes[2u * (first_leaf + leaf)] = (float4)(low, as_float(shell));
    boxes[2u * (first_leaf + leaf) + 1u] = (float4)(high, as_float(4u * leaf + 3u));
}

__kernel void bound_branches(uint items, uint first, __global float4 *boxes) {
    FOR_ITEM(i);
    __global const float4 *children = boxes + 2u * (4u * (first + i) + 1u);
    float3 low = min(min(children[0].xyz, children[2].xyz), min(children[4].xyz, children[6].xyz));
    float3 high = max(max(children[1].xyz, children[3].xyz), max(children[5].xyz, children[7].xyz));
    uint shell = NONE;
    for (uint child = 0u; child < 4u; child++) {
        shell = shell_of_both(shell, as_uint(children[2u * child].w));
    }
    boxes[2u * (first + i)] = (float4)(low, as_float(shell));
    boxes[2u * (first + i) + 1u] = (float4)(high, children[7].w);
}

// The node that comes after all of `node` in a search of `root`, or NONE.
FUNCTION uint node_after(uint node, uint root) {
    while (node != root && node % 4u == 0u) {
        node = (node - 1u) / 4u;
    }
    return node == root ? NONE : node + 1u;
}
