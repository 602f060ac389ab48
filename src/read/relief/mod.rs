//! Normal maps, with the faces that they lie on. They are read apart from the mesh, which therefore
//! never depends on a material or an image.

mod image;
mod obj;
mod tangents;

use std::path::{Path, PathBuf};

use bytemuck::{Pod, Zeroable};
use glam::DVec3;

use self::image::Image;
use super::detect::{self, Format};
use super::{gltf, source, text};
use crate::base::error::{Error, Result};
use crate::model::mesh::{Fault, bounds_of};
use crate::model::unit_space::UnitSpace;

/// The normal maps of a model as it is stored, for [`Estimator::Screen`](crate::Estimator::Screen).
#[derive(Default)]
pub struct NormalMaps {
    pub(crate) patches: Vec<Patch>,
    pub(crate) images: Vec<Image>,
    warnings: Vec<String>,
}

/// Faces that share a map.
pub(crate) struct Patch {
    /// What the corners' positions are in.
    pub space: UnitSpace,
    pub corners: Vec<[ReliefCorner; 3]>,
    pub image: usize,
    pub strength: f32,
}

/// The attributes of `shaders/relief.vert`. Coordinates count from the image's top left.
#[derive(Clone, Copy, Default, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct ReliefCorner {
    position: [f32; 3],
    normal: [f32; 3],
    tangent: [f32; 4],
    coordinates: [f32; 2],
}

/// A corner as a file gives it.
#[derive(Clone, Copy)]
pub(super) struct Corner {
    pub position: DVec3,
    pub normal: Option<DVec3>,
    pub tangent: Option<[f32; 4]>,
    pub coordinates: [f64; 2],
}

/// Collects what readers find.
pub(super) struct Collector {
    maps: NormalMaps,
    /// Whether the first image replaces those that materials name.
    pub overridden: bool,
    /// What each image is known by, and its number unless it could not be read.
    known: Vec<(String, Option<usize>)>,
}

impl NormalMaps {
    /// Reads the maps that the materials of glTF and OBJ `inputs` name, or lays `image` on every
    /// face that has texture coordinates. A material's map that cannot be read gives a warning.
    ///
    /// # Errors
    /// [`Error::Io`] or [`Error::Input`] if `image` cannot be read, or no face has coordinates for
    /// it.
    pub fn load(inputs: &[PathBuf], image: Option<&Path>) -> Result<Self> {
        let decode = |path| {
            Image::decode(&source::read(path)?).map_err(|fault| fault.of(&source::name(path)))
        };
        let maps = Self {
            images: image.map(decode).transpose()?.into_iter().collect(),
            ..Self::default()
        };
        let mut collector = Collector {
            maps,
            overridden: image.is_some(),
            known: Vec::new(),
        };
        for input in inputs.iter().filter(|input| input.is_file()) {
            let (name, stored, folder) = (
                source::name(input),
                source::read(input)?,
                input.parent().unwrap_or(input),
            );
            let outcome =
                source::unpack(&stored).and_then(|bytes| match detect::format(&bytes, &name)? {
                    Format::Obj => obj::read(&text::decode(&bytes), folder, &mut collector),
                    Format::Gltf => gltf::read_relief(&bytes, folder, &mut collector),
                    _ => Ok(()),
                });
            collector.maps.warnings.extend(
                outcome
                    .err()
                    .map(|fault| format!("normal maps were skipped: {}", fault.of(&name))),
            );
        }
        match image {
            Some(image) if collector.maps.patches.is_empty() => {
                let cause =
                    "the model has no texture coordinates to lay this by; use an OBJ or glTF file that has them".into();
                Err(Error::Input {
                    name: source::name(image),
                    line: None,
                    cause,
                })
            }
            _ => Ok(collector.maps),
        }
    }

    /// Whether no face has a map.
    pub fn is_empty(&self) -> bool {
        self.patches.is_empty()
    }

    /// The maps that were skipped, and why.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// The curvature that most of the maps' detail stays within, in the file's units.
    pub(crate) fn curvature_range(&self) -> f64 {
        let range = |patch: &Patch| {
            let (image, mut area, mut texels) = (&self.images[patch.image], 0.0, 0.0);
            for [a, b, c] in &patch.corners {
                let side = |to: &ReliefCorner| {
                    (
                        glam::Vec3::from(to.position) - glam::Vec3::from(a.position),
                        glam::Vec2::from(to.coordinates) - glam::Vec2::from(a.coordinates),
                    )
                };
                area += f64::from(side(b).0.cross(side(c).0).length());
                texels += f64::from(side(b).1.perp_dot(side(c).1).abs())
                    * f64::from(image.size[0])
                    * f64::from(image.size[1]);
            }
            f64::from(patch.strength.abs()) * image.bend * (texels / area).sqrt()
                / patch.space.radius
        };
        self.patches
            .iter()
            .map(range)
            .filter(|range| range.is_finite())
            .fold(0.0, f64::max)
    }
}

impl Collector {
    /// The number of the image known as `name`, which is fetched the first time.
    pub fn image(
        &mut self,
        name: &str,
        fetch: impl FnOnce() -> Result<Vec<u8>, Fault>,
    ) -> Option<usize> {
        if let Some(&(_, number)) = self.known.iter().find(|(known, _)| known == name) {
            return number;
        }
        let number = self.maps.images.len();
        match fetch().and_then(|bytes| Image::decode(&bytes)) {
            Ok(image) => self.maps.images.push(image),
            Err(fault) => self
                .maps
                .warnings
                .push(format!("a normal map was skipped: {}", fault.of(name))),
        }
        self.known.push((
            name.into(),
            (number < self.maps.images.len()).then_some(number),
        ));
        self.known[self.known.len() - 1].1
    }

    pub fn add(&mut self, mut faces: Vec<[Corner; 3]>, image: usize, strength: f64) {
        faces.retain(|face| {
            face.iter().all(|corner| {
                corner.position.is_finite() && corner.coordinates.iter().all(|it| it.abs() < 1e9)
            })
        });
        if faces.is_empty() {
            return;
        }
        let (low, high) = bounds_of(faces.as_flattened().iter().map(|corner| corner.position));
        let space = UnitSpace::round((low.into(), high.into()));
        // A map that is used once must not blend its far edge into its near one.
        self.maps.images[image].repeats |= faces
            .as_flattened()
            .iter()
            .flat_map(|corner| corner.coordinates)
            .any(|it| !(-1e-3..1.001).contains(&it));
        self.maps.patches.push(Patch {
            space,
            corners: tangents::completed(&faces, space),
            image,
            strength: strength as f32,
        });
    }
}
