//! The energy of the error e = u − u_h. Each piece is compared with the branch of u on its own side.

use nalgebra::Vector3;

use crate::assembly::{Buffers, Functional, Integrator, Purpose, Sampled};
use crate::parallel::vectorised;
use crate::region::batch::{Batch, Moments};
use crate::space::Cell;

/// The share of an element's squared error by which two rules may differ: a quarter of what the whole
/// may be off by.
const TOLERANCE: f64 = 5e-4;

/// The elements on which the first rules disagree may together be off by this share of the others'
/// squared error. So none is refined for an error that does not count, as on the stiff side.
const NEGLIGIBLE: f64 = 1e-7;

/// The square of the relative rounding in the exact solution, with a margin for cancellation.
const SQUARED_ROUNDING: f64 = 1e-22;

/// By how much two rules may differ on an element.
#[derive(Clone, Copy, Default)]
pub(super) struct Allowance {
    negligible: f64,
}

impl Allowance {
    /// For each of `count` elements, beside others with the squared error `settled`.
    pub fn beside(settled: f64, count: usize) -> Self {
        Self { negligible: NEGLIGIBLE * settled.abs() / count.max(1) as f64 }
    }

    /// From the squares of the element's error, of u, and of the rounding in u_h.
    pub fn on_element(self, error: f64, size: f64, noise: f64) -> f64 {
        let (error, noise) = (error.abs(), noise.abs());
        let rounding = SQUARED_ROUNDING * size.abs() + noise + 2.0 * (error * noise).sqrt();
        (TOLERANCE * error + rounding + self.negligible).max(f64::MIN_POSITIVE)
    }
}

/// The rounding in a value of u_h on the cell, and in an entry of its gradient. A value is a sum over the
/// standard functions, and each term brings one rounding of the largest coefficient at most.
pub(super) fn rounding_in(cell: &Cell, solution: &[f64]) -> [f64; 2] {
    let standard = cell.functions().take(cell.space.components * cell.standard());
    let largest = standard.map(|function| solution[function].abs()).fold(0.0, f64::max);
    let in_value = f64::EPSILON * cell.standard() as f64 * largest;
    [in_value, in_value * cell.space.method.degree as f64 / cell.space.cut.mesh.h()]
}

/// Energy products of the error.
#[derive(Clone, Copy, Default)]
pub(super) struct ErrorEnergy {
    /// ‖e‖².
    pub squared: f64,
    /// By how much unfinished quadrature may miss that.
    pub uncertainty: f64,
    /// (e, v), v being u_h less its lift. It vanishes for a projection.
    pub overlap: f64,
    /// ‖v‖².
    pub tested: f64,
}

impl ErrorEnergy {
    /// `free` is `solution` less its lift, if it has one.
    pub fn of(integrator: &Integrator, solution: &[f64], free: Option<&[f64]>) -> Self {
        let mut products = Products {
            solution,
            free,
            allowance: Allowance::default(),
            dimension: integrator.exact.problem.dimension(),
        };
        let mut total = Self::default();
        let rest = integrator.over_whole_elements(&products, |part| total.add(part));
        products.allowance = Allowance::beside(total.squared, rest.len());
        integrator.over_pieces(&products, &rest, |part| total.add(part));
        total
    }

    fn add(&mut self, part: Self) {
        self.squared += part.squared;
        self.uncertainty += part.uncertainty;
        self.overlap += part.overlap;
        self.tested += part.tested;
    }
}

/// ‖e‖², (e, v), ‖v‖² and ∫a.
struct Products<'a> {
    solution: &'a [f64],
    free: Option<&'a [f64]>,
    allowance: Allowance,
    dimension: usize,
}

impl Functional for Products<'_> {
    type Total = ErrorEnergy;

    const DISCRETE_FACTORS: usize = 2;

    fn len(&self, _: &Cell) -> usize {
        4
    }

    fn add(&self, at: &Sampled, buffers: &mut Buffers, sums: &mut [f64]) {
        let ([squared, overlap, tested, mass], _) = at.integrals(sums);
        let Buffers { values: [v, error, flux, _], row, .. } = buffers;
        vectorised(
            #[inline(always)]
            || {
                at.evaluate_gradient(self.solution, row, v);
                error.set_difference(at.u, v);
                at.law.flux(at.masses, error, flux);
                at.add_work(squared, flux, error);
                if at.purpose == Purpose::Checking {
                    return;
                }
                if let Some(free) = self.free {
                    at.evaluate_gradient(free, row, v);
                }
                at.add_work(overlap, flux, v);
                at.law.flux(at.masses, v, flux);
                at.add_work(tested, flux, v);
                if at.purpose == Purpose::Checked {
                    at.add_sum(mass, at.masses);
                }
            },
        );
    }

    fn discrepancy(&self, cell: &Cell, one: &[f64], other: &[f64], whole: &[f64]) -> f64 {
        let &[squared, _, tested, mass] = whole else { return f64::NAN };
        let noise = mass * rounding_in(cell, self.solution)[1].powi(2);
        let (&[one, ..], &[other, ..]) = (one, other) else { return f64::NAN };
        (one - other).abs() / self.allowance.on_element(squared.max(one), tested, noise)
    }

    fn collect(&self, _: &Cell, sums: &[f64], uncertainties: &[f64], total: &mut ErrorEnergy) {
        let &[squared, overlap, tested, _] = sums else { return };
        total.add(ErrorEnergy {
            squared,
            uncertainty: uncertainties.first().copied().unwrap_or(0.0),
            overlap,
            tested,
        });
    }

    fn takes_translates(&self) -> bool {
        true
    }

    fn takes_batches(&self) -> bool {
        true
    }

    #[inline]
    fn collect_simplex(
        &self,
        batch: &Batch,
        moments: &Moments,
        lane: usize,
        total: &mut ErrorEnergy,
    ) {
        let simplex = batch.simplex(lane);
        let slope_of = |x: &[f64]| -> Vector3<f64> {
            let rise = |k: usize| x[simplex.nodes[k]] - x[simplex.nodes[0]];
            let mut slope = Vector3::zeros();
            for k in 1..=self.dimension.min(3) {
                slope += rise(k) * simplex.gradients[k];
            }
            slope
        };
        let slope = slope_of(self.solution);
        let v = self.free.map_or(slope, slope_of);
        let (miss, mass) = (moments.gradient(lane) - slope, moments.a[lane] * simplex.measure);
        total.squared += mass * miss.norm_squared() + simplex.measure * moments.variance[lane];
        total.overlap += mass * miss.dot(&v);
        total.tested += mass * v.norm_squared();
    }
}
