//! A buffer that OpenCL and OpenGL both use, by any of the three routes.

use std::cell::{Cell, RefCell};
use std::ffi::c_void;
use std::marker::PhantomData;
use std::rc::{Rc, Weak};

use bytemuck::Pod;
use opencl3::memory::{self, CL_MAP_READ, CL_MEM_READ_WRITE, CL_MEM_USE_HOST_PTR, ClMem};
use opencl3::types::{CL_BLOCKING, CL_NON_BLOCKING, cl_command_queue, cl_mem};

use super::buffer::{allocate, checked_bytes};
use super::cl_context::{Cl, failed};
use super::launch::{AnyWritable, Readable, Writable};
use super::options::Interop;
use super::{Compute, Device, Gl, GlBuffer, Graphics};
use crate::base::error::{Error, Result};

/// Its size is fixed. Reallocating a buffer that OpenCL wraps is undefined, so growing means a new
/// one.
pub(crate) struct SharedBuffer<T> {
    storage: Rc<Storage>,
    len: usize,
    element: PhantomData<T>,
}

pub(super) struct Storage {
    sides: Sides,
    bytes: usize,
    /// Whether OpenCL's turn has taken it.
    pub is_held: Cell<bool>,
    /// How many leading bytes OpenGL sees as OpenCL last wrote them.
    current_bytes: Cell<usize>,
    /// On the mapped route, OpenCL's mapping while OpenGL reads what a kernel wrote.
    mapping: Cell<Option<Mapping>>,
}

/// The buffer as each open driver knows it.
struct Sides {
    // OpenCL's view is dropped before the OpenGL buffer that it wraps.
    cl: Option<memory::Buffer<u8>>,
    gl: Option<GlBuffer>,
}

#[derive(Clone, Copy)]
struct Mapping {
    /// Retained until the mapping ends.
    queue: cl_command_queue,
    address: *mut c_void,
}

/// Every shared buffer of a device, so that a turn can take them all at once.
#[derive(Default)]
pub(super) struct SharedBuffers(RefCell<Vec<Weak<Storage>>>);

impl SharedBuffers {
    fn add(&self, storage: &Rc<Storage>) {
        let mut all = self.0.borrow_mut();
        all.retain(|storage| storage.strong_count() > 0);
        all.push(Rc::downgrade(storage));
    }

    pub fn alive(&self) -> Vec<Rc<Storage>> {
        self.0.borrow().iter().filter_map(Weak::upgrade).collect()
    }
}

impl Device {
    pub fn shared_from<T: Pod>(&self, contents: &[T]) -> Result<SharedBuffer<T>> {
        match contents {
            [] => SharedBuffer::new(self, 0, None),
            _ => SharedBuffer::new(self, contents.len(), Some(contents)),
        }
    }
}

impl Sides {
    fn wrapping(cl: &Cl, gl: &Rc<Gl>, bytes: usize, contents: Option<&[u8]>) -> Result<Self> {
        let buffer = GlBuffer::new(gl, bytes, contents)?;
        // SAFETY: the buffer has its storage, and belongs to the context that `cl` was made from.
        let view = unsafe {
            memory::Buffer::create_from_gl_buffer(&cl.context, CL_MEM_READ_WRITE, buffer.name())
        };
        let view = view.map_err(failed("wrapping an OpenGL buffer"))?;
        Ok(Self {
            cl: Some(view),
            gl: Some(buffer),
        })
    }

    fn mapped(cl: &Cl, gl: &Rc<Gl>, bytes: usize, contents: Option<&[u8]>) -> Result<Self> {
        let (buffer, address) = GlBuffer::mapped(gl, bytes, contents)?;
        let flags = CL_MEM_READ_WRITE | CL_MEM_USE_HOST_PTR;
        // SAFETY: the mapping holds `bytes` bytes and lasts as long as `buffer`, which outlives the
        // view.
        let view = unsafe { memory::Buffer::create(&cl.context, flags, bytes, address.cast()) };
        let view = view.map_err(failed("wrapping a mapped OpenGL buffer"))?;
        Ok(Self {
            cl: Some(view),
            gl: Some(buffer),
        })
    }

    fn separate(device: &Device, bytes: usize, contents: Option<&[u8]>) -> Result<Self> {
        let mut sides = Self { cl: None, gl: None };
        if let Some(cl) = &device.cl {
            sides.cl = Some(allocate(cl, bytes, contents)?);
        }
        if let Some(gl) = &device.gl {
            sides.gl = Some(GlBuffer::new(gl, bytes, contents)?);
        }
        Ok(sides)
    }
}

impl<T: Pod> SharedBuffer<T> {
    pub(super) fn new(device: &Device, len: usize, contents: Option<&[T]>) -> Result<Self> {
        let bytes = checked_bytes::<T>(len, device.largest_buffer())?;
        let contents = contents.map(bytemuck::cast_slice);
        let sides = match (&device.cl, &device.gl, device.route) {
            (Some(cl), Some(gl), Some(Interop::GlSharing)) => {
                Sides::wrapping(cl, gl, bytes, contents)?
            }
            (Some(cl), Some(gl), Some(Interop::Mapped)) => Sides::mapped(cl, gl, bytes, contents)?,
            _ => Sides::separate(device, bytes, contents)?,
        };
        let storage = Rc::new(Storage {
            sides,
            bytes,
            is_held: Cell::new(false),
            current_bytes: Cell::new(bytes),
            mapping: Cell::new(None),
        });
        device.shared.add(&storage);
        Ok(Self {
            storage,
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

    /// OpenGL's buffer, with its first `live` elements as OpenCL last wrote them.
    pub fn for_drawing<'turn>(
        &'turn self,
        turn: &'turn Graphics,
        live: usize,
    ) -> Result<&'turn GlBuffer> {
        let Storage {
            sides,
            current_bytes,
            ..
        } = &*self.storage;
        let Some(buffer) = &sides.gl else {
            return Err(Error::NoOpenGl("a buffer was made without it".into()));
        };
        let bytes = live.min(self.len) * size_of::<T>();
        if turn.device.route == Some(Interop::Copy)
            && current_bytes.get() < bytes
            && let (Some(cl), Some(memory)) = (&turn.device.cl, &sides.cl)
        {
            copy_to_gl(cl, memory, buffer, bytes)?;
            current_bytes.set(bytes);
        }
        Ok(buffer)
    }
}

impl<T> Readable<T> for SharedBuffer<T> {
    fn for_reading(&self, turn: &Compute) -> Result<cl_mem> {
        turn.take(&self.storage)?;
        self.storage.memory()
    }

    fn elements(&self) -> usize {
        self.len
    }
}

impl<T> Writable<T> for SharedBuffer<T> {}

impl<T> AnyWritable for SharedBuffer<T> {
    fn for_writing(&self, turn: &Compute) -> Result<cl_mem> {
        self.storage.current_bytes.set(0);
        self.for_reading(turn)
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
    pub fn memory(&self) -> Result<cl_mem> {
        match &self.sides.cl {
            Some(memory) => Ok(memory.get()),
            None => Err(Error::NoOpenCl("a buffer was made without it".into())),
        }
    }

    /// Whether a kernel has written it since OpenGL last saw all of it.
    pub fn is_written(&self) -> bool {
        self.current_bytes.get() < self.bytes
    }

    /// OpenCL may cache a host pointer's contents, and promises them there only while they are
    /// mapped. The mapping holds once the queue has finished.
    pub fn start_mapping(&self, cl: &Cl) -> Result<()> {
        let Some(memory) = &self.sides.cl else {
            return Ok(());
        };
        let mut address = std::ptr::null_mut();
        // SAFETY: the range is the buffer's, and `unmap` ends the mapping before a kernel uses it.
        unsafe {
            let queue = &cl.queue;
            queue.enqueue_map_buffer(
                memory,
                CL_NON_BLOCKING,
                CL_MAP_READ,
                0,
                self.bytes,
                &mut address,
                &[],
            )
        }
        .map_err(failed("mapping a buffer for OpenGL"))?;
        let queue = cl.queue.get();
        // SAFETY: the queue is alive; `unmap` gives this reference back.
        unsafe { cl3::command_queue::retain_command_queue(queue) }
            .map_err(|code| failed("holding the queue")(code.into()))?;
        self.mapping.set(Some(Mapping { queue, address }));
        self.current_bytes.set(self.bytes);
        Ok(())
    }

    /// Whether there was a mapping to end.
    pub fn unmap(&self) -> Result<bool> {
        use cl3::command_queue::{enqueue_unmap_mem_object, release_command_queue};
        let Some(Mapping { queue, address }) = self.mapping.take() else {
            return Ok(false);
        };
        let memory = self.memory()?;
        // SAFETY: `start_mapping` made this mapping on this queue, and retained the queue.
        let unmapped = unsafe {
            let event = enqueue_unmap_mem_object(queue, memory, address, 0, std::ptr::null());
            let released = release_command_queue(queue);
            event
                .and_then(|event| cl3::event::release_event(event))
                .and(released)
        };
        unmapped.map_err(|code| failed("unmapping a buffer")(code.into()))?;
        Ok(true)
    }
}

impl Drop for Storage {
    fn drop(&mut self) {
        // Nothing can be done about a failure here, and the buffer goes either way.
        let _ = self.unmap();
    }
}
