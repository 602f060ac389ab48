//! Every public field, and every variant that holds data.

use std::collections::BTreeMap;
use std::ffi::c_void;
use std::io;
use std::path::PathBuf;

use inkcap::*;

/// Compiles if each field is public and has just this type.
macro_rules! fields {
    ($owner:ty, $($field:ident: $type:ty,)*) => {
        $(const _: fn($owner) -> $type = |owner| owner.$field;)*
    };
}

fields! {
    Assessment,
    frames: usize,
    misclassified: Vec<Misclassified>,
    learned_ms: f64,
    direct_ms: f64,
    unsmoothed_ms: f64,
    pose_ms: f64,
}

fields! {
    Camera,
    eye: [f64; 3],
    target: [f64; 3],
    up: [f64; 3],
    fov: f64,
    ortho: bool,
}

fields! {
    Chain,
    kind: LineKind,
    visible: bool,
    closed: bool,
    points: Vec<ChainPoint>,
}

fields! {
    ChainPoint,
    position: [f64; 3],
    pixel: [f64; 2],
    width: f64,
}

fields! {
    Clip,
    name: String,
    duration: f64,
}

fields! {
    ComputeDevice,
    index: usize,
    name: String,
    kind: &'static str,
    platform: String,
    driver: String,
    memory: u64,
    gl_sharing: bool,
}

fields! {
    DeviceOptions,
    interop: Interop,
    device: Option<usize>,
    lanes: Option<usize>,
    drivers: Drivers,
}

fields! {
    DeviceReport,
    compute: Option<ComputeDevice>,
    lanes: Option<usize>,
    gl_renderer: Option<String>,
    gl_version: Option<String>,
    route: Option<Interop>,
    passed_over: Vec<(Interop, String)>,
}

fields! {
    Drawing,
    size: [u32; 2],
    chains: Vec<Chain>,
    regions: Vec<Vec<[f64; 2]>>,
}

fields! {
    FileCamera,
    name: String,
    node_name: Option<String>,
    eye: [f64; 3],
    forward: [f64; 3],
    up: [f64; 3],
    lens: FileLens,
}

fields! {
    Frame,
    segments: Option<usize>,
    edges: Option<usize>,
    caps: Option<usize>,
    fragments: Option<u64>,
    stages: Vec<(&'static str, f64)>,
    line_bytes: u64,
    surface_bytes: u64,
    legend: Option<Legend>,
}

fields! {
    LearnOptions,
    clips: Vec<usize>,
    frames: Option<usize>,
    variance: f64,
    basis: Basis,
    form: Form,
    blend: Blend,
    seed: u64,
}

fields! {
    LearnReport,
    method: &'static str,
    clip_frames: usize,
    sampled_frames: usize,
    vertices: usize,
    rigid_vertices: usize,
    inputs: usize,
    components: usize,
    held_out: Option<Assessment>,
}

fields! {
    Legend,
    title: &'static str,
    range: f64,
    colors: Vec<Color>,
}

fields! {
    LoadOptions,
    cell_size: Option<f64>,
    exaggeration: f64,
}

fields! {
    MeshInfo,
    vertices: usize,
    triangles: usize,
    edges: usize,
    boundary_edges: usize,
    junction_edges: usize,
    material_edges: usize,
    marked_edges: usize,
    loose_lines: usize,
    pinched_vertices: usize,
    bounds: [[f64; 3]; 2],
    cameras: Vec<String>,
    repairs: Repairs,
}

fields! {
    Misclassified,
    kind: LineKind,
    learned: f64,
    mean: f64,
}

fields! {
    Pen,
    color: Option<Color>,
    width: Option<f64>,
    threshold: Option<f64>,
}

fields! {
    RawLayout,
    sizes: [usize; 3],
    sample_type: Option<SampleType>,
    big_endian: bool,
    spacing: [f64; 3],
}

fields! {
    Repairs,
    triangulated_polygons: usize,
    welded_vertices: usize,
    unused_vertices: usize,
    degenerate_faces: usize,
    duplicate_faces: usize,
    flipped_faces: usize,
    t_junctions: usize,
}

fields! {
    Segment,
    kind: LineKind,
    a: [f64; 3],
    b: [f64; 3],
    strength: [f32; 2],
}

fields! {
    Style,
    lines: Option<Lines>,
    width: f64,
    depth_scale: bool,
    crease_angle: f64,
    despeckle: Option<bool>,
    smooth: Option<u32>,
    levels: u32,
    hidden: Hidden,
    caps: Option<Caps>,
    edge_shape: EdgeShape,
    layout: Layout,
    backend: Backend,
    tint_caps: bool,
    taper: f64,
    width_from: WidthFrom,
    dashes: Option<[f64; 2]>,
    texture: Option<String>,
    tolerance: f64,
    ink: Option<Color>,
    background: Color,
    transparent: bool,
    surface: Option<Color>,
    shading: Shading,
    occlusion: f64,
    light: Option<[f64; 2]>,
    light_frame: Option<LightFrame>,
    estimator: Estimator,
    fit_edges: FitEdges,
    screen_lod: bool,
    range: Option<f64>,
    colormap: Option<Colormap>,
    legend: bool,
    snow_backscatter: [f64; 3],
    snow_ambient: [f64; 2],
    snow_subsurface: [f64; 3],
    pens: BTreeMap<LineKind, Pen>,
}

fields! {
    VertexCurvature,
    position: [f64; 3],
    normal: [f64; 3],
    k1: f64,
    k2: f64,
    e1: [f64; 3],
    e2: [f64; 3],
    derivative: [f64; 4],
    mean: f64,
    gaussian: f64,
}

const _: fn([u8; 3]) -> Color = Color;
const _: fn(Color) -> [u8; 3] = |Color(channels)| channels;

const _: fn(PathBuf, io::Error) -> Error = |path, source| Error::Io { path, source };
const _: fn(String, Option<usize>, String) -> Error =
    |name, line, cause| Error::Input { name, line, cause };
const _: fn(String) -> Error = Error::Settings;
const _: fn(String) -> Error = Error::Limit;
const _: fn(String) -> Error = Error::NoOpenCl;
const _: fn(String) -> Error = Error::NoOpenGl;
const _: fn(String) -> Error = Error::Device;

const _: fn(Result<u8>) -> std::result::Result<u8, Error> = |result| result;
const _: fn(Result<u8, String>) -> std::result::Result<u8, String> = |result| result;

const _: fn(*const c_void, *const c_void) -> NativeContext = NativeContext::Egl;
const _: fn(*const c_void, *const c_void) -> NativeContext = NativeContext::Glx;
const _: NativeContext = NativeContext::Current;
const _: NativeContext = NativeContext::Unknown;

// `FileLens` is the one enum that users can match without a wildcard, so it can gain no variant.
const _: fn(FileLens) -> f64 = |lens| match lens {
    FileLens::Perspective { fov_degrees } => fov_degrees,
    FileLens::Orthographic { half_height } => half_height,
};
const _: fn(f64) -> FileLens = |fov_degrees| FileLens::Perspective { fov_degrees };
const _: fn(f64) -> FileLens = |half_height| FileLens::Orthographic { half_height };
