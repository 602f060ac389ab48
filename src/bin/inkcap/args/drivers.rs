//! Opens the drivers that a command needs, and makes do with OpenGL where there is no OpenCL.

use std::sync::Once;

use inkcap::{
    Backend, Caps, DeviceOptions, Drivers, Error, Hidden, Interop, Layout, LineKind, Lines,
    Renderer, Result, Shading, Style, WidthFrom,
};

use super::output;

/// Whether the shader back end may stand in for a missing OpenCL.
#[derive(Clone, Copy, PartialEq)]
pub enum Fallback {
    Allowed,
    Refused,
}

impl Fallback {
    /// A user who names a device or a route wants OpenCL.
    pub fn for_device(device: &DeviceOptions) -> Self {
        if device.interop == Interop::Auto && device.device.is_none() {
            Self::Allowed
        } else {
            Self::Refused
        }
    }
}

/// Warns of any device that was passed over.
pub fn open(device: &DeviceOptions, drivers: Drivers) -> Result<Renderer> {
    let mut renderer = open_quietly(device, drivers)?;
    warn_of_devices(&renderer.take_warnings());
    Ok(renderer)
}

/// Only once, however many renderers a command opens.
pub fn warn_of_devices(warnings: &[String]) {
    static WARNED: Once = Once::new();
    if warnings.is_empty() {
        return;
    }
    WARNED.call_once(|| {
        for warning in warnings {
            output::warn(warning);
        }
    });
}

pub fn open_quietly(device: &DeviceOptions, drivers: Drivers) -> Result<Renderer> {
    let mut options = device.clone();
    options.drivers = drivers;
    Renderer::new(&options)
}

/// Geometry needs no OpenGL, but a route asked for by name is used or refused.
pub fn open_for_geometry(device: &DeviceOptions) -> Result<Renderer> {
    match device.interop {
        Interop::Auto => open(device, Drivers::OpenCl),
        _ => open(device, Drivers::Both),
    }
}

/// Opens the drivers that pictures in `style` need. If it falls back, it cuts the style down to
/// what the shader back end can draw.
pub fn open_for_style(
    style: &mut Style,
    fallback: Fallback,
    open: impl Fn(Drivers) -> Result<Renderer>,
) -> Result<Renderer> {
    if style.backend == Backend::Shader {
        return open(Drivers::OpenGl);
    }
    let missing = match open(Drivers::Both) {
        Err(missing @ Error::NoOpenCl(_)) => missing,
        opened => return opened,
    };
    let wanted = style.lines_drawn();
    let loses_every_line = wanted != Lines::default() && !wanted.iter().any(LineKind::is_edge);
    if fallback == Fallback::Refused || loses_every_line || !style.section.is_empty() {
        return Err(missing);
    }
    let lost = reduce_to_shader(style);
    let renderer = open(Drivers::OpenGl)?;
    let without = if lost.is_empty() {
        String::new()
    } else {
        format!(", without {}", lost.join(", "))
    };
    output::warn(format_args!(
        "drawing with the shader back end{without}, because there is {missing}"
    ));
    Ok(renderer)
}

/// Those of `lines` that are edges of the mesh, which every back end and layout can draw.
pub fn edges_among(lines: Lines) -> Lines {
    lines.iter().filter(|kind| kind.is_edge()).collect()
}

/// Moves `style` to the shader back end, and names what it loses.
fn reduce_to_shader(style: &mut Style) -> Vec<String> {
    let wanted = style.lines_drawn();
    let mut lost = Vec::new();
    for kind in wanted.iter().filter(|kind| !kind.is_edge()) {
        lost.push(format!("{kind} lines"));
    }
    style.backend = Backend::Shader;
    style.layout = Layout::Compact;
    style.lines = Some(edges_among(wanted));
    if style.is_chained() {
        lost.push("styled strokes".into());
        style.taper = 0.0;
        style.width_from = WidthFrom::None;
        style.dashes = None;
        style.texture = None;
        if style.hidden == Hidden::Dashed {
            style.hidden = Hidden::Faint;
        }
    }
    if let Some(caps @ (Caps::Ring | Caps::Round)) = style.caps {
        lost.push(format!("{caps} caps"));
        style.caps = Some(Caps::Adjacency);
    }
    if style.occlusion > 0.0 {
        lost.push("ambient occlusion".into());
        style.occlusion = 0.0;
    }
    if style.check().is_err() {
        lost.push(format!("{} shading", style.shading));
        style.shading = Shading::Lambert;
    }
    lost
}
