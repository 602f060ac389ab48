//! A learned model on the device, laid out as `kernels/learned.cl` reads it.

use std::sync::Arc;

use rayon::prelude::*;

use super::layers::{Layers, Sum, Sums};
use super::local::{Hinges, LocalFrames};
use crate::base::error::Result;
use crate::device::{Argument, Buffer, Compute, SharedBuffer, Value};
use crate::learn::{ATTRIBUTES, Learned, readings};
use crate::surface::layout::SLICE;
use crate::surface::{Motion, Record, Surface};

pub(super) struct Predictor {
    pub model: Arc<Learned>,
    scale: f32,
    principal: u32,
    /// The surface's records in the order of the model's parts, and the neighbour of each.
    vertices: Buffer<u32>,
    neighbours: Buffer<u32>,
    hinges: Option<Hinges>,
    layers: Layers,
    basis: Sums<i16>,
}

/// The buffers of the direct estimate.
pub(super) struct Outputs<'a> {
    pub smooth_normals: &'a Buffer<Record>,
    pub tensors: &'a Buffer<Record>,
    pub derivatives: Option<&'a Buffer<Record>>,
}

/// A part, and a place among its sites.
type Member = (usize, usize);

/// Where creases split the vertex in another way than in training, one of its sides stands in.
fn site_of(model: &Learned, site: [u32; 2]) -> Option<usize> {
    let first = || model.sites.partition_point(|other| other[0] < site[0]);
    let index = model.sites.binary_search(&site).unwrap_or_else(|_| first());
    model
        .sites
        .get(index)
        .filter(|other| other[0] == site[0])
        .map(|_| index)
}

/// The sum for each attribute of a slice of `sites`.
fn sums(
    model: &Learned,
    sites: [Option<usize>; SLICE],
    members: &[Vec<Member>],
    places: &[Vec<u32>],
) -> Vec<Sum<i16>> {
    let means =
        |attribute: usize| sites.map(|site| site.map_or(0.0, |site| model.means[site][attribute]));
    let mut sums: Vec<Sum<i16>> = (0..ATTRIBUTES)
        .map(|attribute| (means(attribute), Vec::new()))
        .collect();
    let mut parts: Vec<usize> = sites
        .iter()
        .flatten()
        .flat_map(|&site| &members[site])
        .map(|it| it.0)
        .collect();
    parts.sort_unstable();
    parts.dedup();
    for part in parts {
        let lanes = sites.map(|site| members[site?].iter().find(|member| member.0 == part));
        for (component, &place) in model.parts[part].components.iter().zip(&places[part]) {
            let row = lanes.map(|member| member.map_or(0, |member| component.values[member.1]));
            sums[component.attribute as usize]
                .1
                .extend((row != [0; SLICE]).then_some((place, row)));
        }
    }
    sums
}

impl Predictor {
    pub fn new(cl: &Compute, surface: &Surface, model: &Arc<Learned>) -> Result<Self> {
        let LocalFrames {
            neighbours,
            scale,
            principal,
            sites,
        } = LocalFrames::new(surface, model.subject.length, model.form);
        let sites: Vec<_> = sites
            .par_iter()
            .map(|&site| site_of(model, site?))
            .collect();
        let mut members: Vec<Vec<Member>> = vec![Vec::new(); model.sites.len()];
        for (index, part) in model.parts.iter().enumerate() {
            part.sites
                .iter()
                .enumerate()
                .for_each(|(place, &site)| members[site as usize].push((index, place)));
        }
        let mut vertices: Vec<u32> = (0..surface.records() as u32).collect();
        let first_part = |&vertex: &u32| Some(members[sites[vertex as usize]?].first()?.0);
        vertices.sort_by_key(|vertex| first_part(vertex).unwrap_or(usize::MAX));
        let neighbours: Vec<u32> = vertices
            .iter()
            .map(|&vertex| neighbours[vertex as usize])
            .collect();

        let (layers, places) = Layers::new(cl, model)?;
        let of_slice = |slice: &[u32; SLICE]| {
            sums(
                model,
                slice.map(|vertex| sites[vertex as usize]),
                &members,
                &places,
            )
        };
        Ok(Self {
            model: Arc::clone(model),
            scale,
            principal,
            basis: Sums::new(
                cl,
                vertices
                    .as_chunks()
                    .0
                    .par_iter()
                    .flat_map_iter(of_slice)
                    .collect(),
            )?,
            vertices: cl.buffer_from(&vertices)?,
            neighbours: cl.buffer_from(&neighbours)?,
            hinges: (!model.hinges.is_empty())
                .then(|| Hinges::new(cl, surface, &model.hinges))
                .transpose()?,
            layers,
        })
    }

    /// Whether the pose is near enough to training for what is in `out` to be used.
    pub fn predict(
        &self,
        cl: &Compute,
        surface: &Surface,
        motion: &Motion,
        normals: &SharedBuffer<Record>,
        out: Outputs,
    ) -> Result<bool> {
        let run = |state: &Buffer<f32>| {
            let settings: &[&dyn Argument] =
                &[&self.scale, &self.principal, &Value(self.model.squeeze)];
            let coefficients = self.layers.run(cl, state)?;
            let inputs: &[&dyn Argument] = &[
                coefficients,
                &self.vertices,
                &self.neighbours,
                &surface.positions,
                normals,
            ];
            let outputs: &[&dyn Argument] = &[out.smooth_normals, out.tensors, &out.derivatives];
            let arguments = [settings, &self.basis.arguments(), inputs, outputs].concat();
            cl.launch_slices("predict_curvature", surface.records(), &arguments)
        };
        let Some(hinges) = &self.hinges else {
            let state = readings(&motion.animation.moves.rig, &motion.pose);
            let is_near = self.model.is_near_training(&state);
            return if is_near {
                run(&cl.buffer_from(&state)?).map(|()| true)
            } else {
                Ok(false)
            };
        };
        // A far pose is rare, so the kernels do not wait to hear of one.
        let angles = hinges.angles(cl, surface)?;
        run(angles)?;
        Ok(self.model.is_near_training(&cl.read(angles, angles.len())?))
    }

    pub fn bytes(&self) -> u64 {
        let hinges = self.hinges.as_ref().map_or(0, Hinges::bytes);
        self.vertices.bytes()
            + self.neighbours.bytes()
            + hinges
            + self.layers.bytes()
            + self.basis.bytes()
    }
}
