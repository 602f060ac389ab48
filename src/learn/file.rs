//! The model file. `docs/learned.md` gives its layout.

use std::io::{Read, Write};
use std::path::Path;

use bytemuck::Pod;
use flate2::Compression;
use flate2::read::DeflateDecoder;
use flate2::write::DeflateEncoder;
use nalgebra::DMatrix;

use super::Form;
use super::model::{ATTRIBUTES, Activation, Component, Learned, Part};
use super::subject::checksum;
use crate::base::error::{Error, Result};
use crate::base::limits;
use crate::base::whole_file::write_whole;
use crate::model::mesh::Fault;

const MAGIC: &[u8; 16] = b"inkcap curvature";
const VERSION: u32 = 2;

// Lists are stored as they lie in memory.
const _: () = assert!(cfg!(target_endian = "little"));

fn put<T: Pod>(out: &mut Vec<u8>, list: &[T]) {
    out.extend((list.len() as u32).to_le_bytes());
    out.extend(bytemuck::cast_slice(list));
}

struct Reader<'a>(&'a [u8]);

impl Reader<'_> {
    fn list<T: Pod>(&mut self) -> Option<Vec<T>> {
        let count = u32::from_le_bytes(self.0.split_off(..4)?.try_into().ok()?) as usize;
        let bytes = self.0.split_off(..count.checked_mul(size_of::<T>())?)?;
        Some(
            bytes
                .chunks_exact(size_of::<T>())
                .map(bytemuck::pod_read_unaligned)
                .collect(),
        )
    }

    fn one<T: Pod>(&mut self) -> Option<T> {
        self.list()?.first().copied()
    }

    fn part(&mut self, activations: &[Activation]) -> Option<Part> {
        let inputs: Vec<u32> = self.list()?;
        let (mut layers, mut rows) = (Vec::new(), 1 + inputs.len());
        for activation in activations {
            let weights = self
                .list()
                .filter(|weights| weights.len().is_multiple_of(rows))?;
            let neurons = weights.len() / rows;
            layers.push(DMatrix::from_vec(rows, neurons, weights));
            rows = 1 + neurons * activation.outputs();
        }
        let (sites, attributes): (Vec<u32>, Vec<u32>) = (self.list()?, self.list()?);
        let component = |attribute| {
            let weights = self
                .list()
                .filter(|weights| (1..=rows).contains(&weights.len()))?;
            Some(Component {
                attribute,
                weights,
                values: self.list()?,
            })
        };
        Some(Part {
            inputs,
            layers,
            sites,
            components: attributes
                .into_iter()
                .map(component)
                .collect::<Option<_>>()?,
        })
    }

    fn model(&mut self) -> Option<Learned> {
        let (subject, [steps, form, parts], squeeze) = (self.one()?, self.one()?, self.one()?);
        let form = *[Form::Tensor, Form::Principal].get(form as usize)?;
        let (sites, means, ranges, hinges) =
            (self.list()?, self.list()?, self.list()?, self.list()?);
        let activation = |number: u32| Activation::ALL.get(number as usize).copied();
        let activations: Vec<_> = self
            .list()?
            .into_iter()
            .map(activation)
            .collect::<Option<_>>()?;
        let parts = (0..parts)
            .map(|_| self.part(&activations))
            .collect::<Option<_>>()?;
        Some(Learned {
            subject,
            steps,
            form,
            squeeze,
            sites,
            means,
            hinges,
            ranges,
            activations,
            parts,
        })
    }
}

impl Learned {
    /// Writes the model. The file appears whole or not at all.
    ///
    /// # Errors
    /// [`Error::Io`] if it cannot be written.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        write_whole(path.as_ref(), |out| {
            let mut encoder = DeflateEncoder::new(Vec::new(), Compression::fast());
            encoder.write_all(&self.body())?;
            let packed = encoder.finish()?;
            out.write_all(
                &[
                    &MAGIC[..],
                    &VERSION.to_le_bytes(),
                    &checksum(&packed).to_le_bytes(),
                ]
                .concat(),
            )?;
            out.write_all(&packed)
        })
    }

    /// Reads what [`Learned::save`] wrote.
    ///
    /// # Errors
    /// [`Error::Io`] if the file cannot be read, and [`Error::Input`] if it is no model, is damaged or is too new.
    pub fn load(path: impl AsRef<Path>) -> Result<Learned> {
        let (path, mut bytes) = (path.as_ref(), Vec::new());
        let read = |file: std::fs::File| {
            (&file).take(MAGIC.len() as u64).read_to_end(&mut bytes)?;
            file.take(if bytes == MAGIC {
                limits::UNPACKED_BYTES
            } else {
                0
            })
            .read_to_end(&mut bytes)
        };
        std::fs::File::open(path)
            .and_then(read)
            .map_err(|source| Error::Io {
                path: path.to_owned(),
                source,
            })?;
        Self::from_bytes(&bytes).map_err(|fault| fault.of(&path.display().to_string()))
    }

    fn from_bytes(bytes: &[u8]) -> Result<Self, Fault> {
        let foreign = || Fault::new("is not a curvature model; make one with `inkcap learn`");
        let damaged = || Fault::new("is damaged or cut short; copy it again, or train it again");
        let (version, rest) = bytes
            .strip_prefix(MAGIC)
            .ok_or_else(foreign)?
            .split_first_chunk()
            .ok_or_else(damaged)?;
        let version = u32::from_le_bytes(*version);
        if version != VERSION {
            return Err(Fault::new(format!(
                "is a model of version {version}, and this inkcap reads version {VERSION}; update it, or train again"
            )));
        }
        let whole =
            |(sum, packed): &(&[u8; 4], &[u8])| u32::from_le_bytes(**sum) == checksum(packed);
        let (_, packed) = rest.split_first_chunk().filter(whole).ok_or_else(damaged)?;
        let mut body = Vec::new();
        DeflateDecoder::new(packed)
            .take(limits::UNPACKED_BYTES)
            .read_to_end(&mut body)
            .map_err(|_| damaged())?;
        Reader(&body)
            .model()
            .filter(Self::is_sound)
            .ok_or_else(damaged)
    }

    fn body(&self) -> Vec<u8> {
        let mut body = Vec::new();
        let out = &mut body;
        put(out, &[self.subject]);
        put(
            out,
            &[[self.steps, self.form as u32, self.parts.len() as u32]],
        );
        put(out, &[self.squeeze]);
        put(out, &self.sites);
        put(out, &self.means);
        put(out, &self.ranges);
        put(out, &self.hinges);
        put(
            out,
            &self
                .activations
                .iter()
                .map(|&activation| activation as u32)
                .collect::<Vec<_>>(),
        );
        for part in &self.parts {
            put(out, &part.inputs);
            part.layers
                .iter()
                .for_each(|layer| put(out, layer.as_slice()));
            put(out, &part.sites);
            put(
                out,
                &part
                    .components
                    .iter()
                    .map(|component| component.attribute)
                    .collect::<Vec<_>>(),
            );
            for component in &part.components {
                put(out, &component.weights);
                put(out, &component.values);
            }
        }
        body
    }

    /// Whether every index is in range. A checksum says only that the file is as somebody wrote it.
    fn is_sound(&self) -> bool {
        let below =
            |indices: &[u32], count: usize| indices.iter().all(|&index| (index as usize) < count);
        let is_whole = |part: &Part| {
            let fills = |it: &Component| {
                (it.attribute as usize) < ATTRIBUTES && it.values.len() == part.sites.len()
            };
            below(&part.inputs, self.ranges.len())
                && below(&part.sites, self.sites.len())
                && part.components.iter().all(fills)
        };
        self.sites.len() == self.means.len()
            && self.sites.is_sorted()
            && below(self.hinges.as_flattened(), self.subject.vertices as usize)
            && (self.hinges.is_empty()
                || (self.hinges.len() == self.ranges.len() && self.hinges.len().is_multiple_of(16)))
            && self.parts.iter().all(is_whole)
    }
}
