//! Summing a term over quadrature points, as a product of two small matrices.

use super::operand::Summand;
use super::weighted::{Column, Weighted, nonzero};
use super::{Branch, Operand, Points, Term};
use crate::equation::Modulus;
use crate::error::Error;
use crate::geometry::show;
use crate::parallel::vectorised;

/// An operand of several functions. Each has a column, which holds each entry at each point.
#[derive(Default)]
struct Columns {
    numbers: Vec<f64>,
    rows: usize,
    multiples: Vec<f64>,
}

/// Which functions the branches of some [`Points`] hold.
#[derive(Clone, Copy)]
enum Functions {
    /// Scalar functions, each of which serves every component: so many columns in all.
    Basis(usize),
    /// The components of one function.
    One,
}

impl Columns {
    /// `operand` of the functions of `at`.
    fn fill(&mut self, operand: &Operand, at: &Points, functions: Functions) {
        let (points, first) = (at.positions.len(), &at.branches[0]);
        let components = first.law.components;
        let axes = if operand.operator().is_tensor() { first.values.dimension() } else { 1 };
        let columns = if let Functions::Basis(count) = functions { count } else { 1 };
        self.rows = components * axes * points;
        self.numbers.clear();
        self.numbers.resize(columns * self.rows, 0.0);
        for branch in at.branches {
            operand.operator().for_each_summand(branch, |summand| {
                self.multiples.clear();
                self.multiples.resize(points, 1.0);
                operand.apply_multiple(&summand, at, branch, &mut self.multiples);
                self.add(&summand, branch, functions);
            });
        }
    }

    /// Adds one summand of one branch, with its `multiples`.
    fn add(&mut self, summand: &Summand, branch: &Branch, functions: Functions) {
        let (points, components) = (self.multiples.len(), branch.law.components);
        let own = match functions {
            Functions::One => summand.component..summand.component + 1,
            Functions::Basis(_) => 0..branch.values.function_count(),
        };
        vectorised(
            #[inline(always)]
            || {
                for function in own {
                    let column = match functions {
                        Functions::One => 0,
                        _ => components * (branch.first + function) + summand.component,
                    };
                    let sums = &mut self.numbers[column * self.rows + summand.entry * points..];
                    let parts = branch.values.part(function, summand.part).iter();
                    for (sum, (part, multiple)) in sums.iter_mut().zip(parts.zip(&self.multiples)) {
                        *sum += part * multiple;
                    }
                }
            },
        );
    }

    fn nonzero(&self) -> Vec<Column<'_>> {
        nonzero(self.numbers.chunks_exact(self.rows))
    }
}

/// Sums terms, and keeps its buffers between them.
#[derive(Default)]
pub(crate) struct Products {
    trial: Columns,
    test: Columns,
    weighted: Weighted,
    moments: Vec<f64>,
}

impl Products {
    /// Adds the term to the square `matrix`, which has a row for each test function.
    pub fn add_matrix(
        &mut self,
        term: &Term,
        at: &Points,
        matrix: &mut [f64],
    ) -> Result<(), Error> {
        self.weigh(term, at)?;
        if term.is_stiffness() {
            self.add_stiffness(at, matrix);
            return Ok(());
        }
        let size = matrix.len().isqrt();
        let add = |i: usize, j: usize, integral: f64| {
            matrix[i * size + j] += term.constant * integral;
            if term.adjoint != 0.0 {
                matrix[j * size + i] += term.constant * term.adjoint * integral;
            }
        };
        self.test.fill(&term.test, at, Functions::Basis(size));
        if term.trial.is_same_as(&term.test) {
            self.weighted.squares(&self.test.nonzero(), add);
        } else {
            self.trial.fill(&term.trial, at, Functions::Basis(size));
            self.weighted.products(&self.test.nonzero(), &self.trial.nonzero(), add);
        }
        Ok(())
    }

    /// As [`Products::add_matrix`], where only the diagonal will be read.
    pub fn add_diagonal(
        &mut self,
        term: &Term,
        at: &Points,
        matrix: &mut [f64],
    ) -> Result<(), Error> {
        if !term.is_stiffness() {
            return self.add_matrix(term, at, matrix);
        }
        let Branch { law, values, a, .. } = at.branches[0];
        let size = law.components * values.function_count();
        self.weigh(term, at)?;
        self.weighted.multiply_weights(a);
        let on_diagonal = |own: &&Modulus| own.flux.component == own.gradient.component;
        vectorised(
            #[inline(always)]
            || {
                for Modulus { flux, gradient, value } in law.moduli.iter().filter(on_diagonal) {
                    for function in 0..values.function_count() {
                        let one = values.derivative(function, flux.axis);
                        let other = values.derivative(function, gradient.axis);
                        let i = law.components * function + flux.component;
                        matrix[i * size + i] += value * self.weighted.product(one, other);
                    }
                }
            },
        );
        Ok(())
    }

    /// The fast path for ∫σ(u) : ∇v, which reads the table in place. With several components, the integrals
    /// of a·∂_kψ_i·∂_lψ_j are found once, and the law then combines them.
    fn add_stiffness(&mut self, at: &Points, matrix: &mut [f64]) {
        let Branch { law, values, a, .. } = at.branches[0];
        let (functions, dimension) = (0..values.function_count(), values.dimension());
        let size = law.components * values.function_count();
        self.weighted.multiply_weights(a);
        if law.components == 1 {
            let gradients = nonzero(functions.map(|function| values.gradient(function)));
            return self.weighted.squares(&gradients, |i, j, sum| matrix[i * size + j] += sum);
        }
        let derivatives =
            nonzero((0..size).map(|k| values.derivative(k / dimension, k % dimension)));
        self.moments.clear();
        self.moments.resize(matrix.len(), 0.0);
        self.weighted.squares(&derivatives, |i, j, sum| self.moments[i * size + j] = sum);
        for i in functions.clone().map(|function| dimension * function) {
            for j in functions.clone().map(|function| dimension * function) {
                for Modulus { flux, gradient, value } in &law.moduli {
                    let moment = self.moments[(i + flux.axis) * size + j + gradient.axis];
                    matrix[(i + flux.component) * size + j + gradient.component] += value * moment;
                }
            }
        }
    }

    /// Adds the term with a given u to `load`, which has an entry for each test function. `data` holds
    /// the components of u for an operand, or None where that operand of u is 0.
    pub fn add_load<'a>(
        &mut self,
        term: &Term,
        at: &Points,
        data: impl Fn(&Operand) -> Option<Points<'a>>,
        load: &mut [f64],
    ) -> Result<(), Error> {
        self.weigh(term, at)?;
        let both_ways = [(1.0, &term.trial, &term.test), (term.adjoint, &term.test, &term.trial)];
        for (multiple, of_u, of_v) in both_ways {
            let Some(data) = data(of_u).filter(|_| multiple != 0.0) else { continue };
            self.trial.fill(of_u, &data, Functions::One);
            self.test.fill(of_v, at, Functions::Basis(load.len()));
            self.weighted.products(
                &self.trial.nonzero(),
                &self.test.nonzero(),
                |_, i, integral| {
                    load[i] += term.constant * multiple * integral;
                },
            );
        }
        Ok(())
    }

    /// Sets the weights of the rule times the term's factor.
    fn weigh(&mut self, term: &Term, at: &Points) -> Result<(), Error> {
        let weights = &mut self.weighted.weights;
        weights.clear();
        weights.extend(at.weights);
        let Some(factor) = &term.factor else { return Ok(()) };
        for (point, weight) in weights.iter_mut().enumerate() {
            let value = factor(&at.get(point));
            if !(value >= 0.0 && value.is_finite()) {
                let (name, place) = (&term.name, show(at.positions[point]));
                return Err(Error::Invalid(format!(
                    "the factor of `{name}` must be finite and at least 0, but is {value} at {place}"
                )));
            }
            *weight *= value;
        }
        Ok(())
    }
}
