//! The arrays of positions and normals.

use glam::DVec3;

use super::document::{Document, numbers};
use crate::model::fault::Fault;
use crate::read::xml::Element;

/// The vectors of a `source`.
pub(super) fn read(document: &Document, source: &Element) -> Result<Vec<DVec3>, Fault> {
    let Some(accessor) = source.find(&["technique_common", "accessor"]) else {
        return Err(source.tag.fault("has no accessor"));
    };
    let array = match source.find(&["float_array"]) {
        Some(array) => array,
        None => document.require("float_array", &accessor.tag, "source")?,
    };
    let numbers = numbers(array)?;
    let count = accessor.tag.required_index("count")?;
    let offset = accessor.tag.index("offset")?.unwrap_or(0);
    let stride = accessor.tag.index("stride")?.unwrap_or(1);

    // A parameter that has no name is passed over.
    let params = accessor.all("param").enumerate();
    let mut places: Vec<usize> = params
        .filter(|(_, it)| it.tag.get("name").is_some())
        .map(|(place, _)| place)
        .collect();
    if places.len() < 3 {
        places = vec![0, 1, 2];
    }
    if places[2] >= stride {
        return Err(accessor.tag.fault("has fewer than three coordinates"));
    }
    let records = numbers.get(offset..).unwrap_or_default().chunks(stride);
    let whole = records
        .take(count)
        .filter(|record| record.len() > places[2]);
    let vectors: Vec<DVec3> = whole
        .map(|record| [0, 1, 2].map(|axis| record[places[axis]]).into())
        .collect();
    if vectors.len() < count {
        return Err(accessor.tag.fault(format!(
            "counts {count} vectors, but its array holds only {}",
            vectors.len()
        )));
    }
    Ok(vectors)
}
