//! A second solution, whose kink matters.
//!
//! Where the default solution's kink is faint, the slow term that it causes may show on no mesh
//! that can be run. A high contrast can also keep a sound method from its order for long. So the
//! trend of an error is judged once more, with a strong kink at a mild contrast.

use super::trend::{Assessment, Pace};
use crate::record::{Finding, Point, SECOND_CONTRAST, SECOND_SOLUTION, SecondSolution, Status};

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
    let [default, kinked] = [&own, &second].map(|assessment| {
        assessment.finding.measured.split("; ").next().unwrap_or_default().to_owned()
    });
    let other = format!("`{SECOND_SOLUTION}` at a contrast of {SECOND_CONTRAST} at most");
    let disagreement = |why: &str, cure: &str| {
        let measured = format!("{default}; but {other} gives {kinked}, so {why}; {cure}");
        Finding { status: Inconclusive, measured, ..own.finding.clone() }
    };
    let hidden_term = || {
        let cure = format!("lower the contrast and write `{SECOND_SOLUTION}` under `problem`");
        disagreement("a faint kink or the contrast hides the slowest term", &cure)
    };
    let by_second = || {
        let measured = format!("{kinked} with {other}; the claim's own problem gives {default}");
        Finding { measured, ..second.finding.clone() }
    };
    let finding = match (own.finding.status, second.finding.status) {
        (Holds, Error | Skipped) => {
            let why = &second.finding.measured;
            let warning = format!("the kink is faint, and `{SECOND_SOLUTION}` gave nothing: {why}");
            return Assessment { warning: Some(warning), ..own };
        }
        // It is there to show a slower term, so falling faster is no disagreement.
        (Holds, Inconclusive | Refuted) if second.pace == Pace::Slower => hidden_term(),
        (Refuted, Holds | Inconclusive) if own.pace == Pace::Faster => hidden_term(),
        (Refuted, Holds) if own.pace == Pace::Slower => {
            disagreement("the contrast may only delay it", "refine further, or lower the contrast")
        }
        // The second has settled, and the default says nothing against it.
        (Inconclusive, Holds) if decides && own.is_only_unsettled => by_second(),
        // It refutes only with the default's support.
        (Inconclusive, Refuted)
            if decides
                && second.is_far_off()
                && second.pace == Pace::Slower
                && (own.pace == Pace::Slower || own.pace == Pace::AsClaimed && own.is_slowing) =>
        {
            by_second()
        }
        _ => return own,
    };
    Assessment { finding, ..Assessment::default() }
}
