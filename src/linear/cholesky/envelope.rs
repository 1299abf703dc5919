//! The factor of a small matrix, stored in 4 × 4 tiles from each row's first entry to its diagonal.
//!
//! A sweep factors many matrices of a few hundred rows. For those faer's factor, with its ordering and
//! its pattern, takes three times as long as this one, solves included.

use std::hint::select_unpredictable;
use std::ops::Range;

use crate::linear::{Csr, row};
use crate::parallel::vectorised;

const MOST_ROWS: usize = 1500;
const MOST_ENTRIES_IN_A_ROW: usize = 100;

type Column = [f64; 4];
type Tile = [Column; 4];

const IDENTITY: Tile =
    [[1.0, 0.0, 0.0, 0.0], [0.0, 1.0, 0.0, 0.0], [0.0, 0.0, 1.0, 0.0], [0.0, 0.0, 0.0, 1.0]];

/// The identity pads the matrix to a whole number of tiles, and vectors are as long as that.
pub(super) struct Envelope {
    /// Tile row i is `tiles[offsets[i]..offsets[i + 1]]`, and ends at the diagonal.
    offsets: Vec<usize>,
    /// Once factored, L.
    tiles: Vec<Tile>,
    /// Each of those, transposed.
    transposed: Vec<Tile>,
    /// The inverse of each diagonal tile, and its transpose. In a substitution each unknown would
    /// wait for the one before. A product loses no more than the rounding of the factor has lost.
    inverses: Vec<[Tile; 2]>,
}

impl Envelope {
    /// The lower triangle of P A Pᵀ and the positions of A's rows; None unless it is small and narrow.
    pub fn of_narrow(matrix: &Csr) -> Option<(Self, Vec<usize>)> {
        let size = Some(matrix.nrows()).filter(|&size| size <= MOST_ROWS)?;
        let (order, mut positions) = (reversed_breadth_first(matrix), vec![0; size]);
        order.iter().enumerate().for_each(|(position, &index)| positions[index] = position);
        let mut offsets = vec![0];
        for (i, rows) in order.chunks(4).enumerate() {
            let first_of = |&index: &usize| {
                row(matrix, index).map(|entry| positions[entry.0] / 4).fold(i, usize::min)
            };
            offsets.push(offsets[i] + i + 1 - rows.iter().map(first_of).fold(i, usize::min));
        }
        let count = offsets[offsets.len() - 1];
        if 16 * count > MOST_ENTRIES_IN_A_ROW * size {
            return None;
        }
        // Entries above the diagonal go to a spare tile, which is faster than a jump that the
        // processor cannot guess.
        let mut tiles = vec![[[0.0; 4]; 4]; count + 1];
        let columns = tiles.as_flattened_mut();
        for (i, &index) in order.iter().enumerate() {
            let column_0 = 4 * (offsets[i / 4 + 1] - 1 - i / 4);
            for (j, value) in row(matrix, index).map(|entry| (positions[entry.0], entry.1)) {
                columns[select_unpredictable(j <= i, column_0 + j, 4 * count)][i % 4] = value;
            }
        }
        tiles.pop();
        (size..size.next_multiple_of(4)).for_each(|i| tiles[count - 1][i % 4][i % 4] = 1.0);
        Some((Self { offsets, tiles, transposed: Vec::new(), inverses: Vec::new() }, positions))
    }

    /// None at a pivot that is not positive.
    pub fn factored(mut self) -> Option<Self> {
        self.inverses = vec![Default::default(); self.offsets.len() - 1];
        vectorised(
            #[inline(always)]
            || {
                for i in 0..self.inverses.len() {
                    self.factor_row(i)?;
                }
                Some(())
            },
        )?;
        self.transposed = self.tiles.iter().map(transposed).collect();
        Some(self)
    }

    /// Tile row i of L solves a triangular system with the rows above it.
    #[inline(always)]
    fn factor_row(&mut self, i: usize) -> Option<()> {
        let (above, own) = self.tiles[..self.offsets[i + 1]].split_at_mut(self.offsets[i]);
        let (last, own) = own.split_last_mut()?;
        for k in 0..own.len() {
            let j = i - own.len() + k;
            let (diagonal, other) = above[self.offsets[j]..self.offsets[j + 1]].split_last()?;
            let mut tile = less_products(own[k], &own[..k], other);
            for c in 0..4 {
                for before in 0..c {
                    tile[c] = less(tile[c], tile[before], diagonal[before][c]);
                }
                tile[c] = times(tile[c], [self.inverses[j][0][c][c]; 4]);
            }
            own[k] = tile;
        }
        // The same steps that factor the diagonal tile take the identity to its inverse transposed.
        let (mut tile, mut inverse) = (less_products(*last, own, own), IDENTITY);
        for c in 0..4 {
            for before in 0..c {
                inverse[c] = less(inverse[c], inverse[before], tile[before][c]);
                tile[c] = less(tile[c], tile[before], tile[before][c]);
            }
            let factor = Some(tile[c][c]).filter(|&pivot| pivot > 0.0)?.sqrt().recip();
            inverse[c] = times(inverse[c], [factor; 4]);
            tile[c] = times(tile[c], [factor; 4]);
            tile[c][..c].fill(0.0);
        }
        *last = tile;
        self.inverses[i] = [transposed(&inverse), inverse];
        Some(())
    }

    /// The places of the tiles of row i left of its diagonal, and their columns.
    #[inline(always)]
    fn left_of(&self, i: usize) -> (Range<usize>, Range<usize>) {
        let places = self.offsets[i]..self.offsets[i + 1] - 1;
        (places.clone(), i - places.len()..i)
    }

    /// x = L⁻¹ x, for an x that is 0 before row `first`.
    pub fn forward(&self, first: usize, x: &mut [f64]) {
        let x = x.as_chunks_mut::<4>().0;
        vectorised(
            #[inline(always)]
            || {
                for i in first / 4..x.len() {
                    let (places, columns) = self.left_of(i);
                    let mut rest = x[i];
                    for (tile, known) in self.tiles[places].iter().zip(&x[columns]) {
                        rest = less_product(rest, tile, known);
                    }
                    x[i] = product(&self.inverses[i][0], &rest);
                }
            },
        );
    }

    /// x = L⁻ᵀ x from row `first` on.
    pub fn backward(&self, first: usize, x: &mut [f64]) {
        let x = x.as_chunks_mut::<4>().0;
        vectorised(
            #[inline(always)]
            || {
                for i in (first / 4..x.len()).rev() {
                    let (places, columns) = self.left_of(i);
                    let solved = product(&self.inverses[i][1], &x[i]);
                    x[i] = solved;
                    for (tile, x) in self.transposed[places].iter().zip(&mut x[columns]).rev() {
                        *x = less_product(*x, tile, &solved);
                    }
                }
            },
        );
    }

    /// x = L x, or Lᵀ x. The order of the rows leaves each entry of x as it was until its last use.
    pub fn multiply(&self, transposed: bool, x: &mut [f64]) {
        let x = x.as_chunks_mut::<4>().0;
        let tiles = if transposed { &self.transposed } else { &self.tiles };
        vectorised(
            #[inline(always)]
            || {
                for k in 0..x.len() {
                    let i = if transposed { k } else { x.len() - 1 - k };
                    let ((places, columns), own) = (self.left_of(i), x[i]);
                    x[i] = product(&tiles[places.end], &own);
                    for (tile, j) in tiles[places].iter().zip(columns) {
                        let (to, from) = if transposed { (j, own) } else { (i, x[j]) };
                        x[to] = less_product(x[to], tile, &times(from, [-1.0; 4]));
                    }
                }
            },
        );
    }
}

#[inline(always)]
fn transposed([a, b, c, d]: &Tile) -> Tile {
    let row = |k: usize| [a[k], b[k], c[k], d[k]];
    [row(0), row(1), row(2), row(3)]
}

#[inline(always)]
fn times(a: Column, b: Column) -> Column {
    [a[0] * b[0], a[1] * b[1], a[2] * b[2], a[3] * b[3]]
}

/// a − factor·b.
#[inline(always)]
fn less(a: Column, b: Column, factor: f64) -> Column {
    [a[0] - b[0] * factor, a[1] - b[1] * factor, a[2] - b[2] * factor, a[3] - b[3] * factor]
}

/// tile·x.
#[inline(always)]
fn product(tile: &Tile, x: &Column) -> Column {
    let mut y = [0.0; 4];
    for r in 0..4 {
        y[r] = (tile[0][r] * x[0] + tile[1][r] * x[1]) + (tile[2][r] * x[2] + tile[3][r] * x[3]);
    }
    y
}

/// a − tile·x.
#[inline(always)]
fn less_product(a: Column, tile: &Tile, x: &Column) -> Column {
    less(a, product(tile, x), 1.0)
}

/// tile − Σ left·rightᵀ, the two rows being aligned at their ends.
#[inline(always)]
fn less_products(mut tile: Tile, left: &[Tile], right: &[Tile]) -> Tile {
    let length = left.len().min(right.len());
    let (left, right) =
        (left[left.len() - length..].as_flattened(), right[right.len() - length..].as_flattened());
    for (left, right) in left.iter().zip(right) {
        for c in 0..4 {
            tile[c] = less(tile[c], *left, right[c]);
        }
    }
    tile
}

/// The reverse Cuthill-McKee order, without its sorting by degree.
fn reversed_breadth_first(matrix: &Csr) -> Vec<usize> {
    let size = matrix.nrows();
    let (mut order, mut is_seen, mut length) = (vec![0; size + 1], vec![false; size], 0);
    // Every row is written to the end of the queue, which grows only if the row is new.
    let mut meet = |order: &mut [usize], length: &mut usize, index: usize| {
        order[*length] = index;
        *length += usize::from(!std::mem::replace(&mut is_seen[index], true));
    };
    let mut root = 0;
    for next in 0..size {
        while next == length {
            meet(&mut order, &mut length, root);
            root += 1;
        }
        row(matrix, order[next]).for_each(|(column, _)| meet(&mut order, &mut length, column));
    }
    order.pop();
    order.reverse();
    order
}
