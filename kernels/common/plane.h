// Directions and ranges in the plane of the screen.

FUNCTION vec2 left_of(vec2 v) {
    return vec2(-v.y, v.x);
}

FUNCTION vec2 unit_or(vec2 v, vec2 fallback) {
    float squared = dot(v, v);
    return squared > 1e-12f ? v / sqrt(squared) : fallback;
}

// Narrows `range` to where a distance that runs from `a` to `b` is positive.
FUNCTION vec2 keep_positive(vec2 range, float a, float b) {
    if (a < 0.0f && b < 0.0f) {
        return vec2(1.0f, 0.0f);
    }
    if (a < 0.0f) {
        range.x = max(range.x, a / (a - b));
    }
    if (b < 0.0f) {
        range.y = min(range.y, a / (a - b));
    }
    return range;
}
