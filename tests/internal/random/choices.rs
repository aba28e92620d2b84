//! The random choices behind a case, and shrinking by editing them.
//!
//! Any list of choices gives a well-formed case, and the choice 0 is always the simplest. So the shrinker
//! needs to know nothing of either language.

use std::ops::Range;

/// How many edited cases are tried before the shrinker settles.
const SHRINKING_ATTEMPTS: usize = 5000;

pub struct Choices {
    source: Source,
    made: Vec<usize>,
    /// Stretches of `made` that each gave one form, statement or definition.
    parts: Vec<Range<usize>>,
}

enum Source {
    Random(fastrand::Rng),
    /// These, and then zeros.
    Replay(Vec<usize>),
}

impl Choices {
    pub fn seeded(seed: u64) -> Choices {
        Choices::from(Source::Random(fastrand::Rng::with_seed(seed)))
    }

    fn from(source: Source) -> Choices {
        Choices { source, made: Vec::new(), parts: Vec::new() }
    }

    pub fn below(&mut self, bound: usize) -> usize {
        self.choose(bound, |rng| rng.usize(..bound))
    }

    pub fn chance(&mut self, percent: usize) -> bool {
        self.choose(if percent == 0 { 1 } else { 2 }, |rng| usize::from(rng.usize(..100) < percent)) == 1
    }

    pub fn pick<T: Clone>(&mut self, options: &[T]) -> T {
        options[self.below(options.len())].clone()
    }

    /// One of `options`, each as likely as its weight.
    pub fn weighted<T: Clone>(&mut self, options: &[(usize, T)]) -> T {
        let index = self.choose(options.len(), |rng| {
            let mark = rng.usize(..options.iter().map(|(weight, _)| weight).sum::<usize>());
            let ends = options.iter().scan(0, |end, (weight, _)| {
                *end += weight;
                Some(*end)
            });
            ends.take_while(|&end| end <= mark).count()
        });
        let (weight, option) = &options[index];
        // An edited choice can land on an option that is ruled out.
        if *weight == 0 { options[0].1.clone() } else { option.clone() }
    }

    pub fn start_part(&self) -> usize {
        self.made.len()
    }

    pub fn end_part(&mut self, start: usize) {
        self.parts.push(start..self.made.len());
    }

    fn choose(&mut self, bound: usize, draw: impl FnOnce(&mut fastrand::Rng) -> usize) -> usize {
        let choice = match &mut self.source {
            Source::Random(rng) => draw(rng),
            Source::Replay(script) => script.get(self.made.len()).map_or(0, |&choice| choice.min(bound - 1)),
        };
        self.made.push(choice);
        choice
    }

    /// Simpler lists of choices, the boldest first: a part dropped, blanked or replaced by one of its own
    /// parts, and then single choices lowered.
    fn edits(&self) -> impl Iterator<Item = Vec<usize>> {
        let splice = |part: Range<usize>, with: &[usize]| {
            [&self.made[..part.start], with, &self.made[part.end..]].concat()
        };
        let mut parts = self.parts.clone();
        parts.sort_by_key(|part| std::cmp::Reverse(part.len()));
        let by_part = parts.into_iter().flat_map(move |part| {
            let Range { start, end } = part;
            let inside = self.parts.iter().filter(move |inner| start < inner.start && inner.end <= end);
            let blanks = (0..6).map(|length| &[0; 6][..length]);
            let fillings = blanks.chain(inside.map(|inner| &self.made[inner.clone()]));
            fillings.map(move |with| splice(start..end, with))
        });
        let by_choice = self.made.iter().enumerate().filter(|&(_, &choice)| choice > 0);
        by_part.chain(by_choice.flat_map(move |(at, &choice)| {
            [0, choice / 2, choice - 1].map(|lower| splice(at..at + 1, &[lower]))
        }))
    }
}

/// The smallest case that could be found to fail, starting from the failing case of `seed`.
pub fn shrink<Case>(
    seed: u64,
    generate: impl Fn(&mut Choices) -> Case,
    size: impl Fn(&Case) -> usize,
    fails: impl Fn(&Case) -> bool,
) -> Case {
    let mut choices = Choices::seeded(seed);
    let mut smallest = generate(&mut choices);
    let mut attempts = 0..SHRINKING_ATTEMPTS;
    // Going on from the last edit that helped, and not from the first, keeps a sweep linear.
    let mut resume_at = 0;
    loop {
        let candidates = choices.edits().enumerate().skip(resume_at).map(|(index, script)| {
            let mut edited = Choices::from(Source::Replay(script));
            (index, generate(&mut edited), edited)
        });
        let smaller = candidates.filter(|(_, case, _)| size(case) < size(&smallest));
        let found = smaller.take_while(|_| attempts.next().is_some()).find(|(_, case, _)| fails(case));
        match found {
            Some(better) => (resume_at, smallest, choices) = better,
            None if resume_at > 0 => resume_at = 0,
            None => return smallest,
        }
    }
}
