// The neighbours of each vertex in order round it, and the tangent frames that go with a normal.
//
// Rings are stored in slices of 16 vertices, a row for each step, so that neighbouring lanes or
// threads read neighbouring entries. A face lies between an entry and the one in the row before.

#define SLICE 16u
#define NO_FACE 0x80000000u      // a fan begins here
#define NO_NEIGHBOUR 0x40000000u // padding, or the start of a closed fan, whose last entry repeats it

// Where a slice shares a list, a CPU goes through it once for all its PARTS; mirrors `Compute::launch_slices`.
#define PARTS (LANES == 1 ? 1u : SLICE / LANES)
#define FOR_PARTS(part) _Pragma("unroll") for (uint part = 0u; part < PARTS; part++)

#define RINGS __global const uint *ring_starts, __global const uint *ring_entries
#define FIRST_ROW(vertex) (ring_entries + (size_t)ring_starts[(vertex) / SLICE] * SLICE + (vertex) % SLICE)
#define END_ROW(vertex) (ring_entries + (size_t)ring_starts[(vertex) / SLICE + 1u] * SLICE)
#define FOR_RING(row, vertex) for (__global const uint *row = FIRST_ROW(vertex), *end = END_ROW(vertex); row < end; row += SLICE)
// The first row ends no face, so walks over faces read it once and go on from the second.
// Taking two at a time saves copying one neighbour's numbers over the other's.
#define FOR_FACES(row, vertex) UNROLL_TWICE \
    for (__global const uint *row = FIRST_ROW(vertex) + SLICE, *end = END_ROW(vertex); row < end; fetch_next_page(row), row += SLICE)

FUNCTION ints ends_face(__global const uint *row) {
    return (load_lanes(row) & NO_FACE) == 0u;
}

FUNCTION ints is_neighbour(__global const uint *row) {
    return (load_lanes(row) & NO_NEIGHBOUR) == 0u;
}

typedef struct { Wide3 u, v, n; } Frame;

// Duff and others, "Building an Orthonormal Basis, Revisited" (2017). Tensors are stored in this
// frame, which costs less to rebuild from the normal than to load.
FUNCTION Frame frame_of(Wide3 n) {
    floats sign = n.z < 0.0f ? all_lanes(-1.0f) : all_lanes(1.0f);
    floats a = -1.0f / (sign + n.z), b = n.x * n.y * a;
    Frame frame = {wide3(1.0f + sign * n.x * n.x * a, sign * b, -sign * n.x), wide3(b, sign + n.y * n.y * a, -n.y), n};
    return frame;
}

FUNCTION Wide3 into(Frame frame, Wide3 v) {
    return wide3(dot3(frame.u, v), dot3(frame.v, v), dot3(frame.n, v));
}

FUNCTION Wide3 out_of(Frame frame, Wide2 tangent) {
    return plus_times(times(frame.u, tangent.x), frame.v, tangent.y);
}

// For the unit normal `n` in a frame, the factors that `flatten` needs.
FUNCTION Wide2 tilt_of(Wide3 n) {
    floats scale = 1.0f / at_least(1.0f + n.z, 1e-6f);
    return wide2(n.x * scale, n.y * scale);
}

// Turns `v`, which lies in a tilted plane, into the frame's own, about the normals' cross product.
FUNCTION Wide2 flatten(Wide2 tilt, Wide3 v) {
    return wide2(v.x - tilt.x * v.z, v.y - tilt.y * v.z);
}

// A tensor is stored as (mean, (uu - vv) / 2, uv), so that turning it is a complex product.
// `axis` is where its own u axis lies in the new frame. The fourth number rides along.
FUNCTION Wide4 turn_tensor(Wide4 tensor, Wide2 axis) {
    floats cosine = axis.x * axis.x - axis.y * axis.y, sine = 2.0f * axis.x * axis.y;
    return wide4(tensor.x, tensor.y * cosine - tensor.z * sine, tensor.y * sine + tensor.z * cosine, tensor.w);
}

FUNCTION Wide4 turn_derivative(Wide4 d, Wide2 axis) {
    floats c = axis.x, s = axis.y;
    // Contracting with the new axes (c, -s) and (s, c), one index at a time.
    floats u0 = c * d.x - s * d.y, u1 = c * d.y - s * d.z, u2 = c * d.z - s * d.w;
    floats v0 = s * d.x + c * d.y, v1 = s * d.y + c * d.z, v2 = s * d.z + c * d.w;
    floats uu0 = c * u0 - s * u1, uu1 = c * u1 - s * u2, vv0 = s * v0 + c * v1, vv1 = s * v1 + c * v2;
    return wide4(c * uu0 - s * uu1, s * uu0 + c * uu1, c * vv0 - s * vv1, s * vv0 + c * vv1);
}

typedef struct {
    floats k1, k2; // |k1| >= |k2|
    Wide2 e1;      // unit, in the vertex's frame
} Principal;

FUNCTION Principal principal_of(Wide4 tensor) {
    floats sign = tensor.x < 0.0f ? all_lanes(-1.0f) : all_lanes(1.0f);
    floats p = sign * tensor.y, q = sign * tensor.z, radius = sqrt(p * p + q * q);
    // Of the two forms of the eigenvector, the one that does not cancel. An umbilic gets the u axis.
    floats large = radius + fabs(p) + 1e-18f;
    floats x = p < 0.0f ? q : large, y = p < 0.0f ? large : q, scale = 1.0f / sqrt(x * x + y * y);
    Principal principal = {tensor.x + sign * radius, tensor.x - sign * radius, wide2(x * scale, y * scale)};
    return principal;
}

FUNCTION Wide4 in_principal_frame(Wide4 derivative, Principal principal) {
    return turn_derivative(derivative, wide2(principal.e1.x, -principal.e1.y));
}
