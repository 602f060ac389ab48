//! The copies of its mesh that a node draws, by `EXT_mesh_gpu_instancing`. Without that, one.

use glam::DMat4;

use super::buffers::Store;
use super::schema::Node;
use crate::model::animation::{Local, unit_rotation};
use crate::model::fault::Fault;

impl Node {
    pub fn instance_count(&self, store: &Store) -> Result<usize, Fault> {
        if let Some(instancing) = &self.extensions.instancing
            && let Some(&accessor) = instancing.attributes.values().next()
        {
            return Ok(store.accessor(accessor)?.count);
        }
        Ok(1)
    }

    /// The transform of each copy, within the node.
    pub fn instances(&self, store: &Store) -> Result<Vec<DMat4>, Fault> {
        let translations = self.instance_attribute(store, "TRANSLATION")?;
        let rotations = self.instance_attribute(store, "ROTATION")?;
        let scales = self.instance_attribute(store, "SCALE")?;
        let transform = |copy: usize| {
            let local = Local {
                translation: translations.get(copy).copied().unwrap_or([0.0; 3]).into(),
                rotation: unit_rotation(rotations.get(copy).copied().unwrap_or_default()),
                scale: scales.get(copy).copied().unwrap_or([1.0; 3]).into(),
            };
            local.matrix()
        };
        Ok((0..self.instance_count(store)?).map(transform).collect())
    }

    /// A value for each copy, or none if the node lacks the attribute.
    fn instance_attribute<const N: usize>(
        &self,
        store: &Store,
        name: &str,
    ) -> Result<Vec<[f64; N]>, Fault> {
        if let Some(instancing) = &self.extensions.instancing
            && let Some(&accessor) = instancing.attributes.get(name)
        {
            return store.read(accessor, Some(self.instance_count(store)?));
        }
        Ok(Vec::new())
    }
}
