//! `reference.csv` holds the values of a separate NumPy implementation of docs/mathematics.md.

use std::f64::consts::FRAC_1_PI;

use gfem::Quantity;

use crate::cases::*;

#[test]
fn every_reference_value_is_met_with_every_engine() {
    let mut rows =
        include_str!("reference.csv").lines().map(|row| row.split(',').collect::<Vec<_>>());
    let header = rows.next().unwrap();
    let quantities: Vec<_> =
        header[3..].iter().map(|name| Quantity::named(name).unwrap()).collect();
    let mut misses = Vec::new();
    for row in rows {
        let (cells, name): (usize, _) = (row[1].parse().unwrap(), row[2]);
        let h = 1.0 / cells as f64;
        let mut case = match row[0].split_once(' ') {
            Some((_, delta)) => {
                on_square(parallel_line(delta.parse::<f64>().unwrap() * h), cells, name)
            }
            None if row[0] == "point" => on_interval(0.25 + h * FRAC_1_PI, cells, name),
            None if row[0] == "line" => on_square(papers_line(), cells, name),
            None => on_square(papers_circle(), cells, name),
        };
        for engine in engines() {
            case.eigensolver = engine;
            let measured = gfem::measure(&case, &quantities).unwrap();
            for (&quantity, expected) in
                quantities.iter().zip(&row[3..]).filter(|(_, e)| !e.is_empty())
            {
                let is_error = matches!(quantity, Quantity::EnergyError | Quantity::EnergyGap);
                let tolerance = if is_error && row[0] == "circle" { 1e-3 } else { 1e-4 };
                let expected: f64 = expected.parse().unwrap();
                if !measured
                    .number(quantity)
                    .is_some_and(|v| (v - expected).abs() <= tolerance * expected)
                {
                    let found = &measured.values[&quantity];
                    misses.push(format!(
                        "{:?} {engine:?} {quantity:?}: {found:?}, not {expected}",
                        &row[..3]
                    ));
                }
            }
        }
    }
    assert!(misses.is_empty(), "{}", misses.join("\n"));
}
