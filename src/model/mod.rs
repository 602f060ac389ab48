//! Models on the host: meshes, their animations, and volumes.
//!
//! In: geometry as a reader or a generator gives it, which may be unwelded and wound any way.
//! Out: a [`Mesh`](mesh::Mesh), an [`Animation`](animation::Animation) or a
//! [`Volume`](volume::Volume), in double precision and in the coordinates of its file.
//!
//! Input is checked and repaired once, here, so that no later stage needs to doubt it. Nothing in
//! this folder touches a device or a file.

pub(crate) mod animation;
pub(crate) mod bounds;
pub(crate) mod fault;
pub(crate) mod mesh;
pub(crate) mod printable;
pub(crate) mod unit_space;
pub(crate) mod volume;
