//! Putting the values of parameters into a formula.

use crate::expr::{Expr, UNKNOWN_UNIT};
use crate::spec::{Bindings, Fault, Formula, Value};
use crate::text::{shortened, show, unknown};

/// A formula such as `1/h` misses a whole number by its rounding, which is less than this.
const NEARLY_WHOLE: f64 = 1e-9;

/// Puts `bindings` into `formula`, which may keep only the names in `scope`.
pub(crate) fn reduce(
    formula: &mut Formula,
    bindings: &Bindings,
    scope: &[&str],
) -> Result<(), Fault> {
    if let Expr::Number(_) = **formula {
        return Ok(());
    }
    let reduced = formula.substituted(&|name| bindings.number(name).map(Expr::Number));
    refuse_words(formula, bindings)?;
    if let Some(name) = reduced.names().into_iter().find(|name| !scope.contains(name)) {
        let known: Vec<&str> = bindings
            .keys()
            .map(String::as_str)
            .chain(scope.iter().copied())
            .chain(["pi"])
            .collect();
        return Err(formula.place.fault(unknown("name", name, &known)));
    }
    require_finite(formula, &reduced)?;
    formula.value = reduced;
    Ok(())
}

pub(super) fn require_finite(formula: &Formula, reduced: &Expr) -> Result<(), Fault> {
    let complaint = format_args!("`{}` is not a finite number", **formula);
    formula.place.require(reduced.is_finite(), complaint)
}

/// Arithmetic takes neither a parameter that is a word nor an angle that has no unit yet.
pub(crate) fn refuse_words(formula: &Formula, bindings: &Bindings) -> Result<(), Fault> {
    formula.place.require(!formula.has_degrees(), UNKNOWN_UNIT)?;
    for name in formula.names() {
        if let Some(Value::Word(word)) = bindings.get(name) {
            let word = shortened(word, 60);
            let cause =
                word.parse::<Expr>().err().map_or(String::new(), |cause| format!(" ({cause})"));
            return Err(formula.place.fault(format!(
                "`{name}` is the word `{word}`, and arithmetic needs a number{cause}"
            )));
        }
    }
    Ok(())
}

/// A reduced formula as a whole number in `range`.
pub(crate) fn whole(
    formula: &Formula,
    name: &str,
    range: std::ops::RangeInclusive<u64>,
) -> Result<u64, Fault> {
    let (number, (least, most)) = (formula.number(), range.into_inner());
    let fits = (number - number.round()).abs() < NEARLY_WHOLE
        && (least as f64..=most as f64).contains(&number.round());
    let complaint = format_args!(
        "`{name}` must be a whole number from {least} to {most}, not {}",
        show(number)
    );
    formula.place.require(fits, complaint).map(|()| number.round() as u64)
}
