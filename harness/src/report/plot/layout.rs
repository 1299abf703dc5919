//! What every form of a plot shares: its points, its axes and its colours.

use super::curve::{Curve, Plot, Style};
use super::scale::Scale;

/// Okabe and Ito's palette, which colour-blind readers can tell apart. Markers differ as well.
pub(super) const COLOURS: [&str; 7] =
    ["000000", "E69F00", "009E73", "D55E00", "0072B2", "CC79A7", "56B4E9"];
/// These keep their colour in every plot.
const KNOWN_METHODS: [&str; 6] =
    ["fem", "topological", "geometric", "m-gfem", "sgfem", "corrected-xfem"];

/// A plot that has something to show.
pub(in crate::report) struct Layout {
    pub plot: Plot,
    pub(super) scales: [Scale; 2],
}

impl Layout {
    /// None unless some method has two points.
    pub fn new(mut plot: Plot) -> Option<Self> {
        for curve in &mut plot.curves {
            curve.points.retain(|point| point.iter().all(|value| value.abs() < 1e300));
        }
        plot.curves.retain(|curve| !curve.points.is_empty());
        plot.curves.iter().find(|curve| curve.is_data() && curve.points.len() > 1)?;
        let scales = [0, 1].map(|c| {
            let points = plot.curves.iter().flat_map(|curve| &curve.points);
            Scale::new(points.map(move |point| point[c]), plot.spacing[c])
        });
        Some(Self { plot, scales })
    }

    /// Whether the curve at `index` is the first with its label.
    pub(super) fn is_in_legend(&self, index: usize) -> bool {
        let curves = &self.plot.curves;
        curves[..index].iter().all(|earlier| earlier.label != curves[index].label)
    }

    /// Whether several methods have draws, which their colours alone would not tell apart.
    pub(super) fn has_draws_of_several(&self) -> bool {
        self.plot.curves.iter().filter(|curve| curve.style == Style::Dots).count() > 1
    }

    /// The index of the curve's colour and marker. Other methods take what the known ones leave.
    pub(super) fn look(&self, curve: &Curve) -> usize {
        let curves = &self.plot.curves;
        let known = |curve: &Curve| KNOWN_METHODS.iter().position(|&known| known == curve.label);
        known(curve).unwrap_or_else(|| {
            let others = curves.iter().filter(|other| other.is_data() && known(other).is_none());
            let rank = others.take_while(|other| other.label != curve.label).count();
            let is_free = |look: &usize| curves.iter().all(|other| known(other) != Some(*look));
            [4, 3, 2, 1, 5, 0, 6].into_iter().filter(is_free).cycle().nth(rank).unwrap_or(6)
        })
    }
}
