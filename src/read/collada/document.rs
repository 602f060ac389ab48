//! Finds the elements that others name, and reads lists of numbers.

use rustc_hash::FxHashMap;

use crate::model::fault::Fault;
use crate::read::text::{self, Words, quote};
use crate::read::uri::percent_decode;
use crate::read::xml::{Element, Tag};

pub(super) struct Document<'a> {
    pub root: &'a Element<'a>,
    /// By name and id, since some exporters give one id to elements of different kinds.
    elements: FxHashMap<(&'a str, String), &'a Element<'a>>,
}

impl<'a> Document<'a> {
    pub fn new(root: &'a Element<'a>) -> Self {
        let mut elements = FxHashMap::default();
        let mut pending = vec![root];
        while let Some(element) = pending.pop() {
            if let Some(id) = element.tag.get("id") {
                elements
                    .entry((element.tag.name(), id.into_owned()))
                    .or_insert(element);
            }
            pending.extend(element.children.iter().rev());
        }
        Self { root, elements }
    }

    /// The element called `name` at the URL in an attribute of `tag`.
    pub fn find(&self, name: &'a str, tag: &Tag, attribute: &str) -> Option<&'a Element<'a>> {
        let url = tag.get(attribute)?;
        let id = url.strip_prefix('#').unwrap_or(&url);
        let decoded = || String::from_utf8_lossy(&percent_decode(id)).into_owned();
        let found = self.elements.get(&(name, id.to_owned()));
        found
            .or_else(|| self.elements.get(&(name, decoded())))
            .copied()
    }

    pub fn require(
        &self,
        name: &'a str,
        tag: &Tag,
        attribute: &str,
    ) -> Result<&'a Element<'a>, Fault> {
        self.find(name, tag, attribute).ok_or_else(|| {
            let url = quote(&tag.string(attribute));
            tag.fault(format!("names the {name} {url}, which is not in this file"))
        })
    }
}

/// Its name, or else its id.
pub(super) fn name_of(element: &Element) -> String {
    match element.tag.get("name") {
        Some(name) if !name.is_empty() => name.into_owned(),
        _ => element.tag.string("id"),
    }
}

/// Those of the element's text, which may be infinite or NaN.
pub(super) fn numbers(element: &Element) -> Result<Vec<f64>, Fault> {
    let number = |word: &str| match text::number(word) {
        Some(number) => Ok(number),
        // What old Microsoft runtimes write, and which unused normals often hold.
        None if word.contains(".#") => Ok(f64::NAN),
        None => Err(text::not_finite(word).at(element.tag.line)),
    };
    Words::new(&element.text).map(number).collect()
}

/// The element's text, which must be `N` numbers.
pub(super) fn array<const N: usize>(element: &Element) -> Result<[f64; N], Fault> {
    let numbers = numbers(element)?;
    let count = numbers.len();
    numbers.try_into().map_err(|_| {
        element
            .tag
            .fault(format!("has {count} numbers, and not {N}"))
    })
}

/// The one number of a descendant, if it has one.
pub(super) fn number_at(element: &Element, path: &[&'static str]) -> Option<f64> {
    let [number] = array(element.find(path)?).ok()?;
    Some(number)
}

/// The whole numbers of the element's text. Exporters write -1 for a missing attribute.
pub(super) fn indices(element: &Element) -> Result<Vec<i64>, Fault> {
    let index = |word: &str| {
        text::integer(word).ok_or_else(|| {
            element
                .tag
                .fault(format!("holds {}, which is no whole number", quote(word)))
        })
    };
    Words::new(&element.text).map(index).collect()
}
