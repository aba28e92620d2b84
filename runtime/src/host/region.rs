//! A range of reserved addresses. The system counts only the part that is committed, and gives it memory only
//! where it is touched.

use std::cell::Cell;
use std::mem::ManuallyDrop;
use std::ops::Range;
use std::ptr;

use super::supply::{HUGE_PAGE, Supply};
use super::system::Reservation;
use crate::machine::limits::Limit;

const SMALLEST: usize = 4 << 20;
const LARGEST: usize = 1 << 44;
/// The far end of a region is never committed, so an overrun faults. This is whole pages on every system.
const GUARD: usize = 64 << 10;

thread_local! {
    /// For each direction, a region that a small computation has left. A new one would take longer to get than
    /// such a computation does to run, and the system gives them to one thread at a time.
    static SPARE: [Cell<Option<Spare>>; 2] = const { [Cell::new(None), Cell::new(None)] };
}

/// A reservation, its size, and how much of it is committed.
type Spare = (Reservation, usize, usize);

pub(crate) struct Region {
    reservation: ManuallyDrop<Reservation>,
    size: usize,
    grows: Grows,
    /// In bytes, from the end that is used first.
    committed: usize,
    /// The most that was asked for, and so may have been written.
    used: usize,
    supply: Supply,
}

/// The end of a region that is used first.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Grows {
    Up,
    Down,
}

impl Region {
    /// Reserves addresses for `wanted` bytes, or for as many as the system allows.
    pub fn reserve(wanted: usize, grows: Grows) -> Result<Region, Limit> {
        let mut size = wanted.saturating_add(GUARD).clamp(SMALLEST, LARGEST);
        let mut spare = SPARE.try_with(|spare| spare[grows as usize].take()).ok().flatten();
        while size >= SMALLEST {
            size = size.next_multiple_of(HUGE_PAGE);
            let fitting = spare.take().filter(|spare| spare.1 == size);
            if let Some((reservation, size, committed)) =
                fitting.or_else(|| Some((Reservation::new(size)?, size, 0)))
            {
                return Ok(Region {
                    reservation: ManuallyDrop::new(reservation),
                    size,
                    grows,
                    committed,
                    used: 0,
                    supply: Supply::default(),
                });
            }
            size /= 2;
        }
        Err(Limit::no_memory())
    }

    /// Makes the first `bytes` usable, unless the region or the system has no more. They start as zeros if
    /// the region grows up; a stack may hold what an earlier one left.
    #[inline]
    pub fn commit(&mut self, bytes: usize) -> bool {
        let before = self.used;
        self.used = before.max(bytes);
        let is_granted = self.reach(bytes);
        if is_granted && bytes > before.max(HUGE_PAGE) && self.page_at(bytes) != self.page_at(before.max(1)) {
            self.enter_page(bytes);
        }
        is_granted
    }

    #[inline]
    fn reach(&mut self, bytes: usize) -> bool {
        // Asking for a quarter more keeps the calls few.
        bytes <= self.committed
            || (bytes <= self.capacity() && (self.extend_to(bytes + bytes / 4) || self.extend_to(bytes)))
    }

    #[cold]
    fn enter_page(&mut self, bytes: usize) {
        let later = bytes + 2 * HUGE_PAGE;
        self.reach(later);
        let (start, end) = (self.start() as usize, self.end() as usize);
        let committed = match self.grows {
            Grows::Up => start..start + self.committed,
            Grows::Down => end - self.committed..end,
        };
        let pages = [bytes, later].map(|bytes| self.page_at(bytes));
        let [next, later] = pages.map(|page| page.start.max(committed.start)..page.end.min(committed.end));
        self.supply.advance(next, later, committed);
    }

    /// The huge page in which the first `bytes` end.
    fn page_at(&self, bytes: usize) -> Range<usize> {
        let last = match self.grows {
            Grows::Up => self.start() as usize + bytes - 1,
            Grows::Down => (self.end() as usize).saturating_sub(bytes),
        };
        last / HUGE_PAGE * HUGE_PAGE..(last / HUGE_PAGE + 1) * HUGE_PAGE
    }

    /// Memory is committed in whole huge pages. Small computations stay within the first, and start faster on
    /// ordinary pages there.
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
                self.supply.advise(added.clone());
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

impl Drop for Region {
    fn drop(&mut self) {
        self.supply.wait();
        // SAFETY: this is its last use.
        let reservation = unsafe { ManuallyDrop::take(&mut self.reservation) };
        // Where addresses are short, whatever comes next needs them more.
        if self.used > self.committed.min(HUGE_PAGE) || super::address_space() < LARGEST {
            return;
        }
        if self.grows == Grows::Up {
            // SAFETY: that much is committed.
            unsafe { self.pointer::<u8>(reservation.start() as u64).write_bytes(0, self.used) };
        }
        let spare = (reservation, self.size, self.committed);
        let _ = SPARE.try_with(|spares| spares[self.grows as usize].set(Some(spare)));
    }
}

#[test]
fn a_region_that_is_used_again_starts_as_zeros() {
    let starts = [(); 2].map(|()| {
        let mut region = Region::reserve(64 << 20, Grows::Up).unwrap();
        assert!(region.commit(4096));
        // SAFETY: the byte is committed.
        assert_eq!(unsafe { region.pointer::<u8>(region.start() + 4095).replace(7) }, 0);
        region.start()
    });
    assert_eq!(starts[0], starts[1]);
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
