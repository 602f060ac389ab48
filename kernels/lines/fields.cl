// The fields whose zeros are lines inside faces. Each is a function of one vertex, and has a row in
// src/settings/kinds.rs. `sampling.cl` says what they take and give.
//
// Suggestive contours and highlights follow DeCarlo and others (2003, 2007), ridges and valleys
// Ohtake and others (2004), apparent ridges Judd, Durand and Adelson (2007).

FUNCTION Sample facing_field(Field field, NormalInputs at) {
    return everywhere(dot3(at.normal, to_eye(field, at.position)));
}

FUNCTION Sample lighting_field(Field field, NormalInputs at) {
    return everywhere(dot3(at.normal, spread(field.reference.xyz)));
}

FUNCTION Sample height_field(Field field, NormalInputs at) {
    return everywhere(dot3(at.position, spread(field.reference.xyz)));
}

FUNCTION Sample radial_curvature_field(Field field, DerivativeInputs at) {
    Wide3 w = into(frame_of(at.normal), to_eye(field, at.position));
    Wide4 t = at.tensor;
    Wide4 c = at.derivative;
    floats uu = w.x * w.x;
    floats uv = w.x * w.y;
    floats vv = w.y * w.y;
    floats over_s = 1.0f / at_least(uu + vv, 1e-12f);
    floats radial = t.x * (uu + vv) + t.y * (uu - vv) + 2.0f * t.z * uv;
    floats torsion = (t.z * (uu - vv) - 2.0f * t.y * uv) * over_s;
    floats slope =
        (uu * (c.x * w.x + 3.0f * c.y * w.y) + vv * (3.0f * c.z * w.x + c.w * w.y)) * over_s
        - 2.0f * w.z * torsion * torsion;
    return tested(
        radial, field.sign * slope - w.z * field.threshold, fabs(w.z) * field.fade, w.z, t.w
    );
}

FUNCTION DirectedSample principal_view_field(Field field, TensorInputs at) {
    Frame frame = frame_of(at.normal);
    Wide3 w = into(frame, to_eye(field, at.position));
    Wide4 tensor = at.tensor;
    Principal p = principal_of(tensor);
    floats test = (p.k1 * p.k1 - p.k2 * p.k2) * w.z - field.threshold;
    Sample sample =
        tested(w.x * p.e1.x + w.y * p.e1.y, test, field.fade, all_lanes(1.0f), tensor.w);
    return directed(sample, out_of(frame, p.e1), all_lanes(0.0f));
}

// A real ridge's curvature falls off over a length like its radius or shorter, so its second
// derivative is at least like k^3. On a tube or fillet of one radius there is only noise.
FUNCTION floats least_fall(floats k) {
    return 0.05f * fabs(k * k * k);
}

FUNCTION DirectedSample ridge_field(Field field, DerivativeInputs at) {
    Wide4 tensor = at.tensor;
    Principal p = principal_of(tensor);
    floats c0 = in_principal_frame(at.derivative, p).x;
    Sample sample = tested(
        field.sign * c0, field.sign * p.k1 - field.threshold, field.fade, all_lanes(1.0f), tensor.w
    );
    return directed(sample, out_of(frame_of(at.normal), p.e1), least_fall(p.k1));
}

FUNCTION floats length2(floats x, floats y) {
    return sqrt(x * x + y * y);
}

// These two are zero all over a plane, cylinder or minimal surface, so a line needs its field to
// cross zero more steeply than the estimate's error does.
FUNCTION Sample gaussian_field(Field field, DerivativeInputs at) {
    Wide4 t = at.tensor;
    Wide4 c = at.derivative;
    floats uu = t.x + t.y;
    floats vv = t.x - t.y;
    floats k = fabs(t.x) + length2(t.y, t.z);
    floats slope =
        length2(c.x * vv + c.z * uu - 2.0f * c.y * t.z, c.y * vv + c.w * uu - 2.0f * c.z * t.z);
    floats error = k * (0.05f * length2(c.x + c.z, c.y + c.w) + 0.01f * k * k) + 0.01f;
    return tested(
        uu * vv - t.z * t.z,
        slope - field.threshold * error,
        field.fade * error,
        all_lanes(1.0f),
        t.w
    );
}

FUNCTION Sample mean_field(Field field, DerivativeInputs at) {
    Wide4 t = at.tensor;
    Wide4 c = at.derivative;
    floats slope = 0.5f * length2(c.x + c.z, c.y + c.w);
    floats error = 0.05f * (t.y * t.y + t.z * t.z) + 0.05f;
    return tested(t.x, slope - field.threshold * error, field.fade * error, all_lanes(1.0f), t.w);
}

// In place of a sample, the position with the view-dependent curvature q, for `sample_slope` to
// read in one record; and the tangent direction that attains q.
FUNCTION DirectedSample apparent_curvature_field(Field field, TensorInputs at) {
    Frame frame = frame_of(at.normal);
    Wide3 w = into(frame, to_eye(field, at.position));
    Wide4 t = at.tensor;
    // The inverse of the projection stretches by 1 / |n.v| along w: it is I + stretch w w^T.
    floats facing = at_least(fabs(w.z), 1e-3f);
    floats stretch = 1.0f / (facing * (1.0f + facing));
    floats p00 = 1.0f + stretch * w.x * w.x;
    floats p01 = stretch * w.x * w.y;
    floats p11 = 1.0f + stretch * w.y * w.y;
    floats uu = t.x + t.y;
    floats vv = t.x - t.y;
    floats q00 = uu * p00 + t.z * p01;
    floats q01 = uu * p01 + t.z * p11;
    floats q10 = t.z * p00 + vv * p01;
    floats q11 = t.z * p01 + vv * p11;
    floats first = q00 * q00 + q10 * q10;
    floats second = q01 * q01 + q11 * q11;
    Principal top = principal_of(
        wide4(0.5f * (first + second), 0.5f * (first - second), q00 * q01 + q10 * q11, t.w)
    );
    Wide2 tangent = wide2(p00 * top.e1.x + p01 * top.e1.y, p01 * top.e1.x + p11 * top.e1.y);
    floats largest_curvature = fabs(t.x) + length2(t.y, t.z);
    return directed(
        with_w(at.position, sqrt(top.k1)),
        unit(out_of(frame, tangent)),
        least_fall(largest_curvature)
    );
}

// In place of a sample, a principal direction and how clearly there is one: not at all at an
// umbilic or on a plane.
FUNCTION Sample direction_field(Field field, TensorInputs at) {
    Principal p = principal_of(at.tensor);
    Wide2 tangent = field.sign > 0.0f ? p.e1 : wide2(-p.e1.y, p.e1.x);
    floats clarity = fabs(p.k1 - p.k2) - field.threshold * (0.1f * fabs(p.k1) + 0.02f);
    return with_w(out_of(frame_of(at.normal), tangent), where(at.tensor.w < 0.5f, clarity));
}
