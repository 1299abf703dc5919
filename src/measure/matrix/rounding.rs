//! How far stored entries may be off, and what a reader is told of it.

use crate::measure::Quantity;

/// A value that rounding can change by more than this fraction is given as a bound.
pub(super) const UNRESOLVED: f64 = 0.1;

/// Beyond this fraction, it gets a warning.
const BLURRED: f64 = 0.01;

/// How far an entry may be from the true one: `relative` times its size, plus `absolute`.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Rounding {
    /// 5e-6 for six significant digits.
    pub relative: f64,
    /// 5e-7 for six decimals.
    pub absolute: f64,
}

impl Rounding {
    pub(super) fn of(self, value: f64) -> f64 {
        self.relative * value.abs() + self.absolute
    }
}

/// The reason for each value that rounding has left as a bound.
pub(super) fn limits(blurred: &[(Quantity, f64)]) -> impl Iterator<Item = (Quantity, String)> {
    let unresolved = blurred.iter().filter(|pair| pair.1 > UNRESOLVED);
    unresolved.map(|pair| (pair.0, "the matrix has too few digits".into()))
}

/// Asks for more digits, if some value needs them.
pub(super) fn warning(blurred: &[(Quantity, f64)], rounding: Rounding) -> Option<String> {
    let names = |wanted: &dyn Fn(f64) -> bool| {
        let names: Vec<&str> =
            blurred.iter().filter(|pair| wanted(pair.1)).map(|pair| pair.0.name()).collect();
        (!names.is_empty()).then(|| names.join(", "))
    };
    let effects = [
        names(&|blur| blur > UNRESOLVED).map(|names| format!("give only a bound for {names}")),
        names(&|blur| blur > BLURRED && blur <= UNRESOLVED)
            .map(|names| format!("leave {names} uncertain by 1 to 10 %")),
    ];
    let effects: Vec<String> = effects.into_iter().flatten().collect();
    let digits = match rounding.absolute > 0.0 {
        true => format!("{:.0} decimals", (0.5 / rounding.absolute).log10()),
        false => format!("{:.0} digits", (5.0 / rounding.relative).log10()),
    };
    (!effects.is_empty()).then(|| {
        format!(
            "the {digits} of the matrix's entries {}; write it with more digits, best 17",
            effects.join(" and ")
        )
    })
}
