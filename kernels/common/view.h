// What kernels and shaders know of the camera: a `View`, which src/settings/view.rs defines.
//
// The files of this folder are written in the subset
// of OpenCL C and GLSL that `dialect.cl` and `dialect.glsl` set up, so both back ends run one
// source.

FUNCTION vec3 towards_eye(vec4 eye, vec3 point) {
    return eye.xyz - eye.w * point;
}

FUNCTION vec4 to_clip(View view, vec3 point, float w) {
    vec4 p = vec4(point.x, point.y, point.z, w);
    return vec4(dot(view.clip_x, p), dot(view.clip_y, p), dot(view.clip_z, p), dot(view.clip_w, p));
}
