//! FBX, binary and text, through ufbx.
//!
//! In: the bytes of a file. Out: a soup of its meshes in their stored pose, with a part for each
//! material of each node, and the moves of its animation stacks.
//!
//! The soup's vertices come node by node. `scene.rs` and `moves.rs` both keep to that order, which
//! pairs each vertex with its terms.

mod clips;
mod convert;
mod deformers;
mod materials;
mod moves;
mod scene;

use ufbx::{
    AllocatorOpts, ErrorType, FileFormat, IndexErrorHandling, InheritModeHandling, LoadOpts,
};

use super::contents::{Clips, Contents};
use crate::base::limits;
use crate::model::fault::Fault;
use crate::model::printable::printable;

pub(super) fn read(bytes: &[u8], clips: Clips) -> Result<Contents, Fault> {
    // Its arrays are packed as gzip's data is.
    let by_ratio = bytes.len() as u64 * limits::COMPRESSION_RATIO;
    let memory = Memory {
        limit: by_ratio.clamp(limits::ANY_RATIO_BYTES, limits::FILE_BYTES) as usize,
    };
    let options = LoadOpts {
        temp_allocator: memory.allocator(),
        result_allocator: memory.allocator(),
        file_format: FileFormat::Fbx,
        ignore_animation: clips == Clips::Skip,
        ignore_embedded: true,
        clean_skin_weights: true,
        index_error_handling: IndexErrorHandling::NoIndex,
        node_depth_limit: limits::NODE_DEPTH as u32,
        // So that each node's transform is simply its parent's times its own.
        inherit_mode_handling: InheritModeHandling::HelperNodes,
        ..LoadOpts::default()
    };
    let file = ufbx::load_memory(bytes, options).map_err(|error| explain(&error))?;
    let shown = scene::shown_meshes(&file);
    let mut contents = Contents::still(scene::read(&file, &shown)?);
    if clips == Clips::Read {
        let moves = moves::read(&file, &shown, memory);
        contents.set_moves(moves);
    }
    Ok(contents)
}

/// What ufbx may use for one task.
#[derive(Clone, Copy)]
struct Memory {
    limit: usize,
}

impl Memory {
    fn allocator(self) -> AllocatorOpts {
        AllocatorOpts {
            memory_limit: self.limit,
            ..AllocatorOpts::default()
        }
    }
}

fn explain(error: &ufbx::Error) -> Fault {
    match error.type_ {
        ErrorType::MemoryLimit => {
            Fault::past_limit("unpacks past the limit for a packed file of its size".into())
        }
        ErrorType::OutOfMemory => std::io::Error::from(std::io::ErrorKind::OutOfMemory).into(),
        ErrorType::NodeDepthLimit => Fault::past_limit(format!(
            "its node depth is past the limit of {}",
            limits::NODE_DEPTH
        )),
        _ => Fault::new(format!(
            "the FBX data is damaged or cut short ({}); copy or export it again",
            printable(&error.description)
        )),
    }
}
