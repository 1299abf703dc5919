//! The condition numbers and the angle, of a case or of anybody's matrix.

use std::cell::OnceCell;

use super::{Measurement, Quantity};
use crate::error::{Error, require};
use crate::linear::{Cholesky, Csr, System, from_rows, row};
use crate::solve::{Stopping, StripCg, suits_multigrid};
use crate::space::Space;
use crate::spectrum::{Eigensolver, Spectra, condition_number, mirrored};
use crate::value::Value;

/// Above this many functions, λmin comes from multigrid solves instead of a factor.
const FACTOR_LIMIT: usize = 30_000;

pub(super) struct Conditioning<'a> {
    space: &'a Space<'a>,
    system: &'a System,
    engine: Eigensolver,
    spectra: OnceCell<Spectra>,
}

impl<'a> Conditioning<'a> {
    pub fn new(space: &'a Space<'a>, system: &'a System, engine: Eigensolver) -> Self {
        Self { space, system, engine, spectra: OnceCell::new() }
    }

    pub fn value(&self, quantity: Quantity) -> Result<Value, Error> {
        let system = self.system;
        let is_large = system.size() > FACTOR_LIMIT && suits_multigrid(self.space, system);
        // Where the iteration fails, A is nearly singular, and its factor tells how nearly.
        if quantity == Quantity::Condition
            && is_large
            && let Ok(ratio) = self.condition_by_multigrid()
        {
            return Ok(condition_number(ratio));
        }
        let spectra = self.spectra.get_or_init(|| {
            let unknowns: Vec<usize> = system.free(0..system.size()).collect();
            let hats = unknowns.partition_point(|&function| function < system.hats);
            Spectra::new(system.scaled_matrix(&unknowns), hats, self.engine)
        });
        spectral_value(spectra, quantity)
    }

    /// Works on vectors over all functions; the fixed ones add zero eigenvalues, which do no harm.
    fn condition_by_multigrid(&self) -> Result<f64, Error> {
        let (system, scale) = (self.system, &self.system.scale);
        let engine = self.engine.for_size(system.size());
        let unscale = |(value, &d): (&f64, &f64)| if d == 0.0 { 0.0 } else { value / d };
        let mut solver = StripCg::new(self.space, system)?;
        let stop = Stopping { tolerance: 1e-7, max_iterations: 60, ..Stopping::default() };
        let inverse = engine.largest(system.size(), &mut |x, y| {
            let b: Vec<f64> = x.iter().zip(scale).map(unscale).collect();
            let solution = solver.solve(&b, stop)?.x;
            y.iter_mut().zip(solution.iter().zip(scale)).for_each(|(y, pair)| *y = unscale(pair));
            Ok(())
        })?;
        let has_unit_diagonal =
            |hat: usize| (system.hat_block.diagonal(hat) * scale[hat].powi(2) - 1.0).abs() < 1e-14;
        if self.space.cut.mesh.uniform().is_some()
            && system.size() == system.hats
            && system.free(0..system.hats).all(has_unit_diagonal)
        {
            return Ok(mirrored(1.0 / inverse) * inverse);
        }
        let mut scaled = vec![0.0; system.size()];
        let largest = engine.largest(system.size(), &mut |x, y| {
            scaled.iter_mut().zip(x).zip(scale).for_each(|((scaled, x), d)| *scaled = d * x);
            system.apply(&scaled, y);
            y.iter_mut().zip(scale).for_each(|(y, d)| *y *= d);
            Ok(())
        })?;
        Ok(largest * inverse)
    }
}

fn spectral_value(spectra: &Spectra, quantity: Quantity) -> Result<Value, Error> {
    match quantity {
        Quantity::Condition => spectra.condition(),
        Quantity::ConditionFem => spectra.condition_fem(),
        Quantity::ConditionEnriched => spectra.condition_enriched(),
        Quantity::Angle => spectra.angle(),
        _ => Ok(Value::missing("a matrix alone does not give this quantity")),
    }
}

pub(super) fn dependence_note(measurement: &Measurement) -> Option<String> {
    let is_bound = |value: &Value| matches!(value, Value::AtLeast(_) | Value::AtMost(_));
    let note =
        "the space is linearly dependent, or too nearly so for doubles: bounds stand in for values";
    measurement.values.values().any(is_bound).then(|| note.into())
}

/// The condition numbers, angle and sizes of a stiffness matrix whose first `fem_unknowns` rows
/// belong to the standard functions. It is scaled to unit diagonal first.
///
/// Refuses a matrix that is not symmetric and positive semidefinite.
pub fn measure_matrix(
    matrix: &nalgebra_sparse::CsrMatrix<f64>,
    fem_unknowns: usize,
    quantities: &[Quantity],
    eigensolver: Eigensolver,
) -> Result<Measurement, Error> {
    let size = matrix.nrows();
    require(size == matrix.ncols(), || {
        format!("the matrix is {size} × {}, not square", matrix.ncols())
    })?;
    require((1..=size).contains(&fem_unknowns), || {
        format!("the number of FEM unknowns must lie between 1 and {size}, not {fem_unknowns}")
    })?;
    let scaled = symmetric_with_unit_diagonal(matrix)?;
    let spectra = Spectra::new(scaled.clone(), fem_unknowns, eigensolver);
    let shifted = || Cholesky::new(&(&scaled + Csr::identity(size) * 1e-10));
    require(spectra.factor().is_some() || shifted().is_some(), || {
        "the matrix is indefinite: it has a negative eigenvalue".into()
    })?;
    let value = |quantity| match quantity {
        Quantity::Unknowns => Value::of(size as f64),
        Quantity::EnrichedUnknowns => Value::of((size - fem_unknowns) as f64),
        _ => spectral_value(&spectra, quantity).unwrap_or_else(Value::from),
    };
    let values = quantities.iter().map(|&quantity| (quantity, value(quantity))).collect();
    let mut measurement = Measurement { values, ..Measurement::default() };
    measurement.notes.extend(dependence_note(&measurement));
    Ok(measurement)
}

fn symmetric_with_unit_diagonal(matrix: &Csr) -> Result<Csr, Error> {
    let entry = |i: usize, j: usize| matrix.get_entry(i, j).map_or(0.0, |entry| entry.into_value());
    let mut scale = Vec::new();
    for (index, diagonal) in (0..matrix.nrows()).map(|i| (i + 1, entry(i, i))) {
        require(diagonal != 0.0, || {
            format!("the matrix has a zero on the diagonal in row {index}")
        })?;
        require(diagonal > 0.0 && diagonal.is_finite(), || {
            format!("the matrix is indefinite: the diagonal entry in row {index} is {diagonal}")
        })?;
        scale.push(1.0 / diagonal.sqrt());
    }
    for (i, j, &value) in matrix.triplet_iter() {
        require((value - entry(j, i)).abs() * scale[i] * scale[j] <= 1e-9, || {
            let (mirror, i, j) = (entry(j, i), i + 1, j + 1);
            format!(
                "the matrix is not symmetric: entry ({i}, {j}) is {value}, entry ({j}, {i}) is {mirror}"
            )
        })?;
    }
    let doubled = matrix + matrix.transpose();
    Ok(from_rows([matrix.nrows(); 2], |i, entries| {
        let nonzero = row(&doubled, i).filter(|entry| entry.1 != 0.0);
        nonzero.for_each(|(j, value)| entries.push(j, value / 2.0 * scale[i] * scale[j]));
    }))
}
