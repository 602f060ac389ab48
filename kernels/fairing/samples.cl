// Puts evenly spaced samples along what is drawn of each chain. A run of them lies together in the
// buffer.

// What is drawn at a point of a span.
#define DRAWN_NOTHING 0u
#define DRAWN_VISIBLE 1u
#define DRAWN_HIDDEN 2u
#define DRAWN_OUTLINE 3u

// In pixels. A shorter span is hidden whole or not at all, and a shorter chain is not drawn.
#define SHORTEST_CUT_SPAN 1.0f
#define SHORTEST_CHAIN 0.25f

// In pen widths: the lengths of segment between which samples cease to be smoothed.
#define EXACT_MOVES_BELOW 2.0f
#define EXACT_STAYS_ABOVE 4.0f
#define LOOSE_MOVES_BELOW 15.0f
#define LOOSE_STAYS_ABOVE 30.0f

// A section's hatching is straight and crowds nothing, so it gets this share of the usual samples.
#define HATCH_SAMPLING 0.125f

// A span as its chain goes through it.
typedef struct {
    uint entry;       // the end at which the chain comes into its segment
    uint step, steps; // which of the segment's spans it is from there, of how many
} SpanPlace;

FUNCTION __global const Span *span_at(Chains chains, __global const Span *spans, SpanPlace place) {
    uint step = place.entry % 2u == 0u ? place.step : place.steps - 1u - place.step;
    return spans + chains.courses[place.entry / 2u].first_span + step;
}

FUNCTION float2 strengths_at(Chains chains, SpanPlace place) {
    __global const End *ends = chains.segments[place.entry / 2u].ends;
    float2 range = chains.courses[place.entry / 2u].range;
    float2 shares = (float2)(place.step, place.step + 1u) / place.steps;
    shares = mix(range.xx, range.yy, place.entry % 2u == 0u ? shares : 1.0f - shares);
    return mix((float2)(ends[0].strength), (float2)(ends[1].strength), shares);
}

FUNCTION uint reversed_bits(uint bits) {
    bits = (bits >> 1 & 0x55555555u) | (bits & 0x55555555u) << 1;
    bits = (bits >> 2 & 0x33333333u) | (bits & 0x33333333u) << 2;
    bits = (bits >> 4 & 0x0f0f0f0fu) | (bits & 0x0f0f0f0fu) << 4;
    return as_uint(as_uchar4(bits).wzyx);
}

FUNCTION uint2 all_or_nothing(uint2 bits) {
    return as_uint2(2u * popcount(bits) > SPAN_BITS);
}

FUNCTION uint strong_bits(float2 strengths) {
    float2 range =
        keep_positive((float2)(0.0f, 1.0f), strengths.x - FAINTEST, strengths.y - FAINTEST);
    uint first = (uint)(range.x * SPAN_BITS + 0.5f);
    uint end = (uint)(range.y * SPAN_BITS + 0.5f);
    return first < end ? NONE >> (SPAN_BITS - (end - first)) << first : 0u;
}

// The low and the high bit of what is drawn at each point of a span.
FUNCTION uint2
drawn_along(Fairing fairing, Chains chains, __global const Span *spans, SpanPlace place) {
    __global const Span *span = span_at(chains, spans, place);
    uint2 covered = (uint2)(span->hidden, span->enclosed);
    uint2 strong = (uint2)(strong_bits(strengths_at(chains, place)));
    if (chains.courses[place.entry / 2u].pixels < SHORTEST_CUT_SPAN) {
        covered = all_or_nothing(covered);
        strong = all_or_nothing(strong);
    } else if (place.entry % 2u == 1u) {
        covered = (uint2)(reversed_bits(covered.x), reversed_bits(covered.y));
    }
    bool is_wanted = is_among(fairing.wanted_kinds, chains.segments[place.entry / 2u].kind);
    uint outline = is_among(fairing.wanted_kinds, KIND_SILHOUETTE) ? ~(covered.x | covered.y) : 0u;
    uint visible = is_wanted ? ~covered.x : 0u;
    bool is_hatch = chains.segments[place.entry / 2u].kind == KIND_SECTION_HATCH;
    uint hidden = is_wanted && fairing.draws_hidden != 0u && !is_hatch ? covered.x : 0u;
    return (uint2)(visible | outline, hidden | outline) & strong;
}

FUNCTION uint drawn_at(uint2 drawn, uint bit) {
    return (drawn.x >> bit & 1u) | (drawn.y >> bit & 1u) << 1;
}

// What is drawn at the point before a span, or NONE if its line begins there. `is_first` says
// whether it begins its chain, which may be a loop.
FUNCTION uint drawn_before(
    Fairing fairing, Chains chains, __global const Span *spans, SpanPlace place, bool is_first
) {
    if (is_first) {
        uint partner = chains.passages[place.entry / 2u].partners[place.entry % 2u];
        return partner != NONE && chains.passages[partner / 2u].flags == 0u ? DRAWN_NOTHING : NONE;
    }
    if (place.step == 0u) {
        place.entry = mutual_partner(chains.passages, place.entry) ^ 1u;
        place.steps = chains.courses[place.entry / 2u].spans;
        place.step = place.steps;
    }
    place.step--;
    return drawn_at(drawn_along(fairing, chains, spans, place), SPAN_BITS - 1u);
}

// Where two strokes run together, the one with the higher priority is drawn. From its highest bits
// down a priority says whether it is visible, its rank, its chain's size, and the chain's lot. So
// it holds still as the eye moves, as far as the lines themselves do.
#define RANK_SHIFT 28u
#define SIZE_SHIFT 19u

#define RANK_LOOSE 0u
#define RANK_EXACT 1u
#define RANK_SHARP 2u
#define RANK_HIDING 3u
#define RANK_OUTLINE 4u
#define VISIBLE_RANKS 8u

FUNCTION uint rank_of(uint priority) {
    return priority >> RANK_SHIFT & 7u;
}

FUNCTION bool is_same_chain(uint priority, uint other) {
    return (priority ^ other) << (32u - RANK_SHIFT) == 0u;
}

FUNCTION uint rank_for(uint flags, uint kind) {
    if ((flags & HIDES) != 0u || kind == KIND_SECTION) {
        return RANK_HIDING;
    }
    if (is_sharp_kind(kind) || (kind & KIND_BITS) == KIND_INTERSECTION) {
        return RANK_SHARP;
    }
    return (flags & IS_LOOSE) != 0u ? RANK_LOOSE : RANK_EXACT;
}

FUNCTION uint priority_of(Chains chains, Place place, uint drawn, bool is_outline) {
    uint kind = chains.segments[place.entry / 2u].kind;
    uint rank = is_outline ? RANK_OUTLINE : rank_for(chains.passages[place.entry / 2u].flags, kind);
    // The exponent and first bit of the length. Finer steps would rank a row of like lines in
    // order, and each would have to wait for the next.
    uint size = as_uint(place.length) >> 22 & 0x1ffu;
    uint source = chains.segments[place.leader].source;
    uint lot = (source * 0x9e3779b1u ^ kind * 0x85ebca6bu) * 0xc2b2ae35u >> (32u - SIZE_SHIFT);
    return (drawn != DRAWN_HIDDEN ? VISIBLE_RANKS | rank : rank) << RANK_SHIFT | size << SIZE_SHIFT
        | lot;
}

// What all the samples of one span are made from.
typedef struct {
    float4 screen;
    float4 ends[2]; // in the model, with w in clip space
    float2 shares;  // of its segment
    float4 deviations;
    float2 strengths, curvatures;
    float mobility;
    uint kind, flags;
} SampleSource;

FUNCTION float4 span_end(View view, __global const Span *span, uint which, float lift) {
    // The lift served only to judge what is visible.
    float3 point = span->ends[which].xyz;
    return with_clip_w(view, point - lift * normalize(towards_eye(view.eye, point)));
}

FUNCTION SampleSource
source_of(View view, Fairing fairing, Chains chains, __global const Span *spans, SpanPlace place) {
    __global const Span *span = span_at(chains, spans, place);
    __global const Segment *segment = chains.segments + place.entry / 2u;
    uint flags = chains.passages[place.entry / 2u].flags;
    uint entry = place.entry % 2u;
    SampleSource source;
    source.shares = (float2)(place.step, place.step + 1u) / place.steps;
    float2 lifts = mix(
        (float2)(segment->ends[entry].lift), (float2)(segment->ends[1u - entry].lift), source.shares
    );
    source.screen = entry == 0u ? span->screen : span->screen.zwxy;
    source.ends[0] = span_end(view, span, entry, lifts.x);
    source.ends[1] = span_end(view, span, 1u - entry, lifts.y);
    source.deviations = deviations_of(view, fairing, chains, place.entry);
    source.strengths = strengths_at(chains, place);
    source.curvatures = (float2)(0.0f);

    float widths = chains.courses[place.entry / 2u].pixels / fairing.unit;
    source.flags = flags & IS_LOOSE;
    float stiffness = source.flags != 0u ? smoothstep(LOOSE_MOVES_BELOW, LOOSE_STAYS_ABOVE, widths)
                                         : smoothstep(EXACT_MOVES_BELOW, EXACT_STAYS_ABOVE, widths);
    source.mobility = 1.0f - stiffness;
    source.kind = segment->kind & KIND_BITS;
    if (fairing.contours_first != 0u && (flags & HIDES) != 0u && source.kind == KIND_CREASE) {
        source.kind = KIND_CONTOUR;
    }
    return source;
}

FUNCTION StrokeSample sample_at(Fairing fairing, SampleSource source, float share) {
    float in_model = share_in_model(share, source.ends[0].w, source.ends[1].w);
    float in_segment = mix(source.shares.x, source.shares.y, share);
    StrokeSample sample = {mix(source.ends[0], source.ends[1], in_model)};
    sample.on_segment = mix(source.screen.xy, source.screen.zw, share);
    sample.at = sample.on_segment + bulge_at(fairing, source.deviations, in_segment);
    sample.strength = mix(source.strengths.x, source.strengths.y, share);
    sample.mobility = source.mobility;
    sample.radial_curvature = mix(source.curvatures.x, source.curvatures.y, in_segment);
    sample.kind = source.kind;
    sample.flags = source.flags;
    return sample;
}

// Where a span begins and ends, counted in samples. A long segment is divided by itself, so that
// its ends are samples. Short ones share the chain's steps.
FUNCTION float2 steps_along(Fairing fairing, float pixels, Place in_chain, SpanPlace place) {
    float2 shares = (float2)(place.step, place.step + 1u) / place.steps;
    if (pixels >= fairing.spacing) {
        return shares * ceil(pixels / fairing.spacing);
    }
    return (in_chain.pixels_before + shares * pixels) / fairing.spacing;
}

// A piece of a span along which the same is drawn.
typedef struct {
    float2 shares;
    uint drawn;
    uint before, after; // what is drawn beside it, or NONE where the line itself ends
    uint first_step, count;
} Piece;

FUNCTION void count_samples(Piece *piece, float2 along) {
    bool starts = piece->before != piece->drawn;
    bool ends = piece->after != piece->drawn;
    // No step is taken hard by an end of the run.
    float2 steps = mix(along.xx, along.yy, piece->shares)
        + (float2)(starts ? 0.25f : 0.0f, ends ? -0.25f : 0.0f);
    uint2 whole = convert_uint2(max(ceil(steps - 1e-3f), 0.0f));
    piece->first_step = whole.x;
    piece->count = piece->drawn == DRAWN_NOTHING ? 0u : starts + sub_sat(whole.y, whole.x) + ends;
}

FUNCTION StrokeSample
sample_of_piece(Fairing fairing, SampleSource source, Piece piece, float2 along, uint number) {
    bool starts = piece.before != piece.drawn;
    bool is_first = starts && number == 0u;
    bool is_last = piece.after != piece.drawn && number + 1u == piece.count;
    float step = (float)(piece.first_step + number) - starts;
    float share = clamp((step - along.x) / max(along.y - along.x, 1e-9f), 0.0f, 1.0f);
    share = is_first ? piece.shares.x : is_last ? piece.shares.y : share;
    StrokeSample sample = sample_at(fairing, source, share);
    if (piece.drawn == DRAWN_OUTLINE) {
        sample.kind = KIND_SILHOUETTE;
    }
    sample.kind |= piece.drawn == DRAWN_HIDDEN ? HIDDEN_BIT : 0u;
    // Where the line itself goes on, something has cut it.
    bool is_cut = is_first ? piece.before != NONE : is_last && piece.after != NONE;
    bool has_faded = sample.strength < 1.5f * FAINTEST;
    sample.flags |= (is_first ? RUN_STARTS : 0u) | (is_last ? RUN_ENDS : 0u)
        | (is_cut && !has_faded ? IS_OCCLUDED : 0u);
    return sample;
}

FUNCTION bool is_near_paper(__global const Span *span, float2 at) {
    float share =
        distance(at, span->screen.xy) / max(distance(span->screen.zw, span->screen.xy), 1e-9f);
    return (span->enclosed >> min((uint)(share * SPAN_BITS), SPAN_BITS - 1u) & 1u) == 0u;
}

// A light line gives way to the others.
FUNCTION StrokeSample with_pen(StrokeSample sample, SegmentPen pen) {
    sample.kind |= pen.marks;
    sample.strength *= pen.width;
    if ((pen.marks >> PART_PEN_SHIFT & 1u) != 0u) {
        sample.priority -= rank_of(sample.priority) << RANK_SHIFT;
    }
    return sample;
}

// With no `samples` this counts each span's into `counts`, in the order of the chains, and those
// are then scanned into their offsets. `normals` and `tensors` are null unless widths follow
// curvature.
__kernel void write_samples(
    uint items,
    View view,
    Fairing fairing,
    __global const uint *counters,
    __global const Segment *segments,
    __global const SegmentPen *pens,
    __global const Course *courses,
    __global const Passage *passages,
    __global const Trail *trails,
    __global const uint *offsets,
    __global const Span *spans,
    __global const uint *owners,
    __global const uint *triangles,
    __global const float4 *normals,
    __global const float4 *tensors,
    __global uint *counts,
    uint capacity,
    __global StrokeSample *samples
) {
    FOR_ITEM(index);
    if (!samples && index >= counters[COUNT_CHAINED_SPANS]) {
        counts[index] = 0u;
    }
    bool is_live = index < counters[COUNT_SPANS] && counters[COUNT_SPANS] <= items;
    if (!is_live || passages[owners[index]].flags == 0u
        || (samples && counters[COUNT_SAMPLES] > capacity)) {
        return;
    }
    uint segment = owners[index];
    Chains chains = {segments, courses, passages, trails};
    Course course = courses[segment];
    Place in_chain = place_in_chain(chains, segment);
    SpanPlace place = {in_chain.entry, index - course.first_span, course.spans};
    SpanPlace backwards = {place.entry ^ 1u, place.steps - 1u - place.step, place.steps};
    uint number = in_chain.spans_before + place.step;
    __global uint *count = counts + offsets[in_chain.leader] + number;
    uint2 drawn = drawn_along(fairing, chains, spans, place);
    if ((drawn.x | drawn.y) == 0u || in_chain.pixels < SHORTEST_CHAIN) {
        if (!samples) {
            *count = 0u;
        }
        return;
    }

    SampleSource source;
    if (samples) {
        source = source_of(view, fairing, chains, spans, place);
        if (tensors && is_among(CONTOUR_KINDS, segments[segment].kind)) {
            __global const End *ends = segments[segment].ends;
            uint face = segments[segment].source;
            source.curvatures.x =
                radial_curvature(view, ends[place.entry % 2u], face, triangles, normals, tensors);
            source.curvatures.y = radial_curvature(
                view, ends[1u - place.entry % 2u], face, triangles, normals, tensors
            );
        }
    }
    float2 along = steps_along(fairing, course.pixels, in_chain, place);
    along *= segments[segment].kind == KIND_SECTION_HATCH ? HATCH_SAMPLING : 1.0f;
    uint after = drawn_before(fairing, chains, spans, backwards, number + 1u == in_chain.spans);
    uint slot = samples ? *count : 0u;
    uint2 changes = drawn ^ drawn >> 1;
    Piece piece = {(float2)(0.0f), drawn_before(fairing, chains, spans, place, number == 0u)};
    FOR_BITS(last_bit, changes.x | changes.y | 1u << (SPAN_BITS - 1u)) {
        piece.shares = (float2)(piece.shares.y, (float)(last_bit + 1u) / SPAN_BITS);
        piece.before = piece.drawn;
        piece.drawn = drawn_at(drawn, last_bit);
        piece.after = last_bit + 1u < SPAN_BITS ? drawn_at(drawn, last_bit + 1u) : after;
        count_samples(&piece, along);
        for (uint i = 0u; samples && i < piece.count; i++) {
            StrokeSample sample = sample_of_piece(fairing, source, piece, along, i);
            bool is_outline = piece.drawn == DRAWN_OUTLINE
                || (piece.drawn == DRAWN_VISIBLE && is_near_paper(spans + index, sample.on_segment)
                );
            sample.priority = priority_of(chains, in_chain, piece.drawn, is_outline);
            samples[slot + i] = pens ? with_pen(sample, pens[segment]) : sample;
        }
        slot += piece.count;
    }
    if (!samples) {
        *count = slot;
    }
}
