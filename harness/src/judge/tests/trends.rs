//! Trends on the way to their limit, in δ, on many draws and with a second solution.

use super::*;
use crate::record::{SECOND_SOLUTION, Scatter, SecondSolution};

fn within(order: f64, tolerance: f64) -> serde_json::Value {
    json!({"order": {"order": order, "tolerance": tolerance, "fit_last": 3}})
}

#[test]
fn one_small_step_is_no_drift_and_an_approach_refutes_nothing() {
    let at_least = json!({"order_at_least": {"order": 1.8, "fit_last": 3}});
    assert_eq!(status(within(2.0, 0.2), &with_orders(&[2.0, 1.98])), Holds);
    assert_eq!(status(at_least, &with_orders(&[2.36, 2.03])), Holds);
    assert_eq!(status(order(2.0), &with_orders(&[1.81, 1.74, 1.9])), Inconclusive);
    for orders in [[1.56, 1.4, 1.33], [1.07, 1.15, 1.2], [0.54, 0.76, 0.8]] {
        assert_eq!(status(order(1.0), &with_orders(&orders)), Inconclusive, "{orders:?}");
    }
    assert_eq!(status(order(1.0), &with_orders(&[1.02, 0.81, 0.51])), Refuted);
    assert_eq!(status(order(1.0), &with_orders(&[1.85, 1.95, 1.99])), Refuted);
    // A slower term that is taking over, and a crack's tip that each mesh cuts differently.
    for orders in [[0.91, 0.87, 0.82], [0.42, 0.39, 0.26]] {
        assert_eq!(status(order(0.5), &with_orders(&orders)), Inconclusive, "{orders:?}");
    }
}

#[test]
fn a_longer_fit_averages_out_noise_but_not_a_last_step_that_stands_out() {
    assert_eq!(status(order(0.5), &with_orders(&[0.7, 0.3, 0.75, 0.3, 0.65])), Holds);
    assert_eq!(status(order(1.0), &with_orders(&[0.7, 0.3, 0.75, 0.3, 0.65])), Refuted);
    assert_eq!(status(order(1.0), &with_orders(&[0.43, 0.62, 0.57, 0.2])), Refuted);
    assert_eq!(status(order(1.0), &with_orders(&[1.0, 1.05, 1.0, 1.02, 0.7])), Inconclusive);
}

#[test]
fn a_search_that_falls_just_short_shows_no_drift() {
    let points = with_orders(&[1.0, 1.0, 0.998]);
    assert_eq!(status(order(1.0), &points), Inconclusive);
    let searched = Check { of: Some(Of::Least), ..check_of(order(1.0)) };
    assert_eq!(finding(&searched, &points, Some("cells")).status, Holds);
}

#[test]
fn an_error_that_has_grown_shows_no_order() {
    let found = finding(&check_of(order(2.0)), &series(&[0.3, 8e13, 2e13, 5e12]), Some("cells"));
    assert_eq!(found.status, Inconclusive);
    assert!(found.measured.contains("has grown"), "{found:?}");
    assert_eq!(status(order(2.0), &series(&[0.3, 0.8, 0.2, 0.05])), Holds);
}

#[test]
fn a_series_that_hardly_moves_or_only_wobbles_is_bounded() {
    let series_of_angles: [&[f64]; 3] =
        [&[49.07, 49.05, 49.04, 49.02], &[34.1, 33.6, 30.1, 29.5], &[31.1, 30.2, 29.5, 29.0]];
    for angles in series_of_angles {
        assert_eq!(status(json!({"bounded": "below"}), &series(angles)), Holds, "{angles:?}");
    }
}

#[test]
fn a_growing_term_under_a_fading_one_shows_no_limit() {
    let above = |f: fn(f64) -> f64| {
        let values: Vec<f64> = (2..8).map(|k| f(0.5_f64.powi(k))).collect();
        status(json!({"bounded": "above"}), &series(&values))
    };
    assert_eq!(above(|h| 5.0 - 4.0 * h - 0.1 * h.ln()), Inconclusive);
    assert_eq!(above(|h| 5.0 + 40.0 * h + 0.003 / h), Inconclusive);
    assert_eq!(above(|h| 5.0 - 4.0 * h - h * h), Holds);
    assert_eq!(above(|h| 5.0 + 40.0 * h + 100.0 * h * h), Holds);
}

#[test]
fn short_strides_and_few_digits_show_no_limit_that_is_not_there() {
    let point = |cells: u32| {
        let mut point = Point { h: 0.1 / f64::from(cells), ..Point::default() };
        point.readings.set("q", format!("{:.2e}", -3.17 / point.h.ln()).parse().unwrap());
        point
    };
    let points: Vec<Point> = (1..=7).map(point).collect();
    assert_ne!(status(json!({"bounded": "below"}), &points), Holds);
}

/// `f` at the distances of `mesh_distance: auto`. It is only an upper bound below `resolved`.
fn in_delta(f: impl Fn(f64) -> f64, resolved: f64) -> Vec<Point> {
    let point = |delta: f64| {
        let mut point = Point { h: 0.125, ..Point::default() };
        point.parameters.insert("mesh_distance".into(), delta.into());
        point.readings.set("mesh_distance", 0.25);
        point.readings.set("q", f(delta).max(resolved));
        point.readings.bounds.extend((f(delta) < resolved).then(|| ("q".into(), Bound::AtMost)));
        point
    };
    [1e-1, 1e-2, 1e-3, 1e-4, 1e-6, 1e-8, 1e-10, 1e-12].map(point).into()
}

#[test]
fn a_series_in_delta_states_its_law_or_its_constant() {
    let judged = |rule: serde_json::Value, points: Vec<Point>| {
        let found = finding(&check_of(rule), &points, Some("mesh_distance"));
        (found.status, found.law)
    };
    let below = |points| judged(json!({"bounded": "below"}), points);
    let root = |delta: f64| 30.0 * delta.sqrt();
    assert_eq!(below(in_delta(root, 0.0)), (Refuted, "falls like δ^0.50".into()));
    assert_eq!(below(in_delta(root, 1e-3)), (Refuted, "falls like δ^0.50".into()));
    assert_eq!(below(in_delta(|delta| 16.9 + root(delta), 0.0)), (Holds, "at least 16.9".into()));
    assert_eq!(below(in_delta(|delta| -1.0 / delta.ln(), 0.0)).0, Refuted);
    assert_eq!(judged(order(0.5), in_delta(root, 1e-3)), (Holds, "order 0.50".into()));
    assert_eq!(below(in_delta(|delta| delta.powi(3), 1e-8)), (Refuted, "falls like δ^3.00".into()));
    let to_the_edge = |delta: f64| (15.0 * delta).max(if delta > 1e-7 { 6.3e-5 } else { 0.0 });
    assert_eq!(below(in_delta(to_the_edge, 5.7e-5)), (Refuted, "falls like δ^1.00".into()));
    // A bound supports nothing, and neither does a level that ends in a fall.
    let level = |delta: f64| if delta < 1e-11 { 10.0 } else { 16.9 };
    assert_eq!(below(in_delta(level, 12.0)).0, Inconclusive);
    assert_eq!(below(in_delta(level, 0.0)).0, Inconclusive);
}

/// Draws of that order whose values are each off by up to 15 %, as when each mesh cuts differently.
fn noisy_draws(order: f64, count: usize, points: i32) -> Vec<Vec<Point>> {
    let value = |draw: usize, k: i32| {
        let noise = (f64::from(k * k + 1) * (draw as f64 + 1.0) * 1.7).sin();
        (1.0 + 0.15 * noise) * (-order * f64::from(k)).exp2()
    };
    (0..count)
        .map(|draw| series(&(0..points).map(|k| value(draw, k)).collect::<Vec<_>>()))
        .collect()
}

fn slices(draws: &[Vec<Point>]) -> Vec<&[Point]> {
    draws.iter().map(Vec::as_slice).collect()
}

#[test]
fn draws_together_show_an_order_that_few_of_them_show_alone() {
    let (draws, varied) = (noisy_draws(0.5, 30, 4), Some("cells"));
    let (half, first) = (check_of(order(0.5)), check_of(order(1.0)));
    assert!(draws.iter().any(|draw| finding(&half, draw, varied).status == Inconclusive));
    assert!(draws.iter().all(|draw| of_draw(&half, draw, varied).status == Holds));
    assert_eq!(verdict_so_far(&half, &slices(&draws), varied), Holds);
    assert_eq!(verdict_so_far(&first, &slices(&draws), varied), Refuted);
    assert!(dissenters(&half, &slices(&draws), varied).is_empty());
}

#[test]
fn a_draw_that_disagrees_refutes_only_if_it_goes_on_doing_so() {
    let (check, varied) = (check_of(order(2.0)), Some("cells"));
    let mut draws = noisy_draws(2.0, 30, 4);
    draws[7] = with_orders(&[1.0; 3]);
    let draws = slices(&draws);
    assert_eq!(dissenters(&check, &draws, varied), [7]);
    // Among few draws it drags the mean out of the tolerance, which still refutes nothing.
    let mut few = vec![with_orders(&[2.0; 3]); 5];
    few[0] = with_orders(&[0.1; 3]);
    assert_eq!(verdict_so_far(&check, &slices(&few), varied), Inconclusive);
    let followed = |orders| of_followed(&check, &with_orders(orders), &draws, varied).status;
    assert_eq!(followed(&[1.0; 5]), Refuted);
    assert_eq!(followed(&[2.6, 2.6, 2.6, 2.58, 2.55]), Holds);
    assert_eq!(followed(&[1.0, 1.0, 1.0, 1.7, 1.95]), Holds);
}

#[test]
fn a_trend_holds_only_if_the_second_solution_agrees() {
    use SecondSolution::{Decides, Doubts};
    let (first, half, falling) = ([0.98, 0.99, 1.0], [0.5; 3], [0.97, 0.93, 0.86]);
    let cases = [
        (1.0, first, first, Decides, Holds),
        (1.0, first, [1.3, 1.25, 1.2], Decides, Holds),
        (1.0, first, half, Decides, Inconclusive),
        (1.0, first, half, Doubts, Inconclusive),
        (1.0, falling, half, Decides, Refuted),
        (1.0, falling, half, Doubts, Inconclusive),
        (0.5, first, half, Decides, Inconclusive),
        (0.5, [0.85, 0.78, 0.69], half, Decides, Holds),
        (0.5, first, first, Decides, Refuted),
        (1.0, [1.3, 0.7, 1.2], first, Decides, Holds),
        (1.0, [1.3, 0.7, 1.2], first, Doubts, Inconclusive),
        // A method that locks at the claim's own contrast.
        (1.0, [0.57, 0.59, 0.6], first, Decides, Inconclusive),
        (1.0, half, half, Decides, Refuted),
        // A slower term that only the default shows.
        (1.0, falling, first, Decides, Inconclusive),
    ];
    for (claimed, own, second, say, expected) in cases {
        let mut points = with_orders(&own);
        for (point, other) in points.iter_mut().zip(with_orders(&second)) {
            point.relative_to.insert(SECOND_SOLUTION.into(), other.readings);
        }
        let check = Check { second_solution: Some(say), ..check_of(order(claimed)) };
        let found = finding(&check, &points, Some("cells"));
        assert_eq!(found.status, expected, "{claimed} {own:?} {second:?}: {found:?}");
    }
}

#[test]
fn a_median_shows_no_more_than_its_draws_fix() {
    let with_scatter = |mut points: Vec<Point>, error: f64| {
        points[1..].iter_mut().for_each(|at| at.scatter = Some(Scatter { draws: 10, error }));
        points
    };
    let first_order = |error| with_scatter(with_orders(&[1.0; 3]), error);
    assert_eq!(status(order(1.0), &first_order(0.02)), Holds);
    let found = finding(&check_of(order(1.0)), &first_order(0.4), Some("cells"));
    assert_eq!(found.status, Inconclusive);
    assert!(found.measured.ends_with("write `cases: 160`"), "{found:?}");

    let slower = |error| with_scatter(with_orders(&[0.7; 3]), error);
    assert_eq!(status(order(1.0), &slower(0.02)), Refuted);
    assert_eq!(status(order(1.0), &slower(0.2)), Inconclusive);
}
