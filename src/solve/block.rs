//! Block Gauss-Seidel between the hats and the enriched functions: the paper's Algorithm 2.

use super::factored::Factored;
use super::paper::{HatSolver, enriched_solver, require_hats};
use super::{Discretisation, Outcome, Stopping, gave_up, require_symmetric};
use crate::error::{Error, require};
use crate::linear::{System, difference, random_unit_vector, row};

/// A step that is this much shorter than an earlier one is rounding.
const VANISHED: f64 = 1e-14;

/// The relative accuracy asked of the contraction, which is reported to four digits.
const SETTLED: f64 = 1e-4;

/// Stops when the estimate e = 1/(1/‖Δ_i‖ − 1/‖Δ_{i−1}‖) of the energy error is below h/k.
pub(super) fn gauss_seidel(
    space: &dyn Discretisation,
    system: &System,
    b: &[f64],
    stop: Stopping,
) -> Result<Outcome, Error> {
    require_symmetric(system, "block-gauss-seidel")?;
    require_hats(space, "block-gauss-seidel")?;
    let h = space.h();
    if stop.exact_inner {
        let blocks = factor_blocks(system)?;
        return alternate(space, system, b, stop, |x, _| {
            blocks.iter().for_each(|block| block.relax(system, b, x));
            Ok([1, 1])
        });
    }
    let (mut hat_solver, solve_enriched) =
        (HatSolver::new(space, system)?, enriched_solver(system, stop));
    let (b_hats, b_enriched) = b.split_at(system.standard);
    alternate(space, system, b, stop, |x, estimate| {
        let (x_hats, x_enriched) = x.split_at_mut(system.standard);
        let target = estimate / stop.k_inner;
        let mut rhs = b_hats.to_vec();
        system.add_coupling(-1.0, x_enriched, &mut rhs);
        let on_hats = hat_solver.solve(&rhs, x_hats, h * target, stop)?.len();
        let coupled = |k: usize| -> f64 {
            row(&system.enriched_rows, k)
                .map_while(|(hat, value)| Some(value * x_hats.get(hat)?))
                .sum()
        };
        let rhs: Vec<f64> = b_enriched.iter().enumerate().map(|(k, b)| b - coupled(k)).collect();
        Ok([on_hats, solve_enriched(&rhs, x_enriched, target)?.len()])
    })
}

/// The outer iteration. `sweep` updates x, given the current estimate, and returns its two counts.
fn alternate(
    space: &dyn Discretisation,
    system: &System,
    b: &[f64],
    stop: Stopping,
    mut sweep: impl FnMut(&mut [f64], f64) -> Result<[usize; 2], Error>,
) -> Result<Outcome, Error> {
    let size = system.scaled_norm(0, b).max(f64::MIN_POSITIVE);
    let (mut x, mut history, mut inner) = (vec![0.0; b.len()], Vec::new(), [0; 2]);
    let (mut estimate, mut last_step, mut first_step) = (f64::INFINITY, 0.0, None);
    while history.len() < stop.max_iterations {
        let before = x.clone();
        let counts = sweep(&mut x, estimate)?;
        inner = [inner[0] + counts[0], inner[1] + counts[1]];
        history.push(system.scaled_norm(0, &system.residual(b, &x)) / size);
        let energy = system.energy(&difference(&x, &before));
        let step = energy.abs().sqrt();
        if energy < 0.0 && system.may_be_indefinite() {
            return Err(gave_up(
                "block-gauss-seidel",
                "met an indefinite matrix (see `coercivity`)",
                &history,
            ));
        } else if !step.is_finite() {
            return Err(gave_up("block-gauss-seidel", "broke down", &history));
        }
        estimate =
            if step < last_step { 1.0 / (1.0 / step - 1.0 / last_step) } else { f64::INFINITY };
        last_step = step;
        let at_round_off = step <= VANISHED * *first_step.get_or_insert(step);
        if estimate < space.h() / stop.k || step == 0.0 {
            return Ok(Outcome { x, history, inner_iterations: Some(inner), ..Outcome::default() });
        } else if at_round_off && estimate.is_infinite() {
            return Err(gave_up("block-gauss-seidel", "stalled at round-off", &history));
        }
    }
    Err(gave_up("block-gauss-seidel", "hit its iteration limit", &history))
}

fn factor_blocks(system: &System) -> Result<[Factored; 2], Error> {
    let factor = |range| Factored::new(system, system.free(range).collect());
    Ok([factor(0..system.standard)?, factor(system.standard..system.size())?])
}

/// The limiting ratio of successive steps with exact block solves.
///
/// The steps obey the same iteration with b = 0, so they can be rescaled and never reach round-off.
/// The ratio rises to its limit; it is taken once doubling the count hardly moves it. It can
/// rest for a while at a lower eigenvalue, but in 500 steps a mode 1 % above that gains 2e4 in energy.
pub(crate) fn contraction(system: &System) -> Result<f64, Error> {
    require(system.is_symmetric(), || "`contraction` needs a symmetric matrix".into())?;
    let system = system.regular();
    let blocks = factor_blocks(system)?;
    let zero = vec![0.0; system.size()];
    let mut step = random_unit_vector(system.size());
    step.iter_mut().zip(&system.scale).for_each(|(step, scale)| *step *= scale);
    let mut ratios = Vec::new();
    while ratios.len() < 20_000 {
        blocks.iter().for_each(|block| block.relax(system, &zero, &mut step));
        let ratio = system.energy(&step).abs().sqrt();
        ratios.push(ratio);
        if ratio < VANISHED
            || ratios.len() >= 500 && (ratio - ratios[ratios.len() / 2]).abs() <= SETTLED * ratio
        {
            return Ok(ratio);
        }
        step.iter_mut().for_each(|step| *step /= ratio);
    }
    Err(Error::NotConverged("the ratio of block Gauss-Seidel steps did not settle".into()))
}
