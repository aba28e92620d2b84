//! Gets the pages of a growing region in the way that is quickest at the time.
//!
//! A huge page costs a tenth of its ordinary ones, and is quicker to use. But the system may first have to make room
//! for it, or get it back from the host of a virtual machine, which takes far longer than ordinary pages that it has.

use std::ops::Range;
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use super::jobs;
use super::system::PAGING;

pub(super) const HUGE_PAGE: usize = 2 << 20;
/// For that much memory.
const SLOW: Duration = Duration::from_millis(3);
/// After a slow huge page, so many are replaced by ordinary ones, unless those are slow too.
const ORDINARY_SPELL: usize = 32;
const HUGE_SPELL: usize = 8;
/// From this size on, the pages that are got ahead of need are a small part of a region.
const LEAST_FORERUN: usize = 16 * HUGE_PAGE;

/// What the system offers for committed pages. Neither call changes their contents.
pub(crate) struct Paging {
    /// Says whether huge pages are wanted.
    pub advise: fn(Range<usize>, bool),
    /// Gives them their memory now.
    pub populate: fn(Range<usize>),
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
enum Kind {
    #[default]
    Huge,
    Ordinary,
}

#[derive(Default)]
pub(super) struct Supply {
    kind: Kind,
    /// How many more huge pages' worth are to be of this kind.
    spell: usize,
    /// Gets a page on a spare core, and gives its kind if that was slow.
    forerunner: Option<JoinHandle<Option<Kind>>>,
}

impl Supply {
    pub fn advise(&self, pages: Range<usize>) {
        PAGING.inspect(|paging| (paging.advise)(pages, self.kind == Kind::Huge));
    }

    /// Gets the `next` page of the `committed` ones, and has a spare core get a `later` one.
    pub fn advance(&mut self, next: Range<usize>, later: Range<usize>, committed: Range<usize>) {
        let (kind, earlier) = (self.kind, self.forerunner.take_if(|thread| thread.is_finished()));
        let slow_kinds = [earlier.and_then(|thread| thread.join().ok()?), get(next, kind)];
        self.choose(slow_kinds.contains(&Some(kind)));
        if self.kind != kind {
            self.advise(committed.clone());
        }
        let pays = PAGING.is_some() && committed.len() >= LEAST_FORERUN && !later.is_empty();
        if pays && self.forerunner.is_none() && jobs::has_spare_core() {
            let kind = self.kind;
            self.forerunner = jobs::in_passing(move || get(later, kind));
        }
    }

    fn choose(&mut self, was_slow: bool) {
        (self.kind, self.spell) = match (self.kind, self.spell, was_slow) {
            (Kind::Huge, 0, true) => (Kind::Ordinary, ORDINARY_SPELL),
            (Kind::Ordinary, _, true) => (Kind::Huge, HUGE_SPELL),
            (_, 0, false) => (Kind::Huge, 0),
            (kind, spell, _) => (kind, spell - 1),
        };
    }

    /// Before the pages are given back.
    pub fn wait(&mut self) {
        self.forerunner.take().map(JoinHandle::join);
    }
}

/// Gives `kind` if it was slow.
fn get(pages: Range<usize>, kind: Kind) -> Option<Kind> {
    let started = Instant::now();
    (PAGING?.populate)(pages);
    (started.elapsed() >= SLOW).then_some(kind)
}

#[test]
fn ordinary_pages_serve_only_while_they_are_the_quicker() {
    let huge_of_a_thousand = |is_slow: fn(Kind, usize) -> bool| {
        let mut supply = Supply::default();
        let is_huge = |&page: &usize| {
            supply.choose(is_slow(supply.kind, page));
            supply.kind == Kind::Huge
        };
        (0..1000).filter(is_huge).count()
    };
    assert_eq!(huge_of_a_thousand(|_, _| false), 1000);
    assert_eq!(huge_of_a_thousand(|_, page| page == 5), 999 - ORDINARY_SPELL);
    assert_eq!(huge_of_a_thousand(|kind, _| kind == Kind::Huge), 29);
    assert_eq!(huge_of_a_thousand(|_, _| true), 900);
}
