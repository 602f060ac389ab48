// A tree of bounding boxes over the faces. Triangles lie along a space-filling curve, so boxes
// round runs of them make one with no sorting: node n has the children 4 n + 1 to 4 n + 4, and a
// leaf has four triangles. A box is two records, and the w of the second is its last triangle.

#define FAR_AWAY 1e9f

__kernel void bound_leaves(
    uint items,
    uint first_leaf,
    uint faces,
    __global const uint *triangles,
    __global const float4 *positions,
    __global float4 *boxes
) {
    FOR_ITEM(leaf);
    float3 low = (float3)(FAR_AWAY);
    float3 high = (float3)(-FAR_AWAY);
    for (uint corner = 12u * leaf; corner < 12u * leaf + 12u && corner / 3u < faces; corner++) {
        low = min(low, positions[triangles[corner]].xyz);
        high = max(high, positions[triangles[corner]].xyz);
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

// The node that comes after all of `node` in a search of `root`, or NONE.
FUNCTION uint node_after(uint node, uint root) {
    while (node != root && node % 4u == 0u) {
        node = (node - 1u) / 4u;
    }
    return node == root ? NONE : node + 1u;
}
