//! Every function and method. Each is taken as a function pointer, which only its exact signature
//! allows.
#![allow(clippy::type_complexity, reason = "signatures are written out in full")]

use std::path::{Path, PathBuf};
use std::sync::Arc;

use glutin::context::RawContext;
use glutin::display::RawDisplay;
use inkcap::*;

const _: fn(&Animation) -> &[Clip] = Animation::clips;
const _: fn(&Animation) -> &Arc<Mesh> = Animation::rest;
const _: fn(&Animation, u32, f32) -> Result<Animation> = Animation::subdivided;
const _: fn(&Animation, usize) -> Vec<[f64; 3]> = Animation::extent;
const _: fn(&[PathBuf], &LoadOptions) -> Result<Animation> = Animation::load;

const _: fn([f64; 3], [f64; 3]) -> Camera = Camera::new;
const _: fn(&Mesh, [u32; 2]) -> Camera = Camera::framing;
const _: fn(&Camera) -> [f64; 2] = Camera::usual_angles;
const _: fn(&FileCamera, &Mesh) -> Camera = Camera::from_file;
const _: fn(Camera, [f64; 2]) -> Camera = Camera::orbited_to;
const _: fn(&Camera) -> [f64; 2] = Camera::angles;
const _: fn(Camera, &[[f64; 3]], [u32; 2]) -> Camera = Camera::fitted;
const _: fn(&Camera, [f64; 3], [u32; 2]) -> [f64; 3] = Camera::project;
const _: fn(&Camera) -> [[f64; 3]; 2] = Camera::right_and_up;
const _: fn(&Camera) -> f64 = Camera::distance;
const _: fn(&Camera) -> Result<()> = Camera::check;

const _: fn(Colormap) -> [Color; 9] = Colormap::colors;

const _: fn(
    &Learned,
    &mut Renderer,
    &Arc<Animation>,
    &[(usize, f64)],
    &Style,
) -> Result<Assessment> = Learned::assess;
const _: fn(&Learned) -> u32 = Learned::smoothing;

const _: fn() -> &'static [LineKind] = LineKind::all;
const _: fn(LineKind) -> bool = LineKind::is_edge;
const _: fn(LineKind) -> bool = LineKind::has_threshold;

const _: fn(Lines, LineKind) -> bool = Lines::contains;

const _: fn(&[PathBuf], &LoadOptions) -> Result<Mesh> = Mesh::load_scene;
const _: fn(&[u8], &str, &LoadOptions) -> Result<Mesh> = Mesh::from_bytes;
const _: fn(&Mesh) -> MeshInfo = Mesh::info;
const _: fn(&Mesh) -> (u64, u64) = Mesh::possible_edges_and_caps;
const _: fn(&Mesh, u32, f32) -> Result<Mesh> = Mesh::subdivided;
const _: fn(&[[f64; 3]], &[[u32; 3]]) -> Result<Mesh> = Mesh::from_triangles;
const _: fn(&Mesh) -> &[[f64; 3]] = Mesh::positions;
const _: fn(&Mesh) -> &[[u32; 3]] = Mesh::triangles;
const _: fn(&Mesh, usize) -> Option<usize> = Mesh::source_vertex;
const _: fn(&Mesh) -> ([f64; 3], [f64; 3]) = Mesh::bounds;
const _: fn(&Mesh) -> [f64; 3] = Mesh::suggested_up;
const _: fn(&Mesh) -> &[FileCamera] = Mesh::cameras;
const _: fn(&Mesh) -> &[String] = Mesh::warnings;

const _: fn(RawDisplay, RawContext) -> NativeContext = NativeContext::from_glutin;

const _: fn(&[PathBuf], Option<&Path>) -> Result<NormalMaps> = NormalMaps::load;
const _: fn(&NormalMaps) -> bool = NormalMaps::is_empty;
const _: fn(&NormalMaps) -> &[String] = NormalMaps::warnings;

const _: fn([u32; 2], [u8; 4]) -> Picture = Picture::filled;
const _: fn(&Picture) -> [u32; 2] = Picture::size;
const _: fn(&Picture) -> &[[u8; 4]] = Picture::pixels;
const _: fn(&mut Picture) -> &mut [[u8; 4]] = Picture::pixels_mut;

const _: fn([usize; 3]) -> RawLayout = RawLayout::new;

const _: fn(&mut Renderer, &Camera, &Style, [u32; 2]) -> Result<Drawing> = Renderer::drawing;
const _: fn(&mut Renderer, &Camera, &Style) -> Result<Vec<Segment>> = Renderer::segments;
const _: fn(&mut Renderer, &Style) -> Result<Vec<VertexCurvature>> = Renderer::curvature;
const _: fn(&mut Renderer, Option<Arc<Learned>>) -> Result<()> = Renderer::set_learned;
const _: fn(&mut Renderer) -> Vec<String> = Renderer::take_warnings;
const _: fn(&mut Renderer, Arc<Volume>) = Renderer::set_volume;
const _: fn(&mut Renderer, f64) = Renderer::set_level;
const _: fn(&mut Renderer, &Camera, &Style, [u32; 2]) -> Result<Vec<[f32; 4]>> =
    Renderer::screen_curvature;
const _: fn(&mut Renderer, Option<Arc<NormalMaps>>) = Renderer::set_normal_maps;
const _: fn(&mut Renderer, &Camera, &Style, [u32; 2], &[f64], f64) -> Result<Picture> =
    Renderer::render_values;
const _: fn(&mut Renderer, Option<glow::Framebuffer>, [u32; 4]) -> Result<()> = Renderer::present;
const _: fn(&mut Renderer) -> Result<()> = Renderer::finish;
const _: fn(&mut Renderer, Arc<Animation>, usize) = Renderer::set_animation;
const _: fn(&mut Renderer, f64) = Renderer::set_time;
const _: fn(&mut Renderer) -> Result<Mesh> = Renderer::posed_mesh;
const _: fn(&DeviceOptions) -> Result<Renderer> = Renderer::new;
const _: unsafe fn(Arc<glow::Context>, NativeContext, &DeviceOptions) -> Result<Renderer> =
    Renderer::with_context;
const _: fn(&Renderer) -> DeviceReport = Renderer::report;
const _: fn(&mut Renderer, Profile) = Renderer::set_profile;
const _: fn(&Renderer) -> &Frame = Renderer::frame;
const _: fn(&mut Renderer) = Renderer::invalidate;

const _: fn(Shading) -> bool = Shading::is_snow;
const _: fn(Shading) -> bool = Shading::uses_curvature;

const _: fn(&Style) -> Result<()> = Style::check;
const _: fn(&Style) -> Lines = Style::lines_drawn;
const _: fn(&Style) -> Caps = Style::caps_drawn;
const _: fn(&Style) -> bool = Style::despeckles;
const _: fn(&Style, LineKind) -> (Color, f64, f64) = Style::pen_drawn;
const _: fn(&Style) -> Option<Color> = Style::surface_drawn;
const _: fn(&Style) -> ([f64; 2], LightFrame) = Style::light_drawn;
const _: fn(&Style) -> Colormap = Style::colormap_drawn;
const _: fn(&Style) -> bool = Style::is_chained;

const _: fn([u32; 2], [u32; 2], [u32; 2]) -> Viewport = Viewport::part;
const _: fn(&Viewport) -> Result<()> = Viewport::check;

const _: fn(&[u8], &str) -> Result<Volume> = Volume::from_bytes;
const _: fn([usize; 3], [f64; 3], Vec<f32>) -> Result<Volume> = Volume::from_samples;
const _: fn(&Volume) -> [usize; 3] = Volume::sizes;
const _: fn(&Volume) -> [f64; 2] = Volume::range;
const _: fn(&Volume) -> f64 = Volume::usual_level;
const _: fn(&Volume, f64) -> Result<()> = Volume::check_level;
const _: fn(&Volume, f64) -> Vec<[f64; 3]> = Volume::extent;

const _: fn() -> Result<Vec<ComputeDevice>> = compute_devices;

/// Those with an `impl Trait` argument take anything that meets the released bound.
#[expect(dead_code, reason = "it only has to compile")]
fn generic_functions<P, V, M, Draw, Progress>()
where
    P: AsRef<Path>,
    V: Into<Viewport>,
    M: Into<Arc<Mesh>>,
    Draw: FnMut(u32) -> Result<Picture>,
    Progress: FnMut(&str, usize, usize),
{
    let _: fn(&Learned, P) -> Result<()> = Learned::save;
    let _: fn(P) -> Result<Learned> = Learned::load;
    let _: fn(
        &mut Renderer,
        &Arc<Animation>,
        &Style,
        &LearnOptions,
        Progress,
    ) -> Result<(Arc<Learned>, LearnReport)> = Learned::train;

    let _: fn(P) -> Result<Mesh> = Mesh::load;
    let _: fn(&Mesh, P) -> Result<()> = Mesh::save;

    let _: fn(&Picture, P) -> Result<()> = Picture::save;

    let _: fn(&mut Renderer, &Camera, &Style, V) -> Result<Picture> = Renderer::render;
    let _: fn(&mut Renderer, &Camera, &Style, V) -> Result<()> = Renderer::draw;
    let _: fn(&mut Renderer, M) = Renderer::set_mesh;

    let _: fn(P) -> Result<Style> = Style::load;
    let _: fn(&Style, P) -> Result<()> = Style::save;

    let _: fn(P) -> bool = Volume::is_nrrd;
    let _: fn(P) -> Result<Volume> = Volume::load;
    let _: fn(P, &RawLayout) -> Result<Volume> = Volume::load_raw;

    let _: fn(P, &str) -> Result<()> = export::text;
    let _: fn(P, &[Segment]) -> Result<()> = export::segments;
    let _: fn(P, &[Chain]) -> Result<()> = export::chains;
    let _: fn(P, &Drawing, &Style, Option<[f64; 2]>) -> Result<()> = export::svg;
    let _: fn(P, [u32; 2], f64, u32, Draw) -> Result<()> = export::movie;
    let _: fn(P, &Mesh, &[VertexCurvature]) -> Result<()> = export::curvature;
    let _: fn(P, [u32; 2], &[[f32; 4]]) -> Result<()> = export::screen_curvature;
    let _: fn(P) -> Result<(Vec<String>, Vec<Vec<f64>>)> = read_numbers;
}

// These return an `impl Iterator`, which has no name.
const _: fn(Lines) -> Option<LineKind> = |lines| Lines::iter(lines).next();
const _: fn() -> Option<&'static str> = || Style::presets().next();
