//! What a person can be told of a set of snapshots: bounds and remainders of variables and of their differences.

use super::lattice::Lattice;
use super::region::Image;
use super::vector::{Attempt, Vector, dot, gcd, unit};

/// In the order of how much they say of a test of two variables.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Kind {
    Relation,
    Remainder,
    Bound,
}

pub struct Fact {
    pub text: String,
    pub kind: Kind,
    /// The coordinates that it speaks of, counted from 0.
    pub variables: [usize; 2],
}

/// Facts that hold in all of `images`, whose coordinates have these `names`. Those of one variable come first.
pub fn facts(images: &[Image], names: &[&str]) -> Attempt<Vec<Fact>> {
    let Some(first) = images.first() else { return Ok(Vec::new()) };
    let mut lattice: Lattice = first.lattice.clone();
    images.iter().try_for_each(|image| lattice.absorb(&image.lattice).map(drop))?;
    let (mut facts, mut moduli) = (Vec::new(), Vec::new());
    for (index, name) in names.iter().enumerate() {
        let form = unit(names.len() + 1, index + 1);
        let (value, modulus) = lattice.values_of(&form)?;
        let mut say = |kind, text| facts.push(Fact { text, kind, variables: [index; 2] });
        if modulus == 0 {
            say(Kind::Remainder, format!("{name} = {value}"));
        } else {
            if let Some(least) = least(images, &form)?.filter(|&least| least >= modulus) {
                say(Kind::Bound, format!("{name} ≥ {least}"));
            }
            if modulus > 1 {
                say(Kind::Remainder, format!("{name} {}", remainder(value, modulus)));
            }
        }
        moduli.push(modulus);
    }
    let varying = || (0..names.len()).filter(|&index| moduli[index] != 0);
    for (left, right) in varying().flat_map(|left| varying().map(move |right| (left, right))) {
        let mut form = unit(names.len() + 1, left + 1);
        form[right + 1] -= 1;
        let (value, modulus) = lattice.values_of(&form)?;
        let mut say = |text| facts.push(Fact { text, kind: Kind::Relation, variables: [left, right] });
        let (one, other) = (names[left], names[right]);
        match (modulus, least(images, &form)?) {
            (0, _) if value > 0 => say(format!("{one} = {other} + {value}")),
            (0, _) if value == 0 && left < right => say(format!("{one} = {other}")),
            (0, _) => {}
            (_, Some(1..)) => say(format!("{one} > {other}")),
            (_, Some(0)) if value % modulus != 0 => say(format!("{one} > {other}")),
            (_, Some(0)) => say(format!("{one} ≥ {other}")),
            _ => {}
        }
        if left < right && modulus > gcd(moduli[left], moduli[right]) {
            say(format!("the difference {one} − {other} {}", remainder(value, modulus)));
        }
    }
    Ok(facts)
}

/// A lower bound of `form`, if it has one.
fn least(images: &[Image], form: &Vector) -> Attempt<Option<i64>> {
    let mut least = None;
    for generator in images.iter().flat_map(|image| &image.generators) {
        match (dot(form, generator)?, generator[0]) {
            (..0, 0) => return Ok(None),
            (_, 0) => {}
            (value, scale) => least = least.into_iter().chain([-(-value).div_euclid(scale)]).min(),
        }
    }
    Ok(least)
}

fn remainder(value: i64, modulus: i64) -> String {
    match (value.rem_euclid(modulus), modulus) {
        (0, 2) => "is even".into(),
        (1, 2) => "is odd".into(),
        (0, _) => format!("is a multiple of {modulus}"),
        (rest, _) => format!("leaves {rest} when divided by {modulus}"),
    }
}
