//! The source of the kernels, which are built as one program.

macro_rules! sources {
    ($($file:literal),*) => { concat!($("#line 1 \"", $file, "\"\n", include_str!(concat!("../../kernels/", $file))),*) };
}

pub(crate) const SOURCE: &str = sources!(
    "dialect.cl",
    "common/view.h",
    "common/edge_kind.h",
    "common/corner_tag.h",
    "common/stroke_geometry.h",
    "common/shape_fit.h",
    "lanes.cl",
    "marks.cl",
    "segment.cl",
    "edges.cl",
    "cones.cl",
    "contours.cl",
    "rings.cl",
    "pose.cl",
    "tensor.cl",
    "smoothing.cl",
    "layers.cl",
    "learned.cl",
    "meyer.cl",
    "values.cl",
    "fields.cl",
    "curves.cl",
    "faces.cl",
    "hatches.cl",
    "joints.cl",
    "specks.cl",
    "compact.cl",
    "slots.cl",
    "isosurface.cl",
    "topology.cl",
    "visibility.cl",
    "intersections.cl",
    "probe.cl"
);

#[cfg(test)]
mod tests {
    use crate::device::{Device, DeviceOptions, Drivers, Gl};
    use crate::lines::{DeviceSegment, MIRRORED_SIZES};
    use crate::surface::layout::DuplicatedVertex;

    #[test]
    fn structs_have_the_same_size_on_host_and_device() {
        let ([field, trace], view) = (MIRRORED_SIZES, size_of::<crate::settings::view::View>());
        let [tip, sieve, flat] = crate::strokes::MIRRORED_SIZES;
        let host = [
            view,
            size_of::<DeviceSegment>(),
            tip,
            field,
            trace,
            size_of::<DuplicatedVertex>(),
            sieve,
            flat,
            size_of::<crate::surface::Lattice>(),
            size_of::<crate::model::volume::Case>(),
        ];
        let options = DeviceOptions {
            drivers: Drivers::OpenCl,
            ..DeviceOptions::default()
        };
        let device = Device::open(&options, super::SOURCE, Gl::headless)
            .unwrap()
            .compute(|cl| {
                let sizes = cl.buffer::<u32>(host.len())?;
                cl.launch("struct_sizes", host.len(), &[&sizes])?;
                cl.read(&sizes, host.len())
            });
        assert_eq!(device.unwrap(), host.map(|size| size as u32));
    }
}
