//! A second solution, whose kink matters.
//!
//! Where the default solution's kink is faint, the slow term that it causes may show on no mesh
//! that can be run. So the trend of an error is judged for both, and holds only if they agree.

use super::trend::{Assessment, Pace};
use crate::record::{Finding, Point, SECOND_SOLUTION, SecondSolution, Status};

/// The same points with the readings of the second solution; None if one lacks them.
pub(super) fn points(own: &[Point]) -> Option<Vec<Point>> {
    let replaced = |point: &Point| {
        let mut readings = point.relative_to.get(SECOND_SOLUTION)?.clone();
        // The abscissa may be measured, and is the same for both.
        let measured: Vec<String> = readings.names().cloned().collect();
        let others = point.readings.values.iter().filter(|(name, _)| !measured.contains(name));
        readings.values.extend(others.map(|(name, &value)| (name.clone(), value)));
        Some(Point { readings, ..point.clone() })
    };
    own.iter().map(replaced).collect()
}

/// The assessment of the default solution, in the light of the second.
pub(super) fn weigh(own: Assessment, second: Assessment, say: SecondSolution) -> Assessment {
    use Status::{Error, Holds, Inconclusive, Refuted, Skipped};
    let decides = say == SecondSolution::Decides;
    let (status, is_by_second) = match (own.finding.status, second.finding.status) {
        (Holds, Error | Skipped) => {
            let why = &second.finding.measured;
            let warning = format!("the kink is faint, and `{SECOND_SOLUTION}` gave nothing: {why}");
            return Assessment { warning: Some(warning), ..own };
        }
        // It is there to show a slower term, so falling faster is no disagreement.
        (Holds, Inconclusive | Refuted) if second.pace == Pace::Slower => (Inconclusive, false),
        (Refuted, Holds | Inconclusive) if own.pace == Pace::Faster => (Inconclusive, false),
        // The second has settled, and the default says nothing against it.
        (Inconclusive, Holds) if decides && own.is_only_unsettled => (Holds, true),
        // It refutes only with the default's support, since a method may also lock on it for long.
        (Inconclusive, Refuted)
            if decides
                && second.is_far_off()
                && second.pace == Pace::Slower
                && own.is_slowing
                && own.pace != Pace::Faster =>
        {
            (Refuted, true)
        }
        _ => return own,
    };
    let [default, kinked] = [&own, &second].map(|assessment| {
        assessment.finding.measured.split("; ").next().unwrap_or_default().to_owned()
    });
    let finding = if is_by_second {
        let measured = format!(
            "{kinked} with `{SECOND_SOLUTION}`; the default's kink is faint, and it gives {default}"
        );
        Finding { status, measured, ..second.finding }
    } else {
        let measured = format!(
            "{default}; but the default solution's kink is faint, and one whose kink matters gives \
             {kinked}; write `{SECOND_SOLUTION}` under `problem`, or a solution of your own"
        );
        Finding { status, measured, ..own.finding }
    };
    Assessment { finding, ..Assessment::default() }
}
