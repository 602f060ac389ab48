//! Typed arrays: interleaved, quantised or sparse.

use super::buffers::Store;
use super::schema::{Accessor, Sparse, SparseList, entry};
use crate::model::fault::Fault;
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
        let component = Component::from_code(self.component_type)?;
        if !self.normalized {
            return Ok(());
        }
        let one = match component {
            Component::I8 => 127.0,
            Component::U8 => 255.0,
            Component::I16 => 32767.0,
            Component::U16 => 65535.0,
            Component::U32 | Component::F32 => return Ok(()),
        };
        for value in values {
            *value = (*value / one).max(-1.0);
        }
        Ok(())
    }
}

/// Elements in a buffer view.
#[derive(Clone, Copy)]
struct Run {
    view: usize,
    offset: usize,
    count: usize,
    component: Component,
}

/// An element that a sparse accessor replaces.
struct Replacement<const N: usize> {
    index: f64,
    value: [f64; N],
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
        check_shape(accessor, N, expected)?;
        let count = accessor.count;
        let component = Component::from_code(accessor.component_type)?;
        let replacements = match &accessor.sparse {
            Some(sparse) => self.replacements(sparse, component)?,
            None => Vec::new(),
        };
        let mut elements = match accessor.buffer_view {
            Some(view) => self.decode(Run {
                view,
                offset: accessor.byte_offset,
                count,
                component,
            })?,
            None if expected.is_some() || count <= replacements.len() + MOST_ZEROS => {
                vec![[0.0; N]; count]
            }
            None => {
                return Err(Fault::new(format!(
                    "promises {count} elements, but has no data"
                )));
            }
        };
        for Replacement { index, value } in replacements {
            let Some(element) = elements.get_mut(index as usize) else {
                return Err(Fault::new(format!(
                    "replaces element {index}, but has only {count}"
                )));
            };
            *element = value;
        }
        accessor.normalise(elements.as_flattened_mut())?;
        Ok(elements)
    }

    fn replacements<const N: usize>(
        &self,
        sparse: &Sparse,
        component: Component,
    ) -> Result<Vec<Replacement<N>>, Fault> {
        let run = |list: &SparseList, component| Run {
            view: list.buffer_view,
            offset: list.byte_offset,
            count: sparse.count,
            component,
        };
        let index_component = Component::from_code(sparse.indices.component_type)?;
        let indices = self.decode::<1>(run(&sparse.indices, index_component))?;
        let values = self.decode::<N>(run(&sparse.values, component))?;
        let pairs = indices.into_iter().zip(values);
        Ok(pairs
            .map(|([index], value)| Replacement { index, value })
            .collect())
    }

    fn decode<const N: usize>(&self, run: Run) -> Result<Vec<[f64; N]>, Fault> {
        let Run {
            count, component, ..
        } = run;
        let view = self.view(run.view)?;
        let bytes = view.bytes.get(run.offset..).unwrap_or_default();
        let size = N * component.size();
        let stride = if view.stride == 0 { size } else { view.stride };
        if stride < size {
            return Err(Fault::new(format!(
                "has elements of {size} bytes, but a stride of {stride}"
            )));
        }
        let found = match bytes.len().checked_sub(size) {
            Some(after_first) => 1 + after_first / stride,
            None => 0,
        };
        if found < count {
            return Err(Fault::new(format!(
                "promises {count} elements, but its buffer view holds only {found}"
            )));
        }
        let element = |bytes: &[u8]| {
            std::array::from_fn(|index| component.decode(&bytes[index * component.size()..]))
        };
        Ok(bytes.chunks(stride).take(count).map(element).collect())
    }
}

/// Checks an accessor's type and count against what its use needs.
fn check_shape(
    accessor: &Accessor,
    components: usize,
    expected: Option<usize>,
) -> Result<(), Fault> {
    let shape = match components {
        1 => "SCALAR".to_owned(),
        16 => "MAT4".to_owned(),
        _ => format!("VEC{components}"),
    };
    if accessor.shape != shape {
        let found = quote(&accessor.shape);
        return Err(Fault::new(format!(
            "is of type {found}, but must be {shape}"
        )));
    }
    let count = accessor.count;
    if let Some(expected) = expected
        && expected != count
    {
        return Err(Fault::new(format!(
            "has {count} elements, but must have {expected}"
        )));
    }
    Ok(())
}
