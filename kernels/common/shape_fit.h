// The shape operator of one triangle from the change of the normal along its edges, in closed form:
// Prantl, Vasa and Kolingerova, "Fast Screen Space Curvature Estimation on GPU".

// (L, M, N) in the triangle's plane, with the first axis as near `reference` as it can be, for the
// edges `a` and `b` from one corner. The third edge counts if `third` is 1. The fourth number is
// twice the area, or 0 for a triangle too thin to tell anything.
FUNCTION vec4 fit_shape(vec3 a, vec3 b, vec3 change_a, vec3 change_b, vec3 reference, float third) {
    vec3 normal = cross(a, b);
    float doubled_area = sqrt(dot(normal, normal));
    float size = dot(a, a) + dot(b, b);
    vec3 v = cross(normal, reference);
    if (!(doubled_area > 1e-4f * size && dot(v, v) > 1e-6f * doubled_area * doubled_area)) {
        return vec4(0.0f, 0.0f, 0.0f, 0.0f);
    }
    v = v / sqrt(dot(v, v));
    vec3 u = cross(v, normal) / doubled_area;
    // The triangle is scaled to about 1, which keeps the determinant within single precision.
    float scale = 1.0f / sqrt(size);
    vec3 us = scale * vec3(dot(a, u), dot(b, u), third * dot(b - a, u));
    vec3 vs = scale * vec3(dot(a, v), dot(b, v), third * dot(b - a, v));
    vec3 du = vec3(dot(change_a, u), dot(change_b, u), dot(change_b - change_a, u));
    vec3 dv = vec3(dot(change_a, v), dot(change_b, v), dot(change_b - change_a, v));
    float p = dot(us, us);
    float q = dot(us, vs);
    float r = dot(vs, vs);
    float minor = (1.0f + 2.0f * third) * doubled_area * doubled_area / (size * size);
    float m0 = dot(us, du);
    float m1 = dot(vs, du) + dot(us, dv);
    float m2 = dot(vs, dv);
    vec3 shape = vec3(
        (minor + r * r) * m0 - q * r * m1 + q * q * m2,
        p * r * m1 - q * (r * m0 + p * m2),
        q * q * m0 - p * q * m1 + (minor + p * p) * m2
    );
    shape = shape * (scale / ((p + r) * minor));
    return vec4(shape.x, shape.y, shape.z, doubled_area);
}

// (k1, k2, mean, Gaussian)
FUNCTION vec4 shape_values(vec3 shape) {
    float mean = 0.5f * (shape.x + shape.z);
    float half_difference = 0.5f * (shape.x - shape.z);
    float radius =
        (mean < 0.0f ? -1.0f : 1.0f) * sqrt(half_difference * half_difference + shape.y * shape.y);
    return vec4(mean + radius, mean - radius, mean, (mean + radius) * (mean - radius));
}
