//! A learned model on the device, laid out as `kernels/learned.cl` reads it.

use std::sync::Arc;

use rayon::prelude::*;

use super::local::{Hinges, LocalFrames};
use crate::device::{Argument, Buffer, Compute, SharedBuffer, Value};
use crate::learn::{ATTRIBUTES, readings};
use crate::mesh::layout::SLICE;
use crate::surface::{Motion, Record, Surface};
use crate::{Learned, Result};

pub(super) struct Predictor {
    pub model: Arc<Learned>,
    frames: LocalFrames,
    means: Buffer<[f32; SLICE]>,
    starts: Buffer<u32>,
    components: Buffer<u32>,
    rows: Buffer<[i16; SLICE]>,
    cloth: Option<Cloth>,
}

struct Cloth {
    hinges: Hinges,
    mean: Buffer<f32>,
    basis: Buffer<f32>,
    state: Buffer<f32>,
}

/// The buffers of the direct estimate.
pub(super) struct Outputs<'a> {
    pub smooth_normals: &'a Buffer<Record>,
    pub tensors: &'a Buffer<Record>,
    pub derivatives: Option<&'a Buffer<Record>>,
}

/// For each lane of a slice, where it is among some sites.
type Lanes = [Option<u32>; SLICE];

impl Predictor {
    pub fn new(cl: &Compute, surface: &Surface, model: &Arc<Learned>) -> Result<Self> {
        let frames = LocalFrames::new(cl, surface, model.subject.length, model.form)?;
        // Where creases split the vertex in another way than in training, one of its sides stands in.
        let find = |site: &Option<[u32; 2]>| {
            let [vertex, _] = (*site)?;
            let first = || model.sites.partition_point(|other| other[0] < vertex);
            let index = model.sites.binary_search(site.as_ref()?).unwrap_or_else(|_| first());
            model.sites.get(index).filter(|other| other[0] == vertex).map(|_| index as u32)
        };
        let sites: Vec<_> = frames.sites.par_iter().map(find).collect();
        let slices: &[Lanes] = sites.as_chunks().0;
        let mean = |lanes: &Lanes, attribute: usize| {
            lanes.map(|site| site.map_or(0.0, |site| model.means[site as usize][attribute]))
        };
        let means: Vec<_> =
            slices.iter().flat_map(|lanes| (0..ATTRIBUTES).map(move |attribute| mean(lanes, attribute))).collect();

        let (mut lists, mut first) = (vec![Vec::new(); ATTRIBUTES * slices.len()], 0);
        for part in &model.parts {
            let mut places = vec![None; model.sites.len()];
            part.sites.iter().zip(0_u32..).for_each(|(&site, place)| places[site as usize] = Some(place));
            lists.par_chunks_mut(ATTRIBUTES).zip(slices).for_each(|(lists, lanes)| {
                let lanes = lanes.map(|site| places[site? as usize]);
                let components = if lanes == [None; SLICE] { &[] } else { &part.components[..] };
                for (component, number) in components.iter().zip(first..) {
                    let row = lanes.map(|place| place.map_or(0, |place| component.values[place as usize]));
                    lists[component.attribute as usize].extend((row != [0; SLICE]).then_some((number, row)));
                }
            });
            first += part.components.len() as u32;
        }
        let mut starts = vec![0];
        lists.iter().for_each(|list| starts.push(starts[starts.len() - 1] + list.len() as u32));
        let (components, rows): (Vec<u32>, Vec<[i16; SLICE]>) = lists.into_iter().flatten().unzip();

        let cloth = model.bends.as_ref().map(|bends| -> Result<_> {
            let (mean, basis) = (cl.buffer_from(&bends.mean)?, cl.buffer_from(&bends.basis)?);
            Ok(Cloth {
                hinges: Hinges::new(cl, surface, &bends.edges)?,
                mean,
                basis,
                state: cl.buffer(model.ranges.len())?,
            })
        });
        Ok(Self {
            model: Arc::clone(model),
            frames,
            means: cl.buffer_from(&means)?,
            starts: cl.buffer_from(&starts)?,
            components: cl.buffer_from(&components)?,
            rows: cl.buffer_from(&rows)?,
            cloth: cloth.transpose()?,
        })
    }

    /// The numbers that the prediction follows, or `None` if they are far from what training saw.
    pub fn state(&self, cl: &Compute, surface: &Surface, motion: &Motion) -> Result<Option<Vec<f32>>> {
        let state = match &self.cloth {
            None => readings(&motion.animation.moves.rig, &motion.pose),
            Some(Cloth { hinges, mean, basis, state }) => {
                let angles = hinges.angles(cl, surface)?;
                cl.launch("project_bends", state.len(), &[&(angles.len() as u32), angles, mean, basis, state])?;
                let mut state = cl.read(state, state.len())?;
                if let Some((last, others)) = state.split_last_mut() {
                    *last = (*last - others.iter().map(|value| value * value).sum::<f32>()).max(0.0).sqrt();
                }
                state
            }
        };
        Ok(Some(state).filter(|state| self.model.is_near_training(state)))
    }

    pub fn predict(
        &self,
        cl: &Compute,
        surface: &Surface,
        state: &[f32],
        normals: &SharedBuffer<Record>,
        out: Outputs,
    ) -> Result<()> {
        let coefficients = cl.buffer_from(&self.model.coefficients(state))?;
        let basis: &[&dyn Argument] = &[
            &self.frames.scale,
            &self.frames.principal,
            &Value(self.model.squeeze),
            &self.means,
            &self.starts,
            &self.components,
            &self.rows,
            &coefficients,
        ];
        let inputs: &[&dyn Argument] = &[&self.frames.neighbours, &surface.positions, normals];
        let outputs: &[&dyn Argument] = &[out.smooth_normals, out.tensors, &out.derivatives];
        cl.launch_wide("predict_curvature", surface.records(), &[basis, inputs, outputs].concat())
    }

    pub fn bytes(&self) -> u64 {
        let cloth = self.cloth.as_ref().map_or(0, |cloth| cloth.basis.bytes());
        let lists = self.starts.bytes() + self.components.bytes() + self.rows.bytes();
        self.frames.neighbours.bytes() + self.means.bytes() + lists + cloth
    }
}
