//! The shaders, each variant built on first use.

use std::cell::RefCell;
use std::collections::HashMap;
use std::rc::Rc;

use crate::base::error::Result;
use crate::device::{Graphics, Program};

macro_rules! sources {
    ($($file:literal),*) => { concat!($(include_str!(concat!("../../", $file))),*) };
}

const VIEW: &str = sources!(
    "shaders/dialect.glsl",
    "kernels/common/view.h",
    "shaders/view_block.glsl"
);
const TAGS: &str = sources!("kernels/common/corner_tag.h");
const CORNER: &str = sources!("shaders/stroke_corner.glsl");
const COVER: &str = sources!("shaders/cover.vert");
const EDGES: &str = sources!(
    "kernels/common/edge_kind.h",
    "kernels/common/stroke_geometry.h"
);
const TEXTURES: &str = sources!("shaders/mesh_textures.glsl");
const INK: &str = sources!(
    "shaders/visibility.glsl",
    "shaders/ink.glsl",
    "shaders/stroke.frag"
);

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Shader {
    Surface,
    Relief,
    ScreenCurvature,
    ScreenShade,
    Stroke,
    Ribbon,
    McGuireHughes,
    Adjacency,
}

/// Names for the preprocessor, with their values.
pub(super) type Defines<'a> = &'a [(&'static str, u32)];

#[derive(Default)]
pub(super) struct Programs(RefCell<HashMap<(Shader, String), Rc<Program>>>);

impl Programs {
    pub fn get(&self, gl: &Graphics, shader: Shader, defines: Defines) -> Result<Rc<Program>> {
        let key = (
            shader,
            defines
                .iter()
                .map(|(name, value)| format!("#define {name} {value}\n"))
                .collect::<String>(),
        );
        if let Some(program) = self.0.borrow().get(&key) {
            return Ok(Rc::clone(program));
        }
        let source =
            |parts: &[&str]| ["#version 330 core\n", &key.1, VIEW, TAGS, &parts.concat()].concat();
        let (vertex, geometry, fragment): (&[&str], Option<&[&str]>, _) = match shader {
            Shader::Surface => (
                &[sources!("shaders/surface.vert")],
                None,
                sources!("shaders/shading.glsl", "shaders/surface.frag"),
            ),
            Shader::Relief => (
                &[sources!("shaders/relief.vert")],
                None,
                sources!("shaders/relief.frag"),
            ),
            Shader::ScreenCurvature => (
                &[COVER],
                None,
                sources!(
                    "kernels/common/shape_fit.h",
                    "shaders/screen_pixels.glsl",
                    "shaders/screen_curvature.frag"
                ),
            ),
            Shader::ScreenShade => (
                &[COVER],
                None,
                sources!(
                    "shaders/shading.glsl",
                    "shaders/screen_pixels.glsl",
                    "shaders/screen_shade.frag"
                ),
            ),
            Shader::Stroke => (&[CORNER, sources!("shaders/stroke.vert")], None, INK),
            Shader::Ribbon => (
                &[sources!("shaders/ribbon.vert")],
                None,
                sources!("shaders/ink.glsl", "shaders/ribbon.frag"),
            ),
            Shader::McGuireHughes => (
                &[EDGES, CORNER, sources!("shaders/mcguire_hughes.vert")],
                None,
                INK,
            ),
            Shader::Adjacency => (
                &[EDGES, TEXTURES, sources!("shaders/adjacency.vert")],
                Some(&[EDGES, TEXTURES, CORNER, sources!("shaders/adjacency.geom")]),
                INK,
            ),
        };
        let program = Rc::new(gl.program(
            &source(vertex),
            geometry.map(source).as_deref(),
            &source(&[fragment]),
        )?);
        self.0.borrow_mut().insert(key, Rc::clone(&program));
        Ok(program)
    }
}
