//! The normal textures of glTF materials, on the scene as it is stored.

use std::path::Path;

use glam::{DAffine2, DMat3, DVec2, DVec3};
use serde_json::Value;

use super::buffers::Store;
use super::nodes::Hierarchy;
use super::primitive::Reader;
use super::schema::{Buffer, entry};
use super::{check_size, container, pose};
use crate::model::mesh::Fault;
use crate::read::relief::{Collector, Corner};

fn index(value: &Value) -> Option<usize> {
    value.as_u64().map(|index| index as usize)
}

fn image_bytes(store: &Store, image: &Value) -> Result<Vec<u8>, Fault> {
    match (image["uri"].as_str(), index(&image["bufferView"])) {
        (Some(uri), _) => store.fetch(
            uri,
            &Buffer {
                uri: None,
                byte_length: u64::MAX,
            },
        ),
        (_, Some(view)) => Ok(store.view(view)?.0.into()),
        _ => Err(Fault::new("it has no data")),
    }
}

/// KHR_texture_transform, whose rotation is anticlockwise in an image with its rows downwards.
fn texture_transform(texture: &Value) -> DAffine2 {
    let own = &texture["extensions"]["KHR_texture_transform"];
    let pair =
        |key: &str, usual| DVec2::from([0, 1].map(|axis| own[key][axis].as_f64().unwrap_or(usual)));
    DAffine2::from_scale_angle_translation(
        pair("scale", 1.0),
        -own["rotation"].as_f64().unwrap_or(0.0),
        pair("offset", 0.0),
    )
}

pub(in crate::read) fn read_relief(
    bytes: &[u8],
    folder: &Path,
    collector: &mut Collector,
) -> Result<(), Fault> {
    let (document, binary_chunk) = container::open(bytes)?;
    let (store, hierarchy) = (
        Store::new(&document, binary_chunk, Some(folder)),
        Hierarchy::new(&document)?,
    );
    check_size(&store, &hierarchy)?;
    for (node, &transform) in hierarchy
        .shown
        .iter()
        .map(|&node| (&document.nodes[node], &hierarchy.transforms[node]))
    {
        let Some(mesh) = node.mesh.map(|mesh| &document.meshes[mesh]) else {
            continue;
        };
        for primitive in mesh
            .primitives
            .iter()
            .filter(|primitive| primitive.is_drawn())
        {
            let material = primitive
                .material
                .and_then(|material| usize::try_from(material).ok());
            let texture =
                material
                    .filter(|_| !collector.overridden)
                    .map_or(
                        &Value::Null,
                        |material| &document.materials[material]["normalTexture"],
                    );
            let source = index(&texture["index"])
                .and_then(|texture| index(&document.textures[texture]["source"]));
            let image = collector.overridden.then_some(0).or_else(|| {
                let name = format!(
                    "image {} of {} bytes of glTF in {}",
                    source?,
                    bytes.len(),
                    folder.display()
                );
                collector.image(&name, || {
                    image_bytes(&store, &document.images[source.unwrap_or(0)])
                })
            });
            let Some(image) = image else { continue };

            let reader = Reader::new(&store, primitive)?;
            let mut positions = reader.positions()?;
            let (count, set) = (
                Some(positions.len()),
                format!("TEXCOORD_{}", index(&texture["texCoord"]).unwrap_or(0)),
            );
            let Some(coordinates) = reader.attribute::<2>(&set, count)? else {
                continue;
            };
            reader.morph(
                &mut positions,
                node.weights.as_ref().unwrap_or(&mesh.weights),
            )?;
            let joints = node.skin.map(|skin| {
                pose::joint_transforms(
                    &store,
                    entry(&document.skins, skin, "skin")?,
                    &hierarchy.transforms,
                )
            });
            let skinned = joints
                .transpose()?
                .map_or(Ok(false), |joints| reader.skin(&mut positions, &joints))?;
            // Joints turn the surface away from its stored normals, so those of a skin are worked
            // out afresh.
            let normals = reader.attribute::<3>("NORMAL", count)?.filter(|_| !skinned);
            let tangents = reader
                .attribute::<4>("TANGENT", count)?
                .filter(|_| normals.is_some());
            let (triangles, placing) = (
                reader.elements(positions.len())?.triangles,
                texture_transform(texture),
            );

            let mut faces = Vec::new();
            for instance in node.instances(&store)? {
                let whole = if skinned {
                    instance
                } else {
                    transform * instance
                };
                let linear = DMat3::from_mat4(whole);
                let (for_normals, mirrored) =
                    (linear.inverse().transpose(), linear.determinant() < 0.0);
                let corner = |vertex: u32| Corner {
                    position: whole.transform_point3(positions[vertex as usize]),
                    normal: normals
                        .as_ref()
                        .map(|normals| for_normals * DVec3::from(normals[vertex as usize])),
                    tangent: tangents.as_ref().map(|tangents| {
                        let [x, y, z, side] = tangents[vertex as usize];
                        (linear * DVec3::new(x, y, z))
                            .normalize_or_zero()
                            .extend(if mirrored { -side } else { side })
                            .as_vec4()
                            .into()
                    }),
                    coordinates: placing
                        .transform_point2(coordinates[vertex as usize].into())
                        .into(),
                };
                faces.extend(
                    triangles
                        .iter()
                        .map(|&[a, b, c]| if mirrored { [a, c, b] } else { [a, b, c] }.map(corner)),
                );
            }
            collector.add(faces, image, texture["scale"].as_f64().unwrap_or(1.0));
        }
    }
    Ok(())
}
