//! The transform of a node within its parent.

use glam::{DMat3, DMat4, DVec3};

use super::document::array;
use crate::model::fault::Fault;
use crate::read::xml::Element;

/// The product of its transforms, in their order.
pub(super) fn of_node(node: &Element) -> Result<DMat4, Fault> {
    let mut product = DMat4::IDENTITY;
    for element in &node.children {
        product *= match element.tag.name() {
            "matrix" => matrix(element)?,
            "translate" => DMat4::from_translation(array(element)?.into()),
            "scale" => DMat4::from_scale(array(element)?.into()),
            "rotate" => rotation(array(element)?),
            "lookat" => look_at(array(element)?),
            "skew" => skew(array(element)?),
            _ => continue,
        };
    }
    Ok(product)
}

/// It is written row by row.
pub(super) fn matrix(element: &Element) -> Result<DMat4, Fault> {
    Ok(DMat4::from_cols_array(&array(element)?).transpose())
}

fn rotation([x, y, z, degrees]: [f64; 4]) -> DMat4 {
    match DVec3::new(x, y, z).try_normalize() {
        Some(axis) => DMat4::from_axis_angle(axis, degrees.to_radians()),
        None => DMat4::IDENTITY,
    }
}

fn look_at(numbers: [f64; 9]) -> DMat4 {
    let [eye, target, up] = [0, 3, 6].map(|first| DVec3::from_slice(&numbers[first..]));
    let back = (eye - target).normalize_or(DVec3::Z);
    let right = up.cross(back).normalize_or(back.any_orthonormal_vector());
    let axes = DMat3::from_cols(right, back.cross(right), back);
    DMat4::from_translation(eye) * DMat4::from_mat3(axes)
}

/// As RenderMan's: points shift along the second axis, so that the first turns by the angle
/// towards it.
fn skew(numbers: [f64; 7]) -> DMat4 {
    let [turned, along] =
        [1, 4].map(|first| DVec3::from_slice(&numbers[first..]).normalize_or_zero());
    let across = (turned - turned.dot(along) * along).normalize_or_zero();
    let before = turned.dot(along).atan2(turned.dot(across));
    let shift = along * ((before + numbers[0].to_radians()).tan() - before.tan());
    let shear = DMat3::from_cols(shift * across.x, shift * across.y, shift * across.z);
    DMat4::from_mat3(DMat3::IDENTITY + shear)
}
