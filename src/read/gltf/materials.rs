//! What a glTF material says of a part: its colour, opacity and sidedness.
//!
//! No texture is read. A factor that a texture multiplies is therefore only an upper limit, and
//! counts where that is safe: it can make a part see-through by alpha, but not by transmission.

use serde_json::Value;

use super::schema::{Document, Primitive};
use crate::model::mesh::Part;

/// The opacity of a material that transmits all light. Clear glass is seen by its reflections.
const CLEAR_GLASS: f64 = 0.25;

/// The format's default for `alphaCutoff`.
const USUAL_CUTOFF: f64 = 0.5;

/// An unnamed part with the primitive's material. Anything unreadable takes the format's default.
pub(super) fn part_with_material(document: &Document, primitive: &Primitive) -> Part {
    let material = document.material(primitive);
    let base = BaseColor::of(material);
    let opacity = alpha(material, &base).min(opacity_by_transmission(material));
    let name = match material["name"].as_str() {
        Some(name) if !name.is_empty() => Some(Part::shorten(name).to_owned()),
        _ => primitive.material.map(|index| format!("material{index}")),
    };
    let uses_texture_alpha = match material["alphaMode"].as_str() {
        Some("MASK") => cutoff(material) > 0.0,
        Some("BLEND") => true,
        _ => false,
    };
    Part {
        material: name,
        color: base.srgb(),
        opacity: opacity as f32,
        double_sided: material["doubleSided"].as_bool().unwrap_or(false),
        states_sidedness: true,
        is_masked: opacity == 1.0 && uses_texture_alpha && base.may_have_alpha(document),
        ..Part::named("")
    }
}

/// The base colour of a metallic-roughness material, or the diffuse one of a specular-glossiness.
struct BaseColor<'a> {
    factor: &'a Value,
    texture: &'a Value,
}

impl<'a> BaseColor<'a> {
    fn of(material: &'a Value) -> Self {
        let glossy = &material["extensions"]["KHR_materials_pbrSpecularGlossiness"];
        if glossy.is_object() {
            return Self {
                factor: &glossy["diffuseFactor"],
                texture: &glossy["diffuseTexture"],
            };
        }
        let metallic = &material["pbrMetallicRoughness"];
        Self {
            factor: &metallic["baseColorFactor"],
            texture: &metallic["baseColorTexture"],
        }
    }

    /// `None` if there is no factor, or if it is white and leaves the colour to a texture.
    fn srgb(&self) -> Option<[u8; 3]> {
        let [red, green, blue] = [0, 1, 2].map(|channel| self.factor[channel].as_f64());
        let color = [red?, green?, blue?].map(linear_to_srgb);
        let is_left_to_texture = self.texture.is_object() && color == [u8::MAX; 3];
        (!is_left_to_texture).then_some(color)
    }

    /// Whether there is a texture, in a format that can hold alpha.
    fn may_have_alpha(&self, document: &Document) -> bool {
        let Some(image) = document.image_of(self.texture) else {
            return self.texture.is_object();
        };
        let image = &document.images[image];
        let uri = image["uri"].as_str().unwrap_or_default();
        let extension = uri.rsplit_once('.').map_or("", |(_, extension)| extension);
        let is_jpeg = image["mimeType"] == "image/jpeg"
            || uri.starts_with("data:image/jpeg")
            || extension.eq_ignore_ascii_case("jpg")
            || extension.eq_ignore_ascii_case("jpeg");
        !is_jpeg
    }
}

/// A number from 0 to 1.
fn share(value: &Value, usual: f64) -> f64 {
    value.as_f64().unwrap_or(usual).clamp(0.0, 1.0)
}

fn cutoff(material: &Value) -> f64 {
    material["alphaCutoff"].as_f64().unwrap_or(USUAL_CUTOFF)
}

fn alpha(material: &Value, base: &BaseColor) -> f64 {
    let alpha = share(&base.factor[3], 1.0);
    match material["alphaMode"].as_str() {
        Some("BLEND") => alpha,
        Some("MASK") if alpha < cutoff(material) => 0.0,
        _ => 1.0,
    }
}

fn opacity_by_transmission(material: &Value) -> f64 {
    let extension = &material["extensions"]["KHR_materials_transmission"];
    if extension["transmissionTexture"].is_object() {
        return 1.0;
    }
    let mut transmission = share(&extension["transmissionFactor"], 0.0);
    // Metal transmits nothing. Only a stated, plain factor counts: the default of 1 would undo
    // the transmission that the file asks for, and beside a texture the factor says nothing.
    let metallic = &material["pbrMetallicRoughness"];
    if !metallic["metallicRoughnessTexture"].is_object() {
        transmission *= 1.0 - share(&metallic["metallicFactor"], 0.0);
    }
    1.0 - transmission * (1.0 - CLEAR_GLASS)
}

/// The transfer function of IEC 61966-2-1.
fn linear_to_srgb(linear: f64) -> u8 {
    let encoded = if linear <= 0.003_130_8 {
        12.92 * linear
    } else {
        1.055 * linear.powf(1.0 / 2.4) - 0.055
    };
    (255.0 * encoded).round() as u8
}
