use std::collections::HashMap;

use super::*;
use crate::machine::limits::Limits;
use crate::value::word::{LARGE_NUMBER_TAG, LONGEST_ROW};

fn heap(max_memory: usize) -> Heap {
    Heap::new(Watch::start(&Limits { max_memory: Some(max_memory), ..Limits::default() })).unwrap()
}

fn roots(words: &[Word]) -> Roots<'_> {
    words.into()
}

fn make_garbage(heap: &mut Heap, kept: &[Word]) {
    for _ in 0..300_000 {
        heap.cons(Word::F, Word::F, roots(kept)).unwrap();
    }
}

#[test]
fn garbage_is_reused_and_live_values_stay() {
    let mut heap = heap(2 << 20);
    let mut list = Word::NIL;
    for item in 0..1000u32 {
        let large = heap.store(UBig::from(item) << 100, LARGE_NUMBER_TAG, roots(&[list])).unwrap();
        list = heap.cons(large, list, roots(&[])).unwrap();
        heap.store(UBig::ONE << 100_000, LARGE_NUMBER_TAG, roots(&[list])).unwrap();
    }
    make_garbage(&mut heap, &[list]);
    for item in (0..1000u32).rev() {
        let [large, rest] = heap.halves(list);
        assert_eq!(heap.large(large), Some(&(UBig::from(item) << 100)));
        list = rest;
    }
}

#[test]
fn a_hole_filled_after_its_pair_grew_old_keeps_its_value() {
    let mut heap = heap(8 << 20);
    let old = heap.cons(Word::T, Word::HOLE, roots(&[])).unwrap();
    make_garbage(&mut heap, &[old]);
    let young = heap.cons(Word::ONE, Word::NIL, roots(&[old])).unwrap();
    heap.set_halves(old, [Word::T, young]);
    make_garbage(&mut heap, &[old]);
    assert_eq!(heap.halves(heap.halves(old)[1]), [Word::ONE, Word::NIL]);
}

#[test]
fn stray_words_are_harmless_roots() {
    let mut heap = heap(8 << 20);
    let pair = heap.cons(Word::T, Word::NIL, roots(&[])).unwrap();
    make_garbage(&mut heap, &[Word(pair.0 + 3), Word(u64::MAX), Word(0x1234_5676), Word(1)]);
    assert_eq!(heap.halves(pair), [Word::T, Word::NIL]);
}

#[test]
fn a_lone_young_value_is_found_anywhere_in_a_deep_stack() {
    for place in [0, 500, 999] {
        let (mut heap, mut stack) = (heap(8 << 20), [Word::NIL; 1000]);
        stack[place] = heap.cons(Word::T, Word::NIL, roots(&[])).unwrap();
        make_garbage(&mut heap, &stack);
        assert_eq!(heap.halves(stack[place]), [Word::T, Word::NIL]);
        stack[place] = heap.store(UBig::ONE << 100, LARGE_NUMBER_TAG, roots(&[])).unwrap();
        make_garbage(&mut heap, &stack);
        assert_eq!(heap.large(stack[place]), Some(&(UBig::ONE << 100)));
    }
}

#[test]
fn a_list_that_outgrows_the_limit_is_stopped_near_it() {
    let mut heap = heap(4 << 20);
    let (mut list, mut length) = (Word::NIL, 0);
    let limit = loop {
        match heap.cons(Word::T, list, roots(&[])) {
            Ok(longer) => (list, length) = (longer, length + 1),
            Err(limit) => break limit,
        }
    };
    // One cell lies in a gap that is shorter than the largest allocation, and so is never handed out.
    assert_eq!((limit, (length + 1) * CELL_BYTES), (Limit::Memory(4 << 20), 4 << 20));
}

#[test]
fn survivors_move_together_and_stay_shared() {
    let mut heap = heap(64 << 20);
    let mut list = Word::NIL;
    for item in 0..20_000 {
        let shared = heap.cons(Word::small(item), Word::NIL, roots(&[list])).unwrap();
        let twice = heap.cons(shared, shared, roots(&[list])).unwrap();
        list = heap.cons(twice, list, roots(&[])).unwrap();
        for _ in 0..97 {
            heap.cons(Word::F, Word::F, roots(&[list])).unwrap();
        }
    }
    make_garbage(&mut heap, &[list]);
    // Left where they were made, the survivors would be spread over 32 MB.
    assert!(heap.cells.count() * CELL_BYTES < 4 << 20);
    for item in (0..20_000).rev() {
        let [twice, rest] = heap.halves(list);
        let [shared, again] = heap.halves(twice);
        assert_eq!((shared, heap.halves(shared)), (again, [Word::small(item), Word::NIL]));
        list = rest;
    }
}

#[test]
fn a_survey_frees_only_what_was_garbage_when_it_began() {
    let mut heap = heap(64 << 20);
    let build = |heap: &mut Heap, kept: Word| {
        (0..1000).fold(Word::NIL, |list, item| heap.cons(Word::small(item), list, roots(&[kept])).unwrap())
    };
    let kept = build(&mut heap, Word::NIL);
    let dropped = build(&mut heap, kept);
    let unfinished = heap.cons(kept, Word::HOLE, roots(&[dropped])).unwrap();
    heap.collect(true, roots(&[unfinished, dropped])).unwrap();
    heap.begin_survey(roots(&[unfinished]));

    let later = build(&mut heap, unfinished);
    heap.set_halves(unfinished, [kept, later]);
    heap.evacuate(roots(&[unfinished]));
    assert_eq!(heap.end_survey(), Some(1001 * CELL_BYTES));
    assert_eq!(heap.cells.marked_bytes(), 2001 * CELL_BYTES);
    for mut list in heap.halves(unfinished) {
        for item in (0..1000).rev() {
            assert!(heap.cells.is_marked(list) && heap.halves(list)[0] == Word::small(item));
            list = heap.halves(list)[1];
        }
    }
}

/// Stands for the whole of a value.
fn checksum(heap: &Heap, word: Word, known: &mut HashMap<Word, u64>) -> u64 {
    if !word.is_pair() {
        return word.0;
    }
    known.get(&word).copied().unwrap_or_else(|| {
        let [car, cdr] = heap.halves(word).map(|half| checksum(heap, half, known));
        *known.entry(word).or_insert(mixed(car, cdr))
    })
}

fn mixed(car: u64, cdr: u64) -> u64 {
    (car.rotate_left(23) ^ cdr).wrapping_mul(0x9e37_79b9_7f4a_7c15).wrapping_add(1)
}

/// Stale roots revive garbage, whose pairs cover live cells in any way at all.
#[test]
fn rows_and_their_ends_outlast_every_collection_among_stale_roots() {
    const KEPT: usize = 12;
    let (mut heap, mut seed) = (heap(64 << 20), 1u64);
    let mut below = |bound: usize| {
        seed = mixed(seed, seed >> 31);
        (seed >> 33) as usize % bound
    };
    // The values, and then words that were values once, some with other tags.
    let mut words = [Word::NIL; 3 * KEPT];
    for round in 0..6000 {
        for _ in 0..below(100) {
            let [to, car, cdr] = [(); 3].map(|()| below(KEPT));
            let (car, cdr) = (if below(2) == 0 { words[car] } else { Word::small(round) }, words[cdr]);
            let has_room = cdr == Word::NIL || cdr.is_pair() && (1..LONGEST_ROW).contains(&cdr.items());
            words[to] = match below(10) {
                0 | 1 => Word::NIL,
                2 | 3 if cdr.is_pair() => heap.halves(cdr)[1],
                5.. if has_room => heap.cons_in_row(car, cdr, roots(&words)).unwrap(),
                _ => heap.cons(car, cdr, roots(&words)).unwrap(),
            };
            if below(20) == 0 {
                words[KEPT + below(2 * KEPT)] = Word(words[to].0 ^ (below(2) * below(16)) as u64);
            }
        }
        let sums = |heap: &Heap| {
            Vec::from_iter(words[..KEPT].iter().map(|&word| checksum(heap, word, &mut HashMap::new())))
        };
        let (before, stack) = (sums(&heap), roots(&words[..KEPT + below(2 * KEPT)]));
        heap.is_building = below(8) == 0;
        heap.collect(below(16) == 0, stack).unwrap();
        if heap.survey.is_none() && below(8) == 0 {
            heap.begin_survey(stack);
        }
        assert_eq!(sums(&heap), before, "in round {round}");
        let mut known = HashMap::new();
        words[..KEPT].iter().for_each(|&word| _ = checksum(&heap, word, &mut known));
        assert!(known.keys().flat_map(|&pair| heap.cells.under(pair)).all(|cell| heap.cells.is_marked(cell)));
    }
}

#[test]
fn a_row_has_the_halves_of_its_list_and_half_the_cells() {
    let (mut heap, mut row) = (heap(8 << 20), Word::NIL);
    for items in 1..=LONGEST_ROW {
        row = heap.cons_in_row(Word::small(items as u64), row, roots(&[])).unwrap();
        let mut rest = row;
        for item in (1..=items).rev() {
            assert_eq!((heap.halves(rest)[0], rest.cells()), (Word::small(item as u64), item.div_ceil(2)));
            assert!(rest.is_in_heap());
            rest = heap.halves(rest)[1];
        }
        assert_eq!(rest, Word::NIL);
    }
}
