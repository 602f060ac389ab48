// Segments along the zeros of a field sampled at the vertices; `sampling.cl` says what a sample
// holds.
//
// Corners are chosen by selects and never by an index, which would put them in a GPU's scratch
// memory.

// A thin face's longest edge is more than this many times its height.
#define THIN 8.0f

typedef struct {
    __global const uint *triangles;
    __global const float4 *positions;
    __global const float4 *samples;
    __global const float4 *directions; // null if the field has none
    // Null, or for each vertex of a proxy: in y its shell's radius, and in z a further lift.
    __global const float4 *sizes;
} SampledField;

// The value of its sample is measured from the level that is traced.
typedef struct {
    uint vertex;
    float4 sample;
} Corner;

FUNCTION Corner corner_of(SampledField field, uint face, uint which, float level) {
    uint vertex = field.triangles[3u * face + which];
    Corner corner = {vertex, field.samples[vertex]};
    corner.sample.x -= level;
    return corner;
}

FUNCTION Corner either_corner(bool first, Corner a, Corner b) {
    Corner corner = {first ? a.vertex : b.vertex, first ? a.sample : b.sample};
    return corner;
}

// Where the value is zero on an edge, as a share of the way.
FUNCTION float zero_between(Corner from, Corner to) {
    return from.sample.x / (from.sample.x - to.sample.x);
}

// The part of a face's segment that is kept. It runs between the two edges at the corner that is
// alone on its side of the zero.
typedef struct {
    Corner lone, next, last;
    float4 from, to; // the samples where it crosses the edges to `next` and to `last`
    float2 range;    // empty if there is no segment
} Crossing;

FUNCTION bool is_sliver(float3 a, float3 b, float least_length) {
    float3 normal = cross(a, b);
    float longest = max(max(dot(a, a), dot(b, b)), dot(b - a, b - a));
    return longest > least_length * least_length
        && longest * longest > THIN * THIN * dot(normal, normal);
}

FUNCTION Crossing crossing_in(uint face, Trace trace, SampledField field) {
    Crossing crossing;
    crossing.range = (float2)(1.0f, 0.0f);
    Corner c0 = corner_of(field, face, 0u, trace.level);
    Corner c1 = corner_of(field, face, 1u, trace.level);
    Corner c2 = corner_of(field, face, 2u, trace.level);
    float4 direction = (float4)(0.0f);
    if (trace.agreement >= 0.0f) {
        float4 d0 = field.directions[c0.vertex];
        float4 d1 = field.directions[c1.vertex];
        float4 d2 = field.directions[c2.vertex];
        if (dot(d0.xyz, d1.xyz) < 0.0f) {
            d1.xyz = -d1.xyz;
            c1.sample.x = -c1.sample.x;
        }
        if (dot(d0.xyz, d2.xyz) < 0.0f) {
            d2.xyz = -d2.xyz;
            c2.sample.x = -c2.sample.x;
        }
        float agreement = min(min(dot(d0.xyz, d1.xyz), dot(d0.xyz, d2.xyz)), dot(d1.xyz, d2.xyz));
        if (agreement < trace.agreement) {
            return crossing;
        }
        direction = (d0 + d1 + d2) / 3.0f;
    }
    bool above0 = c0.sample.x > 0.0f;
    bool above1 = c1.sample.x > 0.0f;
    bool above2 = c2.sample.x > 0.0f;
    if (above0 == above1 && above1 == above2) {
        return crossing;
    }

    float3 origin = field.positions[c0.vertex].xyz;
    float3 a = field.positions[c1.vertex].xyz - origin;
    float3 b = field.positions[c2.vertex].xyz - origin;
    float radius = field.sizes ? field.sizes[c0.vertex].y : 1.0f;
    if (trace.sliver > 0.0f && is_sliver(a, b, trace.sliver * radius)) {
        return crossing;
    }
    if (trace.maxima != 0u) {
        // The value's gradient on the face, times |normal|^2.
        float3 normal = cross(a, b);
        float3 gradient =
            cross((c1.sample.x - c0.sample.x) * b - (c2.sample.x - c0.sample.x) * a, normal);
        if (dot(gradient, direction.xyz) >= -direction.w * dot(normal, normal)) {
            return crossing;
        }
    }

    bool lone0 = above1 == above2;
    bool lone1 = above0 == above2;
    crossing.lone = either_corner(lone0, c0, either_corner(lone1, c1, c2));
    crossing.next = either_corner(lone0, c1, either_corner(lone1, c2, c0));
    crossing.last = either_corner(lone0, c2, either_corner(lone1, c0, c1));
    crossing.from =
        mix(crossing.lone.sample, crossing.next.sample, zero_between(crossing.lone, crossing.next));
    crossing.to =
        mix(crossing.lone.sample, crossing.last.sample, zero_between(crossing.lone, crossing.last));
    crossing.range = keep_positive((float2)(0.0f, 1.0f), crossing.from.y, crossing.to.y);
    crossing.range = keep_positive(crossing.range, crossing.from.w, crossing.to.w);
    return crossing;
}

// A quick test on all lanes together, which rules out most faces.
FUNCTION ints may_cross(uint first_face, Trace trace, SampledField field) {
    __global const uint *indices = field.triangles + 3u * (size_t)first_face;
    Wide4 a = gather(field.samples, indices, 3);
    Wide4 b = gather(field.samples, indices + 1, 3);
    Wide4 c = gather(field.samples, indices + 2, 3);
    ints passes = (larger(larger(a.y, b.y), c.y) > 0.0f) & (larger(larger(a.w, b.w), c.w) > 0.0f);
    if (trace.agreement >= 0.0f) {
        Wide3 first = xyz(gather(field.directions, indices, 3));
        b.x = dot3(first, xyz(gather(field.directions, indices + 1, 3))) < 0.0f ? -b.x : b.x;
        c.x = dot3(first, xyz(gather(field.directions, indices + 2, 3))) < 0.0f ? -c.x : c.x;
    }
    floats highest = larger(larger(a.x, b.x), c.x);
    floats lowest = smaller(smaller(a.x, b.x), c.x);
    return passes & (highest > trace.level) & (lowest <= trace.level);
}

__kernel void mark_curves(
    uint items,
    Trace trace,
    uint faces,
    __global const uint *triangles,
    __global const float4 *positions,
    __global const float4 *samples,
    __global const float4 *directions,
    __global const float4 *sizes,
    __global uint *masks
) {
    FOR_ITEM(item);
    SampledField field = {triangles, positions, samples, directions, sizes};
    uint column = item * LANES;
    uint clusters = clusters_in_block(column, faces);
    uints likely = (uints)(0u);
    for (uint cluster = 0u; cluster < clusters; cluster++) {
        likely |= bits_where(
            may_cross(element_of(column, cluster), trace, field), (uints)(1u << cluster)
        );
    }
    uint lanes[LANES];
    store_lanes(likely, lanes);
    for (uint lane = 0u; lane < LANES; lane++) {
        uint marks = 0u;
        FOR_BITS(cluster, lanes[lane]) {
            float2 range = crossing_in(element_of(column + lane, cluster), trace, field).range;
            if (range.x < range.y) {
                marks |= 1u << cluster;
            }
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
FUNCTION EdgePoint zero_on_edge(
    Corner one, Corner other, __global const float4 *positions, __global const float4 *normals
) {
    bool reversed = joint_of(positions[other.vertex]) < joint_of(positions[one.vertex]);
    Corner from = either_corner(reversed, other, one);
    Corner to = either_corner(reversed, one, other);
    float4 a = positions[from.vertex];
    float4 b = positions[to.vertex];
    float share = zero_between(from, to);
    EdgePoint point = {
        mix(a.xyz, b.xyz, share),
        mix(normals[from.vertex].xyz, normals[to.vertex].xyz, share),
        distance(a.xyz, b.xyz),
        (uint2)(joint_of(a), joint_of(b))
    };
    return point;
}

// The end that lies `share` of the way from `own` to `other`; past 0 it was cut, and has no joint.
FUNCTION End curve_end(
    EdgePoint own, EdgePoint other, float4 own_sample, float4 other_sample, float share, float lift
) {
    float4 sample = mix(own_sample, other_sample, share);
    float test = max(sample.y, 0.0f);
    float strength = test / max(test + sample.z, 1e-30f);
    uint2 joint = share > 0.0f ? (uint2)(NONE) : own.joint;
    return end_at(
        mix(own.position, other.position, share),
        mix(own.normal, other.normal, share),
        strength,
        lift * own.edge_length,
        joint.x,
        joint.y
    );
}

FUNCTION Segment
curve_in(uint face, Trace trace, SampledField field, __global const float4 *normals) {
    // The face has passed the tests that can turn on rounding, so they are not made again.
    Trace lenient = trace;
    lenient.maxima = 0u;
    lenient.sliver = 0.0f;
    lenient.agreement = trace.agreement < 0.0f ? -1.0f : 0.0f;
    Crossing crossing = crossing_in(face, lenient, field);
    End nowhere = end_at(
        field.positions[field.triangles[3u * face]].xyz, (float3)(0.0f), 0.0f, 0.0f, NONE, NONE
    );
    Segment segment = {{nowhere, nowhere}, trace.kind, face};
    if (crossing.range.x < crossing.range.y) {
        EdgePoint a = zero_on_edge(crossing.lone, crossing.next, field.positions, normals);
        EdgePoint b = zero_on_edge(crossing.lone, crossing.last, field.positions, normals);
        float lift = trace.lift + (field.sizes ? field.sizes[crossing.lone.vertex].z : 0.0f);
        segment.ends[0] = curve_end(a, b, crossing.from, crossing.to, crossing.range.x, lift);
        segment.ends[1] =
            curve_end(b, a, crossing.to, crossing.from, 1.0f - crossing.range.y, lift);
    }
    return segment;
}

// `sources` is null, or has a face of the fine surface for each of a proxy.
__kernel void emit_curves(
    uint items,
    Trace trace,
    __global const uint *masks,
    __global const uint *offsets,
    __global const uint *triangles,
    __global const float4 *positions,
    __global const float4 *normals,
    __global const float4 *samples,
    __global const float4 *directions,
    __global const float4 *sizes,
    __global const uint *sources,
    uint capacity,
    __global Segment *segments
) {
    SampledField field = {triangles, positions, samples, directions, sizes};
    FOR_BATCHES(walk, faces) {
        FOR_EACH(i, walk) {
            fetch_early(triangles + 3u * (size_t)faces[i]);
        }
        FOR_EACH(i, walk) {
            for (uint corner = 0u; corner < 3u; corner++) {
                uint vertex = triangles[3u * (size_t)faces[i] + corner];
                fetch_early(samples + vertex);
                fetch_early(positions + vertex);
                fetch_early(normals + vertex);
            }
        }
        FOR_EACH(i, walk) {
            Segment segment = curve_in(faces[i], trace, field, normals);
            if (sources) {
                segment.source = sources[faces[i]];
            }
            segments[walk.slot + i] = segment;
        }
    }
}
