// The tangent frame that goes with a normal, and how tensors are stored in it and turned.

typedef struct {
    Wide3 u, v, n;
} Frame;

// Duff and others, "Building an Orthonormal Basis, Revisited" (2017). Tensors are stored in this
// frame, which costs less to rebuild from the normal than to load.
FUNCTION Frame frame_of(Wide3 n) {
    floats sign = n.z < 0.0f ? all_lanes(-1.0f) : all_lanes(1.0f);
    floats a = -1.0f / (sign + n.z);
    floats b = n.x * n.y * a;
    Frame frame = {
        wide3(1.0f + sign * n.x * n.x * a, sign * b, -sign * n.x),
        wide3(b, sign + n.y * n.y * a, -n.y),
        n
    };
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
    floats cosine = axis.x * axis.x - axis.y * axis.y;
    floats sine = 2.0f * axis.x * axis.y;
    return wide4(
        tensor.x, tensor.y * cosine - tensor.z * sine, tensor.y * sine + tensor.z * cosine, tensor.w
    );
}

FUNCTION Wide4 turn_derivative(Wide4 d, Wide2 axis) {
    floats c = axis.x;
    floats s = axis.y;
    // Contracting with the new axes (c, -s) and (s, c), one index at a time.
    floats u0 = c * d.x - s * d.y;
    floats u1 = c * d.y - s * d.z;
    floats u2 = c * d.z - s * d.w;
    floats v0 = s * d.x + c * d.y;
    floats v1 = s * d.y + c * d.z;
    floats v2 = s * d.z + c * d.w;
    floats uu0 = c * u0 - s * u1;
    floats uu1 = c * u1 - s * u2;
    floats vv0 = s * v0 + c * v1;
    floats vv1 = s * v1 + c * v2;
    return wide4(c * uu0 - s * uu1, s * uu0 + c * uu1, c * vv0 - s * vv1, s * vv0 + c * vv1);
}

typedef struct {
    floats k1, k2; // |k1| >= |k2|
    Wide2 e1;      // unit, in the vertex's frame
} Principal;

FUNCTION Principal principal_of(Wide4 tensor) {
    floats sign = tensor.x < 0.0f ? all_lanes(-1.0f) : all_lanes(1.0f);
    floats p = sign * tensor.y;
    floats q = sign * tensor.z;
    floats radius = sqrt(p * p + q * q);
    // Of the two forms of the eigenvector, the one that does not cancel. An umbilic gets the u
    // axis.
    floats large = radius + fabs(p) + 1e-18f;
    floats x = p < 0.0f ? q : large;
    floats y = p < 0.0f ? large : q;
    floats scale = 1.0f / sqrt(x * x + y * y);
    Principal principal = {
        tensor.x + sign * radius, tensor.x - sign * radius, wide2(x * scale, y * scale)
    };
    return principal;
}

FUNCTION Wide4 in_principal_frame(Wide4 derivative, Principal principal) {
    return turn_derivative(derivative, wide2(principal.e1.x, -principal.e1.y));
}
