//! Line drawings of 3D models, computed in OpenCL and drawn in OpenGL.
//!
//! Load a [`Mesh`], give it to a [`Renderer`], and ask for pixels, segments or curvature with a [`Camera`] and a
//! [`Style`].

mod animation;
mod camera;
mod chains;
mod curvature;
mod device;
mod draw;
mod error;
mod formats;
mod kernels;
mod lazy;
mod learn;
pub mod limits;
mod lines;
mod marks;
mod mesh;
mod picture;
mod random;
mod renderer;
mod settings;
mod strokes;
mod surface;
mod view;
mod volume;

pub use animation::{Animation, Clip};
pub use camera::Camera;
pub use chains::{Chain, ChainPoint, Drawing};
pub use curvature::VertexCurvature;
pub use device::{ComputeDevice, DeviceOptions, DeviceReport, Drivers, Interop, NativeContext, compute_devices};
pub use draw::Legend;
pub use error::{Error, Result};
pub use formats::{LoadOptions, NormalMaps, RawLayout, SampleType, export, read_numbers};
pub use learn::{Assessment, Basis, Blend, Form, LearnOptions, LearnReport, Learned, Misclassified};
pub use lines::Segment;
pub use mesh::{FileCamera, FileLens, Mesh, MeshInfo, Repairs};
pub use picture::Picture;
pub use renderer::{Frame, Profile, Renderer};
pub use settings::{
    Backend, Caps, Color, Colormap, EdgeShape, Estimator, FitEdges, Hidden, Layout, LightFrame, LineKind, Lines, Pen,
    Shading, Style, WidthFrom,
};
pub use view::Viewport;
pub use volume::Volume;
