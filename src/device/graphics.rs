//! OpenGL's turn: the one place where drawing starts.

use std::rc::Rc;

use bytemuck::Pod;
use glow::HasContext;

use super::gl_objects::Timestamp;
use super::{Device, Format, Framebuffer, Gl, GlBuffer, Program, Texture};
use crate::base::error::{Error, Result};

pub(crate) struct Graphics<'a> {
    pub(super) device: &'a Device,
    gl: &'a Rc<Gl>,
}

/// Left, bottom, width and height, in pixels.
pub(crate) type Area = [u32; 4];

/// One draw call with all the state that it depends on. The nearest fragment wins.
#[derive(Clone, Copy)]
pub(crate) struct Draw<'a> {
    pub target: &'a Framebuffer,
    pub program: &'a Program,
    /// The program's one uniform block.
    pub block: &'a GlBuffer,
    pub uniforms: &'a [(&'a str, Uniform<'a>)],
    /// By location.
    pub attributes: &'a [Attribute<'a>],
    pub primitive: Primitive,
    pub vertices: Vertices<'a>,
}

#[derive(Clone, Copy)]
pub(crate) enum Uniform<'a> {
    Float(f32),
    Vec2([f32; 2]),
    Vec3([f32; 3]),
    Vec4([f32; 4]),
    Vec4Array(&'a [[f32; 4]]),
    Texture(&'a Texture),
}

/// Up to four 32-bit numbers for each vertex.
#[derive(Clone, Copy)]
pub(crate) struct Attribute<'a> {
    pub buffer: &'a GlBuffer,
    pub components: usize,
    pub integer: bool,
    /// In bytes; 0 when the attribute is all that the buffer holds.
    pub stride: usize,
    pub offset: usize,
}

impl<'a> Attribute<'a> {
    pub fn floats(buffer: &'a GlBuffer, components: usize) -> Self {
        Self {
            buffer,
            components,
            integer: false,
            stride: 0,
            offset: 0,
        }
    }
}

#[derive(Clone, Copy)]
#[repr(u32)]
pub(crate) enum Primitive {
    Points = glow::POINTS,
    Lines = glow::LINES,
    Triangles = glow::TRIANGLES,
}

#[derive(Clone, Copy)]
pub(crate) enum Vertices<'a> {
    /// The first so many.
    Sequential(usize),
    /// The first so many 32-bit indices.
    Indexed(&'a GlBuffer, usize),
    /// Groups of four vertices, each indexed in the same way. `pattern` holds 16-bit indices, `each`
    /// to a group, and is used over and over, so no index buffer grows with the groups.
    Groups {
        pattern: &'a GlBuffer,
        each: usize,
        count: usize,
    },
}

impl<'a> Graphics<'a> {
    pub(super) fn new(device: &'a Device, gl: &'a Rc<Gl>) -> Self {
        // An error that an application left behind is not ours to report.
        let _ = gl.check("before drawing");
        gl.note_work();
        let api = gl.api();
        // SAFETY: the context is current.
        unsafe {
            for feature in [
                glow::BLEND,
                glow::CULL_FACE,
                glow::SCISSOR_TEST,
                glow::STENCIL_TEST,
                glow::DITHER,
            ] {
                api.disable(feature);
            }
            api.disable(glow::FRAMEBUFFER_SRGB);
            api.color_mask(true, true, true, true);
            api.depth_mask(true);
            api.depth_func(glow::LESS);
            api.bind_buffer(glow::PIXEL_PACK_BUFFER, None);
            api.bind_buffer(glow::PIXEL_UNPACK_BUFFER, None);
        }
        Self { device, gl }
    }

    pub(super) fn end(self) -> Result<()> {
        // SAFETY: the context is current.
        unsafe {
            self.gl.api().disable(glow::DEPTH_TEST);
            self.gl.api().use_program(None);
            self.gl.api().bind_framebuffer(glow::FRAMEBUFFER, None);
        }
        self.gl.check("drawing")
    }

    pub fn buffer_from<T: Pod>(&self, contents: &[T]) -> Result<GlBuffer> {
        GlBuffer::new(
            self.gl,
            size_of_val(contents),
            Some(bytemuck::cast_slice(contents)),
        )
    }

    pub fn texture(&self, format: Format, size: [u32; 2]) -> Result<Texture> {
        let [width, height] = size;
        let limit = self.largest_side();
        if width.max(height) > limit {
            return Err(Error::Limit(format!(
                "{width}x{height} is past OpenGL's limit of {limit} pixels a side"
            )));
        }
        Texture::new(self.gl, format, size, None)
    }

    /// A filtered texture, which `repeats` along each axis or does not.
    pub fn texture_from(
        &self,
        size: [u32; 2],
        texels: &[[u16; 4]],
        repeats: [bool; 2],
    ) -> Result<Texture> {
        Texture::new(self.gl, Format::Fine, size, Some((texels, repeats)))
    }

    pub fn data_texture(&self, format: Format, buffer: &GlBuffer) -> Result<Texture> {
        Texture::of_buffer(self.gl, format, buffer)
    }

    pub fn framebuffer(&self, size: [u32; 2], textures: &[&Texture]) -> Result<Framebuffer> {
        Framebuffer::new(self.gl, size, textures)
    }

    pub fn program(&self, vertex: &str, geometry: Option<&str>, fragment: &str) -> Result<Program> {
        Program::new(self.gl, vertex, geometry, fragment)
    }

    /// The longest side that a framebuffer may have.
    pub fn largest_side(&self) -> u32 {
        let mut viewport = [0; 2];
        // SAFETY: the context is current, and this query gives two numbers.
        unsafe {
            self.gl
                .api()
                .get_parameter_i32_slice(glow::MAX_VIEWPORT_DIMS, &mut viewport);
            self.gl
                .api()
                .get_parameter_i32(glow::MAX_TEXTURE_SIZE)
                .min(viewport[0])
                .min(viewport[1]) as u32
        }
    }

    /// Sets depth to the farthest, and the first outputs to `values`; an integer output takes their bits.
    pub fn clear(&self, target: &Framebuffer, values: &[[f32; 4]]) {
        let api = self.gl.api();
        // SAFETY: the context is current, and each output is cleared with its own type.
        unsafe {
            api.bind_framebuffer(glow::FRAMEBUFFER, Some(target.framebuffer));
            api.clear_buffer_f32_slice(glow::DEPTH, 0, &[1.0]);
            for (output, (format, value)) in (0..).zip(target.colors.iter().zip(values)) {
                match format {
                    Format::Uint2 | Format::Uint4 => {
                        api.clear_buffer_u32_slice(glow::COLOR, output, &value.map(f32::to_bits))
                    }
                    _ => api.clear_buffer_f32_slice(glow::COLOR, output, value),
                }
            }
        }
    }

    pub fn draw(&self, draw: &Draw) -> Result<()> {
        let api = self.gl.api();
        let mode = draw.primitive as u32;
        // SAFETY: the context is current, and callers draw no more vertices than their buffers hold.
        unsafe {
            let array = api.create_vertex_array().map_err(Error::Device)?;
            api.bind_vertex_array(Some(array));
            api.bind_framebuffer(glow::FRAMEBUFFER, Some(draw.target.framebuffer));
            api.viewport(0, 0, draw.target.size[0] as i32, draw.target.size[1] as i32);
            api.enable(glow::DEPTH_TEST);
            api.use_program(Some(draw.program.program));
            api.bind_buffer_base(glow::UNIFORM_BUFFER, 0, Some(draw.block.buffer));
            self.set_uniforms(draw);
            self.set_attributes(draw.attributes);
            match draw.vertices {
                Vertices::Sequential(count) => api.draw_arrays(mode, 0, count as i32),
                Vertices::Indexed(indices, count) => {
                    api.bind_buffer(glow::ELEMENT_ARRAY_BUFFER, Some(indices.buffer));
                    api.draw_elements(mode, count as i32, glow::UNSIGNED_INT, 0);
                }
                Vertices::Groups {
                    pattern,
                    each,
                    count,
                } => {
                    api.bind_buffer(glow::ELEMENT_ARRAY_BUFFER, Some(pattern.buffer));
                    let batch = pattern.bytes() as usize / (2 * each);
                    for first in (0..count).step_by(batch) {
                        let indices = (each * batch.min(count - first)) as i32;
                        api.draw_elements_base_vertex(
                            mode,
                            indices,
                            glow::UNSIGNED_SHORT,
                            0,
                            4 * first as i32,
                        );
                    }
                }
            }
            api.bind_vertex_array(None);
            api.delete_vertex_array(array);
        }
        Ok(())
    }

    fn set_uniforms(&self, draw: &Draw) {
        let api = self.gl.api();
        let mut unit = 0;
        for (name, value) in draw.uniforms {
            // SAFETY: the program is in use, and OpenGL checks each type.
            unsafe {
                // A variant of a shader may have no use for a uniform, and then it has no location.
                let Some(location) = api.get_uniform_location(draw.program.program, name) else {
                    continue;
                };
                let location = Some(&location);
                match value {
                    Uniform::Float(value) => api.uniform_1_f32(location, *value),
                    Uniform::Vec2(value) => api.uniform_2_f32_slice(location, value),
                    Uniform::Vec3(value) => api.uniform_3_f32_slice(location, value),
                    Uniform::Vec4(value) => api.uniform_4_f32_slice(location, value),
                    Uniform::Vec4Array(values) => {
                        api.uniform_4_f32_slice(location, values.as_flattened())
                    }
                    Uniform::Texture(texture) => {
                        api.active_texture(glow::TEXTURE0 + unit);
                        api.bind_texture(texture.target, Some(texture.texture));
                        api.bind_sampler(unit, None);
                        api.uniform_1_i32(location, unit as i32);
                        api.active_texture(glow::TEXTURE0);
                        unit += 1;
                    }
                }
            }
        }
    }

    fn set_attributes(&self, attributes: &[Attribute]) {
        let api = self.gl.api();
        for (location, attribute) in (0..).zip(attributes) {
            let [components, stride, offset] =
                [attribute.components, attribute.stride, attribute.offset].map(|n| n as i32);
            // SAFETY: a vertex array is bound, and the offset is into a buffer, not a host pointer.
            unsafe {
                api.bind_buffer(glow::ARRAY_BUFFER, Some(attribute.buffer.buffer));
                api.enable_vertex_attrib_array(location);
                if attribute.integer {
                    api.vertex_attrib_pointer_i32(
                        location,
                        components,
                        glow::UNSIGNED_INT,
                        stride,
                        offset,
                    );
                } else {
                    api.vertex_attrib_pointer_f32(
                        location,
                        components,
                        glow::FLOAT,
                        false,
                        stride,
                        offset,
                    );
                }
            }
        }
    }

    /// How many fragments `work` draws, whether or not nearer ones cover them.
    pub fn count_fragments(&self, work: impl FnOnce() -> Result<()>) -> Result<u64> {
        let api = self.gl.api();
        // SAFETY: the context is current, and the query is ended before it is read and deleted.
        unsafe {
            let query = api.create_query().map_err(Error::Device)?;
            api.depth_func(glow::ALWAYS);
            api.begin_query(glow::SAMPLES_PASSED, query);
            let result = work();
            api.end_query(glow::SAMPLES_PASSED);
            api.depth_func(glow::LESS);
            let fragments = api.get_query_parameter_u32(query, glow::QUERY_RESULT);
            api.delete_query(query);
            result.map(|()| fragments.into())
        }
    }

    /// Copies an area of the first output of `source`, scaled, into a framebuffer or, for `None`, the window.
    pub fn blit(
        &self,
        source: &Framebuffer,
        from: Area,
        target: Option<glow::Framebuffer>,
        to: Area,
    ) {
        let api = self.gl.api();
        let filter = if from[2..] == to[2..] {
            glow::NEAREST
        } else {
            glow::LINEAR
        };
        let corners = |[x, y, width, height]: Area| [x, y, x + width, y + height].map(|n| n as i32);
        let [x0, y0, x1, y1] = corners(from);
        let [u0, v0, u1, v1] = corners(to);
        // SAFETY: the context is current, and OpenGL checks both framebuffers.
        unsafe {
            api.bind_framebuffer(glow::READ_FRAMEBUFFER, Some(source.framebuffer));
            api.bind_framebuffer(glow::DRAW_FRAMEBUFFER, target);
            api.blit_framebuffer(
                x0,
                y0,
                x1,
                y1,
                u0,
                v0,
                u1,
                v1,
                glow::COLOR_BUFFER_BIT,
                filter,
            );
        }
    }

    /// The first output of `source`, bottom row first. `T` is one pixel of its format.
    pub fn read<T: Pod>(&self, source: &Framebuffer, [x, y, width, height]: Area) -> Vec<T> {
        let api = self.gl.api();
        let format = source.colors[0];
        assert_eq!(size_of::<T>(), if format == Format::Color { 4 } else { 16 });
        let mut pixels = vec![T::zeroed(); width as usize * height as usize];
        let (_, layout, scalar) = format.codes();
        // SAFETY: `pixels` has room for every pixel, packed as set here.
        unsafe {
            api.bind_framebuffer(glow::READ_FRAMEBUFFER, Some(source.framebuffer));
            api.pixel_store_i32(glow::PACK_ALIGNMENT, 4);
            for setting in [
                glow::PACK_ROW_LENGTH,
                glow::PACK_SKIP_PIXELS,
                glow::PACK_SKIP_ROWS,
            ] {
                api.pixel_store_i32(setting, 0);
            }
            let destination =
                glow::PixelPackData::Slice(Some(bytemuck::cast_slice_mut(&mut pixels)));
            api.read_pixels(
                x as i32,
                y as i32,
                width as i32,
                height as i32,
                layout,
                scalar,
                destination,
            );
        }
        pixels
    }

    pub fn finish(&self) -> Result<()> {
        self.gl.finish();
        self.gl.check("drawing")
    }

    /// Runs `work` as part of a stage of the frame.
    pub fn timed<T>(&self, stage: &'static str, work: impl FnOnce() -> Result<T>) -> Result<T> {
        let timeline = &self.device.timeline;
        timeline.time(stage, || {
            let value = work()?;
            if timeline.is_running() {
                timeline.note_drawing(Timestamp::new(self.gl)?);
            }
            Ok(value)
        })
    }

    pub fn largest_buffer(&self) -> u64 {
        self.device.largest_buffer()
    }
}
