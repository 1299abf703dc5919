//! Condition numbers under a preconditioner P: the largest ratio of K to P, times that of P to K.

use nalgebra::DMatrix;

use super::pair::{Denominator, Sought};
use super::{MARGIN, Route, Scaling};
use crate::error::Error;
use crate::linear::{
    Cholesky, Csr, RowSums, System, from_rows, gathered, orthonormalised, project_out, scale_by,
    scatter, set_product,
};
use crate::value::Value;

/// P is K₁₁ on the standard functions, and the diagonal on the enriched ones.
pub(crate) fn split(route: Route, system: &System) -> Result<Value, Error> {
    if !system.is_enriched() {
        return Ok(Value::of(1.0));
    }
    let diagonal = from_rows([system.size() - system.standard, system.size()], |k, entries| {
        let function = system.standard + k;
        if system.scale[function] != 0.0 {
            entries.push(function, system.scale[function].powi(-2));
        }
    });
    let blocks = System::new(system.standard_block.clone(), diagonal, |f, _| system.scale[f]);
    let blocks = blocks.with_kernel(system.kernel.clone());
    let largest = |numerator: &System, denominator: &System| {
        Denominator::of_norm(route, denominator, "stiffness")?
            .largest_of(&|x, y| numerator.apply(x, y), Sought::default())
    };
    let (above, below) = (largest(system, &blocks)?, largest(&blocks, system)?);
    let product = above.ratio * below.ratio;
    Ok(match above.is_bound || below.is_bound {
        true => Value::AtLeast((product / MARGIN).max(1.0)),
        false => Value::of(product),
    })
}

/// Additive Schwarz: P⁻¹ is the sum of the inverses of A on each of `blocks`, and of its diagonal
/// on the unknowns in none.
///
/// With H Hᵀ = P⁻¹, the eigenvalues are those of HᵀA H. The blocks undo whatever makes A singular
/// on a sliver, so where doubles do not resolve A, they say nothing of this number.
pub(crate) fn schwarz(
    route: Route,
    system: &System,
    blocks: &[Vec<usize>],
) -> Result<Value, Error> {
    let (unknowns, size) = (system.unknowns(), system.size());
    let mut stiffness = Denominator::of_norm(route, system, "stiffness")?;
    let inverse = schwarz_inverse(system, &unknowns, blocks).filter(|_| !stiffness.is_raised());
    let Some(root) = inverse.as_ref().and_then(Cholesky::new) else {
        return Ok(Value::AtLeast(1.0));
    };
    let scaling = Scaling::as_solved(system);
    // v = H⁻¹W x takes a function to the coordinates of HᵀA H.
    let coordinates = |scaled: &[f64]| {
        let mut v = gathered(scaled, &unknowns);
        root.solve_root(false, &mut v);
        v
    };
    let kernel = orthonormalised(scaling.kernel.iter().map(|z| coordinates(z)).collect());
    let preconditioner = |x: &[f64], y: &mut [f64]| {
        set_product(y, &scaling.weights, x);
        let mut v = coordinates(y);
        project_out(&kernel, &mut v);
        root.solve_root(true, &mut v);
        scatter(y, &unknowns, &v);
        scale_by(y, &scaling.weights);
    };
    let inverse_of_least = stiffness.largest_of(&preconditioner, Sought::default())?.ratio;

    let (mut function, mut image) = (vec![0.0; size], vec![0.0; size]);
    let largest = route.engine.largest(unknowns.len(), &mut |v, y| {
        y.copy_from_slice(v);
        root.multiply_root(false, y);
        scatter(&mut function, &unknowns, y);
        scale_by(&mut function, &system.scale);
        system.apply(&function, &mut image);
        scale_by(&mut image, &system.scale);
        y.copy_from_slice(&gathered(&image, &unknowns));
        root.multiply_root(true, y);
        Ok(())
    })?;
    Ok(Value::of(largest * inverse_of_least))
}

/// P⁻¹ on `unknowns`, scaled as A is. None if a block is singular.
fn schwarz_inverse(system: &System, unknowns: &[usize], blocks: &[Vec<usize>]) -> Option<Csr> {
    let mut sums = RowSums::new([unknowns.len(); 2], 1);
    let mut is_covered = vec![false; unknowns.len()];
    for block in blocks {
        let mut places: Vec<usize> =
            block.iter().filter_map(|function| unknowns.binary_search(function).ok()).collect();
        places.sort_unstable();
        places.dedup();
        let functions: Vec<usize> = places.iter().map(|&place| unknowns[place]).collect();
        let mut local = DMatrix::zeros(places.len(), places.len());
        for (i, &function) in functions.iter().enumerate() {
            system.for_each_entry(function, |column, value| {
                if let Ok(j) = functions.binary_search(&column) {
                    local[(i, j)] = system.scale[function] * system.scale[column] * value;
                }
            });
        }
        let inverse = local.cholesky()?.inverse();
        for (i, &row) in places.iter().enumerate() {
            is_covered[row] = true;
            for (j, &column) in places.iter().enumerate() {
                sums.add(row, column, (inverse[(i, j)] + inverse[(j, i)]) / 2.0);
            }
        }
    }
    for (place, &function) in unknowns.iter().enumerate().filter(|&(place, _)| !is_covered[place]) {
        sums.add(place, place, 1.0 / (system.diagonal(function) * system.scale[function].powi(2)));
    }
    Some(sums.into_matrix())
}
