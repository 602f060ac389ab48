//! What is read of a glTF document.
//!
//! Materials, textures and images are left as bare JSON, so no fault in them can stop a drawing.

use std::collections::BTreeMap;

use serde::Deserialize;
use serde_json::Value;

use crate::model::fault::Fault;

/// Accessors by the name of the attribute that they hold.
pub(super) type Attributes = BTreeMap<String, usize>;

/// The entry that an index in the document refers to.
pub(super) fn entry<'a, T>(list: &'a [T], index: usize, what: &str) -> Result<&'a T, Fault> {
    list.get(index).ok_or_else(|| {
        Fault::new(format!(
            "names {what} {index}, but there are only {}",
            list.len()
        ))
    })
}

/// An index in bare JSON.
pub(super) fn json_index(value: &Value) -> Option<usize> {
    usize::try_from(value.as_u64()?).ok()
}

/// Declares structs whose fields are all optional in the JSON, under their camel-case names.
macro_rules! objects {
    ($(struct $name:ident { $($(#[$meta:meta])* $field:ident: $type:ty,)* })*) => {$(
        #[derive(Default, Deserialize)]
        #[serde(default, rename_all = "camelCase")]
        pub(super) struct $name { $($(#[$meta])* pub $field: $type,)* }
    )*};
}

objects! {
    struct Document {
        asset: Value,
        extensions_required: Vec<String>,
        scene: Option<usize>,
        scenes: Vec<Scene>,
        nodes: Vec<Node>,
        meshes: Vec<Mesh>,
        skins: Vec<Skin>,
        /// Read later, so that a fault in one cannot stop a drawing.
        animations: Value,
        materials: Value,
        textures: Value,
        images: Value,
        cameras: Vec<Camera>,
        accessors: Vec<Accessor>,
        buffer_views: Vec<BufferView>,
        buffers: Vec<Buffer>,
    }

    struct Scene {
        nodes: Vec<usize>,
    }

    struct Node {
        name: Option<String>,
        children: Vec<usize>,
        matrix: Option<[f64; 16]>,
        translation: [f64; 3],
        rotation: Option<[f64; 4]>,
        scale: Option<[f64; 3]>,
        mesh: Option<usize>,
        skin: Option<usize>,
        camera: Option<usize>,
        weights: Option<Vec<f64>>,
        extensions: NodeExtensions,
    }

    struct NodeExtensions {
        #[serde(rename = "EXT_mesh_gpu_instancing")]
        instancing: Option<Instancing>,
        #[serde(rename = "KHR_node_visibility")]
        visibility: Visibility,
    }

    struct Instancing {
        attributes: Attributes,
    }

    struct Visibility {
        visible: Option<bool>,
    }

    struct Mesh {
        name: Value,
        primitives: Vec<Primitive>,
        weights: Vec<f64>,
    }

    struct Primitive {
        attributes: Attributes,
        indices: Option<usize>,
        material: Option<i64>,
        mode: Option<u32>,
        targets: Vec<Attributes>,
        extensions: PrimitiveExtensions,
    }

    struct PrimitiveExtensions {
        #[serde(rename = "KHR_draco_mesh_compression")]
        draco: Option<Draco>,
    }

    struct Draco {
        buffer_view: usize,
        attributes: BTreeMap<String, u32>,
    }

    struct Skin {
        joints: Vec<usize>,
        inverse_bind_matrices: Option<usize>,
    }

    struct Animation {
        name: Option<String>,
        channels: Vec<Channel>,
        samplers: Vec<Sampler>,
    }

    struct Channel {
        sampler: usize,
        target: ChannelTarget,
    }

    struct ChannelTarget {
        node: Option<usize>,
        path: String,
    }

    struct Sampler {
        input: usize,
        output: usize,
        interpolation: Option<String>,
    }

    struct Camera {
        name: Option<String>,
        perspective: Option<Perspective>,
        orthographic: Option<Orthographic>,
    }

    struct Perspective {
        yfov: f64,
    }

    struct Orthographic {
        ymag: f64,
    }

    struct Accessor {
        buffer_view: Option<usize>,
        byte_offset: usize,
        component_type: u32,
        normalized: bool,
        count: usize,
        #[serde(rename = "type")]
        shape: String,
        sparse: Option<Sparse>,
    }

    struct Sparse {
        count: usize,
        indices: SparseList,
        values: SparseList,
    }

    struct SparseList {
        buffer_view: usize,
        byte_offset: usize,
        component_type: u32,
    }

    struct BufferView {
        buffer: usize,
        byte_offset: usize,
        byte_length: usize,
        byte_stride: usize,
        extensions: ViewExtensions,
    }

    struct ViewExtensions {
        #[serde(rename = "EXT_meshopt_compression", alias = "KHR_meshopt_compression")]
        meshopt: Option<Meshopt>,
    }

    struct Meshopt {
        buffer: usize,
        byte_offset: usize,
        byte_length: usize,
        byte_stride: usize,
        count: usize,
        mode: String,
        filter: Option<String>,
    }

    struct Buffer {
        uri: Option<String>,
        byte_length: u64,
    }
}

impl Document {
    /// Null if the primitive has no material, or one that is not there.
    pub fn material(&self, primitive: &Primitive) -> &Value {
        match primitive.material.map(usize::try_from) {
            Some(Ok(index)) => &self.materials[index],
            _ => &Value::Null,
        }
    }

    /// The index of the image behind a material's reference to a texture.
    pub fn image_of(&self, texture: &Value) -> Option<usize> {
        let texture = json_index(&texture["index"])?;
        json_index(&self.textures[texture]["source"])
    }

    pub fn animation_list(&self) -> &[Value] {
        self.animations.as_array().map_or(&[], Vec::as_slice)
    }
}

impl Node {
    /// The default weights of the morph targets of the node's `mesh`.
    pub fn morph_weights<'a>(&'a self, mesh: &'a Mesh) -> &'a [f64] {
        self.weights.as_ref().unwrap_or(&mesh.weights)
    }
}
