//! From matrices as a program leaves them to those of its true unknowns, the standard rows first.

use super::rows::{ALIKE, entry, free_rows, is_triangle, marked, restricted};
use super::{Matrices, Rounding, require_room};
use crate::error::{Error, require};
use crate::linear::{Csr, from_rows, row};

/// A sum of a row that is this small beside its terms is the rounding of another code's assembly.
pub(super) const CANCELLED: f64 = 1e-12;

pub(super) struct Clean {
    pub matrix: Csr,
    pub is_symmetric: bool,
    /// Why the matrix cannot be symmetric and definite, if a glance shows that.
    pub fault: Option<String>,
    pub norm: Option<Csr>,
    pub mass: Option<Csr>,
    /// D A D, whose largest entries are 1.
    pub scaled: Csr,
    /// The diagonal of D.
    pub scale: Vec<f64>,
    /// The number of leading rows that are standard.
    pub standard: usize,
    /// The place of each row in the given matrix.
    pub origin: Vec<usize>,
    pub rounding: Rounding,
    /// A bound on the norm of what rounding has added to `scaled`.
    pub noise: f64,
    pub notes: Vec<String>,
}

impl Clean {
    pub fn new(matrices: &Matrices) -> Result<Self, Error> {
        let Matrices { stiffness: given, enriched, rounding, definite, .. } = *matrices;
        require_room(matrices.least_memory(), matrices.memory, "measuring this matrix")?;
        let size = given.nrows();
        require_fits(given, size, "matrix")?;
        for (matrix, name) in [(matrices.norm, "norm matrix"), (matrices.mass, "mass matrix")] {
            matrix.map_or(Ok(()), |matrix| require_fits(matrix, size, name))?;
        }
        let is_enriched = marked(enriched, size)?;
        // In a saddle point, an unknown that has a norm and no equation is what `inf_sup` must show.
        let has_norm = |i: usize| matrices.norm.is_some_and(|norm| entry(norm, i, i) != 0.0);
        let (mut origin, notes) = free_rows(given, &is_enriched, &|i| !definite && has_norm(i));
        let has_lost_rows = rounding.absolute > 0.0
            && origin.iter().filter(|&&index| is_enriched[index]).count() < enriched.len();
        origin.sort_by_key(|&index| is_enriched[index]);
        let standard = origin.partition_point(|&index| !is_enriched[index]);
        require(standard > 0, || "the matrix has no standard rows that are not zero".into())?;

        let kept = restricted(given, &origin);
        let mut scale = scale_of(&kept);
        let asymmetry = asymmetry(&kept, &scale, &origin, rounding, "matrix");
        let is_symmetric = asymmetry.is_none();
        let bad_diagonal = bad_diagonal(&kept, &origin, rounding, "matrix");
        let has_lost_diagonal =
            rounding.absolute > 0.0 && (0..origin.len()).any(|i| entry(&kept, i, i) == 0.0);
        match (&bad_diagonal, &asymmetry) {
            (Some(fault), _) if definite && has_lost_diagonal => {
                return Err(Error::Invalid(fault.clone()));
            }
            (_, Some(fault)) if definite && is_triangle(&kept) => {
                return Err(Error::Invalid(format!(
                    "{fault}. It holds one triangle only: store both, or say `definite: false` if that is meant"
                )));
            }
            _ => {}
        }
        let matrix = if is_symmetric { symmetrised(kept) } else { kept };
        let beside = |matrix: Option<&Csr>, name| {
            matrix.map(|matrix| positive(matrix, &origin, rounding, name)).transpose()
        };
        let (norm, mass) =
            (beside(matrices.norm, "norm matrix")?, beside(matrices.mass, "mass matrix")?);
        if let Some(norm) = norm.as_ref().filter(|_| !is_symmetric || !definite) {
            scale = scale_by_norm(&matrix, norm);
        }
        let scaled = from_rows([origin.len(); 2], |i, entries| {
            let nonzero = row(&matrix, i).filter(|entry| entry.1 != 0.0);
            nonzero.for_each(|(j, value)| entries.push(j, value * scale[i] * scale[j]));
        });
        // With a set number of decimals, a row of zeros may be a function that is merely small.
        let noise = if has_lost_rows { 1.0 } else { noise(&matrix, &scale, rounding) };
        let fault = bad_diagonal.or(asymmetry);
        Ok(Self {
            matrix,
            is_symmetric,
            fault,
            norm,
            mass,
            scaled,
            scale,
            standard,
            origin,
            rounding,
            noise,
            notes,
        })
    }

    pub fn longest_row(&self) -> f64 {
        self.scaled.row_iter().map(|row| row.nnz()).max().unwrap_or(1) as f64
    }

    /// Whether terms of a row that add up to `sum`, and in size to `size`, may truly cancel.
    pub fn cancels(&self, index: usize, sum: f64, size: f64) -> bool {
        let count = self.matrix.row(index).nnz() as f64;
        sum.abs() <= (CANCELLED + self.rounding.relative) * size + self.rounding.absolute * count
    }
}

fn require_fits(matrix: &Csr, size: usize, name: &str) -> Result<(), Error> {
    let (rows, columns) = (matrix.nrows(), matrix.ncols());
    require(rows == columns, || format!("the {name} is {rows} × {columns}, not square"))?;
    require(rows == size, || format!("the {name} has {rows} rows, and the matrix {size}"))?;
    require(matrix.values().iter().all(|value| value.is_finite()), || {
        format!("the {name} is not finite")
    })
}

/// The rows `origin` of a norm or mass matrix, which must be symmetric with a positive diagonal.
fn positive(given: &Csr, origin: &[usize], rounding: Rounding, name: &str) -> Result<Csr, Error> {
    let kept = restricted(given, origin);
    let fault = bad_diagonal(&kept, origin, rounding, name)
        .or_else(|| asymmetry(&kept, &scale_of(&kept), origin, rounding, name));
    fault.map_or_else(|| Ok(symmetrised(kept)), |fault| Err(Error::Invalid(fault)))
}

fn symmetrised(matrix: Csr) -> Csr {
    let halved = matrix * 0.5;
    &halved + halved.transpose()
}

/// 1/√|A_ii|. Where that entry is 0, its Schur complement Σ_j A_ij²/|A_jj| stands in for it.
fn scale_of(matrix: &Csr) -> Vec<f64> {
    let diagonal: Vec<f64> = (0..matrix.nrows()).map(|i| entry(matrix, i, i).abs()).collect();
    let stand_in = |i: usize| {
        let coupled = row(matrix, i).filter(|entry| diagonal[entry.0] != 0.0);
        let schur: f64 = coupled.map(|(j, value)| value / diagonal[j] * value).sum();
        let largest = row(matrix, i).map(|entry| entry.1.abs()).fold(0.0, f64::max);
        [schur, largest].into_iter().find(|&size| size > 0.0).unwrap_or(1.0)
    };
    let size = |i: usize| if diagonal[i] == 0.0 { stand_in(i) } else { diagonal[i] };
    (0..matrix.nrows()).map(|i| 1.0 / size(i).sqrt()).collect()
}

/// 1/√N_ii, times the constant that makes the largest scaled entry of `matrix` 1.
fn scale_by_norm(matrix: &Csr, norm: &Csr) -> Vec<f64> {
    let scale = scale_of(norm);
    let sizes = matrix.triplet_iter().map(|(i, j, value)| (value * scale[i] * scale[j]).abs());
    let largest = sizes.fold(f64::MIN_POSITIVE, f64::max);
    scale.iter().map(|factor| factor / largest.sqrt()).collect()
}

/// The largest sum of a row or a column of the scaled rounding errors, which bounds their norm.
fn noise(matrix: &Csr, scale: &[f64], rounding: Rounding) -> f64 {
    let mut sums = vec![[0.0; 2]; scale.len()];
    for (i, j, &value) in matrix.triplet_iter() {
        let error = rounding.of(value) * scale[i] * scale[j];
        sums[i][0] += error;
        sums[j][1] += error;
    }
    sums.as_flattened().iter().copied().fold(0.0, f64::max)
}

/// The first diagonal entry that is not positive. Messages count rows from 1.
fn bad_diagonal(matrix: &Csr, origin: &[usize], rounding: Rounding, name: &str) -> Option<String> {
    let place = (0..matrix.nrows()).find(|&i| entry(matrix, i, i) <= 0.0)?;
    let (index, diagonal) = (origin[place] + 1, entry(matrix, place, place));
    let hint = match rounding.absolute > 0.0 {
        true => "; write the entries with exponents and 17 digits",
        false => "",
    };
    Some(match diagonal == 0.0 {
        true => format!("the {name} has a zero on the diagonal in row {index}{hint}"),
        false => {
            format!("the {name} is indefinite: the diagonal entry in row {index} is {diagonal}")
        }
    })
}

/// The first entry that differs from its mirror image.
fn asymmetry(
    matrix: &Csr,
    scale: &[f64],
    origin: &[usize],
    rounding: Rounding,
    name: &str,
) -> Option<String> {
    let (i, j, value) = matrix.triplet_iter().find(|&(i, j, &value)| {
        let beyond_rounding = (value - entry(matrix, j, i)).abs() - 2.0 * rounding.of(value);
        beyond_rounding * scale[i] * scale[j] > ALIKE
    })?;
    let (mirror, i, j) = (entry(matrix, j, i), origin[i] + 1, origin[j] + 1);
    Some(format!(
        "the {name} is not symmetric: entry ({i}, {j}) is {value}, entry ({j}, {i}) is {mirror}"
    ))
}
