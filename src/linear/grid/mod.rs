//! Matrices of functions that sit at the nodes of a structured grid: any shape of element, one side
//! or two, any number of components.

mod galerkin;
#[cfg(test)]
mod tests;
mod transfer;

use std::sync::{Arc, OnceLock};

pub(crate) use transfer::Transfer;

use super::{Banded, Csr, row};
use crate::mesh::{Diagonal, Grid};
use crate::parallel::update;

/// In *grid order*, component c at node i of line l has the number (l·width + i)·components + c.
/// The lines run along x, and line (j, k) has the number k·width + j.
#[derive(Clone, Copy)]
pub(crate) struct NodeGrid {
    /// Nodes in a line.
    width: usize,
    dimension: usize,
    components: usize,
    /// How squares are split into triangles; None for boxes.
    diagonal: Option<Diagonal>,
}

impl NodeGrid {
    /// The Lagrange nodes of `degree` on a grid in 2-D or 3-D.
    pub fn new(grid: Grid, degree: usize, components: usize) -> Self {
        let diagonal = (!grid.shape.is_box()).then_some(grid.diagonal);
        Self { width: degree * grid.cells + 1, dimension: grid.dimension(), components, diagonal }
    }

    fn lines(self) -> usize {
        self.width.pow(self.dimension as u32 - 1)
    }

    /// The functions in a line.
    fn line_length(self) -> usize {
        self.width * self.components
    }

    pub fn size(self) -> usize {
        self.lines() * self.line_length()
    }

    /// The number in grid order of the first component at node (i, j, k).
    pub fn place(self, [i, j, k]: [usize; 3]) -> usize {
        ((k * self.width + j) * self.width + i) * self.components
    }

    /// The line, the node in it, and the component of a function. Division is faster in 32 bits.
    #[inline]
    fn locate(self, place: usize) -> [usize; 3] {
        let [place, width, components] = [place, self.width, self.components].map(|n| n as u32);
        let node = place / components;
        [node / width, node % width, place % components].map(|index| index as usize)
    }

    /// Slices repeat after eight nodes, and after eight lines.
    fn periods(self) -> [usize; 2] {
        [self.components, self.line_length()]
    }

    /// A matrix in grid order, by its diagonals.
    pub fn banded(self, matrix: &Csr) -> Banded {
        Banded::new(self.size(), self.periods(), |i| row(matrix, i))
    }
}

/// Between the numbers of a space's functions and grid order.
pub(crate) struct Renumbering {
    /// For each function, its number in grid order.
    pub places: Vec<u32>,
    /// The inverse of that.
    pub functions: Vec<u32>,
}

impl Renumbering {
    pub fn new(places: Vec<u32>) -> Self {
        let mut functions = vec![0; places.len()];
        places.iter().zip(0..).for_each(|(&place, function)| functions[place as usize] = function);
        Self { places, functions }
    }

    pub fn to_grid(&self, x: &[f64], on_grid: &mut [f64]) {
        gather(x, &self.functions, on_grid);
    }

    pub fn to_space(&self, on_grid: &[f64], x: &mut [f64]) {
        gather(on_grid, &self.places, x);
    }
}

fn gather(from: &[f64], places: &[u32], to: &mut [f64]) {
    update(to, |part, to| {
        to.iter_mut().zip(&places[part]).for_each(|(to, &place)| *to = from[place as usize]);
    });
}

/// The block of the standard functions, where they are those of a [`NodeGrid`].
pub(crate) struct GridBlock {
    /// In the space's own order.
    pub matrix: Csr,
    pub grid: NodeGrid,
    /// None if that is grid order.
    pub renumbering: Option<Renumbering>,
    banded: OnceLock<Arc<Banded>>,
}

impl GridBlock {
    pub fn new(matrix: Csr, grid: NodeGrid, renumbering: Option<Renumbering>) -> Self {
        Self { matrix, grid, renumbering, banded: OnceLock::new() }
    }

    /// The matrix in grid order.
    pub fn banded(&self) -> &Arc<Banded> {
        self.banded.get_or_init(|| {
            let Some(Renumbering { places, functions }) = &self.renumbering else {
                return Arc::new(self.grid.banded(&self.matrix));
            };
            Arc::new(Banded::new(self.grid.size(), self.grid.periods(), |place| {
                let entries = row(&self.matrix, functions[place] as usize);
                entries.map(|(column, value)| (places[column] as usize, value))
            }))
        })
    }

    /// y = K x.
    pub fn apply(&self, x: &[f64], y: &mut [f64]) {
        let Some(renumbering) = &self.renumbering else { return self.banded().multiply(x, y) };
        let mut product = vec![0.0; x.len()];
        renumbering.to_grid(x, y);
        self.banded().multiply(y, &mut product);
        renumbering.to_space(&product, y);
    }
}
