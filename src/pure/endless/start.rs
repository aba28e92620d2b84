//! The snapshots of a computation from which a proof is tried.

use murec_runtime::UBig;

use super::cells::Track;
use super::flow::Flow;
use super::lattice::Lattice;
use super::region::Image;
use super::vector::{Attempt, Vector};

/// The most literal steps that are taken to find a start.
const MOST_STEPS: usize = 1 << 16;
/// A multiple of every modulus that is tried, and above every value that is told apart.
const PERIOD: u16 = 120;
/// Values that are further apart than this are only known to be far apart.
const WIDEST_GAP: u32 = 1 << 16;

#[derive(Clone)]
pub struct Snapshot {
    pub position: usize,
    /// By the program's own index. Those that cannot steer the computation may be out of date.
    pub values: Vec<UBig>,
}

impl Snapshot {
    /// Takes literal steps in `flow`, which begins here, until `stops` at a count of steps and a position.
    pub fn advance(&mut self, flow: &Flow, stops: impl Fn(usize, usize) -> bool) {
        // A value that these steps cannot take to 0 needs no more digits.
        let stand_in = |value: &UBig| u32::try_from(value).unwrap_or(u32::MAX);
        let track = |&variable: &u32| Track::at_least(stand_in(&self.values[variable as usize]).into());
        let mut tracks: Vec<Track> = flow.variables.iter().map(track).collect();
        for steps in 0..MOST_STEPS {
            if flow.ends_at(self.position) || stops(steps, self.position) {
                break;
            }
            self.position = flow.step(self.position, &mut tracks);
        }
        for (&variable, Track { change, .. }) in flow.variables.iter().zip(tracks) {
            let value = &mut self.values[variable as usize];
            *value =
                if change < 0 { &*value - change.unsigned_abs() } else { &*value + change.unsigned_abs() };
        }
    }

    /// A set in small numbers that holds this snapshot. It keeps the order of the values, their remainders, and
    /// the differences between those that are close.
    pub fn image(&self, flow: &Flow) -> Attempt<Image> {
        let values = flow.variables.iter().map(|&variable| &self.values[variable as usize]);
        let mut ascending: Vec<(&UBig, usize)> = values.zip(1..).collect();
        ascending.sort_unstable();
        let mut point = Vector::from_elem(1, ascending.len() + 1);
        let mut steps = Vec::new();
        let mut below = (&UBig::ZERO, 0);
        for (rank, &(value, axis)) in ascending.iter().enumerate() {
            let gap = value - below.0;
            let narrow_gap = u32::try_from(&gap).ok().filter(|&gap| gap <= WIDEST_GAP).unwrap_or_else(|| {
                let mut step = Vector::from_elem(0, point.len());
                ascending[rank..].iter().for_each(|&(_, above)| step[above] = PERIOD.into());
                steps.push(step);
                (PERIOD + gap % PERIOD).into()
            });
            point[axis] = below.1 + i64::from(narrow_gap);
            below = (value, point[axis]);
        }
        let generators = [&point].into_iter().chain(&steps).cloned().collect();
        Ok(Image { lattice: Lattice::new(point, steps)?, generators })
    }
}
