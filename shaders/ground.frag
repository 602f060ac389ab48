// Paints the ground's shadow where the surface has left the paper bare.

uniform vec4 background;

layout(location = 0) out uvec2 plane;
layout(location = 1) out vec4 picture;
layout(location = 2) out vec4 under;

void main() {
    plane = uvec2(floatBitsToUint(1.0), 0u);
    picture = shadowed_paper(background);
    under = picture;
}
