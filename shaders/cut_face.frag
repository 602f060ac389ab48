// Faces of one flat colour. They leave what `surface.frag` does.

layout(location = 0) out uvec2 plane;
#if SHADED
layout(location = 1) out vec4 picture;
layout(location = 2) out vec4 under;
#endif
flat in vec4 color;

void main() {
    plane = packed_plane();
#if SHADED
    picture = color;
    under = color;
#endif
}
