//! A range of reserved addresses. The system counts only the part that is committed, and gives it memory only
//! where it is touched.

use std::ptr;

use super::system::{self, Reservation};
use crate::machine::limits::Limit;

const SMALLEST: usize = 4 << 20;
const LARGEST: usize = 1 << 44;
/// Memory is committed in whole pages of this size. Small computations stay within the first, and start faster
/// on ordinary pages there.
const HUGE_PAGE: usize = 2 << 20;
/// The far end of a region is never committed, so an overrun faults. This is whole pages on every system.
const GUARD: usize = 64 << 10;

pub(crate) struct Region {
    reservation: Reservation,
    size: usize,
    grows: Grows,
    /// In bytes, from the end that is used first.
    committed: usize,
}

/// The end of a region that is used first.
pub(crate) enum Grows {
    Up,
    Down,
}

impl Region {
    /// Reserves addresses for `wanted` bytes, or for as many as the system allows.
    pub fn reserve(wanted: usize, grows: Grows) -> Result<Region, Limit> {
        let mut size = wanted.saturating_add(GUARD).clamp(SMALLEST, LARGEST);
        while size >= SMALLEST {
            size = size.next_multiple_of(HUGE_PAGE);
            if let Some(reservation) = Reservation::new(size) {
                return Ok(Region { reservation, size, grows, committed: 0 });
            }
            size /= 2;
        }
        Err(Limit::no_memory())
    }

    /// Makes the first `bytes` usable, as zeros, unless the region or the system has no more.
    #[inline]
    pub fn commit(&mut self, bytes: usize) -> bool {
        // Asking for a quarter more keeps the calls few.
        bytes <= self.committed
            || (bytes <= self.capacity() && (self.extend_to(bytes + bytes / 4) || self.extend_to(bytes)))
    }

    #[cold]
    fn extend_to(&mut self, bytes: usize) -> bool {
        let (start, end) = (self.reservation.start(), self.reservation.start() + self.size);
        let added = match self.grows {
            Grows::Up => start + self.committed..(start + bytes).next_multiple_of(HUGE_PAGE).min(end - GUARD),
            Grows::Down => {
                (end.saturating_sub(bytes) / HUGE_PAGE * HUGE_PAGE).max(start + GUARD)..end - self.committed
            }
        };
        // SAFETY: the range is whole pages of the reservation, and none of it is in use.
        let is_granted = unsafe { self.reservation.commit(added.clone()) };
        if is_granted {
            if self.committed > 0 {
                system::prefer_huge_pages(added.clone());
            }
            self.committed += added.len();
        }
        is_granted
    }

    /// The most that can be committed.
    pub fn capacity(&self) -> usize {
        self.size - GUARD
    }

    pub fn start(&self) -> u64 {
        self.reservation.start() as u64
    }

    pub fn end(&self) -> u64 {
        self.start() + self.size as u64
    }

    #[inline]
    pub fn pointer<T>(&self, address: u64) -> *mut T {
        ptr::with_exposed_provenance_mut(address as usize)
    }
}

#[test]
fn only_what_is_committed_can_be_written_and_never_the_far_end() {
    let is_writable = |address: u64| {
        region::query(ptr::without_provenance::<u8>(address as usize)).is_ok_and(|page| page.is_writable())
    };
    for grows in [Grows::Up, Grows::Down] {
        let mut region = Region::reserve(64 << 20, grows).unwrap();
        let (near, far) = match region.grows {
            Grows::Up => (region.start(), region.end() - 1),
            Grows::Down => (region.end() - 1, region.start()),
        };
        assert!(region.commit(1));
        assert_eq!([near, near.midpoint(far), far].map(is_writable), [true, false, false]);
        assert!(region.commit(region.capacity()) && !region.commit(region.capacity() + 1));
        assert_eq!([near, near.midpoint(far), far].map(is_writable), [true, true, false]);
    }
}
