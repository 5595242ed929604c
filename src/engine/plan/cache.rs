//! Things that are made when first needed. Reading takes no lock, so threads share them.

use std::sync::OnceLock;

/// A list, since there are seldom more than a few keys.
pub(crate) struct Cache<Key, Made>(OnceLock<Box<(Key, Made, Self)>>);

impl<Key, Made> Default for Cache<Key, Made> {
    fn default() -> Self {
        Cache(OnceLock::new())
    }
}

impl<Key: Copy + Eq, Made> Cache<Key, Made> {
    pub fn many(count: usize) -> Vec<Self> {
        (0..count).map(|_| Cache::default()).collect()
    }

    #[inline]
    pub fn get(&self, key: Key, make: impl Fn() -> Made) -> &Made {
        let mut cache = self;
        loop {
            let entry = cache.0.get_or_init(|| Box::new((key, make(), Cache::default())));
            if entry.0 == key {
                return &entry.1;
            }
            cache = &entry.2;
        }
    }
}
