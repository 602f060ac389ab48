// Helpers for `Segment`, which every kind of line becomes; src/lines/segment.rs defines it.

FUNCTION End
end_at(float3 position, float3 normal, float strength, float lift, uint first, uint second) {
    End end = {
        {position.x, position.y, position.z},
        strength,
        {normal.x, normal.y, normal.z},
        lift,
        {first, second}
    };
    return end;
}

// The joint of a position record: the vertex that it is a copy of, or itself.
FUNCTION uint joint_of(float4 position) {
    return as_uint(position.w);
}

FUNCTION bool is_edge(uint kind) {
    return (EDGE_KINDS >> (kind & KIND_BITS) & 1u) != 0u;
}

// Ends that meet are neighbours if their families are equal. All edges are one family.
FUNCTION uint family_of(uint kind) {
    return is_edge(kind) ? 0u : kind;
}

// Where an end's visibility is judged.
FUNCTION float3 lifted_position(View view, End end) {
    float3 position = vload3(0, end.position);
    if (end.lift > 0.0f) {
        position += end.lift * normalize(towards_eye(view.eye, position));
    }
    return position;
}
