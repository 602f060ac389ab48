//! NRRD volumes, by Teem's "Definition of NRRD File Format".

mod axes;
mod data;
mod files;
mod header;
mod segments;

use std::io::{Cursor, Read};
use std::path::Path;

use self::axes::Axes;
use self::data::Storage;
use self::header::Header;
pub(super) use self::header::has_magic;
use super::samples::Samples;
use super::{LONGEST_HEADER, Stream, open_data};
use crate::base::limits;
use crate::model::fault::Fault;
use crate::model::volume::Volume;
use crate::read::gzip::Allowance;
use crate::read::text;

/// The file is `start` and then `rest`. `folder` is where detached data is looked for.
pub(super) fn read(
    mut start: Vec<u8>,
    mut rest: Stream,
    folder: Option<&Path>,
) -> Result<Volume, Fault> {
    // A header alone, or one with text after it, may have been saved as UTF-16.
    if text::is_wide(&start) {
        start.extend(Allowance::of_pipe().read(&mut rest)?);
        start = text::decode(&start).into_owned().into_bytes();
    }
    let (header, attached) = Header::parse(&start)?;
    if attached.is_empty() && start.len() as u64 >= LONGEST_HEADER {
        return Err(Fault::new(
            "its header does not end; an empty line must follow it",
        ));
    }
    let labels = segments::read(&header);
    let axes = Axes::read(&header, !labels.is_empty())?;
    let count = Volume::check_sizes(axes.sizes)?.saturating_mul(axes.layers);
    Fault::check_limit(count as u64, limits::VOLUME_SAMPLES, "samples")?;
    let storage = Storage::read(&header)?;
    let (origin, steps) = axes.placement(&header)?;

    let mut samples = Samples::new(count);
    let mut has_surplus = false;
    let stored = count.saturating_mul(axes.volumes);
    match files::named_by(&header, stored)? {
        None => {
            let stream = Box::new(Cursor::new(attached).chain(rest));
            has_surplus = storage.read_file(stream, count, stored, &mut samples)?;
        }
        Some(names) => {
            let in_each = stored / names.len();
            for (name, first) in names.iter().zip((0..count).step_by(in_each)) {
                let path = folder.map(|folder| folder.join(name));
                let stream = open_data(path.as_deref(), name)?;
                let wanted = in_each.min(count - first);
                has_surplus |= storage.read_file(stream, wanted, in_each, &mut samples)?;
            }
        }
    }

    let mut volume = Volume::of_layers(
        axes.sizes,
        axes.layers,
        samples.into_values(),
        origin,
        steps,
    )?;
    volume.labelling.is_stated = !labels.is_empty();
    volume.labelling.named = labels;
    volume.warnings.extend(header.unknown_field_warning());
    volume.warnings.extend(axes.warnings(&header));
    if has_surplus {
        volume.warnings.push(format!(
            "ignored what follows the {count} samples that the header counts; its `type` or \
             `sizes` may be wrong"
        ));
    }
    Ok(volume)
}
