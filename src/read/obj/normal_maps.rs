//! The texture coordinates of an OBJ file, and the normal maps of its materials.

use std::collections::BTreeMap;
use std::path::Path;

use glam::DVec3;

use crate::model::fault::Fault;
use crate::read::normal_maps::{Collector, Corner, Map};
use crate::read::source;
use crate::read::text::{self, Lines, Words};

/// Reads a file that a model names, by its path from `folder` or else by its bare name there.
fn beside(folder: &Path, name: &str) -> Result<Vec<u8>, Fault> {
    let name = name.replace('\\', "/");
    let names = [
        Some(name.as_str()).filter(|name| !name.starts_with('/')),
        name.rsplit('/').next(),
    ];
    let path = names
        .into_iter()
        .flatten()
        .map(|name| folder.join(name))
        .find(|path| path.is_file());
    source::read(&path.ok_or_else(|| Fault::new("the file is missing"))?)
        .map_err(|error| Fault::new(error.to_string()))
}

fn rest(words: Words) -> String {
    words.collect::<Vec<_>>().join(" ")
}

/// Each material's map and its strength. Exporters put normal maps under the statements for bump
/// maps too.
fn read_materials(text: &str, maps: &mut BTreeMap<String, (String, f64)>) {
    let mut material = String::new();
    for (_, line) in Lines::new(text) {
        let mut words = Words::new(line);
        match words
            .next()
            .unwrap_or_default()
            .to_ascii_lowercase()
            .as_str()
        {
            "newmtl" => material = rest(words),
            keyword @ ("norm" | "map_norm" | "map_kn" | "map_bump" | "bump") => {
                let (words, mut strength, mut at) = (words.collect::<Vec<_>>(), 1.0, 0);
                while at + 2 < words.len() && words[at].starts_with('-') {
                    strength = text::number(words[at + 1])
                        .filter(|_| words[at] == "-bm")
                        .unwrap_or(strength);
                    at += 2 + words[at + 2..words.len() - 1]
                        .iter()
                        .take_while(|word| text::number(word).is_some())
                        .count();
                }
                if !keyword.contains("bump") || !maps.contains_key(&material) {
                    maps.insert(material.clone(), (words[at..].join(" "), strength));
                }
            }
            _ => {}
        }
    }
}

pub(in crate::read) fn read_normal_maps(
    text: &str,
    folder: &Path,
    collector: &mut Collector,
) -> Result<(), Fault> {
    let (mut positions, mut normals, mut coordinates) = (Vec::new(), Vec::new(), Vec::new());
    let (mut maps, mut material, mut faces) =
        (BTreeMap::new(), String::new(), BTreeMap::<_, Vec<_>>::new());
    for (number, line) in Lines::new(text) {
        let mut words = Words::before_comment(line);
        match words.next() {
            Some("v") => {
                positions.push(text::position(&mut words).map_err(|fault| fault.at(number))?)
            }
            Some("vn") => normals.push(text::position(&mut words).unwrap_or(DVec3::ZERO)),
            Some("vt") => coordinates
                .push([(); 2].map(|()| words.next().and_then(text::number).unwrap_or(0.0))),
            Some("usemtl") => {
                material = rest(Words::new(line))
                    .split_once(' ')
                    .unwrap_or_default()
                    .1
                    .into()
            }
            Some("mtllib") => {
                // One name with spaces, or several names. A library that is missing names no maps.
                let names = rest(words);
                let found = [&names[..]]
                    .into_iter()
                    .chain(names.split(' '))
                    .filter_map(|name| beside(folder, name).ok());
                found.for_each(|bytes| read_materials(&text::decode(&bytes), &mut maps));
            }
            Some("f") => {
                let corner = |word: &str| {
                    let mut indices = word.split('/').map(text::integer);
                    let (position, [u, v]) = (
                        numbered(&positions, indices.next()??)?,
                        numbered(&coordinates, indices.next()??)?,
                    );
                    let normal = indices
                        .next()
                        .flatten()
                        .and_then(|index| numbered(&normals, index));
                    Some(Corner {
                        position,
                        normal,
                        tangent: None,
                        coordinates: [u, 1.0 - v],
                    })
                };
                let corners: Vec<_> = words.map(corner).collect::<Option<_>>().unwrap_or_default();
                let fan = corners
                    .windows(2)
                    .skip(1)
                    .map(|pair| [corners[0], pair[0], pair[1]]);
                faces.entry(material.clone()).or_default().extend(fan);
            }
            _ => {}
        }
    }
    for (material, faces) in faces {
        let overridden = collector.overriding().map(|map| (map.image, map.strength));
        let named = |(file, strength): &(String, f64)| {
            Some((
                collector.image(&folder.join(file).display().to_string(), || {
                    beside(folder, file)
                })?,
                *strength,
            ))
        };
        if let Some((image, strength)) = overridden.or_else(|| maps.get(&material).and_then(named))
        {
            collector.add(faces, Map { image, strength });
        }
    }
    Ok(())
}

/// From 1, or back from the end.
fn numbered<T: Copy>(list: &[T], index: i64) -> Option<T> {
    list.get(
        usize::try_from(if index < 0 {
            list.len() as i64 + index
        } else {
            index - 1
        })
        .ok()?,
    )
    .copied()
}
