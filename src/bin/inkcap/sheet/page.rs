//! Draws the views of one file, as pixels or as SVG.

use std::path::Path;

use inkcap::{Camera, Drawing, Picture, Renderer, Result, Style, Viewport, export};

use super::{legend, paint};
use crate::args::output;
use crate::args::parse::has_extension;

/// What [`Page::save`] writes.
pub const EXTENSIONS: &[&str] = &["png", "svg"];

/// A camera for the whole page, and the part of the page in which it sees the model.
#[derive(Clone, Copy)]
pub struct View {
    pub camera: Camera,
    pub corner: [u32; 2],
    pub extent: [u32; 2],
}

impl View {
    pub fn whole(camera: Camera, size: [u32; 2]) -> Self {
        Self {
            camera,
            corner: [0, 0],
            extent: size,
        }
    }
}

#[derive(Clone, Copy)]
pub struct PageSize {
    /// In pixels, inside the margins.
    pub inner: [u32; 2],
    /// In pixels, with the margins.
    pub outer: [u32; 2],
    /// In millimetres.
    pub paper: Option<[f64; 2]>,
}

impl PageSize {
    pub fn without_margins(size: [u32; 2]) -> Self {
        Self {
            inner: size,
            outer: size,
            paper: None,
        }
    }
}

/// Whether a page that was saved shows anything.
#[derive(Clone, Copy, PartialEq)]
pub enum Inked {
    Somewhere,
    Nowhere,
}

#[derive(Clone)]
pub struct Page {
    pub views: Vec<View>,
    pub size: PageSize,
}

impl Page {
    /// One view that fills the picture.
    pub fn single(camera: Camera, size: [u32; 2]) -> Self {
        Self {
            views: vec![View::whole(camera, size)],
            size: PageSize::without_margins(size),
        }
    }

    pub fn save(&self, renderer: &mut Renderer, style: &Style, path: &Path) -> Result<Inked> {
        let is_blank = if has_extension(path, &["svg"]) {
            let drawing = self.drawing(renderer, style)?;
            export::svg(path, &drawing, style, self.size.paper)?;
            drawing.chains.is_empty() && drawing.regions.is_empty()
        } else {
            let picture = self.picture(renderer, style)?;
            picture.save(path)?;
            picture.pixels().windows(2).all(|pair| pair[0] == pair[1])
        };
        Ok(if is_blank {
            Inked::Nowhere
        } else {
            Inked::Somewhere
        })
    }

    fn drawing(&self, renderer: &mut Renderer, style: &Style) -> Result<Drawing> {
        let mut whole = Drawing::default();
        whole.size = self.size.inner;
        for view in &self.views {
            let drawing = renderer.drawing(&view.camera, style, self.size.inner)?;
            output::warn_of(renderer);
            whole.chains.extend(drawing.chains);
            whole.regions.extend(drawing.regions);
        }
        Ok(whole)
    }

    /// With its legend, if it has one.
    pub fn picture(&self, renderer: &mut Renderer, style: &Style) -> Result<Picture> {
        let mut picture = match &self.views[..] {
            [view] if view.extent == self.size.outer => self.render(renderer, style, view)?,
            _ => self.paste_views(renderer, style)?,
        };
        output::warn_of(renderer);
        if let Some(scale) = &renderer.frame().legend {
            legend::draw(&mut picture, scale, style);
        }
        Ok(picture)
    }

    fn paste_views(&self, renderer: &mut Renderer, style: &Style) -> Result<Picture> {
        let PageSize { inner, outer, .. } = self.size;
        let [red, green, blue] = style.background.0;
        let paper = if style.transparent {
            [0; 4]
        } else {
            [red, green, blue, 255]
        };
        let margin = [0, 1].map(|axis| (outer[axis] - inner[axis]) / 2);
        let mut picture = Picture::filled(outer, paper);
        for view in &self.views {
            let corner = [0, 1].map(|axis| i64::from(margin[axis] + view.corner[axis]));
            paint::paste(&mut picture, corner, &self.render(renderer, style, view)?);
        }
        Ok(picture)
    }

    fn render(&self, renderer: &mut Renderer, style: &Style, view: &View) -> Result<Picture> {
        let viewport = Viewport::part(self.size.inner, view.corner, view.extent);
        renderer.render(&view.camera, style, viewport)
    }
}
