//! The kernels on a grid, against plain sparse matrices.

use nalgebra_sparse::CooMatrix;

use super::*;
use crate::linear::{difference, dot, multiply, random_unit_vector};

fn grids() -> Vec<NodeGrid> {
    let (rising, falling) = (Some(Diagonal::Rising), Some(Diagonal::Falling));
    let kinds = [
        (61, 2, 1, falling),
        (62, 2, 2, rising),
        (110, 2, 1, None),
        (45, 2, 3, None),
        (3, 2, 1, None),
        (12, 3, 1, rising),
        (7, 3, 3, None),
    ];
    let grid = |(width, dimension, components, diagonal)| NodeGrid {
        width,
        dimension,
        components,
        diagonal,
    };
    kinds.map(grid).to_vec()
}

fn indices(grid: NodeGrid, function: usize) -> [usize; 3] {
    let [line, i, _] = grid.locate(function);
    [i, line % grid.width, line / grid.width]
}

/// Springs to the next nodes along the axes and a diagonal. They are stiffer on the right, and
/// missing in a corner.
fn springs(grid: NodeGrid) -> Csr {
    let mut matrix = CooMatrix::new(grid.size(), grid.size());
    for function in 0..grid.size() {
        let [i, j, k] = indices(grid, function);
        for end in [[i + 1, j, k], [i, j + 1, k], [i, j, k + 1], [i + 1, j + 1, k]] {
            let is_missing = 2 * j > grid.width && 3 * i < 2 * grid.width;
            let other = grid.place(end) + (function + i % 2) % grid.components;
            if end.iter().all(|&index| index < grid.width) && other < grid.size() && !is_missing {
                let stiffness = if 5 * i > 4 * grid.width { 7.3 } else { 1.1 };
                for (a, b) in [(function, other), (other, function)] {
                    matrix.push(a, a, stiffness);
                    matrix.push(a, b, -stiffness);
                }
            }
        }
    }
    Csr::from(&matrix)
}

/// P from the formulas of the coarse hats, with the rows of fixed functions left out.
fn plain_interpolation(transfer: &Transfer, inverse: &[f64]) -> Csr {
    let (fine, coarse) = (transfer.fine, transfer.coarse);
    let mut matrix = CooMatrix::new(fine.size(), coarse.size());
    for function in (0..fine.size()).filter(|&function| inverse[function] != 0.0) {
        let at = indices(fine, function);
        for corner in 0..1 << fine.dimension {
            let node = [0, 1, 2].map(|c| at[c] / 2 + (corner >> c & 1));
            let [x, y, z] = [0, 1, 2].map(|c| at[c] as f64 / 2.0 - node[c] as f64);
            let on_simplices = |y: f64| 1.0 - x.max(y).max(z).max(0.0) + x.min(y).min(z).min(0.0);
            let hat = match fine.diagonal {
                None => (1.0 - x.abs()) * (1.0 - y.abs()) * (1.0 - z.abs()),
                Some(Diagonal::Rising) => on_simplices(y),
                Some(Diagonal::Falling) => on_simplices(-y),
            };
            if hat > 0.0 {
                matrix.push(function, coarse.place(node) + function % fine.components, hat);
            }
        }
    }
    Csr::from(&matrix)
}

fn plain_product(matrix: &Csr, x: &[f64]) -> Vec<f64> {
    let mut y = vec![0.0; matrix.nrows()];
    multiply(matrix, x, &mut y);
    y
}

fn assert_near(tuned: &[f64], plain: &[f64]) {
    let gap = difference(tuned, plain);
    assert!(dot(&gap, &gap) < 1e-28 * dot(plain, plain));
}

#[test]
fn products_by_diagonals_are_those_by_rows() {
    for grid in grids() {
        let (matrix, x) = (springs(grid), random_unit_vector(grid.size()));
        let (plain, mut tuned) = (plain_product(&matrix, &x), vec![1.0; grid.size()]);
        GridBlock::new(matrix.clone(), grid, None).apply(&x, &mut tuned);
        assert!(tuned == plain);

        let rotated = (0..grid.size()).map(|function| ((function + 5) % grid.size()) as u32);
        GridBlock::new(matrix, grid, Some(Renumbering::new(rotated.collect())))
            .apply(&x, &mut tuned);
        assert_near(&tuned, &plain);
    }
}

#[test]
fn transfers_and_coarse_matrices_are_those_of_the_coarse_hats() {
    for grid in grids() {
        let (matrix, transfer) = (springs(grid), Transfer::new(grid));
        let banded = grid.banded(&matrix);
        let mut inverse = banded.inverse_row_sums();
        (0..grid.size()).step_by(397).for_each(|fixed| inverse[fixed] = 0.0);
        let interpolation = plain_interpolation(&transfer, &inverse);
        let restriction = interpolation.transpose();

        let (mut coarse, mut fine) =
            (random_unit_vector(transfer.coarse.size()), vec![0.0; grid.size()]);
        transfer.prolong(&inverse, &coarse, &mut fine);
        assert_near(&fine, &plain_product(&interpolation, &coarse));

        let galerkin = &(&restriction * &matrix) * &interpolation;
        let tuned = transfer.galerkin(&banded, &inverse);
        assert_near(&plain_product(&tuned, &coarse), &plain_product(&galerkin, &coarse));

        transfer.restrict(&fine, &mut coarse);
        assert_near(&coarse, &plain_product(&restriction, &fine));
    }
}
