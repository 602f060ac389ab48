//! What slicers keep beside the model: the names of objects and their pieces, and which pieces
//! only steer the slicing.

use std::ops::RangeInclusive;

use rustc_hash::FxHashMap;

use crate::model::fault::Fault;
use crate::read::archive::Archive;
use crate::read::text;
use crate::read::xml::Element;

/// Of PrusaSlicer, and of Bambu Studio and OrcaSlicer.
const MEMBERS: [&str; 2] = [
    "metadata/slic3r_pe_model.config",
    "metadata/model_settings.config",
];

/// What they call a piece that is printed.
const PRINTED: [&str; 3] = ["", "ModelPart", "normal_part"];

#[derive(Clone, Default)]
pub(super) struct Note {
    pub name: String,
    /// A modifier, a support blocker or a negative part.
    pub is_aid: bool,
}

/// A piece that is some of its object's triangles.
pub(super) struct Range {
    pub triangles: RangeInclusive<usize>,
    pub note: Note,
}

#[derive(Default)]
pub(super) struct ObjectSettings {
    pub name: String,
    /// In order.
    pub ranges: Vec<Range>,
    /// Pieces that are components, by the number of their object.
    components: FxHashMap<usize, Note>,
}

/// By the number of each object of the root model.
#[derive(Default)]
pub(super) struct Settings {
    objects: FxHashMap<usize, ObjectSettings>,
}

impl Settings {
    /// What cannot be understood is passed over, since the model is whole without it.
    pub fn read(archive: &mut Archive) -> Result<Self, Fault> {
        let mut settings = Self::default();
        for member in MEMBERS {
            let bytes = archive.read(member)?.unwrap_or_default();
            let text = text::decode_verbatim(&bytes);
            let Ok(config) = Element::parse(&text) else {
                continue;
            };
            for object in config.all("object") {
                if let Ok(Some(id)) = object.tag.index("id") {
                    settings.objects.insert(id, ObjectSettings::of(object));
                }
            }
        }
        Ok(settings)
    }

    pub fn object(&self, id: usize) -> Option<&ObjectSettings> {
        self.objects.get(&id)
    }

    pub fn component(&self, object: usize, component: usize) -> Option<&Note> {
        self.objects.get(&object)?.components.get(&component)
    }
}

impl ObjectSettings {
    fn of(object: &Element) -> Self {
        let mut settings = Self {
            name: metadata(object, "name"),
            ..Self::default()
        };
        for volume in object.all("volume") {
            if let [Ok(first), Ok(last)] =
                ["firstid", "lastid"].map(|it| volume.tag.required_index(it))
            {
                settings.ranges.push(Range {
                    triangles: first..=last,
                    note: note(volume, &metadata(volume, "volume_type")),
                });
            }
        }
        settings
            .ranges
            .sort_by_key(|range| *range.triangles.start());
        for part in object.all("part") {
            if let Ok(id) = part.tag.required_index("id") {
                settings
                    .components
                    .insert(id, note(part, &part.tag.string("subtype")));
            }
        }
        settings
    }

    /// The number of the range that holds a triangle.
    pub fn range_of(&self, triangle: usize) -> Option<usize> {
        let started = self
            .ranges
            .partition_point(|it| *it.triangles.start() <= triangle);
        let index = started.checked_sub(1)?;
        self.ranges[index]
            .triangles
            .contains(&triangle)
            .then_some(index)
    }
}

fn note(piece: &Element, kind: &str) -> Note {
    Note {
        name: metadata(piece, "name"),
        is_aid: !PRINTED.contains(&kind),
    }
}

fn metadata(owner: &Element, key: &str) -> String {
    let entry = owner.all("metadata").find(|it| it.tag.string("key") == key);
    entry.map(|it| it.tag.string("value")).unwrap_or_default()
}
