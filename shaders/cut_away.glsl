// Whether a point of the face being drawn is cut away. The kernels have said which faces are split.

#if CUT
uniform usamplerBuffer fates;
// Positive on the side that is cut away. Those that are not in use are 0.
uniform vec4 section_planes[MOST_SECTIONS];

bool is_cut_away(vec3 point) {
    uint fate = texelFetch(fates, gl_PrimitiveID).x;
    bool is_in_wedge = true;
    for (uint i = 0u; i < MOST_SECTIONS; i++) {
        is_in_wedge = is_in_wedge && dot(section_planes[i], vec4(point, 1.0)) > -IN_SECTION;
    }
    return fate == FATE_GONE || (fate == FATE_SPLIT && is_in_wedge);
}
#endif
