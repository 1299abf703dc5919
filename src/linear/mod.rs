//! Matrices and their kernels. Knows nothing of interfaces or methods.

mod cholesky;
mod row_sums;
pub(crate) mod stencil;
mod system;

pub(crate) use cholesky::Cholesky;
pub(crate) use row_sums::RowSums;
pub(crate) use stencil::Stencil;
pub(crate) use system::{HatBlock, System};

pub(crate) type Csr = nalgebra_sparse::CsrMatrix<f64>;

/// Σ term(a_i, b_i), in independent lanes so that it vectorises. The order is fixed.
#[inline]
pub(crate) fn sum_pairs(a: &[f64], b: &[f64], term: impl Fn(f64, f64) -> f64) -> f64 {
    let ((a_chunks, a_rest), (b_chunks, b_rest)) =
        (a.as_chunks::<8>(), b[..a.len()].as_chunks::<8>());
    let mut lanes = [0.0; 8];
    for (a, b) in a_chunks.iter().zip(b_chunks) {
        for lane in 0..8 {
            lanes[lane] += term(a[lane], b[lane]);
        }
    }
    lanes.iter().sum::<f64>() + a_rest.iter().zip(b_rest).map(|(&a, &b)| term(a, b)).sum::<f64>()
}

#[inline]
pub(crate) fn dot(a: &[f64], b: &[f64]) -> f64 {
    sum_pairs(a, b, |a, b| a * b)
}

/// y += factor·x.
#[inline]
pub(crate) fn add_scaled(y: &mut [f64], factor: f64, x: &[f64]) {
    y.iter_mut().zip(x).for_each(|(y, x)| *y += factor * x);
}

pub(crate) fn difference(a: &[f64], b: &[f64]) -> Vec<f64> {
    a.iter().zip(b).map(|(a, b)| a - b).collect()
}

/// A unit vector that is the same on every call and orthogonal to nothing in particular.
pub(crate) fn random_unit_vector(size: usize) -> Vec<f64> {
    let mut random = fastrand::Rng::with_seed(0x5EED);
    let mut vector: Vec<f64> = (0..size).map(|_| random.f64() - 0.5).collect();
    let norm = dot(&vector, &vector).sqrt();
    vector.iter_mut().for_each(|entry| *entry /= norm);
    vector
}

/// The columns and values of one row.
#[inline]
pub(crate) fn row(matrix: &Csr, index: usize) -> impl Iterator<Item = (usize, f64)> {
    let (offsets, columns, values) = matrix.csr_data();
    let range = offsets[index]..offsets[index + 1];
    columns[range.clone()].iter().copied().zip(values[range].iter().copied())
}

#[inline]
pub(crate) fn row_times(matrix: &Csr, index: usize, x: &[f64]) -> f64 {
    row(matrix, index).map(|(column, value)| value * x[column]).sum()
}

/// y = matrix·x.
pub(crate) fn multiply(matrix: &Csr, x: &[f64], y: &mut [f64]) {
    let (offsets, columns, values) = matrix.csr_data();
    for (y, ends) in y.iter_mut().zip(offsets.windows(2)) {
        let entries = columns[ends[0]..ends[1]].iter().zip(&values[ends[0]..ends[1]]);
        *y = entries.fold(0.0, |sum, (&column, value)| sum + value * x[column]);
    }
}

/// Builds a matrix row by row. `fill` pushes a row's entries with their columns ascending.
pub(crate) fn from_rows(
    [rows, columns]: [usize; 2],
    mut fill: impl FnMut(usize, &mut RowEntries),
) -> Csr {
    let mut entries = RowEntries { columns: Vec::new(), values: Vec::new() };
    entries.columns.reserve(5 * rows);
    entries.values.reserve(5 * rows);
    let mut offsets = Vec::with_capacity(rows + 1);
    offsets.push(0);
    for index in 0..rows {
        fill(index, &mut entries);
        offsets.push(entries.columns.len());
    }
    Csr::try_from_csr_data(rows, columns, offsets, entries.columns, entries.values)
        .expect("rows are filled with ascending columns")
}

pub(crate) struct RowEntries {
    columns: Vec<usize>,
    values: Vec<f64>,
}

impl RowEntries {
    #[inline]
    pub fn push(&mut self, column: usize, value: f64) {
        self.columns.push(column);
        self.values.push(value);
    }
}

/// The diagonal block of `matrix` on the rows and columns in `range`.
pub(crate) fn block(matrix: &Csr, range: std::ops::Range<usize>) -> Csr {
    from_rows([range.len(); 2], |index, entries| {
        let inside = row(matrix, range.start + index).filter(|(column, _)| range.contains(column));
        inside.for_each(|(column, value)| entries.push(column - range.start, value));
    })
}
