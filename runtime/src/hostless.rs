//! What stands in for `host.rs` where there is no system to ask, as in WebAssembly.

use crate::machine::limits::Clock;

/// A quarter of what WebAssembly can address, since the heap may be copied as it grows.
const DEFAULT_MEMORY: usize = 1 << 30;

/// A time limit needs [`crate::machine::limits::Limits::clock`].
pub(crate) const CLOCK: Option<Clock> = None;

pub(crate) fn memory_limit(wanted: Option<usize>) -> usize {
    wanted.unwrap_or(DEFAULT_MEMORY).min(isize::MAX as usize)
}

pub(crate) fn setting(_name: &str) -> Option<String> {
    None
}

pub(crate) mod region {
    use std::cell::UnsafeCell;

    use crate::machine::limits::Limit;

    /// Far from the words of small numbers, which would otherwise keep cells alive.
    const START: u64 = 1 << 62;

    /// Memory that moves as it grows, behind addresses that do not.
    pub struct Region(Vec<UnsafeCell<u64>>);

    pub enum Grows {
        Up,
    }

    impl Region {
        pub fn reserve(_wanted: usize, _: Grows) -> Result<Region, Limit> {
            Ok(Region(Vec::new()))
        }

        /// Makes the first `bytes` usable, as zeros, unless there is no more memory.
        pub fn commit(&mut self, bytes: usize) -> bool {
            let words = bytes.div_ceil(size_of::<u64>()).max(self.0.len());
            let more = words - self.0.len();
            let has_room = self.0.try_reserve(more).or_else(|_| self.0.try_reserve_exact(more)).is_ok();
            if has_room {
                self.0.resize_with(words, UnsafeCell::default);
            }
            has_room
        }

        pub fn start(&self) -> u64 {
            START
        }

        /// It is valid until the next [`Region::commit`].
        #[inline]
        pub fn pointer<T>(&self, address: u64) -> *mut T {
            UnsafeCell::raw_get(self.0.as_ptr()).wrapping_byte_add((address - START) as usize).cast()
        }
    }
}

pub(crate) fn has_spare_core() -> bool {
    false
}

pub fn map_on_spare_cores<I, O>(items: &[I], work: fn(&I) -> O) -> Vec<O> {
    items.iter().map(work).collect()
}

pub(crate) fn on_spare_core<T>(_: impl FnOnce() -> T) -> Option<std::thread::JoinHandle<T>> {
    None
}
