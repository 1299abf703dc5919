//! The factor of a large matrix, computed by faer with a fill-reducing ordering.
//!
//! The triangular solves are our own, so that they can skip the part of L that a sparse right-hand
//! side never reaches.

use faer::dyn_stack::{MemBuffer, MemStack};
use faer::sparse::linalg::cholesky::simplicial::SymbolicSimplicialCholesky;
use faer::sparse::linalg::cholesky::{
    SymbolicCholesky, SymbolicCholeskyRaw, SymmetricOrdering, factorize_symbolic_cholesky,
};
use faer::{Par, Side};

use crate::linear::{Csr, add_scaled, short_dot, transposed_view};
use crate::parallel::vectorised;

pub(super) struct Sparse {
    symbolic: SymbolicCholesky<usize>,
    values: Vec<f64>,
}

/// Consecutive columns of L with one pattern below their diagonal block, stored densely.
struct Panel<'a> {
    start: usize,
    width: usize,
    below: &'a [usize],
    values: &'a [f64],
}

/// The ordering and the pattern of L.
pub(super) fn analysed(matrix: &Csr) -> SymbolicCholesky<usize> {
    let pattern = transposed_view(matrix).symbolic();
    factorize_symbolic_cholesky(pattern, Side::Upper, SymmetricOrdering::Amd, Default::default())
        .expect("the pattern of the factor fits in memory")
}

impl Sparse {
    /// The factor and the positions of the matrix's rows in it. None at a pivot that is not
    /// positive; or, if `signs` is given to take theirs, at one that is 0.
    pub fn new(matrix: &Csr, signs: Option<&mut Vec<f64>>) -> Option<(Self, Vec<usize>)> {
        let size = matrix.nrows();
        let symbolic = analysed(matrix);
        let mut values = vec![0.0; symbolic.len_val()];
        let matrix = transposed_view(matrix);
        let (side, threads) = (Side::Upper, Par::Seq);
        if signs.is_some() {
            let scratch =
                symbolic.factorize_numeric_ldlt_scratch::<f64>(threads, Default::default());
            let mut buffer = MemBuffer::new(scratch);
            let (stack, plain, usual) =
                (MemStack::new(&mut buffer), Default::default(), Default::default());
            symbolic
                .factorize_numeric_ldlt(&mut values, matrix, side, plain, threads, stack, usual)
                .ok()?;
        } else {
            let scratch =
                symbolic.factorize_numeric_llt_scratch::<f64>(threads, Default::default());
            let mut buffer = MemBuffer::new(scratch);
            let (stack, plain, usual) =
                (MemStack::new(&mut buffer), Default::default(), Default::default());
            symbolic
                .factorize_numeric_llt(&mut values, matrix, side, plain, threads, stack, usual)
                .ok()?;
        }
        let positions =
            symbolic.perm().map_or_else(|| (0..size).collect(), |order| order.arrays().1.to_vec());
        let mut factor = Self { symbolic, values };
        signs.into_iter().for_each(|signs| *signs = factor.absorb_pivots());
        Some((factor, positions))
    }

    /// Turns L D Lᵀ, stored with D on the diagonal of L, into L S Lᵀ. Returns the signs S.
    fn absorb_pivots(&mut self) -> Vec<f64> {
        let (mut signs, mut offset) = (Vec::new(), 0);
        for index in 0..self.panel_count() {
            let Panel { width, below, .. } = self.panel(index);
            let height = width + below.len();
            for (k, column) in
                self.values[offset..][..width * height].chunks_mut(height).enumerate()
            {
                let pivot = std::mem::replace(&mut column[k], 1.0);
                column[k..].iter_mut().for_each(|value| *value *= pivot.abs().sqrt());
                signs.push(pivot.signum());
            }
            offset += width * height;
        }
        signs
    }

    /// The panels that a right-hand side reaches if it is 0 but at `rows`.
    pub fn panels_reached_from(&self, rows: &[usize]) -> Vec<usize> {
        let mut reached = vec![false; self.symbolic.nrows()];
        rows.iter().for_each(|&row| reached[row] = true);
        let mut panels = Vec::new();
        for index in 0..self.panel_count() {
            let panel = self.panel(index);
            if reached[panel.start..][..panel.width].contains(&true) {
                panel.below.iter().for_each(|&row| reached[row] = true);
                panels.push(index);
            }
        }
        panels
    }

    /// x = L x, or Lᵀ x.
    pub fn multiply(&self, transposed: bool, x: &mut [f64]) {
        let input = x.to_vec();
        x.fill(0.0);
        for panel in (0..self.panel_count()).map(|index| self.panel(index)) {
            for k in 0..panel.width {
                let column = panel.start + k;
                let rows = (column..panel.start + panel.width).chain(panel.below.iter().copied());
                for (row, value) in rows.zip(&panel.column(k)[k..]) {
                    let (to, from) = if transposed { (column, row) } else { (row, column) };
                    x[to] += value * input[from];
                }
            }
        }
    }

    /// x = L⁻¹ x on the given panels.
    pub fn forward(&self, panels: &[usize], x: &mut [f64]) {
        if let SymbolicCholeskyRaw::Simplicial(pattern) = self.symbolic.raw() {
            for &j in panels {
                let (inverse, rows, values) = self.column(pattern, j);
                let solved = x[j] * inverse;
                x[j] = solved;
                rows.iter().zip(values).for_each(|(&row, l)| x[row] -= l * solved);
            }
            return;
        }
        let mut dense = Vec::new();
        vectorised(
            #[inline(always)]
            || {
                for &index in panels {
                    self.panel(index).forward(x, &mut dense);
                }
            },
        );
    }

    /// x = L⁻ᵀ x on the given panels.
    pub fn backward(&self, panels: &[usize], x: &mut [f64]) {
        if let SymbolicCholeskyRaw::Simplicial(pattern) = self.symbolic.raw() {
            for &j in panels.iter().rev() {
                let (inverse, rows, values) = self.column(pattern, j);
                x[j] = rows.iter().zip(values).rfold(x[j], |rest, (&row, l)| rest - l * x[row])
                    * inverse;
            }
            return;
        }
        let mut dense = Vec::new();
        vectorised(
            #[inline(always)]
            || {
                for &index in panels.iter().rev() {
                    self.panel(index).backward(x, &mut dense);
                }
            },
        );
    }

    /// 1/L_jj, and the rows and values below it.
    #[inline]
    fn column<'a>(
        &'a self,
        pattern: &'a SymbolicSimplicialCholesky<usize>,
        j: usize,
    ) -> (f64, &'a [usize], &'a [f64]) {
        let (from, to) = (pattern.col_ptr()[j], pattern.col_ptr()[j + 1]);
        (self.values[from].recip(), &pattern.row_idx()[from + 1..to], &self.values[from + 1..to])
    }

    pub fn panel_count(&self) -> usize {
        match self.symbolic.raw() {
            SymbolicCholeskyRaw::Simplicial(columns) => columns.ncols(),
            SymbolicCholeskyRaw::Supernodal(supernodes) => supernodes.n_supernodes(),
        }
    }

    #[inline]
    fn panel(&self, index: usize) -> Panel<'_> {
        match self.symbolic.raw() {
            SymbolicCholeskyRaw::Simplicial(columns) => {
                let [from, to] = [columns.col_ptr()[index], columns.col_ptr()[index + 1]];
                let below = &columns.row_idx()[from + 1..to];
                Panel { start: index, width: 1, below, values: &self.values[from..to] }
            }
            SymbolicCholeskyRaw::Supernodal(supernodes) => {
                let start = supernodes.supernode_begin()[index];
                Panel {
                    start,
                    width: supernodes.supernode_end()[index] - start,
                    below: supernodes.supernode(index).pattern(),
                    values: &self.values[supernodes.col_ptr_for_val()[index]..],
                }
            }
        }
    }
}

impl Panel<'_> {
    #[inline]
    fn column(&self, k: usize) -> &[f64] {
        let height = self.width + self.below.len();
        &self.values[k * height..][..height]
    }

    fn gather(&self, x: &[f64], dense: &mut Vec<f64>) {
        dense.clear();
        dense.extend_from_slice(&x[self.start..][..self.width]);
        dense.extend(self.below.iter().map(|&row| x[row]));
    }

    #[inline(always)]
    fn forward(&self, x: &mut [f64], dense: &mut Vec<f64>) {
        self.gather(x, dense);
        for k in 0..self.width {
            let solved = dense[k] / self.column(k)[k];
            x[self.start + k] = solved;
            add_scaled(&mut dense[k + 1..], -solved, &self.column(k)[k + 1..]);
        }
        self.below.iter().zip(&dense[self.width..]).for_each(|(&row, &value)| x[row] = value);
    }

    #[inline(always)]
    fn backward(&self, x: &mut [f64], dense: &mut Vec<f64>) {
        self.gather(x, dense);
        for k in (0..self.width).rev() {
            let column = self.column(k);
            dense[k] = (dense[k] - short_dot(&column[k + 1..], &dense[k + 1..])) / column[k];
            x[self.start + k] = dense[k];
        }
    }
}
