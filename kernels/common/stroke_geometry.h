// Quads and caps in screen space, after McGuire and Hughes (2004) and the edge paper's adjacency
// caps (docs/caps.md). Each shape is four corners, drawn as the triangles
// 0 1 2 and 3 0 2, so corner 2 decides how both are filled.

// Quads run on for this many pixels. That closes the cracks that the rasteriser's snapping would
// leave beside a cap, and the many joints of a smooth curve that are too straight to need one.
#define OVERLAP 0.125f

// One end of a segment, in the model.
STRUCT(Anchor) {
    vec3 position;
    vec3 normal;
    float strength; // scales the width, so that a line can fade out
};

// One end of a segment, on the screen.
STRUCT(Tip) {
    vec2 at;
    vec2 inward; // unit, towards the other end
    vec2 normal; // unit
    float depth;
    float reach;
    float side; // of a half-quad: 1 if it lies to the left of `inward`, else -1; 0 for a quad
    uint pen;
    uint is_end; // 0 where the segment was clipped or is not drawn
    float span;  // from this end to the other, in pixels
};

STRUCT(Spine) {
    Tip a, b;
    bool drawn;
};

FUNCTION Tip
tip_at(View view, vec4 clip, vec3 normal, float width, float strength, uint pen, bool is_end) {
    Tip tip;
    float inverse_w = 1.0f / clip.w;
    vec4 step = to_clip(view, normal, 0.0f);
    tip.at = clip.xy * inverse_w * view.half_size;
    tip.inward = vec2(1.0f, 0.0f);
    // The limit of the paper's difference, which fails when the normal's far end is behind the eye.
    tip.normal =
        unit_or((step.xy - clip.xy * (step.w * inverse_w)) * view.half_size, vec2(0.0f, 1.0f));
    tip.depth = clip.z * inverse_w;
    if (view.target_depth > 0.0f) {
        width = clamp(
            width * view.target_depth * inverse_w,
            min(view.thinnest, width),
            MOST_DEPTH_SCALE * width
        );
    }
    tip.reach = 0.5f * width * strength + FRINGE;
    tip.side = 0.0f;
    tip.pen = pen;
    tip.is_end = is_end ? 1u : 0u;
    tip.span = 0.0f;
    return tip;
}

FUNCTION Spine project(View view, Anchor a, Anchor b, float width, uint pen) {
    vec4 from = to_clip(view, a.position, 1.0f);
    vec4 to = to_clip(view, b.position, 1.0f);
    // The near plane comes before dividing by w. The others keep coordinates small enough to be
    // exact.
    vec2 range = keep_positive(vec2(0.0f, 1.0f), from.w + from.z, to.w + to.z);
    range = keep_positive(range, view.guard.x * from.w + from.x, view.guard.x * to.w + to.x);
    range = keep_positive(range, view.guard.x * from.w - from.x, view.guard.x * to.w - to.x);
    range = keep_positive(range, view.guard.y * from.w + from.y, view.guard.y * to.w + to.y);
    range = keep_positive(range, view.guard.y * from.w - from.y, view.guard.y * to.w - to.y);

    Spine spine;
    spine.drawn = range.x < range.y;
    vec4 clip_a = from + range.x * (to - from);
    vec4 clip_b = to + (1.0f - range.y) * (from - to);
    spine.a = tip_at(
        view,
        clip_a,
        a.normal,
        width,
        mix(a.strength, b.strength, range.x),
        pen,
        spine.drawn && range.x == 0.0f
    );
    spine.b = tip_at(
        view,
        clip_b,
        b.normal,
        width,
        mix(a.strength, b.strength, range.y),
        pen,
        spine.drawn && range.y == 1.0f
    );
    // Seen end-on, any direction will do: the caps at its two ends then close the joint between
    // them.
    vec2 span = spine.b.at - spine.a.at;
    spine.a.inward = unit_or(span, vec2(1.0f, 0.0f));
    spine.b.inward = -spine.a.inward;
    spine.a.span = dot(span, spine.a.inward);
    spine.b.span = spine.a.span;
    if (view.edge_shape == SHAPE_HALF_QUAD && pen == KIND_CONTOUR) {
        spine.a.side =
            dot(spine.a.normal + spine.b.normal, left_of(spine.a.inward)) < 0.0f ? -1.0f : 1.0f;
        spine.b.side = -spine.a.side;
    }
    return spine;
}

FUNCTION vec4 degenerate_corner() {
    return vec4(float_from_bits(0x7fc00000u), 0.0f, -1.0f, 1.0f);
}

FUNCTION vec4 corner(View view, vec2 at, float depth, float reach, uint pen, uint role) {
    float w = float_from_bits((bits_of_float(1.0f / reach) & ~TAG_BITS) | (role * PENS + pen));
    vec2 in_tile = (at - view.tile_centre) / view.tile_half_size * w;
    return vec4(in_tile.x, in_tile.y, clamp(depth, -1.0f, 1.0f) * w, w);
}

FUNCTION vec4 edge_corner(View view, Spine spine, uint index) {
    bool first = index == 0u || index == 3u;
    vec2 at = first ? spine.a.at : spine.b.at;
    float depth = first ? spine.a.depth : spine.b.depth;
    float reach = first ? spine.a.reach : spine.b.reach;
    if (view.edge_shape == SHAPE_LINE) {
        return corner(view, at, depth, 1.0f, spine.a.pen, ROLE_HAIRLINE);
    }

    float outward = first ? -OVERLAP : OVERLAP;
    at += outward * spine.a.inward;
    depth += outward * (spine.b.depth - spine.a.depth) / max(spine.a.span, OVERLAP);
    vec2 across = left_of(spine.a.inward);
    if (spine.a.side != 0.0f) {
        float offset = spine.a.side * (index < 2u ? -FRINGE : reach);
        return corner(
            view,
            at + offset * across,
            depth,
            reach,
            spine.a.pen,
            index < 2u ? ROLE_INNER : ROLE_OUTER
        );
    }
    return corner(
        view,
        at + (index < 2u ? -reach : reach) * across,
        depth,
        reach,
        spine.a.pen,
        index < 2u ? ROLE_LEFT : ROLE_RIGHT
    );
}

// A cap is a fan round a joint: from `first` through `middle` to `last`, all unit vectors.
STRUCT(Fan) {
    Tip hub;
    vec2 first, middle, last;
    bool needed;
};

FUNCTION vec4 fan_corner(View view, Fan fan, uint index) {
    vec2 spoke = index == 0u ? fan.middle
        : index == 1u        ? fan.first
        : index == 3u        ? fan.last
                             : vec2(0.0f, 0.0f);
    return corner(
        view,
        fan.hub.at + fan.hub.reach * spoke,
        fan.hub.depth,
        fan.hub.reach,
        fan.hub.pen,
        index == 2u ? ROLE_HUB : ROLE_RIGHT
    );
}

// McGuire and Hughes: from the quad's corner to the projected normal, blind to the next edge.
FUNCTION Fan half_cap(Tip tip) {
    Fan fan;
    fan.hub = tip;
    vec2 across = left_of(tip.inward);
    fan.first = dot(across, tip.normal) < 0.0f ? -across : across;
    fan.middle = tip.normal;
    fan.last = tip.normal;
    fan.needed = tip.is_end != 0u;
    return fan;
}

FUNCTION bool leaves_gap(Tip p, Tip q) {
    vec2 bend = p.inward + q.inward;
    float reach = min(p.reach, q.reach);
    return dot(bend, bend) * reach * reach > 2.5f * OVERLAP * OVERLAP;
}

// The adjacency cap, which fills the wedge on the outside of the bend between two segments.
FUNCTION Fan joining_cap(Tip p, Tip q) {
    Fan fan;
    fan.hub = p;
    if (q.reach < p.reach || (q.reach == p.reach && q.pen < p.pen)) {
        fan.hub = q;
    }
    // The paper takes the sides from the middle vector, which cannot tell them apart at a hairpin.
    float turn = dot(left_of(p.inward), q.inward) < 0.0f ? -1.0f : 1.0f;
    fan.first = -turn * left_of(p.inward);
    fan.last = turn * left_of(q.inward);
    fan.middle = unit_or(fan.first + fan.last - p.inward - q.inward, fan.first);
    // A half-quad on the inside of the bend has no corner at the wedge, and so no half of the cap.
    bool from_p = p.side != turn;
    bool from_q = q.side != -turn;
    if (!from_p) {
        fan.first = fan.middle;
    }
    if (!from_q) {
        fan.last = fan.middle;
    }
    fan.needed = p.is_end != 0u && q.is_end != 0u && (from_p || from_q) && leaves_gap(p, q);
    return fan;
}

// A square in which the fragment shader draws an exact disc.
FUNCTION vec4 disc_corner(View view, Tip tip, uint index) {
    bool right = index == 1u || index == 2u;
    bool top = index >= 2u;
    vec2 offset = vec2(right ? 1.0f : -1.0f, top ? 1.0f : -1.0f);
    return corner(
        view,
        tip.at + tip.reach * offset,
        tip.depth,
        tip.reach,
        tip.pen,
        ROLE_DISC + (right ? 1u : 0u) + (top ? 2u : 0u)
    );
}
