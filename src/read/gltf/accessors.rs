//! Typed arrays: interleaved, quantised or sparse.

use super::buffers::Store;
use super::schema::{Accessor, SparseList, entry};
use crate::model::mesh::Fault;
use crate::read::text::quote;

/// The zeros that an accessor without data may stand for, unless other data vouches for its count.
const MOST_ZEROS: usize = 1 << 20;

#[derive(Clone, Copy)]
enum Component {
    I8,
    U8,
    I16,
    U16,
    U32,
    F32,
}

impl Component {
    fn from_code(code: u32) -> Result<Self, Fault> {
        Ok(match code {
            5120 => Self::I8,
            5121 => Self::U8,
            5122 => Self::I16,
            5123 => Self::U16,
            5125 => Self::U32,
            5126 => Self::F32,
            _ => return Err(Fault::new(format!("{code} is not a component type"))),
        })
    }

    fn size(self) -> usize {
        match self {
            Self::I8 | Self::U8 => 1,
            Self::I16 | Self::U16 => 2,
            Self::U32 | Self::F32 => 4,
        }
    }

    fn decode(self, bytes: &[u8]) -> f64 {
        match self {
            Self::I8 => (bytes[0] as i8).into(),
            Self::U8 => bytes[0].into(),
            Self::I16 => i16::from_le_bytes([bytes[0], bytes[1]]).into(),
            Self::U16 => u16::from_le_bytes([bytes[0], bytes[1]]).into(),
            Self::U32 => u32::from_le_bytes([bytes[0], bytes[1], bytes[2], bytes[3]]).into(),
            Self::F32 => f32::from_le_bytes([bytes[0], bytes[1], bytes[2], bytes[3]]).into(),
        }
    }
}

impl Accessor {
    /// Scales the stored integers of a normalised accessor to the range -1 to 1.
    pub fn normalise(&self, values: &mut [f64]) -> Result<(), Fault> {
        let one = match Component::from_code(self.component_type)? {
            _ if !self.normalized => return Ok(()),
            Component::I8 => 127.0,
            Component::U8 => 255.0,
            Component::I16 => 32767.0,
            Component::U16 => 65535.0,
            Component::U32 | Component::F32 => return Ok(()),
        };
        values
            .iter_mut()
            .for_each(|value| *value = (*value / one).max(-1.0));
        Ok(())
    }
}

impl Store<'_> {
    pub fn accessor(&self, index: usize) -> Result<&Accessor, Fault> {
        entry(&self.document.accessors, index, "accessor")
    }

    /// The elements of an accessor of `N` components. If `expected` is given, there must be that
    /// many.
    pub fn read<const N: usize>(
        &self,
        index: usize,
        expected: Option<usize>,
    ) -> Result<Vec<[f64; N]>, Fault> {
        let accessor = self.accessor(index)?;
        self.elements(accessor, expected)
            .map_err(|fault| fault.within(format_args!("accessor {index}")))
    }

    fn elements<const N: usize>(
        &self,
        accessor: &Accessor,
        expected: Option<usize>,
    ) -> Result<Vec<[f64; N]>, Fault> {
        let shape = match N {
            1 => "SCALAR".to_owned(),
            16 => "MAT4".to_owned(),
            _ => format!("VEC{N}"),
        };
        let count = accessor.count;
        if accessor.shape != shape {
            return Err(Fault::new(format!(
                "is of type {}, but must be {shape}",
                quote(&accessor.shape)
            )));
        } else if let Some(expected) = expected.filter(|&expected| expected != count) {
            return Err(Fault::new(format!(
                "has {count} elements, but must have {expected}"
            )));
        }
        let component = Component::from_code(accessor.component_type)?;
        let changes = match &accessor.sparse {
            None => Vec::new(),
            Some(sparse) => {
                let list = |list: &SparseList| (list.buffer_view, list.byte_offset, sparse.count);
                let places = self.dense::<1>(
                    list(&sparse.indices),
                    Component::from_code(sparse.indices.component_type)?,
                )?;
                places
                    .into_iter()
                    .zip(self.dense::<N>(list(&sparse.values), component)?)
                    .collect()
            }
        };
        let mut elements = match accessor.buffer_view {
            Some(view) => self.dense((view, accessor.byte_offset, count), component)?,
            None if expected.is_some() || count <= changes.len() + MOST_ZEROS => {
                vec![[0.0; N]; count]
            }
            None => {
                return Err(Fault::new(format!(
                    "promises {count} elements, but has no data"
                )));
            }
        };
        for ([place], value) in changes {
            let element = elements.get_mut(place as usize);
            *element.ok_or_else(|| {
                Fault::new(format!("replaces element {place}, but has only {count}"))
            })? = value;
        }
        accessor.normalise(elements.as_flattened_mut())?;
        Ok(elements)
    }

    fn dense<const N: usize>(
        &self,
        (view, offset, count): (usize, usize, usize),
        component: Component,
    ) -> Result<Vec<[f64; N]>, Fault> {
        let (bytes, stride) = self.view(view)?;
        let bytes = bytes.get(offset..).unwrap_or_default();
        let size = N * component.size();
        let stride = if stride == 0 { size } else { stride };
        if stride < size {
            return Err(Fault::new(format!(
                "has elements of {size} bytes, but a stride of {stride}"
            )));
        }
        let found = bytes
            .len()
            .checked_sub(size)
            .map_or(0, |spare| spare / stride + 1);
        if found < count {
            return Err(Fault::new(format!(
                "promises {count} elements, but its buffer view holds only {found}"
            )));
        }
        let element = |bytes: &[u8]| {
            std::array::from_fn(|i| component.decode(&bytes[i * component.size()..]))
        };
        Ok(bytes.chunks(stride).take(count).map(element).collect())
    }
}
