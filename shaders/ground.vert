// One triangle that covers the tile, behind all of the surface.
void main() {
    gl_Position = vec4(vec2(gl_VertexID & 1, gl_VertexID >> 1) * 4.0 - 1.0, 0.999999, 1.0);
}
