//! XML, as a stream of tags or as a tree. Prefixes are dropped from names, and no entity of a
//! document's own is expanded.

use std::borrow::Cow;

use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};

use super::text::{self, quote};
use crate::base::limits;
use crate::model::fault::Fault;
use crate::model::printable::printable;

pub(super) struct Stream<'a> {
    text: &'a str,
    reader: Reader<&'a [u8]>,
    /// The elements that are open.
    depth: usize,
    /// The line of the last tag, and where that starts.
    line: usize,
    line_counted_to: usize,
}

pub(super) enum Piece<'a> {
    Open(Tag<'a>),
    Close,
    Text(Cow<'a, str>),
}

pub(super) struct Tag<'a> {
    start: BytesStart<'a>,
    pub line: usize,
}

impl<'a> Stream<'a> {
    pub fn new(text: &'a str) -> Self {
        let text = text.trim_start_matches('\u{feff}');
        let mut reader = Reader::from_str(text);
        reader.config_mut().expand_empty_elements = true;
        reader.config_mut().allow_dangling_amp = true;
        Self {
            text,
            reader,
            depth: 0,
            line: 1,
            line_counted_to: 0,
        }
    }

    /// `None` at the end.
    pub fn next(&mut self) -> Result<Option<Piece<'a>>, Fault> {
        loop {
            let line = self.line_here();
            let invalid = |error: &dyn std::fmt::Display| {
                let cause = printable(&error.to_string());
                Fault::new(format!(
                    "is not valid XML, and may be cut short: {cause:.200}"
                ))
                .at(line)
            };
            match self.reader.read_event().map_err(|error| invalid(&error))? {
                Event::Start(start) => {
                    self.depth += 1;
                    Fault::check_limit(
                        self.depth as u64,
                        limits::ELEMENT_DEPTH,
                        "levels of elements",
                    )?;
                    return Ok(Some(Piece::Open(Tag { start, line })));
                }
                Event::End(_) => {
                    self.depth -= 1;
                    return Ok(Some(Piece::Close));
                }
                Event::Text(text) => {
                    return Ok(Some(Piece::Text(text.decode().map_err(|it| invalid(&it))?)));
                }
                Event::Eof if self.depth > 0 => return Err(invalid(&"an element is not closed")),
                Event::Eof => return Ok(None),
                _ => {}
            }
        }
    }

    /// The next child of the innermost open element, or `None` once that has closed.
    pub fn next_child(&mut self) -> Result<Option<Tag<'a>>, Fault> {
        loop {
            match self.next()? {
                Some(Piece::Open(tag)) => return Ok(Some(tag)),
                Some(Piece::Text(_)) => {}
                Some(Piece::Close) | None => return Ok(None),
            }
        }
    }

    /// Passes over the rest of the innermost open element.
    pub fn skip(&mut self) -> Result<(), Fault> {
        let depth = self.depth;
        while self.depth >= depth && self.next()?.is_some() {}
        Ok(())
    }

    /// The element that `tag` has just opened, with all that it holds.
    pub fn element(&mut self, tag: Tag<'a>) -> Result<Element<'a>, Fault> {
        let mut ancestors = Vec::new();
        let mut element = Element::new(tag);
        loop {
            match self.next()? {
                Some(Piece::Open(tag)) => {
                    ancestors.push(std::mem::replace(&mut element, Element::new(tag)))
                }
                Some(Piece::Text(text)) if text.trim().is_empty() => {}
                Some(Piece::Text(text)) if element.text.is_empty() => element.text = text,
                Some(Piece::Text(text)) => element.text.to_mut().extend([" ", &text]),
                Some(Piece::Close) | None => {
                    let Some(parent) = ancestors.pop() else {
                        return Ok(element);
                    };
                    let child = std::mem::replace(&mut element, parent);
                    element.children.push(child);
                }
            }
        }
    }

    fn line_here(&mut self) -> usize {
        let position =
            (self.reader.buffer_position() as usize).clamp(self.line_counted_to, self.text.len());
        let passed = &self.text.as_bytes()[self.line_counted_to..position];
        self.line += memchr::memchr_iter(b'\n', passed).count();
        self.line_counted_to = position;
        self.line
    }
}

impl Tag<'_> {
    pub fn name(&self) -> &str {
        str::from_utf8(self.start.local_name().into_inner()).unwrap_or_default()
    }

    pub fn get(&self, name: &str) -> Option<Cow<'_, str>> {
        let mut attributes = self.start.attributes();
        let mut whole = attributes.with_checks(false).map_while(Result::ok);
        let attribute = whole.find(|it| it.key.local_name().into_inner() == name.as_bytes())?;
        match attribute.normalized_value(XmlVersion::Implicit1_0) {
            Ok(value) => Some(value),
            // Some exporters leave a `&` in a name as it is.
            Err(_) => Some(
                String::from_utf8_lossy(&attribute.value)
                    .into_owned()
                    .into(),
            ),
        }
    }

    /// Empty if there is no such attribute.
    pub fn string(&self, name: &str) -> String {
        self.get(name).unwrap_or_default().into_owned()
    }

    pub fn required(&self, name: &str) -> Result<Cow<'_, str>, Fault> {
        self.get(name)
            .ok_or_else(|| self.fault(format!("has no `{name}`")))
    }

    /// A whole number from 0 up, if there is such an attribute.
    pub fn index(&self, name: &str) -> Result<Option<usize>, Fault> {
        let Some(value) = self.get(name) else {
            return Ok(None);
        };
        match text::integer(value.trim()).and_then(|it| u32::try_from(it).ok()) {
            Some(index) => Ok(Some(index as usize)),
            None => Err(self.fault(format!(
                "has {} for `{name}`, which is no whole number",
                quote(&value)
            ))),
        }
    }

    pub fn required_index(&self, name: &str) -> Result<usize, Fault> {
        self.index(name)?
            .ok_or_else(|| self.fault(format!("has no `{name}`")))
    }

    /// `cause` goes on from the element's name.
    pub fn fault(&self, cause: impl std::fmt::Display) -> Fault {
        Fault::new(format!("the element {} {cause}", quote(self.name()))).at(self.line)
    }
}

pub(super) struct Element<'a> {
    pub tag: Tag<'a>,
    pub text: Cow<'a, str>,
    pub children: Vec<Element<'a>>,
}

impl<'a> Element<'a> {
    /// The root of a document.
    pub fn parse(text: &'a str) -> Result<Self, Fault> {
        let mut stream = Stream::new(text);
        match stream.next_child()? {
            Some(root) => stream.element(root),
            None => Err(Fault::new("holds no XML element")),
        }
    }

    fn new(tag: Tag<'a>) -> Self {
        Self {
            tag,
            text: Cow::Borrowed(""),
            children: Vec::new(),
        }
    }

    /// The children of this name.
    pub fn all(&self, name: &'static str) -> impl Iterator<Item = &Self> + Clone {
        self.children
            .iter()
            .filter(move |child| child.tag.name() == name)
    }

    /// The first descendant along a path of names.
    pub fn find(&self, path: &[&'static str]) -> Option<&Self> {
        let mut element = self;
        for name in path {
            element = element.all(name).next()?;
        }
        Some(element)
    }
}
