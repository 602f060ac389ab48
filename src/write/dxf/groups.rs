//! DXF's text: pairs of a code and a value, a line to each.

use std::fmt::{Display, Write};

use glam::DVec2;

use crate::write::lettering::writable;

/// What tells one object of a file from all others.
#[derive(Clone, Copy)]
pub(super) struct Handle(pub u32);

impl Handle {
    /// The owner of what has none.
    pub const NONE: Self = Self(0);
}

impl Display for Handle {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        let Self(number) = self;
        write!(out, "{number:X}")
    }
}

pub(super) struct Groups {
    pub text: String,
    pub next_handle: Handle,
}

impl Groups {
    pub fn new(next_handle: Handle) -> Self {
        Self {
            text: String::new(),
            next_handle,
        }
    }

    /// `value` is not escaped, so it must not be a user's text.
    pub fn add(&mut self, code: u16, value: impl Display) -> &mut Self {
        // Writing to a string cannot fail.
        let _ = writeln!(self.text, "{code:>3}\n{value}");
        self
    }

    /// `code` is that of x.
    pub fn point(&mut self, code: u16, point: DVec2) -> &mut Self {
        self.add(code, point.x).add(code + 10, point.y)
    }

    pub fn point_3d(&mut self, code: u16, point: DVec2) -> &mut Self {
        self.point(code, point).add(code + 20, 0)
    }

    pub fn new_handle(&mut self) -> Handle {
        let Handle(number) = self.next_handle;
        std::mem::replace(&mut self.next_handle, Handle(number + 1))
    }

    pub fn begin_object(&mut self, kind: &str, handle: Handle, owner: Handle) -> &mut Self {
        self.add(0, kind).add(5, handle).add(330, owner)
    }

    pub fn begin_section(&mut self, name: &str) -> &mut Self {
        self.add(0, "SECTION").add(2, name)
    }

    pub fn end_section(&mut self) {
        self.add(0, "ENDSEC");
    }
}

/// As ASCII, in which nothing is taken for a control code.
pub(super) fn escaped(text: &str) -> String {
    let mut ascii = String::new();
    // Two percent signs in a row start a code.
    let has_codes = text.contains("%%");
    for letter in writable(text) {
        match letter {
            '%' if has_codes => ascii += "%%%",
            '^' => ascii += "^ ",
            ' '..='~' if letter != '\\' => ascii.push(letter),
            _ => {
                for unit in letter.encode_utf16(&mut [0; 2]) {
                    ascii += &format!("\\U+{unit:04X}");
                }
            }
        }
    }
    ascii
}
