// A stroke's corner is one clip-space vertex and nothing else. Scaling a clip-space vertex does not
// move it, so its w is free to carry what the fragment shader needs: w is 1 / reach, where the
// reach is the stroke's radius plus half a pixel for anti-aliasing, and its lowest bits hold the
// pen and the corner's role. They change the reach by less than 1 part in 16,000.

#define PEN_BITS (PENS - 1u)
#define ROLES 16u
#define TAG_BITS (ROLES * PENS - 1u)

#define ROLE_LEFT 0u  // of a quad
#define ROLE_RIGHT 1u // of a quad, or on the rim of a cap
#define ROLE_INNER 2u // of a half-quad
#define ROLE_OUTER 3u
#define ROLE_HUB 4u      // of a cap
#define ROLE_HAIRLINE 5u // an end of a rasterised line
#define ROLE_DISC 8u     // plus 1 on the right, plus 2 at the top

#define FRINGE 0.5f

// What hides a faired stroke is settled, so its depth is free to carry its marks: the bits of its
// segment's kind from MARKS_SHIFT up, which say whether it is hidden, whether it is light, and
// the number of its part's pen.
#define MARKS_SHIFT 8u
#define MARKS 1024.0f

FUNCTION float depth_for_marks(uint marks) {
    return (float_of(marks) + 0.5f) / MARKS;
}
