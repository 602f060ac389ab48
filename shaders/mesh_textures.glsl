uniform samplerBuffer positions;
uniform usamplerBuffer edges;

vec3 position_of(uint vertex) {
    return texelFetch(positions, int(vertex & INDEX_BITS)).xyz;
}
