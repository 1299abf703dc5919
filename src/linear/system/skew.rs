//! Matrices that are not symmetric: K = H + S, with H symmetric and S skew.

use std::borrow::Cow;

use super::{Derived, System};
use crate::linear::{Csr, combine_rows, from_rows, product, row, scale_entries};

impl System {
    /// From the whole of any square K, whose first `standard` rows are the standard ones.
    pub fn of_matrix(
        matrix: &Csr,
        standard: usize,
        scale: impl Fn(usize, f64) -> f64 + Sync,
    ) -> Self {
        let half = matrix * 0.5;
        let mirrored = half.transpose();
        Self::of_symmetric(&(&half + &mirrored), standard, scale).with_skew(&half - &mirrored)
    }

    /// This symmetric system plus the skew matrix S, over all functions.
    pub fn with_skew(self, skew: Csr) -> Self {
        let nonzero = skew.filter(|_, _, &value| value != 0.0);
        Self { skew: (nonzero.nnz() > 0).then_some(nonzero), derived: Derived::default(), ..self }
    }

    pub fn is_symmetric(&self) -> bool {
        self.skew.is_none()
    }

    /// H. It keeps the kernel if that is also the kernel of Kᵀ.
    pub fn symmetric_part(&self) -> Cow<'_, Self> {
        if self.is_symmetric() {
            return Cow::Borrowed(self);
        }
        let kernel = if self.left_kernel.is_none() { self.kernel.clone() } else { Vec::new() };
        Cow::Owned(Self { skew: None, ..self.clone() }.with_kernel(kernel))
    }

    /// The symmetric matrix H + SᵀD²S, whose preconditioners serve for K.
    ///
    /// H alone may be singular where K is not. K maps the norm of H to that of KᵀH⁻¹K = H + SᵀH⁻¹S,
    /// and the diagonal D² in place of H⁻¹ keeps that sparse.
    pub fn definite_twin(&self) -> &Self {
        let Some(skew) = &self.skew else { return self };
        self.derived.definite_twin.get_or_init(|| {
            let mut weighted = skew.clone();
            scale_entries(&mut weighted, |i, _| self.scale[i]);
            let symmetric = from_rows([self.size(); 2], |function, entries| {
                self.for_each_symmetric_entry(function, |column, h| entries.push(column, h));
            });
            let sum = symmetric + product(&weighted.transpose(), &weighted);
            let scale = |function: usize, energy: f64| {
                if self.scale[function] == 0.0 { 0.0 } else { energy.abs().sqrt().recip() }
            };
            let twin = Self::of_symmetric(&sum, self.standard, scale);
            Box::new(Self { pins: self.pins.clone(), definiteness: self.definiteness, ..twin })
        })
    }

    /// y += sign·S x.
    pub(super) fn add_skew(&self, sign: f64, x: &[f64], y: &mut [f64]) {
        if let Some(skew) = &self.skew {
            combine_rows(skew, x, y, |_, y, product| y + sign * product);
        }
    }

    /// A row of K with its columns ascending, if S has entries in it.
    #[inline]
    pub(super) fn unsymmetric_row(&self, function: usize) -> Option<Vec<(usize, f64)>> {
        let skew = self.skew.as_ref().filter(|skew| row(skew, function).next().is_some())?;
        let mut entries = Vec::new();
        self.for_each_symmetric_entry(function, |column, value| entries.push((column, value)));
        for (column, value) in row(skew, function) {
            match entries.binary_search_by_key(&column, |entry| entry.0) {
                Ok(place) => entries[place].1 += value,
                Err(place) => entries.insert(place, (column, value)),
            }
        }
        Some(entries)
    }
}
