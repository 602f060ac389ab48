// What every kind of line becomes. Mirrors `DeviceSegment` in src/lines/segment.rs.

typedef struct {
    float position[3];
    float strength; // 0 to 1, where a line fades out
    float normal[3];
    float lift;     // how far towards the eye its visibility is judged
    uint joint[2];  // a mesh vertex twice, the two of the mesh edge crossed, or NONE
} End;

typedef struct {
    End ends[2];
    uint kind;   // the `LineKind`, and above 8 bits which of its levels
    uint source; // the edge, face or vertex that it came from
} Segment;

#define KIND_BITS 255u

FUNCTION End end_at(float3 position, float3 normal, float strength, float lift, uint first, uint second) {
    End end = {{position.x, position.y, position.z}, strength, {normal.x, normal.y, normal.z}, lift, {first, second}};
    return end;
}

// The joint of a position record: the vertex that it is a copy of, or itself.
FUNCTION uint joint_of(float4 position) {
    return as_uint(position.w);
}

// Ends that meet are neighbours if their families are equal. All edges are one family.
FUNCTION uint family_of(uint kind) {
    return kind < EDGE_KINDS ? 0u : kind;
}
