//! What the window asks the drawing thread to draw, and for which of its panes.

use std::sync::Arc;

use inkcap::{Camera, Style, Viewport};

use super::loader::Scene;

/// The halves of a split view. A single view is the left.
#[derive(Clone, Copy, PartialEq)]
pub enum Side {
    Left,
    Right,
}

#[derive(Clone, Copy, PartialEq)]
pub enum PaneId {
    View(Side),
    Magnifier(Side),
}

impl PaneId {
    pub fn side(self) -> Side {
        match self {
            Self::View(side) | Self::Magnifier(side) => side,
        }
    }
}

/// All that a picture depends on.
#[derive(Clone)]
pub struct Shot {
    pub scene: Arc<Scene>,
    /// The time of a clip, or the level of a volume.
    pub moment: f64,
    /// Whether the scene's learned model is used, if it has one.
    pub learned: bool,
    pub camera: Camera,
    pub style: Style,
    /// Of the whole picture.
    pub size: [u32; 2],
    /// Of the part to draw.
    pub corner: [u32; 2],
    pub extent: [u32; 2],
}

impl Shot {
    pub fn viewport(&self) -> Viewport {
        Viewport::part(self.size, self.corner, self.extent)
    }

    /// Whether the two differ at most in the camera, the moment, the planes of a section and the
    /// place of the part to draw. Nothing has to be prepared for those.
    pub fn has_setup_of(&self, other: &Self) -> bool {
        let mut style = self.style.clone();
        if style.section.len() == other.style.section.len() {
            style.section.clone_from(&other.style.section);
        }
        Arc::ptr_eq(&self.scene, &other.scene)
            && self.learned == other.learned
            && style == other.style
            && self.size == other.size
            && self.extent == other.extent
    }

    /// What a split view says above it.
    pub fn title(&self) -> String {
        let source = if self.learned && self.scene.model.learned.is_some() {
            "learned".into()
        } else {
            self.style.estimator.to_string()
        };
        format!("{} caps, {source} curvature", self.style.caps_drawn())
    }
}

impl PartialEq for Shot {
    fn eq(&self, other: &Self) -> bool {
        self.has_setup_of(other)
            && self.moment == other.moment
            && self.style.section == other.style.section
            && self.camera == other.camera
            && self.corner == other.corner
    }
}
