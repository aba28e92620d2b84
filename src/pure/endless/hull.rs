//! Convex sets of points with no negative coordinate, given by linear inequalities.
//!
//! An inequality `[c, a1, ..., an]` says `c + a1·x1 + ... + an·xn ≥ 0`. A generator `[t, x1, ..., xn]` is the
//! point `x / t`, or a direction if `t` is 0. Each description of a set is the [`dual`] of the other.

use super::vector::{Attempt, Budget, GaveUp, Vector, combine, dot, reduced, unit};

/// The rows of a matrix that a ray lies on are the bits of one word.
const MAX_ROWS: usize = u128::BITS as usize;

#[derive(Clone, Debug)]
pub struct Hull {
    /// Forms that are 0 at every point.
    pub equations: Vec<Vector>,
    pub inequalities: Vec<Vector>,
}

impl Hull {
    /// The least set that holds the `generators`, of which there is at least one.
    pub fn around(generators: &[Vector], budget: &mut Budget) -> Attempt<Hull> {
        let (equations, inequalities) = dual(generators[0].len(), generators.iter(), budget)?;
        Ok(Hull { equations, inequalities })
    }

    /// Each equation as two inequalities, and the other inequalities.
    pub fn constraints(&self) -> impl Iterator<Item = Vector> {
        let both = |equation: &Vector| [equation.clone(), equation.iter().map(|entry| -entry).collect()];
        self.equations.iter().flat_map(both).chain(self.inequalities.iter().cloned())
    }

    pub fn holds(&self, generators: &[Vector]) -> Attempt<bool> {
        for generator in generators {
            for equation in &self.equations {
                if dot(equation, generator)? != 0 {
                    return Ok(false);
                }
            }
            for inequality in &self.inequalities {
                if dot(inequality, generator)? < 0 {
                    return Ok(false);
                }
            }
        }
        Ok(true)
    }
}

/// The generators of the points that meet all `constraints`, which must bound each coordinate from below.
/// There are none if there is no such point.
pub fn generators(width: usize, constraints: &[Vector], budget: &mut Budget) -> Attempt<Vec<Vector>> {
    let (lines, rays) = dual(width, [&unit(width, 0)].into_iter().chain(constraints), budget)?;
    assert!(lines.is_empty(), "every coordinate is bounded from below");
    Ok(if rays.iter().any(|ray| ray[0] > 0) { rays } else { Vec::new() })
}

/// The lines and rays that span the vectors whose product with each row is at least 0, by Chernikova's method.
fn dual<'a>(
    width: usize,
    rows: impl Iterator<Item = &'a Vector>,
    budget: &mut Budget,
) -> Attempt<(Vec<Vector>, Vec<Vector>)> {
    let mut lines: Vec<Vector> = (0..width).map(|axis| unit(width, axis)).collect();
    let mut rays: Vec<(Vector, u128)> = Vec::new();
    let mut products = Vec::new();
    for (index, row) in rows.enumerate() {
        let bit = if index < MAX_ROWS { 1u128 << index } else { return Err(GaveUp) };
        budget.spend(width * (1 + lines.len() + rays.len()))?;
        products.clear();
        for line in &lines {
            products.push(dot(row, line)?);
        }
        // A line that crosses the row's plane becomes a ray, and all else slides along it into that plane.
        if let Some(crossing) = products.iter().position(|&product| product != 0) {
            let (mut pivot, product) = (lines.remove(crossing), products[crossing]);
            pivot.iter_mut().for_each(|entry| *entry *= product.signum());
            for vector in lines.iter_mut().chain(rays.iter_mut().map(|(ray, _)| ray)) {
                let height = dot(row, vector)?;
                if height != 0 {
                    *vector = reduced(combine(product.abs(), vector, -height, &pivot)?);
                }
            }
            rays.iter_mut().for_each(|(_, on)| *on |= bit);
            rays.push((pivot, bit - 1));
            continue;
        }
        products.clear();
        for (ray, on) in &mut rays {
            let product = dot(row, ray)?;
            *on |= if product == 0 { bit } else { 0 };
            products.push(product);
        }
        let count = rays.len();
        for below in (0..count).filter(|&below| products[below] < 0) {
            for above in (0..count).filter(|&above| products[above] > 0) {
                budget.spend(width + count)?;
                let shared = rays[below].1 & rays[above].1;
                let are_neighbours =
                    rays[..count].iter().filter(|(_, on)| on & shared == shared).count() == 2;
                if are_neighbours {
                    let between = combine(products[above], &rays[below].0, -products[below], &rays[above].0)?;
                    rays.push((reduced(between), shared | bit));
                }
            }
        }
        let mut signs = products.iter();
        rays.retain(|_| signs.next().is_none_or(|&product| product >= 0));
    }
    Ok((lines, rays.into_iter().map(|(ray, _)| ray).collect()))
}
