//! Values that are computed on first use and kept.
//!
//! A stage puts everything that its result depends on into one key, and keeps the result in a
//! [`Cache`]. Nothing is ever invalidated from outside: a stage that uses another's result has
//! that result's [`Revision`] in its own key.

use std::cell::OnceCell;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use super::error::Result;

/// Names one state of a result. No two results or states share one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Revision(u64);

impl Revision {
    pub fn next() -> Self {
        static ISSUED: AtomicU64 = AtomicU64::new(0);
        Self(ISSUED.fetch_add(1, Ordering::Relaxed))
    }
}

/// A shared value as a key, which equals only itself.
pub(crate) struct ByAddress<T>(pub Arc<T>);

impl<T> PartialEq for ByAddress<T> {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

/// A value, kept for as long as it is asked for with the same key. If making it fails, nothing is
/// kept.
pub(crate) struct Cache<Key, Value> {
    entry: Option<Entry<Key, Value>>,
}

struct Entry<Key, Value> {
    key: Key,
    value: Value,
    revision: Revision,
}

impl<Key, Value> Default for Cache<Key, Value> {
    fn default() -> Self {
        Self { entry: None }
    }
}

impl<Key: PartialEq, Value> Cache<Key, Value> {
    /// The value for `key`. Any other is dropped before `make` runs, to free its memory.
    pub fn get(&mut self, key: Key, make: impl FnOnce() -> Result<Value>) -> Result<&mut Value> {
        self.get_reusing(key, |stale| {
            drop(stale);
            make()
        })
    }

    /// The same, but `make` is given the stale value, so that it can use its buffers again.
    pub fn get_reusing(
        &mut self,
        key: Key,
        make: impl FnOnce(Option<Value>) -> Result<Value>,
    ) -> Result<&mut Value> {
        let (value, _) = self.get_revised(key, make)?;
        Ok(value)
    }

    /// The same, with a revision that changes whenever the value is made again.
    pub fn get_revised(
        &mut self,
        key: Key,
        make: impl FnOnce(Option<Value>) -> Result<Value>,
    ) -> Result<(&mut Value, Revision)> {
        let entry = match self.entry.take() {
            Some(entry) if entry.key == key => entry,
            stale => Entry {
                key,
                value: make(stale.map(|entry| entry.value))?,
                revision: Revision::next(),
            },
        };
        let entry = self.entry.insert(entry);
        Ok((&mut entry.value, entry.revision))
    }

    /// The key that was last asked for.
    pub fn key(&self) -> Option<&Key> {
        self.entry.as_ref().map(|entry| &entry.key)
    }

    /// That of the value that was last asked for.
    pub fn revision(&self) -> Option<Revision> {
        self.entry.as_ref().map(|entry| entry.revision)
    }

    /// The value that was last asked for.
    pub fn latest(&self) -> Option<&Value> {
        self.entry.as_ref().map(|entry| &entry.value)
    }

    pub fn latest_mut(&mut self) -> Option<&mut Value> {
        self.entry.as_mut().map(|entry| &mut entry.value)
    }

    pub fn clear(&mut self) {
        self.entry = None;
    }
}

/// A value that depends on nothing that can change, so it needs no key and can be shared while it
/// is made.
pub(crate) struct Lazy<Value>(OnceCell<Value>);

impl<Value> Default for Lazy<Value> {
    fn default() -> Self {
        Self(OnceCell::new())
    }
}

impl<Value> From<Value> for Lazy<Value> {
    fn from(value: Value) -> Self {
        Self(value.into())
    }
}

impl<Value> Lazy<Value> {
    pub fn get(&self, make: impl FnOnce() -> Result<Value>) -> Result<&Value> {
        if let Some(value) = self.0.get() {
            return Ok(value);
        }
        let value = make()?;
        Ok(self.0.get_or_init(|| value))
    }

    pub fn made(&self) -> Option<&Value> {
        self.0.get()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::error::Error;

    #[test]
    fn a_value_is_made_again_only_for_another_key() {
        let mut cache = Cache::default();
        let (_, first) = cache.get_revised('a', |_| Ok(1)).unwrap();
        assert_eq!(cache.get_revised('a', |_| Ok(2)).unwrap(), (&mut 1, first));
        let (value, second) = cache
            .get_revised('b', |stale| Ok(stale.unwrap() + 10))
            .unwrap();
        assert_eq!(*value, 11);
        assert_ne!(second, first);
    }

    #[test]
    fn a_failure_leaves_nothing_stale_behind() {
        let mut cache = Cache::default();
        cache.get('a', || Ok(1)).unwrap();
        assert!(cache.get('b', || Err(Error::Device("no".into()))).is_err());
        assert_eq!(cache.latest(), None);
        assert_eq!(*cache.get('a', || Ok(3)).unwrap(), 3);
    }
}
