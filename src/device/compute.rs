//! OpenCL's turn: the one place where kernels start, and where shared buffers change hands.

use std::cell::RefCell;
use std::collections::hash_map::Entry;
use std::rc::Rc;

use bytemuck::Pod;
use opencl3::error_codes::ClError;
use opencl3::kernel::Kernel;
use opencl3::memory::{self, ClMem};
use opencl3::types::CL_BLOCKING;

use super::cl_context::{Cl, failed};
use super::shared::{Storage, Written};
use super::{Buffer, Device, Interop, SharedBuffer};
use crate::base::error::Result;

/// The columns of marks that a work-item takes on a CPU; mirrors `ITEM_COLUMNS` in kernels/marks.cl.
pub(crate) const CPU_COLUMNS: usize = 256;

pub(crate) struct Compute<'a> {
    device: &'a Device,
    cl: &'a Cl,
    /// The shared buffers taken from OpenGL in this turn, kept alive until their kernels are done.
    held: RefCell<Vec<Rc<Storage>>>,
}

impl<'a> Compute<'a> {
    pub(super) fn new(device: &'a Device, cl: &'a Cl) -> Self {
        Self {
            device,
            cl,
            held: RefCell::default(),
        }
    }

    pub fn buffer<T: Pod>(&self, len: usize) -> Result<Buffer<T>> {
        Buffer::new(self.cl, len, None)
    }

    pub fn buffer_from<T: Pod>(&self, contents: &[T]) -> Result<Buffer<T>> {
        Buffer::new(self.cl, contents.len(), Some(contents))
    }

    pub fn shared<T: Pod>(&self, len: usize) -> Result<SharedBuffer<T>> {
        SharedBuffer::new(self.device, len, None)
    }

    pub fn largest_buffer(&self) -> u64 {
        self.device.largest_buffer()
    }

    /// The elements that a work-item of a wide kernel takes, which is 1 on a GPU.
    pub fn lanes(&self) -> usize {
        self.cl.lanes
    }

    /// Runs `work` as part of a stage of the frame.
    pub fn timed<T>(&self, stage: &'static str, work: impl FnOnce() -> Result<T>) -> Result<T> {
        self.device.stopwatch.time(stage, || self.finish(), work)
    }

    /// Starts a kernel with one work-item for each of `items`. Work-groups are filled up with spare
    /// work-items, so the kernel gets `items` as its first argument.
    pub fn launch(
        &self,
        name: &'static str,
        items: usize,
        arguments: &[&dyn Argument],
    ) -> Result<()> {
        self.start(name, items, arguments, |group_size| {
            [items.next_multiple_of(group_size), group_size]
        })
    }

    /// Starts a kernel whose work-items each take `LANES` of the `elements`, a multiple of 16.
    pub fn launch_wide(
        &self,
        name: &'static str,
        elements: usize,
        arguments: &[&dyn Argument],
    ) -> Result<()> {
        debug_assert_eq!(elements % 16, 0);
        self.launch(name, elements / self.cl.lanes, arguments)
    }

    /// Starts a kernel whose work-items each take one of the `elements` on a GPU, and a slice of 16 on a CPU.
    pub fn launch_slices(
        &self,
        name: &'static str,
        elements: usize,
        arguments: &[&dyn Argument],
    ) -> Result<()> {
        self.launch(
            name,
            if self.cl.lanes == 1 {
                elements
            } else {
                elements / 16
            },
            arguments,
        )
    }

    /// Starts a kernel whose work-items each take `ITEM_COLUMNS` of the `columns`; see kernels/marks.cl.
    pub fn launch_columns(
        &self,
        name: &'static str,
        columns: usize,
        arguments: &[&dyn Argument],
    ) -> Result<()> {
        if self.cl.lanes == 1 {
            return self.launch(name, columns, arguments);
        }
        // These work-items differ widely in their work, so the cores share them out one by one.
        self.start(name, columns / CPU_COLUMNS, arguments, |_| {
            [columns / CPU_COLUMNS, 1]
        })
    }

    /// Starts a kernel as one work-group that shares out `items` itself.
    pub fn launch_group(
        &self,
        name: &'static str,
        items: usize,
        arguments: &[&dyn Argument],
    ) -> Result<()> {
        self.start(name, items, arguments, |group_size| [group_size; 2])
    }

    /// `sizes` gives the global and the local size, from the local size that suits the kernel.
    fn start(
        &self,
        name: &'static str,
        items: usize,
        arguments: &[&dyn Argument],
        sizes: impl Fn(usize) -> [usize; 2],
    ) -> Result<()> {
        let mut kernels = self.cl.kernels.borrow_mut();
        let built = match kernels.entry(name) {
            Entry::Occupied(entry) => entry.into_mut(),
            Entry::Vacant(entry) => entry.insert(self.cl.build_kernel(name)?),
        };
        let [global, local] = sizes(built.group_size);
        if global == 0 {
            return Ok(());
        }
        let count: &dyn Argument = &(items as u32);
        for (index, argument) in std::iter::once(&count).chain(arguments).enumerate() {
            argument.hand_over(self)?;
            argument
                .set(&built.kernel, index as u32, local)
                .map_err(failed(name))?;
        }
        // SAFETY: every argument is set, and the kernels keep within the counts that they are given.
        unsafe {
            let no_offset = std::ptr::null();
            self.cl.queue.enqueue_nd_range_kernel(
                built.kernel.get(),
                1,
                no_offset,
                &global,
                &local,
                &[],
            )
        }
        .map_err(failed(name))?;
        Ok(())
    }

    /// Waits for the kernels started so far, and reads the first `len` elements.
    pub fn read<T: Pod>(&self, buffer: &Buffer<T>, len: usize) -> Result<Vec<T>> {
        self.read_memory(&buffer.memory, len.min(buffer.len()))
    }

    pub fn read_shared<T: Pod>(&self, buffer: &SharedBuffer<T>, len: usize) -> Result<Vec<T>> {
        self.acquire(&buffer.storage)?;
        self.read_memory(cl_side(&buffer.storage), len.min(buffer.len()))
    }

    fn read_memory<T: Pod>(&self, memory: &memory::Buffer<u8>, len: usize) -> Result<Vec<T>> {
        let mut values = vec![T::zeroed(); len];
        if len > 0 {
            let bytes = bytemuck::cast_slice_mut(&mut values);
            // SAFETY: the read is blocking, and callers keep `len` within the buffer.
            unsafe {
                self.cl
                    .queue
                    .enqueue_read_buffer(memory, CL_BLOCKING, 0, bytes, &[])
            }
            .map_err(failed("reading a buffer"))?;
        }
        Ok(values)
    }

    /// Waits for the kernels started so far.
    pub fn finish(&self) -> Result<()> {
        self.cl
            .queue
            .finish()
            .map_err(failed("running the kernels"))
    }

    fn acquire(&self, storage: &Rc<Storage>) -> Result<()> {
        if self
            .held
            .borrow()
            .iter()
            .any(|held| Rc::ptr_eq(held, storage))
        {
            return Ok(());
        }
        if let (Some(gl), Some(Interop::GlSharing | Interop::Mapped)) =
            (&self.device.gl, self.device.route)
        {
            // Without cl_khr_gl_event, only glFinish orders OpenGL's work before OpenCL's.
            gl.finish();
        }
        storage.unmap()?;
        if self.device.route == Some(Interop::GlSharing) {
            // SAFETY: on this route the memory object was made from an OpenGL buffer of this context.
            unsafe {
                self.cl
                    .queue
                    .enqueue_acquire_gl_objects(&[cl_side(storage).get().cast_const()], &[])
            }
            .map_err(failed("acquiring an OpenGL buffer"))?;
        }
        self.held.borrow_mut().push(Rc::clone(storage));
        Ok(())
    }

    /// Gives every shared buffer back, and waits, which is what orders OpenCL's work before OpenGL's.
    pub(super) fn end(self) -> Result<()> {
        let held: Vec<_> = self
            .held
            .borrow()
            .iter()
            .map(|storage| cl_side(storage).get().cast_const())
            .collect();
        let mut released = Ok(());
        if self.device.route == Some(Interop::GlSharing) && !held.is_empty() {
            // SAFETY: each of these was acquired in this turn.
            released = unsafe { self.cl.queue.enqueue_release_gl_objects(&held, &[]) }.map(drop);
        }
        self.finish()
            .and(released.map_err(failed("releasing OpenGL buffers")))
    }
}

fn cl_side(storage: &Storage) -> &memory::Buffer<u8> {
    storage
        .cl
        .as_ref()
        .expect("a device with OpenCL gives every shared buffer an OpenCL side")
}

/// Something that a kernel takes.
pub(crate) trait Argument {
    fn hand_over(&self, _turn: &Compute) -> Result<()> {
        Ok(())
    }

    fn set(&self, kernel: &Kernel, index: u32, group_size: usize) -> Result<(), ClError>;
}

/// A struct or vector passed by value.
pub(crate) struct Value<T>(pub T);

/// Local memory of this many bytes for each work-item of the group.
pub(crate) struct Local(pub usize);

fn set_value<T>(kernel: &Kernel, index: u32, value: &T) -> Result<(), ClError> {
    // SAFETY: the driver copies the value, and checks its size against the kernel's parameter.
    unsafe { kernel.set_arg(index, value) }
}

impl<T: Pod> Argument for Value<T> {
    fn set(&self, kernel: &Kernel, index: u32, _: usize) -> Result<(), ClError> {
        set_value(kernel, index, &self.0)
    }
}

impl Argument for u32 {
    fn set(&self, kernel: &Kernel, index: u32, _: usize) -> Result<(), ClError> {
        set_value(kernel, index, self)
    }
}

impl Argument for f32 {
    fn set(&self, kernel: &Kernel, index: u32, _: usize) -> Result<(), ClError> {
        set_value(kernel, index, self)
    }
}

impl Argument for Local {
    fn set(&self, kernel: &Kernel, index: u32, group_size: usize) -> Result<(), ClError> {
        // SAFETY: only a size is passed, and the driver checks that the parameter is local memory.
        unsafe { kernel.set_arg_local_buffer(index, self.0 * group_size) }
    }
}

impl<T> Argument for Buffer<T> {
    fn set(&self, kernel: &Kernel, index: u32, _: usize) -> Result<(), ClError> {
        set_value(kernel, index, &self.memory.get())
    }
}

impl<T> Argument for SharedBuffer<T> {
    fn hand_over(&self, turn: &Compute) -> Result<()> {
        turn.acquire(&self.storage)
    }

    fn set(&self, kernel: &Kernel, index: u32, _: usize) -> Result<(), ClError> {
        set_value(kernel, index, &cl_side(&self.storage).get())
    }
}

impl Argument for Written<'_> {
    fn hand_over(&self, turn: &Compute) -> Result<()> {
        self.0.current_bytes.set(0);
        turn.acquire(self.0)
    }

    fn set(&self, kernel: &Kernel, index: u32, _: usize) -> Result<(), ClError> {
        set_value(kernel, index, &cl_side(self.0).get())
    }
}

/// A buffer that the kernel can do without is passed as a null pointer.
impl<T: Argument> Argument for Option<&T> {
    fn hand_over(&self, turn: &Compute) -> Result<()> {
        self.map_or(Ok(()), |argument| argument.hand_over(turn))
    }

    fn set(&self, kernel: &Kernel, index: u32, group_size: usize) -> Result<(), ClError> {
        match self {
            Some(argument) => argument.set(kernel, index, group_size),
            None => set_value(kernel, index, &std::ptr::null::<u8>()),
        }
    }
}
