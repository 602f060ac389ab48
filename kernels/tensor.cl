// Normals, the curvature tensor and its derivative, after Rusinkiewicz, "Estimating Curvatures and
// Their Derivatives on Triangle Meshes" (2004), fast enough to run every frame.
//
// A version in shaders adds faces into vertices by blending. Here each lane walks its own vertex's ring, which
// needs no atomics and no buffer of faces. The least-squares fits do not depend on the frame, so each
// is made directly in the vertex's frame turned into the face, and nothing needs turning back.
//
// The w of a normal or tensor is its doubt: 1 beside a crease or boundary, where the estimate sees
// only one side, and 0 elsewhere. Lines fade out with it.

__kernel void vertex_normals(uint items, RINGS, __global const float4 *positions, uint doubt_boundaries, __global float4 *normals) {
    FOR_ITEM(item);
    uint vertex = item * LANES;
    fetch_ahead(positions + vertex), fetch_ahead(normals + vertex);
    Wide4 own = load_records(positions + vertex);
    Wide3 sum = spread((float3)(0.0f));
    Wide3 a = minus(xyz(gather(positions, FIRST_ROW(vertex), 1)), xyz(own));
    floats a_squared = dot3(a, a);
    ints open = is_neighbour(FIRST_ROW(vertex));
    FOR_FACES(row, vertex) {
        Wide3 b = minus(xyz(gather(positions, row, 1)), xyz(own));
        floats b_squared = dot3(b, b), lengths = a_squared * b_squared;
        sum = plus_times(sum, cross3(a, b), where(ends_face(row) & (lengths > 1e-32f), 1.0f / lengths));
        a = b;
        a_squared = b_squared;
    }
    Wide3 normal = unit(sum);
    normal.z = dot3(sum, sum) > 1e-36f ? normal.z : all_lanes(1.0f);
    ints doubtful = (as_uints(own.w) != vertex + LANE_NUMBERS) | (open & ((uints)(doubt_boundaries) != 0u));
    store_records(normals + vertex, with_w(normal, where(doubtful, all_lanes(1.0f))));
}

// The Voronoi area of the corner between edges a and b, from their dot products and |a x b|.
FUNCTION floats corner_area(floats aa, floats ab, floats bb, floats doubled_area) {
    floats at_a = aa - ab, at_b = bb - ab; // the dot products at the other two corners
    ints other_obtuse = (at_a < 0.0f) | (at_b < 0.0f), obtuse = ab < 0.0f;
    floats acute = aa * at_b + bb * at_a, both = at_a * at_b;
    floats above = obtuse ? doubled_area * (4.0f * both - acute) : other_obtuse ? doubled_area * (at_a < 0.0f ? aa : bb) : acute;
    return 0.125f * above / (obtuse ? both : other_obtuse ? ab : doubled_area);
}

// A face in its vertex's frame, with the sums over its three edges that both fits need.
typedef struct {
    Wide2 normal, tilt; // the normal without its z
    Wide2 by_a, by_b; // the sum of (edge) x (change along it) is by_a x (change along a) + by_b x (change along b)
    floats uu, uv, vv;
    floats determinant; // uu vv - uv^2, without the cancellation
    floats weight;      // 0 unless it counts
    ints counts;
} Face;

FUNCTION Face face_of(Wide3 a, Wide3 b, __global const uint *row) {
    Face face;
    Wide3 product = cross3(a, b);
    floats squared = dot3(product, product), doubled_area = sqrt(squared + 1e-37f), over_area = 1.0f / doubled_area;
    face.normal = wide2(product.x * over_area, product.y * over_area);
    floats scale = 1.0f / larger(doubled_area + product.z, 1e-6f * doubled_area);
    face.tilt = wide2(product.x * scale, product.y * scale);
    Wide2 flat_a = flatten(face.tilt, a), flat_b = flatten(face.tilt, b);
    face.by_a = wide2(2.0f * flat_a.x - flat_b.x, 2.0f * flat_a.y - flat_b.y);
    face.by_b = wide2(2.0f * flat_b.x - flat_a.x, 2.0f * flat_b.y - flat_a.y);
    face.uu = face.by_a.x * flat_a.x + face.by_b.x * flat_b.x;
    face.uv = face.by_a.x * flat_a.y + face.by_b.x * flat_b.y;
    face.vv = face.by_a.y * flat_a.y + face.by_b.y * flat_b.y;
    face.determinant = 3.0f * squared;
    // A face too thin or small for single precision, or folded right back, tells nothing.
    floats trace = face.uu + face.vv;
    face.counts = ends_face(row) & (face.determinant > 1e-7f * trace * trace) & (face.determinant * trace > 1e-36f)
        & (product.z > -0.999f * doubled_area);
    face.weight = where(face.counts, corner_area(dot3(a, a), dot3(a, b), dot3(b, b), doubled_area));
    return face;
}

// The change from the vertex's normal to `normal`, in the face's frame.
FUNCTION Wide2 normal_change(Face face, Wide3 normal) {
    floats out = normal.z - 1.0f + normal.x * face.tilt.x + normal.y * face.tilt.y;
    return wide2(normal.x - face.normal.x * out, normal.y - face.normal.y * out);
}

__kernel void vertex_tensors(uint items, RINGS, __global const float4 *positions, __global const float4 *normals,
                             __global float4 *tensors) {
    FOR_ITEM(item);
    uint vertex = item * LANES;
    fetch_ahead(positions + vertex), fetch_ahead(normals + vertex), fetch_ahead(tensors + vertex);
    Wide3 origin = xyz(load_records(positions + vertex));
    Wide4 own = load_records(normals + vertex), first = gather(normals, FIRST_ROW(vertex), 1);
    Frame frame = frame_of(xyz(own));
    Wide3 a = into(frame, minus(xyz(gather(positions, FIRST_ROW(vertex), 1)), origin)), normal_a = into(frame, xyz(first));
    floats doubt = larger(own.w, first.w);
    Wide4 sum = with_w(spread((float3)(0.0f)), all_lanes(0.0f));
    FOR_FACES(row, vertex) {
        Wide4 next = gather(normals, row, 1);
        Wide3 b = into(frame, minus(xyz(gather(positions, row, 1)), origin)), normal_b = into(frame, xyz(next));
        Face face = face_of(a, b, row);
        Wide2 da = normal_change(face, normal_a), db = normal_change(face, normal_b);
        floats m0 = face.by_a.x * da.x + face.by_b.x * db.x;
        floats m1 = face.by_a.y * da.x + face.by_b.y * db.x + face.by_a.x * da.y + face.by_b.x * db.y;
        floats m2 = face.by_a.y * da.y + face.by_b.y * db.y;
        // The normal equations are [A B 0; B A+C B; 0 B C]. They are simplest solved for the trace first.
        floats A = face.uu, B = face.uv, C = face.vv, share = where(face.counts, face.weight / (A + C));
        floats trace = (C * m0 - B * m1 + A * m2) * where(face.counts, 1.0f / face.determinant);
        sum = wide4(sum.x + 0.5f * face.weight * trace, sum.y + share * (0.5f * (C - A) * trace + m0 - m2),
                    sum.z + share * (m1 - B * trace), sum.w + face.weight);
        doubt = larger(doubt, next.w);
        a = b;
        normal_a = normal_b;
    }
    store_records(tensors + vertex, with_w(times(xyz(sum), 1.0f / at_least(sum.w, 1e-30f)), doubt));
}

// The turn from the world's axes to `frame_of(normal)`, as a quaternion of any length, written as two complex numbers.
typedef struct { Wide2 upper, lower; } Spinor;

FUNCTION Spinor spinor_of(Wide3 normal) {
    ints south = normal.z < 0.0f;
    floats height = 1.0f + fabs(normal.z);
    Spinor turn = {wide2(south ? normal.y : height, where(south, normal.x)),
                   wide2(where(!south, normal.x), south ? height : normal.y)};
    return turn;
}

// The turn `to`, as seen in the frame that `from` gives.
FUNCTION Spinor relative(Spinor from, Spinor to) {
    Wide2 a = from.upper, b = from.lower, c = to.upper, d = to.lower;
    Spinor turn = {wide2(a.x * c.x + a.y * c.y + b.x * d.x + b.y * d.y, a.x * c.y - a.y * c.x + b.x * d.y - b.y * d.x),
                   wide2(a.x * d.x - a.y * d.y - b.x * c.x + b.y * c.y, a.x * d.y + a.y * d.x - b.x * c.y - b.y * c.x)};
    return turn;
}

// A neighbour, in the frame of the vertex.
typedef struct {
    Wide3 offset, tensor;
    Spinor turn;
} Neighbour;

FUNCTION Neighbour neighbour_at(__global const uint *row, Frame frame, Spinor turn, Wide3 origin, __global const float4 *positions,
                                __global const float4 *normals, __global const float4 *tensors) {
    Neighbour neighbour = {into(frame, minus(xyz(gather(positions, row, 1)), origin)), xyz(gather(tensors, row, 1)),
                           relative(turn, spinor_of(xyz(gather(normals, row, 1))))};
    return neighbour;
}

// The change of (uu, uv, vv) from the vertex to a neighbour, in the face's frame.
FUNCTION Wide3 tensor_change(Face face, Neighbour to, Wide4 own) {
    // The face's spinor is (1, tilt). Seen from it, the phase of the neighbour's upper number is minus half of the
    // angle between their axes, and a tensor turns by twice that angle.
    floats x = to.turn.upper.x + face.tilt.x * to.turn.lower.x + face.tilt.y * to.turn.lower.y;
    floats y = to.turn.upper.y + face.tilt.x * to.turn.lower.y - face.tilt.y * to.turn.lower.x;
    floats xx = x * x, squared = xx + y * y, xy = x * y, share = -4.0f * xy / (squared * squared + 1e-30f);
    floats cosine = 1.0f + (xy + xy) * share, sine = (xx - y * y) * share;
    floats mean = to.tensor.x - own.x, difference = to.tensor.y * cosine - own.y - to.tensor.z * sine;
    return wide3(mean + difference, to.tensor.y * sine - own.z + to.tensor.z * cosine, mean - difference);
}

__kernel void vertex_derivatives(uint items, RINGS, __global const float4 *positions, __global const float4 *normals,
                                 __global const float4 *tensors, __global float4 *derivatives) {
    FOR_ITEM(item);
    uint vertex = item * LANES;
    fetch_ahead(positions + vertex), fetch_ahead(normals + vertex), fetch_ahead(tensors + vertex), fetch_ahead(derivatives + vertex);
    Wide3 origin = xyz(load_records(positions + vertex));
    Wide4 own = load_records(tensors + vertex);
    Frame frame = frame_of(xyz(load_records(normals + vertex)));
    Spinor turn = spinor_of(frame.n);
    Neighbour a = neighbour_at(FIRST_ROW(vertex), frame, turn, origin, positions, normals, tensors);
    Wide4 sum = with_w(spread((float3)(0.0f)), all_lanes(0.0f));
    floats area = all_lanes(0.0f);
    FOR_FACES(row, vertex) {
        Neighbour b = neighbour_at(row, frame, turn, origin, positions, normals, tensors);
        Face face = face_of(a.offset, b.offset, row);
        Wide3 da = tensor_change(face, a, own), db = tensor_change(face, b, own);
        Wide3 by_u = plus_times(times(da, face.by_a.x), db, face.by_b.x), by_v = plus_times(times(da, face.by_a.y), db, face.by_b.y);
        // The off-diagonal entry counts twice. The normal equations are tridiagonal:
        //   [A B 0 0; B 2A+C 2B 0; 0 2B A+2C B; 0 0 B C].
        // Eliminating c0 and c3 leaves 2 x 2, whose terms are products with no cancellation.
        floats A = face.uu, B = face.uv, C = face.vv, D = face.determinant;
        floats over_A = 1.0f / A, over_C = 1.0f / C, D_A = D * over_A, D_C = D * over_C;
        floats r1 = by_v.x + 2.0f * by_u.y - B * over_A * by_u.x, r2 = 2.0f * by_v.y + by_u.z - B * over_C * by_v.z;
        floats scale = 1.0f / (4.0f * D + 2.0f * (A * D_C + C * D_A) + D_A * D_C);
        floats c1 = ((2.0f * C + D_C) * r1 - 2.0f * B * r2) * scale, c2 = ((2.0f * A + D_A) * r2 - 2.0f * B * r1) * scale;
        Wide4 fitted = plus_times4(sum, wide4((by_u.x - B * c1) * over_A, c1, c2, (by_v.z - B * c2) * over_C), face.weight);
        sum = wide4(face.counts ? fitted.x : sum.x, face.counts ? fitted.y : sum.y, face.counts ? fitted.z : sum.z,
                    face.counts ? fitted.w : sum.w);
        area += face.weight;
        a = b;
    }
    store_records(derivatives + vertex, times4(sum, 1.0f / at_least(area, 1e-30f)));
}
