// What kernels and shaders know of the camera. The files of this folder are written in the subset
// of OpenCL C and GLSL that `dialect.cl` and `dialect.glsl` set up, so both back ends run one source.

// Mirrors `View` in src/view.rs. Pixels are counted from the middle of the whole picture.
STRUCT(View) {
    vec4 clip_x, clip_y, clip_z, clip_w; // rows of the matrix to the whole picture's clip space
    vec4 eye;                            // a point (w = 1) or, if orthographic, a direction (w = 0)
    vec2 half_size;                      // of the whole picture, in pixels
    vec2 tile_centre;                    // the part being drawn, in pixels
    vec2 tile_half_size;
    vec2 guard;                          // strokes are clipped at this multiple of the picture's size
    float target_depth;                  // where a line has its nominal width; 0 for everywhere
    float thinnest;                      // pixels
    float crease_cosine;
    uint edge_kinds;                     // a bit for each kind wanted
    uint edge_shape;
    uint caps;
    vec2 pixel_depth;                    // a pixel's side as a step of window depth z: x + y z
};

FUNCTION vec3 towards_eye(vec4 eye, vec3 point) {
    return eye.xyz - eye.w * point;
}

FUNCTION vec4 to_clip(View view, vec3 point, float w) {
    vec4 p = vec4(point.x, point.y, point.z, w);
    return vec4(dot(view.clip_x, p), dot(view.clip_y, p), dot(view.clip_z, p), dot(view.clip_w, p));
}
