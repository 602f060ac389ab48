// Brings the vertices of a proxy into the pose of the fine mesh; src/surface/layout/proxy.rs says
// what a proxy is.

// A cell's position and normal are the means of its faces', by area. The normal of a vertex that is
// no cell is left zero, for `vertex_normals` to estimate. Its w is 1 where no lines are wanted.
__kernel void gather_cells(
    uint items,
    __global const ProxyCell *cells,
    __global const uint *cell_faces,
    __global const uint *fine_triangles,
    __global const float4 *fine_positions,
    __global float4 *positions,
    __global float4 *normals
) {
    FOR_ITEM(vertex);
    ProxyCell cell = cells[vertex];
    float3 seed = fine_positions[cell.seed].xyz;
    float3 moment = (float3)(0.0f);
    float3 normal = (float3)(0.0f);
    float area = 0.0f;
    for (uint i = cell.first_face; i < cell.first_face + cell.faces; i++) {
        __global const uint *corners = fine_triangles + 3u * (size_t)cell_faces[i];
        float3 a = fine_positions[corners[0]].xyz - seed;
        float3 b = fine_positions[corners[1]].xyz - seed;
        float3 c = fine_positions[corners[2]].xyz - seed;
        float3 product = cross(b - a, c - a);
        float size = sqrt(dot(product, product));
        moment += size * (a + b + c);
        normal += product;
        area += size;
    }
    if (area > 1e-18f) {
        seed += moment / (3.0f * area);
        normal /= area;
    }
    positions[vertex] = (float4)(seed, as_float(vertex));
    normals[vertex] = (float4)(normal, cell.uncertainty);
}
