//! A range that holds a₁/a₀ for all values of the parameters, by branch and bound.

use num_bigint::BigInt;
use num_traits::{Signed, Zero};

use super::enclosure::Enclosure;
use super::rational::{Rational, bracket, fraction, power_of_ten};
use crate::expr::Expr;

const MOST_SPLITS: usize = 200;
/// A bound this near to a value that is attained changes no digit of an angle, so splitting ends.
const SHARP_TO_ONE_IN: i64 = 1_000_000;

/// The least and the greatest a₁/a₀, rounded outwards. Err says why none is known.
pub(super) fn range(
    [a0, a1]: [&Expr; 2],
    parameters: &[(&str, [f64; 2])],
) -> Result<[Rational; 2], String> {
    let used: Vec<&str> = [a0.names(), a1.names()].concat();
    let (names, ends): (Vec<&str>, Vec<[f64; 2]>) =
        parameters.iter().copied().filter(|(name, _)| used.contains(name)).unzip();
    if let Some(name) = used.iter().find(|name| !names.contains(name)) {
        return Err(format!(
            "the coefficient depends on `{name}`, and a proof needs one constant on each side"
        ));
    }
    let enclosed = || {
        let enclose = |&[low, high]: &[f64; 2]| Enclosure::between(low, high);
        let whole: Vec<Enclosure> = ends.iter().map(enclose).collect::<Option<_>>()?;
        let greatest = |over, under| Quotient { over, under, names: &names }.greatest(&whole);
        Some([greatest(a0, a1)?.recip(), greatest(a1, a0)?])
    };
    let [low, high] = enclosed().ok_or(
        "the coefficients could not be shown to stay positive and finite over the parameters' ranges",
    )?;
    if low < power_of_ten(-30) || high > power_of_ten(30) {
        return Err("the contrast goes beyond the limit of 1e30".into());
    }
    let ([low, _], [_, high]) = (bracket(&low, 6), bracket(&high, 6));
    Ok([low, high])
}

struct Quotient<'a> {
    over: &'a Expr,
    under: &'a Expr,
    names: &'a [&'a str],
}

impl Quotient<'_> {
    /// An upper bound on a box of parameters; None unless both expressions are positive on it.
    fn bound(&self, part: &[Enclosure]) -> Option<Rational> {
        let named = |name: &str| Some(part[self.names.iter().position(|&n| n == name)?].clone());
        let positive = |expr| Enclosure::of(expr, &named).filter(|value| value.low.is_positive());
        Some(positive(self.over)?.high / positive(self.under)?.low)
    }

    /// Splits the part with the highest bound, until that is nearly attained. The parts always
    /// cover `whole`, so stopping early only costs sharpness.
    fn greatest(&self, whole: &[Enclosure]) -> Option<Rational> {
        let mut parts = vec![(self.bound(whole), whole.to_vec(), 0)];
        let (mut attained, mut splits) = (Rational::zero(), 0);
        loop {
            let worst = (0..parts.len()).max_by_key(|&k| (parts[k].0.is_none(), &parts[k].0))?;
            let (bound, part, depth) = parts.swap_remove(worst);
            for pick in
                [|range: &Enclosure| range.low.clone(), |range: &Enclosure| range.high.clone()]
            {
                let corner: Vec<_> = part.iter().map(pick).map(Enclosure::exactly).collect();
                attained = attained.max(self.bound(&corner)?);
            }
            let near = &attained * fraction(SHARP_TO_ONE_IN + 1, SHARP_TO_ONE_IN);
            if splits == MOST_SPLITS || bound.as_ref().is_some_and(|bound| *bound <= near) {
                return bound;
            }
            let axis = depth % part.len();
            let (middle, mut lower, mut upper) = (middle(&part[axis]), part.clone(), part);
            (lower[axis].high, upper[axis].low) = (middle.clone(), middle);
            parts.extend([lower, upper].map(|half| (self.bound(&half), half, depth + 1)));
            splits += 1;
        }
    }
}

/// A point inside; near the geometric mean of a range that spans decades.
fn middle(Enclosure { low, high }: &Enclosure) -> Rational {
    match low.is_positive().then(|| (high / low).to_integer().sqrt()) {
        Some(factor) if factor > BigInt::from(1) => low * factor,
        _ => (low + high) / BigInt::from(2),
    }
}
