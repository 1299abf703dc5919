//! Red-black Gauss-Seidel on the stencil.
//!
//! A stage is one colour of one sweep. Each stage trails the one before by a layer, so all share
//! one pass through memory. Threads take bands of layers, in which each stage stays one layer
//! further from the seams than the one before; a second round fills in the seams. Every node sees
//! the values that plain sweeps would give it, however the bands are cut.

use std::ops::Range;

use super::Stencil;
use crate::parallel::{for_each, portion, vectorised};

/// The order of a Gauss-Seidel sweep. The two are adjoint to each other.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Sweep {
    Forward,
    Backward,
}

impl Stencil {
    /// `sweeps` sweeps. A boundary node whose `inverse` diagonal is 0 is set to 0.
    pub fn relax(&self, inverse: &[f64], b: &[f64], x: &mut [f64], sweep: Sweep, sweeps: usize) {
        self.runs();
        let (n, layer, stages) = (self.width, self.layer(), 2 * sweeps);
        let pass = |first: usize, x: &mut [f64], layers: &dyn Fn(usize) -> Range<usize>| {
            for front in first..first + x.len() / layer + stages - 1 {
                for stage in 0..stages.min(front + 1) {
                    if layers(stage).contains(&(front - stage)) {
                        let colour = stage + usize::from(sweep == Sweep::Backward);
                        self.relax_layer(colour, [inverse, b], front - stage, first, x);
                    }
                }
            }
        };
        let reach = stages + 1;
        let band = portion(n, x.len()).max(4 * reach);
        for_each(x.chunks_mut(band * layer).enumerate(), |(index, x)| {
            let (start, end) = (index * band, n.min((index + 1) * band));
            pass(start, x, &|stage| {
                let margin = |is_seam: bool| if is_seam { stage + 1 } else { 0 };
                start + margin(start > 0)..end.saturating_sub(margin(end < n))
            });
        });
        if band < n {
            let seams =
                x[(band - reach) * layer..].chunks_mut(band * layer).zip(1..n.div_ceil(band));
            for_each(seams, |(x, index)| {
                let (seam, length) = (index * band, x.len().min(2 * reach * layer));
                pass(seam - reach, &mut x[..length], &|stage| {
                    seam - stage - 1..n.min(seam + stage + 1)
                });
            });
        }
    }

    /// Relaxes one colour of `layer`. `x` holds the layers from `first` on.
    fn relax_layer(
        &self,
        colour: usize,
        given: [&[f64]; 2],
        layer: usize,
        first: usize,
        x: &mut [f64],
    ) {
        vectorised(
            #[inline(always)]
            || match self.dimension() {
                2 => self.relax_row::<2>(colour + layer, given, layer, layer - first, x),
                _ => {
                    for j in 0..self.width {
                        let (index, place) =
                            (layer * self.width + j, (layer - first) * self.width + j);
                        self.relax_row::<4>(colour + layer + j, given, index, place, x);
                    }
                }
            },
        );
    }

    /// Relaxes the nodes of one `parity` in row `index`, which is row `place` of `x`.
    #[inline(always)]
    fn relax_row<const BESIDE: usize>(
        &self,
        parity: usize,
        [inverse, b]: [&[f64]; 2],
        index: usize,
        place: usize,
        x: &mut [f64],
    ) {
        let n = self.width;
        let (before, rest) = x.split_at_mut(place * n);
        let (here, after) = rest.split_at_mut(n);
        let mut beside = [&self.zeros[..]; BESIDE];
        for (pair, gap) in beside.chunks_mut(2).zip([n, n * n]) {
            pair[0] = self.row_of(after, gap - n);
            pair[1] = self.row_of(before, before.len().wrapping_sub(gap));
        }
        let given = [&inverse[index * n..], &b[index * n..]];
        self.row::<BESIDE>(self.runs(), index).relax(parity % 2, given, beside, here);
    }
}
