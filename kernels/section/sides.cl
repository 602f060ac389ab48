// Which side of each plane a vertex is on, and what follows for a face.
//
// A vertex's sides have a bit for each plane that it lies on the kept side of, and above those a
// bit for each that it lies on the cut side of. In a plane it has neither. Its traits lie on top.

typedef struct {
    __global const float4 *equations; // positive on the side that is cut away
    uint count;
} Planes;

FUNCTION uint all_planes(Planes planes) {
    return (1u << planes.count) - 1u;
}

// A point that all but lies in the plane does so exactly.
FUNCTION float height_over(float4 plane, float3 point) {
    float height = dot(plane.xyz, point) + plane.w;
    return fabs(height) > IN_SECTION ? height : 0.0f;
}

// Whether a face that lies in the plane is left. It is if its solid lies on the kept side.
FUNCTION bool stays_in_plane(
    float4 plane, uint3 corners, __global const float4 *positions, uint sides
) {
    float3 a = positions[corners.x].xyz;
    float3 normal = cross(positions[corners.y].xyz - a, positions[corners.z].xyz - a);
    bool is_reversed = (sides & TRAIT_REVERSED) != 0u;
    return (sides & TRAIT_OPEN) != 0u || (dot(normal, plane.xyz) > 0.0f) != is_reversed;
}

// Also copies the positions. `traits` is null if no vertex has any.
__kernel void find_sides(
    uint items,
    uint plane_count,
    __global const float4 *equations,
    __global const float4 *positions,
    __global const uint *traits,
    __global uint *sides,
    __global float4 *copies
) {
    FOR_ITEM(vertex);
    float4 position = positions[vertex];
    uint bits = traits ? traits[vertex] : 0u;
    for (uint plane = 0u; plane < plane_count; plane++) {
        float height = height_over(equations[plane], position.xyz);
        bits |= (height < 0.0f ? 1u : height > 0.0f ? 1u << CUT_SHIFT : 0u) << plane;
    }
    sides[vertex] = bits;
    copies[vertex] = position;
}

// A solid that is not to be cut stays whole if the planes leave any of it, and otherwise goes.
// `uncut_solids` has the number of each vertex's, or NONE.
__kernel void find_staying_solids(
    uint items,
    uint plane_count,
    __global const uint *uncut_solids,
    __global const uint *sides,
    __global uint *stays
) {
    FOR_ITEM(vertex);
    Planes planes = {0, plane_count};
    if (uncut_solids[vertex] != NONE && (sides[vertex] & all_planes(planes)) != 0u) {
        atomic_or(stays + uncut_solids[vertex], 1u);
    }
}

__kernel void keep_solids_whole(
    uint items,
    uint plane_count,
    __global const uint *uncut_solids,
    __global const uint *stays,
    __global uint *sides
) {
    FOR_ITEM(vertex);
    Planes planes = {0, plane_count};
    if (uncut_solids[vertex] != NONE && stays[uncut_solids[vertex]] != 0u) {
        sides[vertex] = TRAIT_WHOLE | all_planes(planes);
    }
}

// Keeps each face that is left whole in its place, and makes the others degenerate. Those that meet
// a plane are appended to `crossings`, in an order that varies. The host sorts them.
// In `solid_faces` those that hide nothing are degenerate already.
__kernel void sort_faces(
    uint items,
    uint plane_count,
    __global const float4 *equations,
    __global const float4 *positions,
    __global const uint *triangles,
    __global const uint *solid_faces,
    __global const uint *sides,
    __global uint *fates,
    __global uint *kept_triangles,
    uint capacity,
    __global Crossing *crossings,
    __global uint *crossing_count
) {
    FOR_ITEM(face);
    Planes planes = {equations, plane_count};
    uint3 corners = vload3(face, triangles);
    uint a = sides[corners.x];
    uint b = sides[corners.y];
    uint c = sides[corners.z];
    uint kept = (a | b | c) & all_planes(planes);
    uint cut = (a | b | c) >> CUT_SHIFT & all_planes(planes);
    uint lies_in = all_planes(planes) & ~(kept | cut);

    bool stays = (kept & ~cut) != 0u;
    for (uint plane = 0u; lies_in >> plane != 0u; plane++) {
        stays |= (lies_in >> plane & 1u) != 0u
            && stays_in_plane(equations[plane], corners, positions, a);
    }
    uint fate = stays ? FATE_KEPT : kept != 0u ? FATE_SPLIT : FATE_GONE;
    fates[face] = fate;
    uint3 solid = vload3(face, solid_faces);
    vstore3(stays ? solid : (uint3)(0u), face, kept_triangles);

    if ((kept & ~(a & b & c)) == 0u && lies_in == 0u) {
        return;
    }
    uint slot = atomic_inc(crossing_count);
    if (slot < capacity) {
        Crossing crossing = {
            {positions[corners.x], positions[corners.y], positions[corners.z]},
            (uint4)(a, b, c, 0u),
            face,
            fate,
            solid.x != solid.y
        };
        crossings[slot] = crossing;
    }
}

// Copies records of 16 bytes to `to`, from its record `first` on.
__kernel void copy_records(uint items, __global const uint4 *from, uint first, __global uint4 *to) {
    FOR_ITEM(i);
    to[first + i] = from[i];
}
