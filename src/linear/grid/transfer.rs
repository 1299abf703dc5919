//! The interpolation P from the grid of twice the spacing, and its transpose.
//!
//! P is linear on the coarse simplices, or multilinear on the coarse boxes. The nodes of degree 2 are
//! those of a grid of half the spacing, so the same P leads from degree 1 to degree 2. If the number of
//! cells is odd, the coarse grid juts out by one fine cell.

use super::NodeGrid;
use crate::linear::add_scaled;
use crate::mesh::Diagonal;
use crate::parallel::{for_each, portion, vectorised};

/// Node i of the `fine` line takes `weight` times node (i + `shift`)/2 of the `coarse` line, rounded
/// down. P is the sum of such links.
#[derive(Clone, Copy)]
pub(super) struct Link {
    pub fine: usize,
    pub coarse: usize,
    pub shift: usize,
    pub weight: f64,
}

pub(crate) struct Transfer {
    pub fine: NodeGrid,
    pub coarse: NodeGrid,
    /// The links of each fine line, and those of each coarse line.
    pub(super) of_fine: Vec<Vec<Link>>,
    pub(super) of_coarse: Vec<Vec<Link>>,
}

impl Transfer {
    pub fn new(fine: NodeGrid) -> Self {
        let coarse = NodeGrid { width: fine.width / 2 + 1, ..fine };
        let links = |line: usize| {
            let (j, k) = (line % fine.width, line / fine.width);
            // The coarse line that comes of rounding j/2 and k/2 down (0) or up (1).
            let rounded = |up_j: usize, up_k: usize| (k + up_k) / 2 * coarse.width + (j + up_j) / 2;
            let ends: Vec<(usize, usize)> = match fine.diagonal {
                Some(Diagonal::Rising) => vec![(rounded(0, 0), 0), (rounded(1, 1), 1)],
                Some(Diagonal::Falling) => vec![(rounded(1, 0), 0), (rounded(0, 0), 1)],
                None => (0..=k % 2)
                    .flat_map(|up_k| (0..=j % 2).map(move |up_j| rounded(up_j, up_k)))
                    .flat_map(|coarse| [(coarse, 0), (coarse, 1)])
                    .collect(),
            };
            let weight = 1.0 / ends.len() as f64;
            ends.iter().map(|&(coarse, shift)| Link { fine: line, coarse, shift, weight }).collect()
        };
        let of_fine: Vec<Vec<Link>> = (0..fine.lines()).map(links).collect();
        let mut of_coarse = vec![Vec::new(); coarse.lines()];
        of_fine.iter().flatten().for_each(|&link| of_coarse[link.coarse].push(link));
        Self { fine, coarse, of_fine, of_coarse }
    }

    /// fine += P coarse, but fine = 0 where `inverse` is.
    pub fn prolong(&self, inverse: &[f64], coarse: &[f64], fine: &mut [f64]) {
        let (length, coarse_length) = (self.fine.line_length(), self.coarse.line_length());
        let spread = [spread::<1>, spread::<2>, spread::<3>][self.fine.components - 1];
        self.for_each_line(fine, length, &|line, fine| {
            for link in &self.of_fine[line] {
                spread(link, &coarse[link.coarse * coarse_length..][..coarse_length], fine);
            }
            for (fine, &inverse) in fine.iter_mut().zip(&inverse[line * length..]) {
                *fine = if inverse == 0.0 { 0.0 } else { *fine };
            }
        });
    }

    /// coarse = Pᵀ fine.
    pub fn restrict(&self, fine: &[f64], coarse: &mut [f64]) {
        let length = self.fine.line_length();
        let collect = [collect::<1>, collect::<2>, collect::<3>][self.fine.components - 1];
        self.for_each_line(coarse, self.coarse.line_length(), &|line, coarse| {
            coarse.fill(0.0);
            for link in &self.of_coarse[line] {
                collect(link, &fine[link.fine * length..][..length], coarse);
            }
        });
    }

    fn for_each_line(&self, x: &mut [f64], length: usize, work: &OnLine) {
        let lines = portion(x.len() / length, self.fine.size());
        for_each(x.chunks_mut(lines * length).enumerate(), |(index, x)| {
            x.chunks_mut(length).zip(index * lines..).for_each(|(x, line)| work(line, x));
        });
    }
}

type OnLine<'a> = dyn Fn(usize, &mut [f64]) + Sync + 'a;

/// Adds what `link` takes from a `coarse` line to its `fine` one, for C components. The fine nodes go
/// in pairs, but for one at either end.
fn spread<const C: usize>(link: &Link, coarse: &[f64], fine: &mut [f64]) {
    let (coarse, &Link { shift, weight, .. }) = (coarse.as_chunks::<C>().0, link);
    let (first, rest) = fine.as_chunks_mut::<C>().0.split_at_mut(shift);
    let (pairs, last) = rest.as_chunks_mut::<2>();
    first.iter_mut().for_each(|node| add_scaled(node, weight, &coarse[0]));
    last.iter_mut().for_each(|node| add_scaled(node, weight, &coarse[shift + pairs.len()]));
    vectorised(
        #[inline(always)]
        || {
            for ([left, right], coarse) in pairs.iter_mut().zip(&coarse[shift..]) {
                add_scaled(left, weight, coarse);
                add_scaled(right, weight, coarse);
            }
        },
    );
}

/// The transpose of [`spread`].
fn collect<const C: usize>(link: &Link, fine: &[f64], coarse: &mut [f64]) {
    let (coarse, &Link { shift, weight, .. }) = (coarse.as_chunks_mut::<C>().0, link);
    let (first, rest) = fine.as_chunks::<C>().0.split_at(shift);
    let (pairs, last) = rest.as_chunks::<2>();
    first.iter().for_each(|node| add_scaled(&mut coarse[0], weight, node));
    last.iter().for_each(|node| add_scaled(&mut coarse[shift + pairs.len()], weight, node));
    vectorised(
        #[inline(always)]
        || {
            for ([left, right], coarse) in pairs.iter().zip(&mut coarse[shift..]) {
                (0..C).for_each(|c| coarse[c] += weight * (left[c] + right[c]));
            }
        },
    );
}
