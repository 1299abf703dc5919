//! The global matrix, while local matrices are summed into it.

use super::plain_rows::PlainRows;
use crate::linear::{RowSums, StandardBlock, Stencil, System};
use crate::mesh::Grid;
use crate::space::{ElementKind, Space};

/// An entry below this share of the diagonal ones beside it is the rounding of a sum that is 0.
const ROUNDING: f64 = 1e-14;

/// The same for an entry that depends on the mesh being uniform. An edge of length h, between rounded
/// coordinates of size up to 1e6·h, is known to about this.
const ROUNDING_OF_EDGES: f64 = 1e-9;

/// The symmetric part in its blocks, and the skew part.
pub(super) struct Sums {
    standard: Standard,
    /// The number of standard functions.
    count: usize,
    /// \[K₂₁ K₂₂\].
    enriched: RowSums,
    skew: Option<RowSums>,
    local: Local,
}

/// Room for one local matrix, with its functions put in order.
#[derive(Default)]
struct Local {
    /// Each function with its row, ascending and with no function twice.
    order: Vec<(usize, usize)>,
    /// The matrix with the rows and columns of repeated functions summed.
    merged: Vec<f64>,
    entries: Vec<(usize, f64)>,
}

enum Standard {
    /// On the uniform mesh hats are coupled only along the axes: the weight of each node's edges.
    Edges(Grid, Vec<Vec<f64>>),
    Rows(RowSums),
    /// A local matrix did not fit the stencil.
    Declined,
}

impl Sums {
    pub fn general(space: &Space, has_skew_part: bool) -> Self {
        let usual = space.components * usual_neighbours(space);
        let rows = RowSums::new([space.standard_functions(); 2], usual);
        Self::new(space, Standard::Rows(rows), has_skew_part)
    }

    pub fn stencil(space: &Space, grid: Grid, has_skew_part: bool) -> Self {
        let weights = (0..grid.dimension()).map(|_| vec![0.0; grid.node_count()]).collect();
        Self::new(space, Standard::Edges(grid, weights), has_skew_part)
    }

    fn new(space: &Space, standard: Standard, has_skew_part: bool) -> Self {
        let (count, functions) = (space.standard_functions(), space.functions());
        let usual = 2 * space.components * space.standard.basis.len() * space.cut.mesh.dimension();
        let enriched = RowSums::new([functions - count, functions], usual);
        Self {
            standard,
            count,
            enriched,
            skew: has_skew_part.then(|| RowSums::new([functions; 2], 0)),
            local: Local::default(),
        }
    }

    /// Adds `matrix`, which has a row for each of `functions`. Those may repeat.
    pub fn add(&mut self, functions: &[usize], matrix: &[f64]) {
        let (size, Local { order, merged, entries }) = (functions.len(), &mut self.local);
        order.clear();
        order.extend(functions.iter().copied().zip(0..));
        order.sort_unstable();
        let matrix = merge_repeats(order, matrix, merged);
        let standard = order.partition_point(|&(function, _)| function < self.count);
        for &(own, i) in &*order {
            entries.clear();
            for &(other, j) in if own < self.count { &order[..standard] } else { &order[..] } {
                let value = (matrix[i * size + j] + matrix[j * size + i]) / 2.0;
                if value != 0.0 {
                    entries.push((other, value));
                }
            }
            match own.checked_sub(self.count) {
                Some(row) => self.enriched.add_row(row, entries),
                None => self.standard.add_row(own, entries),
            }
            let Some(skew) = &mut self.skew else { continue };
            entries.clear();
            for &(other, j) in &*order {
                let value = (matrix[i * size + j] - matrix[j * size + i]) / 2.0;
                if !is_rounding(value, matrix, size, [i, j]) {
                    entries.push((other, value));
                }
            }
            skew.add_row(own, entries);
        }
    }

    /// For a stencil with constant coefficients `a`, adds all plain elements and returns true.
    ///
    /// A simplex is a path along the axes, and gives each edge of it the weight a·h^(d−2)/d!.
    pub fn add_plain_elements(&mut self, space: &Space, a: [f64; 2]) -> bool {
        let Standard::Edges(grid, weights) = &mut self.standard else { return false };
        let (cut, pattern, offsets) = (space.cut, grid.pattern(), grid.offsets());
        let weight =
            a.map(|a| a * cut.mesh.h().powi(grid.dimension() as i32 - 2) / grid.shape.factorial());
        let weight_of = |(&phi, &kind): (&f64, &ElementKind)| {
            if kind == ElementKind::Plain { weight[usize::from(phi > 0.0)] } else { 0.0 }
        };
        let mut own = Vec::new();
        grid.for_each_run(0..space.kinds.len() / pattern.len(), |cube, first, count| {
            for (place, vertices) in pattern.iter().enumerate() {
                let kinds =
                    space.kinds[cube * pattern.len() + place..].iter().step_by(pattern.len());
                own.clear();
                own.extend(
                    cut.phi[first + offsets[vertices[0]]..][..count]
                        .iter()
                        .zip(kinds)
                        .map(weight_of),
                );
                let ends =
                    vertices.iter().flat_map(|&low| vertices.iter().map(move |&high| (low, high)));
                for (low, high) in
                    ends.filter(|(low, high)| low < high && (low ^ high).is_power_of_two())
                {
                    let edges = &mut weights[(low ^ high).trailing_zeros() as usize]
                        [first + offsets[low]..];
                    edges.iter_mut().zip(&own).for_each(|(edge, own)| *edge += own);
                }
            }
        });
        true
    }

    /// Whether [`Sums::finish`] can add [`PlainRows`].
    pub fn takes_plain_rows(&self) -> bool {
        matches!(self.standard, Standard::Rows(_))
    }

    /// The system, in which no function is an unknown yet. None if the stencil has declined.
    pub fn finish(self, plain: Option<PlainRows>) -> Option<System> {
        let standard = match self.standard {
            Standard::Edges(grid, weights) => {
                StandardBlock::Uniform(Stencil::from_weights(grid, weights))
            }
            Standard::Rows(rows) => StandardBlock::General(match plain {
                None => rows.into_matrix(),
                Some(mut plain) => rows.into_sum(plain.most_entries(), |function, entries| {
                    plain.fill_row(function, entries);
                }),
            }),
            Standard::Declined => return None,
        };
        let system = System::new(standard, self.enriched.into_matrix(), |_, _| 0.0);
        Some(match self.skew {
            Some(skew) => system.with_skew(skew.into_matrix()),
            None => system,
        })
    }
}

/// About the mean number of nodes that one is coupled with, itself included.
fn usual_neighbours(space: &Space) -> usize {
    let (shape, degree) = (space.cut.mesh.shape(), space.method.degree);
    match shape.is_box() {
        true => (degree + 2).pow(shape.dimension() as u32),
        false => space.standard.basis.len() * [1, 2, 4][shape.dimension() - 1] + 1,
    }
}

/// Whether `value`, in row i and column j of a local matrix, is the rounding of a sum that is 0.
fn is_rounding(value: f64, matrix: &[f64], size: usize, [i, j]: [usize; 2]) -> bool {
    value.abs() <= ROUNDING * (matrix[i * size + i] * matrix[j * size + j]).abs().sqrt()
}

/// Sets such entries to 0, also in the skew part. In a matrix that every element repeats they would fill whole diagonals.
pub(super) fn clear_rounding(matrix: &mut [f64]) {
    let size = matrix.len().isqrt();
    for (i, j) in (0..size).flat_map(|i| (0..=i).map(move |j| (i, j))) {
        let [lower, upper] = [i * size + j, j * size + i];
        if is_rounding(matrix[lower] - matrix[upper], matrix, size, [i, j]) {
            matrix[upper] = matrix[lower];
        }
        for entry in [lower, upper] {
            if is_rounding(matrix[entry], matrix, size, [i, j]) {
                matrix[entry] = 0.0;
            }
        }
    }
}

/// Leaves each function in `order` once. Returns `matrix` with the rows and columns of its repeats added to
/// its own.
fn merge_repeats<'a>(
    order: &mut Vec<(usize, usize)>,
    matrix: &'a [f64],
    merged: &'a mut Vec<f64>,
) -> &'a [f64] {
    if order.is_sorted_by(|a, b| a.0 < b.0) {
        return matrix;
    }
    let size = order.len();
    matrix.clone_into(merged);
    order.dedup_by(|&mut (function, repeat), &mut (first, kept)| {
        if function == first {
            (0..size).for_each(|k| merged[kept * size + k] += merged[repeat * size + k]);
            (0..size).for_each(|k| merged[k * size + kept] += merged[k * size + repeat]);
        }
        function == first
    });
    merged
}

impl Standard {
    #[inline]
    fn add_row(&mut self, own: usize, entries: &[(usize, f64)]) {
        match self {
            Self::Rows(rows) => rows.add_row(own, entries),
            Self::Edges(grid, weights) => {
                let strides = &[1, grid.width(), grid.width() * grid.width()][..grid.dimension()];
                let (mut diagonal, mut row_sum, mut off_axes) = (0.0, 0.0, 0.0);
                for &(other, value) in entries {
                    row_sum += value;
                    match strides.iter().position(|&stride| own.abs_diff(other) == stride) {
                        Some(axis) if own < other => weights[axis][own] -= value,
                        None if own == other => diagonal = value,
                        None => off_axes += value.abs(),
                        Some(_) => {}
                    }
                }
                if row_sum.abs() + off_axes > ROUNDING_OF_EDGES * diagonal {
                    *self = Self::Declined;
                }
            }
            Self::Declined => {}
        }
    }
}
