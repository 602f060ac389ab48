//! Cuts the model by planes.
//!
//! In: the surface, and the style's planes. Out: a [`Cut`], which is a second surface of what is
//! left, closed by the cut faces. Curvature and lines are still found on the whole surface, so
//! moving a plane changes neither. The lines are then trimmed, and the second surface hides them.
//! No later stage needs to know that it was cut.
//!
//! All that grows with the mesh is done in kernels. The host gets only the faces that meet a plane,
//! and does what has to be exact: it links their lines into loops, and unites and fills those.

mod additions;
mod bodies;
mod border;
mod crossings;
mod cut;
mod faces;
mod fills;
mod hatching;
pub(crate) mod kernels;
mod lines;
mod patterns;
mod plane;
mod polygons;

pub(crate) use self::bodies::Subject;
use self::bodies::{Bodies, Uncut};
pub(crate) use self::cut::Cut;
use self::cut::Job;
pub use self::fills::Fill;
pub(crate) use self::fills::PaintedCorner;
use self::hatching::Hatching;
pub(crate) use self::lines::CutView;
use self::plane::Plane;
use crate::base::cache::{Cache, Lazy, Revision};
use crate::base::error::Result;
use crate::device::{Buffer, Compute};
use crate::parts::Parts;
use crate::settings::Plan;
use crate::settings::view::Viewpoint;
use crate::surface::Surface;

#[derive(PartialEq)]
struct Inputs {
    surface: Revision,
    uncut: Revision,
    solid_faces: Option<Revision>,
    planes: Vec<Plane>,
}

/// What the stage keeps of one surface.
#[derive(Default)]
pub(crate) struct Cutter {
    bodies: Lazy<Bodies>,
    traits: Lazy<Option<Buffer<u32>>>,
    /// By the patterns that name them.
    uncut: Cache<Vec<String>, Option<Uncut>>,
    cut: Cache<Inputs, Cut>,
    /// By the cut too. This gives each pair its revision.
    shown: Cache<(Revision, Hatching), Hatching>,
}

impl Cutter {
    /// `None` if the plan has no section. `viewpoint` is of the whole picture.
    pub fn update(
        &mut self,
        cl: &Compute,
        whole: &Surface,
        subject: Subject,
        parts: &Parts,
        plan: &Plan,
        viewpoint: &Viewpoint,
    ) -> Result<Option<CutView<'_>>> {
        let style = plan.style;
        if style.section.is_empty() {
            self.clear();
            return Ok(None);
        }
        let find_bodies = || cl.timed("prepare", || Bodies::new(subject, whole));
        let bodies = self.bodies.get(find_bodies)?;
        let traits = self.traits.get(|| bodies.traits(cl, subject, whole))?;
        let find_uncut = |_| bodies.uncut(cl, subject, whole, &style.uncut);
        let (uncut, uncut_revision) = self.uncut.get_revised(style.uncut.clone(), find_uncut)?;
        let planes = Plane::all_of(&style.section, &whole.space, &viewpoint.view);
        let job = Job {
            whole,
            bodies,
            parts,
            traits: traits.as_ref(),
            planes: &planes,
            uncut: uncut.as_ref(),
        };
        let inputs = Inputs {
            surface: whole.revision(),
            uncut: uncut_revision,
            solid_faces: parts.solid_faces_revision(),
            planes: planes.clone(),
        };
        let make = |stale| cl.timed("section", || Cut::new(cl, &job, stale));
        let (cut, cut_revision) = self.cut.get_revised(inputs, make)?;
        let hatching = Hatching::new(plan, viewpoint);
        let (_, revision) = self
            .shown
            .get_revised((cut_revision, hatching), |_| Ok(hatching))?;
        Ok(Some(CutView {
            cut,
            hatching,
            revision,
        }))
    }

    /// What [`Cutter::update`] last gave.
    pub fn latest(&self) -> Option<CutView<'_>> {
        let cut = self.cut.latest()?;
        Some(CutView {
            cut,
            hatching: *self.shown.latest()?,
            revision: self.shown.revision()?,
        })
    }

    pub fn clear(&mut self) {
        self.cut.clear();
    }

    pub fn bytes(&self) -> u64 {
        self.cut.latest().map_or(0, Cut::bytes)
    }
}
