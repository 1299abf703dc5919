//! A change of basis x = C·y, and what it makes of matrices and loads.

use crate::linear::{Csr, RowSums, System, from_rows, multiply, product, row};

/// New functions, as combinations of the space's own. The first `standard` of them are standard.
pub(crate) struct Basis {
    /// Cᵀ: a row for each new function.
    rows: Csr,
    /// C: a row for each of the space's functions.
    columns: Csr,
    standard: usize,
    /// Whether the standard functions are the space's own.
    keeps_standard: bool,
}

impl Basis {
    /// From C, where only standard functions change.
    pub fn with_standard(columns: Csr, standard: usize) -> Self {
        Self { rows: columns.transpose(), columns, standard, keeps_standard: false }
    }

    /// The space's own standard functions, and then the `enriched` rows.
    pub fn with_enriched(standard: usize, enriched: &Csr) -> Self {
        let identity =
            from_rows([standard, enriched.ncols()], |row, entries| entries.push(row, 1.0));
        let rows = stacked(&identity, enriched);
        Self { columns: rows.transpose(), rows, standard, keeps_standard: true }
    }

    /// `basis`, or the identity, with `more` enriched functions.
    pub fn widened(basis: Option<&Self>, standard: usize, more: &Csr) -> Self {
        let identity = Csr::identity(if basis.is_none() { more.ncols() } else { 0 });
        let rows = stacked(basis.map_or(&identity, |basis| &basis.rows), more);
        let keeps_standard = basis.is_none_or(|basis| basis.keeps_standard);
        Self { columns: rows.transpose(), rows, standard, keeps_standard }
    }

    /// C·y.
    pub fn expand(&self, y: &[f64]) -> Vec<f64> {
        let mut x = vec![0.0; self.columns.nrows()];
        multiply(&self.columns, y, &mut x);
        x
    }

    /// Cᵀb.
    pub fn restrict(&self, b: &[f64]) -> Vec<f64> {
        let mut restricted = vec![0.0; self.rows.nrows()];
        multiply(&self.rows, b, &mut restricted);
        restricted
    }

    /// The new functions that hold one of the space's own.
    pub fn holders(&self, function: usize) -> impl Iterator<Item = usize> {
        row(&self.columns, function).map(|(holder, _)| holder)
    }

    /// CᵀKC, in which no function is an unknown yet.
    pub fn reduce(&self, matrix: &System) -> System {
        let (size, none) = (self.rows.nrows(), |_, _| 0.0);
        let keeps_block = self.keeps_standard && matrix.is_symmetric();
        let first = if keeps_block { self.standard } else { 0 };
        let changed = from_rows([size - first, matrix.size()], |k, entries| {
            row(&self.rows, first + k)
                .for_each(|(function, amount)| entries.push(function, amount));
        });
        let mut is_reached = vec![false; matrix.size()];
        changed.col_indices().iter().for_each(|&function| is_reached[function] = true);
        let reached = from_rows([matrix.size(); 2], |function, entries| {
            if is_reached[function] {
                matrix.for_each_entry(function, |column, value| entries.push(column, value));
            }
        });
        let rows = product(&product(&changed, &reached), &self.columns);
        if !matrix.is_symmetric() {
            System::of_matrix(&rows, self.standard, none)
        } else if keeps_block {
            System::new(matrix.standard_block.clone(), symmetrised(&rows), none)
        } else {
            System::of_symmetric(&((&rows + &rows.transpose()) * 0.5), self.standard, none)
        }
    }
}

fn stacked(upper: &Csr, lower: &Csr) -> Csr {
    from_rows([upper.nrows() + lower.nrows(), upper.ncols()], |index, entries| {
        let (matrix, own) =
            index.checked_sub(upper.nrows()).map_or((upper, index), |own| (lower, own));
        row(matrix, own).for_each(|(column, value)| entries.push(column, value));
    })
}

/// \[K₂₁ K₂₂\] with K₂₂ symmetric again, since a change of basis amplifies rounding.
fn symmetrised(rows: &Csr) -> Csr {
    let first = rows.ncols() - rows.nrows();
    let mut sums = RowSums::new([rows.nrows(), rows.ncols()], rows.nnz() / rows.nrows().max(1) + 1);
    let (transposed, mut entries) = (rows.transpose(), Vec::new());
    for i in 0..rows.nrows() {
        entries.clear();
        entries.extend(row(rows, i).map(|(j, k)| (j, if j < first { k } else { k / 2.0 })));
        sums.add_row(i, &entries);
        entries.clear();
        entries.extend(row(&transposed, first + i).map(|(j, k)| (first + j, k / 2.0)));
        sums.add_row(i, &entries);
    }
    sums.into_matrix()
}
