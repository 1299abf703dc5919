//! The proof by trial that all of a claim can be evaluated.

use super::checks::Written;
use super::{Claim, Setup, Vary};
use crate::case::refuse_words;
use crate::expr::Expr;
use crate::record::{Check, Point};
use crate::spec::Fault;

/// Resolves every case of a series, or of a sweep at both ends of its ranges, so that mistakes
/// surface before anything is solved. `written` has an entry for each check.
pub(super) fn try_out(claim: &mut Claim, written: &[Written]) -> Result<(), Fault> {
    require_used(claim)?;
    for setups in claim.extreme_setups()? {
        let points: Vec<Point> = setups.iter().map(|setup| setup.case.point()).collect();
        settle_abscissa(claim, &points);
        for (check, written) in claim.checks.iter().zip(written) {
            for (index, (setup, point)) in setups.iter().zip(&points).enumerate() {
                try_check(claim, setup, check, written)?;
                written.place.require(
                    check.rule.band(point, index).is_valid(),
                    "expected values must be finite, and a tolerance must not be negative",
                )?;
            }
            if let Some(vary) =
                claim.vary.as_ref().filter(|vary| check.is_trend() && !vary.is_distance())
            {
                require_ordered(vary, check, &points, claim.template.spec.method.h.is_some())?;
            }
        }
        let counter = against_a_counter(claim, &points);
        let case = &setups[0].case;
        if let Some(for_all) = claim.for_all.as_ref().filter(|for_all| !for_all.families.is_empty())
        {
            let has_mesh = case.spec.cells.is_some() || case.resources.mesh.is_some();
            let family = for_all.families[0].name();
            let complaint = format_args!("`{family}` is placed against a mesh; give `cells`");
            claim.template.place.require(has_mesh, complaint)?;
        }
        let cautions = &mut claim.about.cautions;
        for caution in setups.iter().flat_map(|setup| setup.case.cautions()).chain(counter) {
            if !cautions.contains(&caution) && cautions.len() < 10 {
                cautions.push(caution);
            }
        }
    }
    Ok(())
}

/// Where the varied parameter moves h through a formula of `cells`, trends are still taken against
/// that parameter. Only a method's own `h`, or a table's, makes h the abscissa.
fn settle_abscissa(claim: &mut Claim, points: &[Point]) {
    let Some(vary) = claim.vary.as_ref().filter(|vary| !vary.sets_the_size()) else { return };
    let method = &claim.template.spec.method;
    if points.iter().any(|point| point.h != points[0].h) {
        let name = if method.h.is_some() || method.table.is_some() { "h" } else { &vary.name };
        for check in claim.checks.iter_mut().filter(|check| check.is_trend()) {
            check.against.get_or_insert_with(|| Expr::Name(name.to_owned()));
        }
    }
}

/// A parameter that counts up in ones is probably a level, of which no error is a power.
fn against_a_counter(claim: &Claim, points: &[Point]) -> Option<String> {
    let name = &claim.vary.as_ref().filter(|vary| !vary.sets_the_size())?.name;
    let values: Vec<f64> =
        points.iter().map(|point| point.parameter(name)).collect::<Option<_>>()?;
    let counts = values.len() > 2 && values.windows(2).all(|pair| pair[1] == pair[0] + 1.0);
    let is_abscissa = claim.checks.iter().any(|check| check.is_order() && check.against.is_none());
    (counts && is_abscissa && points[0].h == 0.0).then(|| {
        format!("the order is taken against `{name}` itself; if each step halves h, give the method `h: 2^-{name}`")
    })
}

fn try_check(claim: &Claim, setup: &Setup, check: &Check, written: &Written) -> Result<(), Fault> {
    let others = claim.references.keys().zip(&setup.references);
    let other =
        others.filter(|(keys, _)| Some(*keys) == check.relative_to.as_ref()).map(|other| other.1);
    for (case, abscissa) in
        [(&setup.case, check.against.as_ref())].into_iter().chain(other.map(|case| (case, None)))
    {
        let known = case.bindings();
        written.formulas.iter().try_for_each(|formula| refuse_words(formula, &known))?;
        let names =
            check.quantity.names().into_iter().chain(abscissa.into_iter().flat_map(Expr::names));
        for name in names.filter(|&name| !known.contains_key(name)) {
            let is_measured = claim.quantities.iter().any(|quantity| quantity == name);
            written.place.require(is_measured, format_args!("the other case has no `{name}`"))?;
            case.subject().offers(case, name).map_err(|cause| written.place.fault(cause))?;
        }
    }
    Ok(())
}

/// An abscissa that is measured is known only afterwards, and is left to the judge.
fn require_ordered(
    vary: &Vary,
    check: &Check,
    points: &[Point],
    has_own_h: bool,
) -> Result<(), Fault> {
    let default = Expr::Name(if vary.sets_the_size() { "h" } else { &vary.name }.to_owned());
    let abscissa = check.against.as_ref().unwrap_or(&default);
    let is_given =
        |name: &&str| *name == "h" && points[0].h > 0.0 || points[0].parameters.contains_key(*name);
    if !abscissa.names().iter().all(is_given) {
        return Ok(());
    }
    let at = |point: &Point| abscissa.evaluate(&|name| point.parameter(name).unwrap_or(f64::NAN));
    let xs: Vec<f64> = points.iter().map(at).collect();
    let is_h = abscissa.names() == ["h"] && matches!(abscissa, Expr::Name(_));
    let is_ordered = xs.is_sorted_by(|a, b| a > b) || xs.is_sorted_by(|a, b| a < b) && !is_h;
    let what = if check.is_order() { "an order" } else { "`bounded`" };
    let of = if is_h && has_own_h { " of h" } else { "" };
    let is_level = points[0].h == 0.0 && xs[0] == 0.0;
    let hint = if is_level {
        format!("; for a level, give the method `h: 2^-{}`", vary.name)
    } else {
        String::new()
    };
    let complaint = format_args!(
        "{what} needs distinct values{of} above 0, in order, ending at the fine end{hint}"
    );
    vary.values.place.require(is_ordered && xs.iter().all(|&x| x > 0.0), complaint)
}

/// A parameter that changes no case would make the same case hold many times over.
fn require_used(claim: &Claim) -> Result<(), Fault> {
    let drawn = claim.for_all.iter().flat_map(|for_all| &for_all.parameters);
    let drawn = drawn.map(|drawn| (&drawn.name, drawn.place));
    let varied = claim.vary.iter().filter(|vary| !vary.is_distance());
    for (name, place) in drawn.chain(varied.map(|vary| (&vary.name, vary.values.place))) {
        let complaint = format_args!("`{name}` changes nothing: no key of the case uses it");
        place.require(claim.uses(name), complaint)?;
    }
    Ok(())
}
