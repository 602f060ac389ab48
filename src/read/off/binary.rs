//! Binary OFF: after a line `OFF BINARY`, 32-bit integers and floats.

use glam::DVec3;

use super::keyword::Keyword;
use super::{Counts, add_face, check_dimension, vertex_number};
use crate::model::fault::Fault;
use crate::model::mesh::Soup;
use crate::read::byte_order::ByteOrder;
use crate::read::text::Words;

const COLOR_CHANNELS: usize = 4;

/// The keyword and the data, if the file is binary.
pub(super) fn split_header(bytes: &[u8]) -> Option<(Keyword, &[u8])> {
    let mut rest = bytes;
    loop {
        let line = rest.split_off(..memchr::memchr(b'\n', rest)? + 1)?;
        let line = String::from_utf8_lossy(line);
        let mut words = Words::before_comment(&line);
        if let Some(first) = words.next() {
            let (keyword, _) = Keyword::parse(first)?;
            let is_binary = words.next()?.eq_ignore_ascii_case("binary");
            return is_binary.then_some((keyword, rest));
        }
    }
}

/// The format is big-endian, but some libraries write their machine's order.
pub(super) fn read(keyword: Keyword, bytes: &[u8]) -> Result<Soup, Fault> {
    let in_order = |order| read_words(keyword, Numbers { bytes, order });
    let fault = match in_order(ByteOrder::Big) {
        Ok(soup) => return Ok(soup),
        Err(fault) => fault,
    };
    // A count is nearly always the smaller number in the order that it was written in.
    let first = |order| Numbers { bytes, order }.integer();
    match in_order(ByteOrder::Little) {
        Err(_) if first(ByteOrder::Big) <= first(ByteOrder::Little) => Err(fault),
        outcome => outcome,
    }
}

fn read_words(keyword: Keyword, mut numbers: Numbers) -> Result<Soup, Fault> {
    let mut count = || match numbers.integer() {
        Some(count) => Ok(u64::from(count)),
        None => Err(Fault::new("is cut short inside its OFF header")),
    };
    if keyword.states_dimension {
        check_dimension(count()?)?;
    }
    let [vertices, faces, _edges] = [count()?, count()?, count()?];
    Counts { vertices, faces }.check()?;
    let mut soup = Soup {
        single_precision_range: f64::INFINITY,
        ..Soup::default()
    };
    for found in 0..vertices {
        let position = numbers.vertex(keyword);
        soup.positions
            .push(position.ok_or_else(|| Fault::cut_short(vertices, found, "vertices"))?);
    }
    soup.check_positions()?;
    let mut corners = Vec::new();
    for found in 0..faces {
        let cut_short = || Fault::cut_short(faces, found, "faces");
        corners.clear();
        for _ in 0..numbers.integer().ok_or_else(cut_short)? {
            let index = numbers.integer().ok_or_else(cut_short)?;
            corners.push(vertex_number(index.into(), found, &soup)?);
        }
        let channels = numbers.integer().ok_or_else(cut_short)?;
        numbers.skip(channels as usize).ok_or_else(cut_short)?;
        add_face(&corners, &mut soup)?;
    }
    if !numbers.bytes.trim_ascii().is_empty() {
        let warning = format!("ignored what follows the {faces} faces that the header counts");
        soup.warnings.push(warning);
    }
    Ok(soup)
}

/// What is left of the file. Each method gives `None` at its end.
struct Numbers<'a> {
    bytes: &'a [u8],
    order: ByteOrder,
}

impl Numbers<'_> {
    fn integer(&mut self) -> Option<u32> {
        let stored = self.bytes.split_off(..size_of::<u32>())?;
        Some(u32::from_le_bytes(self.order.to_little(stored)))
    }

    fn float(&mut self) -> Option<f64> {
        Some(f32::from_bits(self.integer()?).into())
    }

    fn skip(&mut self, count: usize) -> Option<()> {
        self.bytes = self.bytes.get(count.checked_mul(size_of::<u32>())?..)?;
        Some(())
    }

    fn vertex(&mut self, keyword: Keyword) -> Option<DVec3> {
        let mut position = DVec3::new(self.float()?, self.float()?, self.float()?);
        if keyword.is_homogeneous {
            position /= self.float()?;
        }
        self.skip(keyword.extras(COLOR_CHANNELS))?;
        Some(position)
    }
}
