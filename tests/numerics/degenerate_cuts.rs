//! Interfaces on edges, through nodes, between nodes and outside the domain.

use std::f64::consts::{FRAC_PI_2, FRAC_PI_4, PI};

use gfem::Quantity::{Angle, Condition, EnergyError, EnergyGap, EnrichedUnknowns};
use gfem::{Case, Point, Quantity, Value};

use crate::cases::*;

const METHODS: [&str; 6] = ["fem", "topological", "geometric", "m-gfem", "sgfem", "corrected-xfem"];

fn lines_along_edges() -> impl Iterator<Item = (Point, f64)> {
    let lines = [([0.0, 0.5], 0.0), ([0.5, 0.0], FRAC_PI_2), ([0.0, 0.75], -FRAC_PI_4)];
    lines.into_iter().flat_map(|(through, angle)| [(through, angle), (through, angle + PI)])
}

fn notes(case: &Case) -> String {
    gfem::measure(case, &[]).unwrap().notes.join("\n")
}

#[test]
fn a_line_along_edges_gives_fitted_fem() {
    for (through, angle) in lines_along_edges() {
        let fem = |cells| on_square(line(through, angle, 0.0), cells, "fem");
        assert!((order(fem, EnergyError, [16, 32]) - 1.0).abs() < 0.02);
        for name in METHODS {
            let case = on_square(line(through, angle, 0.0), 16, name);
            assert_eq!(number(&case, EnrichedUnknowns), 0.0);
            assert_close(number(&case, EnergyError), number(&fem(16), EnergyError), 1e-13);
            assert!(matches!(value(&case, Angle), Value::Missing(_)));
        }
    }
}

#[test]
fn moving_that_line_by_a_hair_hardly_changes_the_error() {
    for (through, angle) in lines_along_edges() {
        let error = |delta: f64| {
            number(&on_square(line(through, angle, delta / 16.0), 16, "sgfem"), EnergyError)
        };
        for delta in [1e-7, -1e-7, 1e-13, -1e-13] {
            assert_close(error(delta), error(0.0), 0.05);
        }
    }
}

#[test]
fn sgfem_is_steady_to_five_digits_on_slivers() {
    let at = |delta: f64, quantity| {
        number(&on_square(line([0.0, 0.5], 0.0, delta / 16.0), 16, "sgfem"), quantity)
    };
    for quantity in [Angle, Condition] {
        assert_close(at(1e-12, quantity), at(1e-10, quantity), 1e-5);
    }
}

#[test]
fn a_line_through_nodes_cuts_elements_in_two() {
    let case = |cells| on_square(line([0.0, 0.0], FRAC_PI_4, 0.0), cells, "sgfem");
    let tiles = gfem::layout(&case(16)).unwrap().tiles;
    assert_eq!(tiles.iter().filter(|tile| tile.is_cut).count(), 2 * 2 * 16);
    let area = |[a, b, c]: [Point; 3]| {
        ((b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])).abs() / 2.0
    };
    assert_close(tiles.iter().map(|tile| area(tile.corners)).sum(), 1.0, 1e-13);
    assert!((order(case, EnergyError, [32, 64]) - 1.0).abs() < 0.05);
}

#[test]
fn a_circle_through_twelve_nodes() {
    let case = on_square(circle([0.5, 0.5], 5.0 / 16.0), 16, "sgfem");
    assert_eq!(number(&case, EnrichedUnknowns), 56.0);
    assert_close(number(&case, EnergyGap), 0.0776, 1e-3);
    assert_close(number(&case, Angle), 36.2, 1.5e-3);
}

#[test]
fn an_edge_crossed_twice_is_noted() {
    for (center, radius) in [([0.5625, 0.5], 0.25), ([0.5625, 0.5], 0.251), ([0.5, 0.5625], 0.19)] {
        let case = on_square(circle(center, radius), 8, "sgfem");
        for quantity in [EnergyError, EnergyGap, Condition, Angle] {
            assert!(number(&case, quantity) > 0.0);
        }
        // Counted independently: edges with both ends outside and a sampled point inside.
        let inside =
            |x: f64, y: f64| (x / 8.0 - center[0]).hypot(y / 8.0 - center[1]) < radius - 1e-12;
        let nodes = (0..81).map(|k| (f64::from(k % 9), f64::from(k / 9)));
        let edges = nodes.flat_map(|node| [(1.0, 0.0), (0.0, 1.0), (1.0, -1.0)].map(|d| (node, d)));
        let caps = edges.filter(|&((x, y), (dx, dy))| {
            let at = |k: u32| inside(x + dx * f64::from(k) / 200.0, y + dy * f64::from(k) / 200.0);
            !at(0) && !at(200) && (1..200).any(at)
        });
        match caps.count() {
            0 => assert_eq!(notes(&case), ""),
            caps => {
                assert!(notes(&case).contains(&format!("crosses {caps} edge(s) twice")), "{caps}")
            }
        }
    }
    assert!(notes(&on_square(circle([0.5625, 0.5], 0.251), 8, "sgfem")).contains("twice"));
}

#[test]
fn a_circle_between_nodes_is_under_resolved() {
    for center in [[0.53, 0.53], [0.56, 0.5], [0.51, 0.5]] {
        let measured =
            gfem::measure(&on_square(circle(center, 0.01), 8, "sgfem"), Quantity::ALL).unwrap();
        assert!(measured.notes[0].contains("under-resolved"));
        assert!(measured.values.values().all(|value| matches!(value, Value::Missing(_))));
    }
}

#[test]
fn an_interface_outside_the_domain_has_no_angle() {
    for problem in [line([0.0, 0.0], 0.0, 0.0), circle([1.3, 0.5], 0.2), circle([0.5, 0.5], 0.75)] {
        for name in METHODS {
            let case = on_square(problem.clone(), 8, name);
            assert!(notes(&case).contains("misses the domain"));
            assert!(matches!(value(&case, Angle), Value::Missing(_)));
        }
    }
}

#[test]
fn circles_that_meet_the_boundary_converge_at_first_order() {
    for (center, radius) in [([0.5, 0.5], 0.5), ([0.0, 0.4], 0.3)] {
        for quantity in [EnergyError, EnergyGap] {
            let order = order(
                |cells| on_square(circle(center, radius), cells, "sgfem"),
                quantity,
                [32, 128],
            );
            assert!((order - 1.0).abs() < 0.1, "{center:?} {quantity:?} {order}");
        }
    }
}

#[test]
fn a_line_that_clips_the_pinned_node() {
    let case = on_square(line([0.0, 0.0], -FRAC_PI_4, 1e-8 / 16.0), 16, "sgfem");
    assert_eq!(number(&case, EnrichedUnknowns), 3.0);
    assert_close(number(&case, Angle), 17.15, 3e-4);
}

/// At 2e-9·h from the pinned corner, M-GFEM's matrix is singular to working precision.
#[test]
fn m_gfem_is_solved_on_a_sliver_that_stops_cg() {
    let case_at = |cells| {
        on_square(line([0.0, 0.0], 2.0172483137556005, -2.714042932376593e-11), cells, "m-gfem")
    };
    assert_close(order(case_at, Quantity::EnergyError, [32, 64]), 1.0, 0.1);
}
