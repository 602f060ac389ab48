// The fields whose zeros are lines inside faces: a kernel for each, sampled at the vertices.
//
// Suggestive contours and highlights follow DeCarlo and others (2003, 2007), ridges and valleys
// Ohtake and others (2004), apparent ridges Judd, Durand and Adelson (2007).
//
// A sample is (value, test, fade, second test). A line lies where the value is zero and both tests
// are positive, and it has half its strength where the test equals the fade.

// Mirrors `Field` in src/lines/recipes.rs.
typedef struct {
    float4 eye;
    float4 axis; // towards the light, or up
    float sign;  // picks one of a pair of kinds
    float threshold;
    float fade;
    float unused;
} Field;

// A field whose value changes sign with a principal direction also writes that direction, and in w
// how steeply the value must fall along it for the zero to be a maximum and not noise.
#define FIELD_KERNEL(name) \
    FUNCTION Wide4 name##_at(uint vertex, Field field, FIELD_INPUTS, __global float4 *directions); \
    __kernel void name(uint items, Field field, FIELD_INPUTS, __global float4 *directions, __global float4 *samples) { \
        FOR_ITEM(item); \
        uint vertex = item * LANES; \
        store_records(samples + vertex, name##_at(vertex, field, positions, normals, tensors, derivatives, directions)); \
    } \
    FUNCTION Wide4 name##_at(uint vertex, Field field, FIELD_INPUTS, __global float4 *directions)
#define FIELD_INPUTS \
    __global const float4 *positions, __global const float4 *normals, __global const float4 *tensors, __global const float4 *derivatives

#define POSITION xyz(load_records(positions + vertex))
#define NORMAL xyz(load_records(normals + vertex))
#define TENSOR load_records(tensors + vertex)
#define DERIVATIVE load_records(derivatives + vertex)
#define TO_EYE unit(wide_towards_eye(field.eye, POSITION))

FUNCTION Wide4 everywhere(floats value) {
    return wide4(value, all_lanes(1.0f), all_lanes(0.0f), all_lanes(1.0f));
}

// Doubt takes the test below zero before it reaches one half.
FUNCTION Wide4 tested(floats value, floats test, floats fade, floats second_test, floats doubt) {
    return wide4(value, test - 2.0f * doubt * fabs(test), fade, second_test);
}

FIELD_KERNEL(field_facing) {
    return everywhere(dot3(NORMAL, TO_EYE));
}

FIELD_KERNEL(field_lighting) {
    return everywhere(dot3(NORMAL, spread(field.axis.xyz)));
}

FIELD_KERNEL(field_height) {
    return everywhere(dot3(POSITION, spread(field.axis.xyz)));
}

FIELD_KERNEL(field_radial_curvature) {
    Wide3 w = into(frame_of(NORMAL), TO_EYE);
    Wide4 t = TENSOR, c = DERIVATIVE;
    floats uu = w.x * w.x, uv = w.x * w.y, vv = w.y * w.y, over_s = 1.0f / at_least(uu + vv, 1e-12f);
    floats radial = t.x * (uu + vv) + t.y * (uu - vv) + 2.0f * t.z * uv;
    floats torsion = (t.z * (uu - vv) - 2.0f * t.y * uv) * over_s;
    floats slope = (uu * (c.x * w.x + 3.0f * c.y * w.y) + vv * (3.0f * c.z * w.x + c.w * w.y)) * over_s - 2.0f * w.z * torsion * torsion;
    return tested(radial, field.sign * slope - w.z * field.threshold, fabs(w.z) * field.fade, w.z, t.w);
}

FIELD_KERNEL(field_principal_view) {
    Frame frame = frame_of(NORMAL);
    Wide3 w = into(frame, TO_EYE);
    Wide4 tensor = TENSOR;
    Principal p = principal_of(tensor);
    store_records(directions + vertex, with_w(out_of(frame, p.e1), all_lanes(0.0f)));
    floats test = (p.k1 * p.k1 - p.k2 * p.k2) * w.z - field.threshold;
    return tested(w.x * p.e1.x + w.y * p.e1.y, test, all_lanes(field.fade), all_lanes(1.0f), tensor.w);
}

// A real ridge's curvature falls off over a length like its radius or shorter, so its second
// derivative is at least like k^3. On a tube or fillet of one radius there is only noise.
FUNCTION floats least_fall(floats k) {
    return 0.05f * fabs(k * k * k);
}

FIELD_KERNEL(field_ridge) {
    Wide4 tensor = TENSOR;
    Principal p = principal_of(tensor);
    store_records(directions + vertex, with_w(out_of(frame_of(NORMAL), p.e1), least_fall(p.k1)));
    floats c0 = in_principal_frame(DERIVATIVE, p).x;
    return tested(field.sign * c0, field.sign * p.k1 - field.threshold, all_lanes(field.fade), all_lanes(1.0f), tensor.w);
}

FUNCTION floats length2(floats x, floats y) {
    return sqrt(x * x + y * y);
}

// These two are zero all over a plane, cylinder or minimal surface, so a line needs its field to
// cross zero more steeply than the estimate's error does.
FIELD_KERNEL(field_gaussian) {
    Wide4 t = TENSOR, c = DERIVATIVE;
    floats uu = t.x + t.y, vv = t.x - t.y, k = fabs(t.x) + length2(t.y, t.z);
    floats slope = length2(c.x * vv + c.z * uu - 2.0f * c.y * t.z, c.y * vv + c.w * uu - 2.0f * c.z * t.z);
    floats error = k * (0.05f * length2(c.x + c.z, c.y + c.w) + 0.01f * k * k) + 0.01f;
    return tested(uu * vv - t.z * t.z, slope - field.threshold * error, field.fade * error, all_lanes(1.0f), t.w);
}

FIELD_KERNEL(field_mean) {
    Wide4 t = TENSOR, c = DERIVATIVE;
    floats slope = 0.5f * length2(c.x + c.z, c.y + c.w), error = 0.05f * (t.y * t.y + t.z * t.z) + 0.05f;
    return tested(t.x, slope - field.threshold * error, field.fade * error, all_lanes(1.0f), t.w);
}

// The first pass of apparent ridges. It writes the position with the view-dependent curvature q, for
// `apparent_slope` to read in one record, and the tangent direction that attains q.
FIELD_KERNEL(field_apparent_curvature) {
    Frame frame = frame_of(NORMAL);
    Wide3 w = into(frame, TO_EYE);
    Wide4 t = TENSOR;
    // The inverse of the projection stretches by 1 / |n.v| along w: it is I + stretch w w^T.
    floats facing = at_least(fabs(w.z), 1e-3f), stretch = 1.0f / (facing * (1.0f + facing));
    floats p00 = 1.0f + stretch * w.x * w.x, p01 = stretch * w.x * w.y, p11 = 1.0f + stretch * w.y * w.y;
    floats uu = t.x + t.y, vv = t.x - t.y;
    floats q00 = uu * p00 + t.z * p01, q01 = uu * p01 + t.z * p11, q10 = t.z * p00 + vv * p01, q11 = t.z * p01 + vv * p11;
    floats first = q00 * q00 + q10 * q10, second = q01 * q01 + q11 * q11;
    Principal top = principal_of(wide4(0.5f * (first + second), 0.5f * (first - second), q00 * q01 + q10 * q11, t.w));
    Wide2 tangent = wide2(p00 * top.e1.x + p01 * top.e1.y, p01 * top.e1.x + p11 * top.e1.y);
    store_records(directions + vertex, with_w(unit(out_of(frame, tangent)), least_fall(fabs(t.x) + length2(t.y, t.z))));
    return with_w(POSITION, sqrt(top.k1));
}

// The derivative of q between the two points where its direction leaves the ring. On an open ring
// the vertex itself stands in for one of them.
__kernel void apparent_slope(uint items, Field field, RINGS, __global const float4 *normals, __global const float4 *tensors,
                             __global const float4 *curvatures, __global const float4 *directions, __global float4 *samples) {
    FOR_ITEM(item);
    uint vertex = item * LANES;
    Wide4 own = load_records(curvatures + vertex);
    Wide3 direction = xyz(load_records(directions + vertex)), across = cross3(NORMAL, direction);
    Wide2 ahead = wide2(all_lanes(0.0f), own.w), behind = ahead; // distance and q
    Wide3 a = spread((float3)(0.0f));                            // along, across and q
    FOR_RING(row, vertex) {
        Wide4 next = gather(curvatures, row, 1);
        Wide3 offset = minus(xyz(next), xyz(own)), b = wide3(dot3(offset, direction), dot3(offset, across), next.w);
        ints crosses = ends_face(row) & ((a.y > 0.0f) != (b.y > 0.0f));
        Wide3 at = plus_times(a, minus(b, a), a.y / (a.y - b.y));
        ints forwards = crosses & (at.x > 0.0f), backwards = crosses & (at.x < 0.0f);
        ahead = wide2(forwards ? at.x : ahead.x, forwards ? at.z : ahead.y);
        behind = wide2(backwards ? at.x : behind.x, backwards ? at.z : behind.y);
        a = b;
    }
    floats slope = (ahead.y - behind.y) / at_least(ahead.x - behind.x, 1e-12f);
    // The test is on q^2. Its root is used, since q soars towards a contour and is interpolated.
    Wide4 sample = tested(slope, own.w - sqrt(field.threshold), all_lanes(sqrt(field.fade)), all_lanes(1.0f), TENSOR.w);
    store_records(samples + vertex, sample);
}
