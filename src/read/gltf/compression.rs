//! The two geometry compressions of glTF: meshopt for buffer views, and Draco for whole primitives.

use std::ops::RangeInclusive;

use draco_core::{DecodeLimits, DecoderBuffer, MeshDecoder};
use glam::DVec3;
use meshoptimizer_rs::{Limits, Workspace, codec};

use super::schema::Meshopt;
use crate::base::limits;
use crate::model::bounds::bounds_of;
use crate::model::fault::Fault;
use crate::read::text::quote;

/// The indices that a Draco stream may hold beyond twice those of its accessor.
const SPARE_INDICES: u64 = 1024;

/// The bytes that it may decode to, for each index.
const BYTES_PER_INDEX: u64 = 1024;

/// The bits of a coordinate with which exporters use Draco.
const DRACO_BITS: RangeInclusive<u32> = 8..=16;

/// A point is on a grid if it is within this share of a cell of it.
const ON_GRID: f64 = 0.05;

pub(super) fn unpack_meshopt(view: &Meshopt, source: &[u8]) -> Result<Vec<u8>, Fault> {
    let damaged = |error| {
        Fault::new(format!(
            "the EXT_meshopt_compression data is damaged ({error})"
        ))
    };
    let count = view.count;
    let stride = view.byte_stride;
    let workspace = &mut Workspace::new(Limits {
        max_bytes: usize::MAX,
        max_work: u64::MAX,
    });
    // The decoder for whole views refuses the newer vertex encoding that KHR_meshopt_compression
    // allows.
    let decode = match view.mode.as_str() {
        "ATTRIBUTES" => codec::decode_vertex_buffer,
        "TRIANGLES" => codec::decode_index_buffer,
        "INDICES" => codec::decode_index_sequence,
        mode => return Err(Fault::new(format!("{} is not a meshopt mode", quote(mode)))),
    };
    let mut bytes = decode(count, stride, source, workspace).map_err(damaged)?;
    let filter = match view.filter.as_deref() {
        None | Some("NONE") => return Ok(bytes),
        Some("OCTAHEDRAL") => codec::decode_filter_oct,
        Some("QUATERNION") => codec::decode_filter_quat,
        Some("EXPONENTIAL") => codec::decode_filter_exp,
        Some("COLOR") => codec::decode_filter_color,
        Some(filter) => {
            return Err(Fault::new(format!(
                "{} is not a meshopt filter",
                quote(filter)
            )));
        }
    };
    filter(&mut bytes, count, stride, workspace).map_err(damaged)?;
    Ok(bytes)
}

/// Decodes a primitive that its accessors say has `indices` indices.
pub(super) fn unpack_draco(source: &[u8], indices: usize) -> Result<draco_core::Mesh, Fault> {
    // The stream's own counts are held to what the scene was checked for, with room for exporters'
    // miscounts.
    let most = 2 * indices as u64 + SPARE_INDICES;
    let ceilings = DecodeLimits::default()
        .with_max_faces(most / 3)
        .with_max_points(most)
        .with_max_decoded_bytes(limits::UNPACKED_BYTES.min(BYTES_PER_INDEX * most));
    let mut mesh = draco_core::Mesh::new();
    let outcome = MeshDecoder::new().decode(
        &mut DecoderBuffer::new(source).with_limits(ceilings),
        &mut mesh,
    );
    outcome.map_err(|error| {
        Fault::new(format!(
            "the KHR_draco_mesh_compression data cannot be decoded ({error}); export the model \
             without compression"
        ))
    })?;
    Ok(mesh)
}

/// The diagonal of a cell of the grid to which Draco rounded `positions`, or zero if they lie on
/// none.
///
/// Each primitive has its own grid, so the copies of a vertex on the border of two differ by up to
/// this much. The decoder does not report the grid, but it always divides the longest side of the
/// bounding box into 2^bits - 1.
pub(super) fn draco_cell(positions: &[DVec3]) -> DVec3 {
    let (low, high) = bounds_of(positions.iter().copied());
    let fits = |step: &f64| {
        let mut cells = positions.iter().map(|position| (position - low) / step);
        cells.all(|cell| (cell - cell.round()).abs().max_element() < ON_GRID)
    };
    let mut steps = DRACO_BITS
        .rev()
        .map(|bits| (high - low).max_element() / f64::from((1 << bits) - 1));
    DVec3::splat(steps.find(fits).unwrap_or(0.0))
}
