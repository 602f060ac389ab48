//! A counting sort.

/// Values grouped by a small key, each group in the order given.
pub(crate) struct Buckets<T> {
    /// Where each group ends.
    ends: Vec<u32>,
    pub values: Vec<T>,
}

impl<T: Copy + Default> Buckets<T> {
    pub fn new(keys: usize, entries: impl Iterator<Item = (u32, T)> + Clone) -> Self {
        // `for_each` runs through nested and chained iterators much faster than a loop does.
        let mut ends = vec![0; keys];
        entries.clone().for_each(|(key, _)| ends[key as usize] += 1);
        let mut total = 0;
        for count in &mut ends {
            total += std::mem::replace(count, total);
        }
        let mut values = vec![T::default(); total as usize];
        entries.for_each(|(key, value)| {
            let end = &mut ends[key as usize];
            values[*end as usize] = value;
            *end += 1;
        });
        Self { ends, values }
    }

    pub fn keys(&self) -> usize {
        self.ends.len()
    }

    pub fn get(&self, key: usize) -> &[T] {
        let start = if key == 0 { 0 } else { self.ends[key - 1] };
        &self.values[start as usize..self.ends[key] as usize]
    }
}
