//! The largest inputs that inkcap accepts. Work past a limit is refused before its memory is allocated.

/// Triangles in a scene, after instancing and subdivision. The same limit holds for marked lines.
pub const TRIANGLES: usize = 100_000_000;

/// Vertices in a scene before welding: enough for [`TRIANGLES`] that share none.
pub const VERTICES: usize = 3 * TRIANGLES;

/// Levels of subdivision. One triangle stays within [`TRIANGLES`] for this many.
pub const SUBDIVISION_LEVELS: u32 = 13;

/// Corners of one polygon that is not convex. Cutting such a polygon takes more than linear time.
pub const CONCAVE_CORNERS: usize = 100_000;

/// The magnitude of a coordinate. Below it, products of lengths cannot overflow.
pub const COORDINATE: f64 = 1e50;
