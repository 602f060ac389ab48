// Segments along the zeros of a field sampled at the vertices; `fields.cl` says what a sample holds.

// Mirrors `Trace` in src/lines/recipes.rs.
typedef struct {
    uint kind;
    float level;
    float agreement; // least cosine between the corners' directions; below 0 if the field has none
    uint maxima;     // 1 to keep only where the value falls along the direction
    float lift;      // in lengths of the edge crossed
    float sliver;    // thin faces longer than this are passed over; 0 for none
} Trace;

#define SURFACE __global const uint *triangles, __global const float4 *positions, __global const float4 *normals

// A field on one face, with its signs made to agree.
typedef struct {
    uint vertex[3];
    float4 sample[3];
} Corners;

// Where the value is zero on the edge from corner `i` to corner `j`, as a share of the way.
FUNCTION float zero_between(Corners corners, int i, int j) {
    return corners.sample[i].x / (corners.sample[i].x - corners.sample[j].x);
}

// The part of a face's segment that is kept. It runs between the two edges at corner `lone`.
typedef struct {
    Corners corners;
    int lone;
    float4 from, to; // the samples at the two crossings
    float2 range;    // empty if there is no segment
} Crossing;

FUNCTION Crossing crossing_in(uint face, Trace trace, __global const uint *triangles, __global const float4 *positions,
                              __global const float4 *samples, __global const float4 *directions) {
    Crossing crossing;
    crossing.range = (float2)(1.0f, 0.0f);
    Corners corners;
    for (int i = 0; i < 3; i++) {
        corners.vertex[i] = triangles[3u * face + i];
        corners.sample[i] = samples[corners.vertex[i]];
        corners.sample[i].x -= trace.level;
    }
    float4 direction = (float4)(0.0f);
    if (trace.agreement >= 0.0f) {
        float4 d0 = directions[corners.vertex[0]], d1 = directions[corners.vertex[1]], d2 = directions[corners.vertex[2]];
        if (dot(d0.xyz, d1.xyz) < 0.0f) d1.xyz = -d1.xyz, corners.sample[1].x = -corners.sample[1].x;
        if (dot(d0.xyz, d2.xyz) < 0.0f) d2.xyz = -d2.xyz, corners.sample[2].x = -corners.sample[2].x;
        if (min(min(dot(d0.xyz, d1.xyz), dot(d0.xyz, d2.xyz)), dot(d1.xyz, d2.xyz)) < trace.agreement) return crossing;
        direction = (d0 + d1 + d2) / 3.0f;
    }
    bool above0 = corners.sample[0].x > 0.0f, above1 = corners.sample[1].x > 0.0f, above2 = corners.sample[2].x > 0.0f;
    if (above0 == above1 && above1 == above2) return crossing;
    float3 origin = positions[corners.vertex[0]].xyz;
    float3 a = positions[corners.vertex[1]].xyz - origin, b = positions[corners.vertex[2]].xyz - origin, normal = cross(a, b);
    float longest = max(max(dot(a, a), dot(b, b)), dot(b - a, b - a));
    if (trace.sliver > 0.0f && longest > trace.sliver * trace.sliver && longest * longest > 64.0f * dot(normal, normal)) return crossing;
    if (trace.maxima != 0u) {
        // The value's gradient on the face, times |normal|^2.
        float3 gradient = cross((corners.sample[1].x - corners.sample[0].x) * b - (corners.sample[2].x - corners.sample[0].x) * a, normal);
        if (dot(gradient, direction.xyz) >= -direction.w * dot(normal, normal)) return crossing;
    }
    int lone = above1 == above2 ? 0 : above0 == above2 ? 1 : 2, next = (lone + 1) % 3, last = (lone + 2) % 3;
    crossing.corners = corners;
    crossing.lone = lone;
    crossing.from = mix(corners.sample[lone], corners.sample[next], zero_between(corners, lone, next));
    crossing.to = mix(corners.sample[lone], corners.sample[last], zero_between(corners, lone, last));
    crossing.range = keep_positive((float2)(0.0f, 1.0f), crossing.from.y, crossing.to.y);
    crossing.range = keep_positive(crossing.range, crossing.from.w, crossing.to.w);
    return crossing;
}

__kernel void mark_curves(uint items, Trace trace, uint faces, __global const uint *triangles, __global const float4 *positions,
                          __global const float4 *samples, __global const float4 *directions, __global uint *masks) {
    FOR_ITEM(item);
    uint column = item * LANES;
    // All lanes rule out most faces together; the few that remain are then tried one by one.
    uints likely = (uints)(0u);
    for (uint cluster = 0u, clusters = clusters_in_block(column, faces); cluster < clusters; cluster++) {
        __global const uint *indices = triangles + 3u * (size_t)element_of(column, cluster);
        Wide4 a = gather(samples, indices, 3), b = gather(samples, indices + 1, 3), c = gather(samples, indices + 2, 3);
        ints passes = (larger(larger(a.y, b.y), c.y) > 0.0f) & (larger(larger(a.w, b.w), c.w) > 0.0f);
        if (trace.agreement >= 0.0f) {
            Wide3 first = xyz(gather(directions, indices, 3));
            b.x = dot3(first, xyz(gather(directions, indices + 1, 3))) < 0.0f ? -b.x : b.x;
            c.x = dot3(first, xyz(gather(directions, indices + 2, 3))) < 0.0f ? -c.x : c.x;
        }
        passes &= (larger(larger(a.x, b.x), c.x) > trace.level) & (smaller(smaller(a.x, b.x), c.x) <= trace.level);
        likely |= bits_where(passes, (uints)(1u << cluster));
    }
    uint lanes[LANES];
    store_lanes(likely, lanes);
    for (uint lane = 0u; lane < LANES; lane++) {
        uint marks = 0u;
        for (uint left = lanes[lane]; left != 0u; left &= left - 1u) {
            float2 range = crossing_in(element_of(column + lane, lowest_bit(left)), trace, triangles, positions, samples, directions).range;
            if (range.x < range.y) marks |= left & -left;
        }
        masks[column + lane] = marks;
    }
}

typedef struct {
    float3 position, normal;
    float edge_length;
    uint2 joint;
} EdgePoint;

// Both faces of an edge work from its lower joint, so that they get the very same point.
FUNCTION EdgePoint zero_on_edge(Corners corners, int i, int j, __global const float4 *positions, __global const float4 *normals) {
    if (joint_of(positions[corners.vertex[j]]) < joint_of(positions[corners.vertex[i]])) {
        int lower = j;
        j = i;
        i = lower;
    }
    float4 a = positions[corners.vertex[i]], b = positions[corners.vertex[j]];
    float share = zero_between(corners, i, j);
    EdgePoint point = {mix(a.xyz, b.xyz, share), mix(normals[corners.vertex[i]].xyz, normals[corners.vertex[j]].xyz, share),
                       distance(a.xyz, b.xyz), (uint2)(joint_of(a), joint_of(b))};
    return point;
}

// The end that lies `share` of the way from `own` to `other`; past 0 it was cut, and has no joint.
FUNCTION End curve_end(EdgePoint own, EdgePoint other, float4 own_sample, float4 other_sample, float share, float lift) {
    float4 sample = mix(own_sample, other_sample, share);
    float test = max(sample.y, 0.0f), strength = test / max(test + sample.z, 1e-30f);
    uint2 joint = share > 0.0f ? (uint2)(NONE) : own.joint;
    return end_at(mix(own.position, other.position, share), mix(own.normal, other.normal, share), strength,
                  lift * own.edge_length, joint.x, joint.y);
}

FUNCTION Segment curve_in(uint face, Trace trace, SURFACE, __global const float4 *samples, __global const float4 *directions) {
    // The face has passed the tests that can turn on rounding, so they are not made again.
    Trace lenient = trace;
    lenient.maxima = 0u;
    lenient.sliver = 0.0f;
    lenient.agreement = trace.agreement < 0.0f ? -1.0f : 0.0f;
    Crossing crossing = crossing_in(face, lenient, triangles, positions, samples, directions);
    End nowhere = end_at(positions[triangles[3u * face]].xyz, (float3)(0.0f), 0.0f, 0.0f, NONE, NONE);
    Segment segment = {{nowhere, nowhere}, trace.kind, face};
    if (crossing.range.x < crossing.range.y) {
        EdgePoint a = zero_on_edge(crossing.corners, crossing.lone, (crossing.lone + 1) % 3, positions, normals);
        EdgePoint b = zero_on_edge(crossing.corners, crossing.lone, (crossing.lone + 2) % 3, positions, normals);
        segment.ends[0] = curve_end(a, b, crossing.from, crossing.to, crossing.range.x, trace.lift);
        segment.ends[1] = curve_end(b, a, crossing.to, crossing.from, 1.0f - crossing.range.y, trace.lift);
    }
    return segment;
}

__kernel void emit_curves(uint items, Trace trace, __global const uint *masks, __global const uint *offsets, SURFACE,
                          __global const float4 *samples, __global const float4 *directions, uint capacity,
                          __global Segment *segments) {
    FOR_BATCHES(walk, faces) {
        FOR_EACH(i, walk) fetch_early(triangles + 3u * (size_t)faces[i]);
        FOR_EACH(i, walk) for (uint corner = 0u; corner < 3u; corner++) {
            uint vertex = triangles[3u * (size_t)faces[i] + corner];
            fetch_early(samples + vertex), fetch_early(positions + vertex), fetch_early(normals + vertex);
        }
        FOR_EACH(i, walk) segments[walk.slot + i] = curve_in(faces[i], trace, triangles, positions, normals, samples, directions);
    }
}
