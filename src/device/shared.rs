//! A buffer that OpenCL and OpenGL both use, by any of the three routes.

use std::cell::Cell;
use std::ffi::c_void;
use std::marker::PhantomData;
use std::rc::Rc;

use bytemuck::Pod;
use opencl3::memory::{self, CL_MAP_READ, CL_MEM_READ_WRITE, CL_MEM_USE_HOST_PTR, ClMem};
use opencl3::types::{CL_BLOCKING, cl_mem};

use super::buffer::{allocate, checked_bytes};
use super::cl_context::{Cl, failed};
use super::{Device, GlBuffer, Graphics, Interop};
use crate::base::error::Result;

/// Its size is fixed: reallocating a buffer that OpenCL wraps is undefined, so growing means a new one.
pub(crate) struct SharedBuffer<T> {
    pub(super) storage: Rc<Storage>,
    len: usize,
    element: PhantomData<T>,
}

pub(super) struct Storage {
    // OpenCL's view goes before the OpenGL buffer that it wraps.
    pub cl: Option<memory::Buffer<u8>>,
    gl: Option<GlBuffer>,
    /// How many leading bytes OpenGL sees as OpenCL last wrote them.
    pub current_bytes: Cell<usize>,
    /// On the mapped route, OpenCL's mapping while OpenGL reads what a kernel wrote.
    mapping: Cell<Option<(cl_mem, cl_mem)>>,
}

/// A shared buffer as the argument of a kernel that writes it.
pub(crate) struct Written<'a>(pub(super) &'a Rc<Storage>);

impl Device {
    pub fn shared_from<T: Pod>(&self, contents: &[T]) -> Result<SharedBuffer<T>> {
        SharedBuffer::new(
            self,
            contents.len(),
            Some(contents).filter(|contents| !contents.is_empty()),
        )
    }
}

impl<T: Pod> SharedBuffer<T> {
    pub(super) fn new(device: &Device, len: usize, contents: Option<&[T]>) -> Result<Self> {
        let bytes = checked_bytes::<T>(len, device.largest_buffer())?;
        let contents: Option<&[u8]> = contents.map(bytemuck::cast_slice);
        let (cl, gl) = match (&device.cl, &device.gl, device.route) {
            (Some(cl), Some(gl), Some(Interop::GlSharing)) => {
                let buffer = GlBuffer::new(gl, bytes, contents)?;
                // SAFETY: the buffer has its storage, and belongs to the context that `cl` was created from.
                let view = unsafe {
                    memory::Buffer::create_from_gl_buffer(
                        &cl.context,
                        CL_MEM_READ_WRITE,
                        buffer.name(),
                    )
                };
                (
                    Some(view.map_err(failed("wrapping an OpenGL buffer"))?),
                    Some(buffer),
                )
            }
            (Some(cl), Some(gl), Some(Interop::Mapped)) => {
                let (buffer, address) = GlBuffer::mapped(gl, bytes, contents)?;
                let flags = CL_MEM_READ_WRITE | CL_MEM_USE_HOST_PTR;
                // SAFETY: the mapping holds `bytes` bytes and lasts as long as `buffer`, which outlives the view.
                let view =
                    unsafe { memory::Buffer::create(&cl.context, flags, bytes, address.cast()) };
                (
                    Some(view.map_err(failed("wrapping a mapped OpenGL buffer"))?),
                    Some(buffer),
                )
            }
            (cl, gl, _) => (
                cl.as_ref()
                    .map(|cl| allocate(cl, bytes, contents))
                    .transpose()?,
                gl.as_ref()
                    .map(|gl| GlBuffer::new(gl, bytes, contents))
                    .transpose()?,
            ),
        };
        let storage = Storage {
            cl,
            gl,
            current_bytes: Cell::new(bytes),
            mapping: Cell::new(None),
        };
        Ok(Self {
            storage: Rc::new(storage),
            len,
            element: PhantomData,
        })
    }

    pub fn len(&self) -> usize {
        self.len
    }

    /// The size of one copy. The copy route holds two.
    pub fn bytes(&self) -> u64 {
        (self.len * size_of::<T>()) as u64
    }

    pub fn written(&self) -> Written<'_> {
        Written(&self.storage)
    }

    /// OpenGL's buffer, with its first `live` elements as OpenCL last wrote them.
    pub fn for_drawing<'turn>(
        &'turn self,
        turn: &'turn Graphics,
        live: usize,
    ) -> Result<&'turn GlBuffer> {
        let storage = &*self.storage;
        let buffer = storage
            .gl
            .as_ref()
            .expect("a device with OpenGL gives every shared buffer an OpenGL side");
        let bytes = live.min(self.len) * size_of::<T>();
        if let (Some(cl), Some(memory), true) = (
            &turn.device.cl,
            &storage.cl,
            storage.current_bytes.get() < bytes,
        ) {
            match turn.device.route {
                Some(Interop::Copy) => copy_to_gl(cl, memory, buffer, bytes)?,
                Some(Interop::Mapped) => storage.map(cl, memory, bytes)?,
                _ => {}
            }
            storage.current_bytes.set(bytes);
        }
        Ok(buffer)
    }
}

fn copy_to_gl(cl: &Cl, memory: &memory::Buffer<u8>, buffer: &GlBuffer, bytes: usize) -> Result<()> {
    let mut staging = vec![0; bytes];
    // SAFETY: the read is blocking, and the buffer holds at least `bytes` bytes.
    unsafe {
        cl.queue
            .enqueue_read_buffer(memory, CL_BLOCKING, 0, &mut staging, &[])
    }
    .map_err(failed("reading a buffer for OpenGL"))?;
    buffer.write(&staging);
    Ok(())
}

impl Storage {
    /// OpenCL may cache a host pointer's contents, and promises them there only while they are mapped.
    fn map(&self, cl: &Cl, memory: &memory::Buffer<u8>, bytes: usize) -> Result<()> {
        self.unmap()?;
        let mut address = std::ptr::null_mut();
        // SAFETY: the range lies in the buffer, and `unmap` ends the mapping before a kernel uses it.
        unsafe {
            cl.queue.enqueue_map_buffer(
                memory,
                CL_BLOCKING,
                CL_MAP_READ,
                0,
                bytes,
                &mut address,
                &[],
            )
        }
        .map_err(failed("mapping a buffer for OpenGL"))?;
        // SAFETY: the queue is alive; `unmap` gives this reference back.
        unsafe { cl3::command_queue::retain_command_queue(cl.queue.get()) }
            .map_err(|code| failed("holding the queue")(code.into()))?;
        self.mapping.set(Some((cl.queue.get(), address)));
        Ok(())
    }

    pub fn unmap(&self) -> Result<()> {
        let (Some((queue, address)), Some(memory)) = (self.mapping.take(), &self.cl) else {
            return Ok(());
        };
        let address: *mut c_void = address;
        // SAFETY: `map` made this mapping on this queue, and retained the queue.
        unsafe {
            let event = cl3::command_queue::enqueue_unmap_mem_object(
                queue,
                memory.get(),
                address,
                0,
                std::ptr::null(),
            );
            let released = cl3::command_queue::release_command_queue(queue);
            event
                .and_then(|event| cl3::event::release_event(event))
                .and(released)
        }
        .map_err(|code| failed("unmapping a buffer")(code.into()))
    }
}

impl Drop for Storage {
    fn drop(&mut self) {
        if self.mapping.get().is_some() {
            // Nothing can be done about a failure here, and the buffer goes either way.
            let _ = self.unmap();
        }
    }
}
