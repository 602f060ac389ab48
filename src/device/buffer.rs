//! A buffer that only OpenCL uses.

use std::marker::PhantomData;

use bytemuck::Pod;
use opencl3::memory::{self, CL_MEM_COPY_HOST_PTR, CL_MEM_READ_WRITE, ClMem};
use opencl3::types::cl_mem;

use super::cl_context::{Cl, failed};
use super::compute::Compute;
use super::launch::{AnyWritable, Readable, Writable};
use crate::base::error::{Error, Result};

pub(crate) struct Buffer<T> {
    memory: memory::Buffer<u8>,
    len: usize,
    element: PhantomData<T>,
}

impl<T: Pod> Buffer<T> {
    pub(super) fn new(cl: &Cl, len: usize, contents: Option<&[T]>) -> Result<Self> {
        let bytes = checked_bytes::<T>(len, cl.largest_buffer)?;
        Ok(Self {
            memory: allocate(cl, bytes, contents.map(bytemuck::cast_slice))?,
            len,
            element: PhantomData,
        })
    }

    pub fn len(&self) -> usize {
        self.len
    }

    pub fn bytes(&self) -> u64 {
        (self.len * size_of::<T>()) as u64
    }
}

impl<T> Readable<T> for Buffer<T> {
    fn for_reading(&self, _: &Compute) -> Result<cl_mem> {
        Ok(self.memory.get())
    }

    fn elements(&self) -> usize {
        self.len
    }
}

impl<T> Writable<T> for Buffer<T> {}

impl<T> AnyWritable for Buffer<T> {
    fn for_writing(&self, _: &Compute) -> Result<cl_mem> {
        Ok(self.memory.get())
    }
}

/// The bytes to allocate for `len` elements: at least one element's, as neither API allows none.
pub(super) fn checked_bytes<T>(len: usize, limit: u64) -> Result<usize> {
    let bytes = len.max(1).saturating_mul(size_of::<T>());
    if bytes as u64 > limit {
        let needed = bytes >> 20;
        let allowed = limit >> 20;
        return Err(Error::Limit(format!(
            "this needs a buffer of {needed} MiB, and the device allows {allowed} MiB; \
             use a smaller mesh or fewer lines"
        )));
    }
    Ok(bytes)
}

pub(super) fn allocate(
    cl: &Cl,
    bytes: usize,
    contents: Option<&[u8]>,
) -> Result<memory::Buffer<u8>> {
    let (flags, source) = match contents {
        Some(contents) if contents.len() == bytes => (CL_MEM_COPY_HOST_PTR, contents.as_ptr()),
        _ => (0, std::ptr::null()),
    };
    // SAFETY: `source` is null or holds `bytes` bytes, which the driver only reads, during this call.
    unsafe {
        memory::Buffer::create(
            &cl.context,
            CL_MEM_READ_WRITE | flags,
            bytes,
            source.cast_mut().cast(),
        )
    }
    .map_err(failed("allocating a buffer"))
}
