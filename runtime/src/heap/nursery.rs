//! How much is allocated between collections.

/// Well within a core's own cache.
const SMALLEST_BYTES: usize = 256 << 10;
/// About all of that cache.
const CACHED_BYTES: usize = 1 << 20;
const LARGEST_BYTES: usize = 8 << 20;
/// How many collections pass before a large nursery that did not help is tried again.
const PATIENCE: usize = 64;

pub(super) struct Nursery {
    pub bytes: usize,
    /// For so many more collections it does not grow, if most of it survives.
    patience: usize,
}

impl Nursery {
    pub fn new() -> Nursery {
        Nursery { bytes: SMALLEST_BYTES, patience: 0 }
    }

    /// It grows so that pairs have time to die. If most outlive even the largest, they are best moved from the cache.
    pub fn adapt(&mut self, allocated: usize, survived: usize) {
        self.patience = match self.bytes {
            _ if survived <= allocated / 2 => 0,
            LARGEST_BYTES => PATIENCE,
            _ => self.patience.saturating_sub(1),
        };
        if self.patience > 0 {
            self.bytes = CACHED_BYTES;
        } else if survived > allocated / 16 {
            self.bytes = LARGEST_BYTES.min(2 * self.bytes);
        } else if survived < allocated / 128 {
            self.bytes = SMALLEST_BYTES.max(self.bytes / 2);
        }
    }
}

#[test]
fn it_grows_only_while_that_lets_pairs_die() {
    let sizes = |survivors: fn(usize) -> usize| {
        let mut nursery = Nursery::new();
        let collect = |_| {
            nursery.adapt(nursery.bytes, survivors(nursery.bytes));
            nursery.bytes
        };
        Vec::from_iter((0..200).map(collect))
    };
    assert_eq!(sizes(|_| 100), [SMALLEST_BYTES; 200]);
    assert_eq!(sizes(|bytes| bytes.min(3 << 20))[9..], [LARGEST_BYTES; 191]);
    let building = sizes(|bytes| bytes);
    assert_eq!(building.iter().filter(|&&bytes| bytes == LARGEST_BYTES).count(), 3);
    assert_eq!(building[5..][..PATIENCE], [CACHED_BYTES; PATIENCE]);
}
