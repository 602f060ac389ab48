//! A value for each face or line, which takes no memory while all have the same.

/// Indexed like the list of faces or lines that it goes with, whose length it does not know.
#[derive(Clone, Debug, Default)]
pub(crate) struct Attribute<T> {
    /// The value of every index past the end of `values`.
    usual: T,
    values: Vec<T>,
}

impl<T: Copy + PartialEq> Attribute<T> {
    pub fn from_values(values: Vec<T>) -> Self
    where
        T: Default,
    {
        Self {
            usual: T::default(),
            values,
        }
    }

    #[inline]
    pub fn get(&self, index: usize) -> T {
        self.values.get(index).copied().unwrap_or(self.usual)
    }

    #[inline]
    pub fn set(&mut self, index: usize, value: T) {
        if let Some(stored) = self.values.get_mut(index) {
            *stored = value;
        } else if value != self.usual {
            self.values.resize(index, self.usual);
            self.values.push(value);
        }
    }

    /// Sets the value of the element that is being added at `index`, the end of its list.
    #[inline]
    pub fn push(&mut self, index: usize, value: T) {
        if index == 0 {
            self.usual = value;
        }
        self.set(index, value);
    }

    /// The value of every element, if it is known without a search that all have the same.
    pub fn uniform(&self) -> Option<T> {
        self.values.is_empty().then_some(self.usual)
    }

    /// Replaces each value by what `change` makes of it.
    pub fn update(&mut self, change: impl Fn(T) -> T) {
        self.usual = change(self.usual);
        for value in &mut self.values {
            *value = change(*value);
        }
    }

    /// The attribute of a list in which each element has become `times` elements.
    pub fn repeated(&self, times: usize) -> Self {
        let mut values = Vec::with_capacity(times * self.values.len());
        for &value in &self.values {
            values.extend(std::iter::repeat_n(value, times));
        }
        Self {
            usual: self.usual,
            values,
        }
    }

    /// Drops the elements at `indices`, which are in rising order.
    pub fn remove(&mut self, indices: &[u32]) {
        remove_at(&mut self.values, indices);
    }
}

/// Drops the items at `indices`, which are in rising order.
pub(super) fn remove_at<T>(items: &mut Vec<T>, indices: &[u32]) {
    let mut indices = indices.iter().peekable();
    let mut index = 0;
    items.retain(|_| {
        let is_dropped = indices.next_if_eq(&&index).is_some();
        index += 1;
        !is_dropped
    });
}
