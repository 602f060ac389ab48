//! The source of the kernels, which are built as one program.

macro_rules! sources {
    ($($file:literal),*) => { concat!($("#line 1 \"", $file, "\"\n", include_str!(concat!("../kernels/", $file))),*) };
}

pub(crate) const SOURCE: &str = sources!(
    "dialect.cl",
    "common/view.h",
    "common/edge_kind.h",
    "common/corner_tag.h",
    "common/stroke_geometry.h",
    "lanes.cl",
    "marks.cl",
    "segment.cl",
    "edges.cl",
    "rings.cl",
    "tensor.cl",
    "smoothing.cl",
    "meyer.cl",
    "values.cl",
    "fields.cl",
    "curves.cl",
    "hatches.cl",
    "joints.cl",
    "specks.cl",
    "compact.cl",
    "slots.cl",
    "probe.cl"
);
