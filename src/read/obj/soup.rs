//! The elements of an OBJ file as a soup, with a part for each pair of a group and a material.

use std::path::Path;

use rustc_hash::FxHashMap;

use super::library::Library;
use super::mend::{Mended, Skipped};
use super::names::Names;
use super::parse::{Element, Parsed};
use crate::model::fault::Fault;
use crate::model::mesh::{Facts, Part, Region, Smoothing, Soup};

pub(super) fn build(mended: Mended, parsed: Parsed, folder: Option<&Path>) -> Result<Soup, Fault> {
    let mut parts = Parts {
        names: &mended.names,
        library: match folder {
            Some(folder) => Library::read(&mended.libraries, folder),
            None => Library::default(),
        },
        numbers: FxHashMap::default(),
        list: Vec::new(),
    };
    let mut soup = Soup {
        positions: mended.positions,
        ..Soup::default()
    };
    let polygons = parsed.batches.iter().map(|batch| batch.polygons.len());
    soup.faces.triangles.reserve(polygons.sum());

    let mut normals = Vec::new();
    for batch in &parsed.batches {
        for polygon in batch.polygons.iter() {
            let mut facts = Facts::of_part(parts.number(&polygon));
            if mended.has_smoothing_groups {
                facts.smoothing = Smoothing::group(polygon.smoothing_group);
            }
            normals.clear();
            normals.extend(
                polygon
                    .normals
                    .iter()
                    .map(|&index| parsed.normals[index as usize]),
            );
            soup.add_polygon_with_normals(polygon.vertices, &normals, facts)?;
        }
    }
    // After all polygons, so that the order of the parts does not depend on the batches.
    for batch in &parsed.batches {
        for line in batch.lines.iter() {
            soup.add_polyline(line.vertices, parts.number(&line));
        }
    }
    soup.parts = parts.list;
    soup.warnings.extend(skipped_warning(&mended.skipped));
    Ok(soup)
}

fn skipped_warning(skipped: &[Skipped]) -> Option<String> {
    if skipped.is_empty() {
        return None;
    }
    let describe = |Skipped { what, line }: &Skipped| format!("{what} (line {line})");
    let list = skipped.iter().map(describe).collect::<Vec<_>>().join(", ");
    Some(format!(
        "skipped statements that are not polygons or lines: {list}"
    ))
}

struct Parts<'a> {
    names: &'a Names,
    library: Library,
    /// By group and material.
    numbers: FxHashMap<[u32; 2], u32>,
    list: Vec<Part>,
}

impl Parts<'_> {
    /// The index of an element's part, which is added the first time.
    #[inline]
    fn number(&mut self, element: &Element) -> u32 {
        let key = [element.group, element.material];
        if let Some(&number) = self.numbers.get(&key) {
            return number;
        }
        let number = self.list.len() as u32;
        self.list.push(self.describe(element));
        self.numbers.insert(key, number);
        number
    }

    fn describe(&self, element: &Element) -> Part {
        let group = &self.names.groups[element.group as usize];
        let mut part = Part::named(&group.name);
        // Where there is no `o`, exporters use groups for objects.
        part.object = match group.object {
            0 => element.group,
            object => object,
        };
        part.region = Region {
            object: group.object,
            material: element.material,
        };
        let name = &self.names.materials[element.material as usize];
        if name.is_empty() {
            return part;
        }
        part.material = Some(Part::shorten(name).to_owned());
        if let Some(material) = self.library.get(name) {
            part.color = material.color;
            part.opacity = material.opacity;
            part.is_masked = material.is_masked;
        }
        part
    }
}
