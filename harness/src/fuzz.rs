//! Mutation fuzzing of the parsers written here: each must return, without a panic.
//!
//! `GFEM_FUZZ_SECONDS` turns each of these quick tests into a run of that length.

use std::time::{Duration, Instant};

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::Index;
use proptest::test_runner::{Config, RngSeed, TestRunner};

use crate::case::Registry;
use crate::expr::Expr;
use crate::files::decode;
use crate::input::{matrix_market, msh, table};
use crate::plan::Plan;
use crate::spec::Source;
use crate::spec::discover::Document;

const TOKENS: &str = "0 1 2 -1 0.5 1e308 1e-320 1e999 nan inf 4294967296 18446744073709551615 . , ; : - + * / ^ % # \
                      | ( ) [ ] { } \" ' \n \t \r \0 &a *a <<: ! π − √ ² é \u{FEFF} h cells refine x phi min( $End";

fn fixture(name: &str) -> Vec<u8> {
    std::fs::read(format!("{}/../tests/fixtures/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

/// Feeds `accepts` with `samples`, each changed in up to four places.
fn fuzz(samples: &[Vec<u8>], accepts: impl Fn(&[u8]) -> bool) {
    assert!(samples.iter().all(|sample| accepts(sample)) && !accepts(b"\xFF["));
    let tokens: Vec<&str> = TOKENS.split(' ').chain([" "]).collect();
    let mutant = |(sample, edits): (Index, Vec<(u8, Index, Index, usize)>)| {
        let mut bytes = sample.get(samples).clone();
        for (kind, place, pick, length) in edits {
            let start = place.index(bytes.len() + 1);
            let rest = &bytes[start..];
            let word = rest
                .iter()
                .take_while(|byte| byte.is_ascii_alphanumeric() || **byte == b'.')
                .count();
            let token = pick.get(&tokens).as_bytes().to_vec();
            let elsewhere = bytes.iter().skip(pick.index(bytes.len() + 1)).take(length);
            let (removed, inserted) = match kind {
                0 => (0, token),
                1..=3 => (word, token),
                4 => (length, Vec::new()),
                5 => (0, elsewhere.copied().collect()),
                6 | 7 => (1, vec![pick.index(256) as u8]),
                _ => (rest.len(), Vec::new()),
            };
            bytes.splice(start..bytes.len().min(start + removed), inserted);
        }
        bytes
    };
    let edit = (0..9_u8, any::<Index>(), any::<Index>(), 1..40_usize);
    let mutants = (any::<Index>(), vec(edit, 1..=4)).prop_map(mutant);
    let seconds = std::env::var("GFEM_FUZZ_SECONDS").map_or(0, |text| text.parse().unwrap());
    let end = Instant::now() + Duration::from_secs(seconds);
    for round in (1..).take_while(|&round| round == 1 || Instant::now() < end) {
        let config = Config {
            cases: 1000,
            rng_seed: RngSeed::Fixed(round),
            failure_persistence: None,
            ..Config::default()
        };
        let result = TestRunner::new(config).run(&mutants, |bytes| {
            accepts(&bytes);
            Ok(())
        });
        assert!(result.is_ok(), "round {round}: {result:?}");
    }
}

#[test]
fn expressions() {
    let samples =
        ["-x^2 + 2π * √h", "min(1e-3, atan2(y - .5, x)) / abs(phi)**-3", "(1 + ln(cells))² − 1/3"];
    fuzz(&samples.map(Vec::from), |bytes| {
        let parsed = decode(bytes).parse().ok().filter(Expr::is_finite);
        parsed.inspect(|expr| assert_eq!(expr.to_string().parse().as_ref(), Ok(expr))).is_some()
    });
}

#[test]
fn specs() {
    let all = decode(&fixture("version-1/claims.yaml")).replace("{table: errors.csv}", "fem");
    fuzz(&[all.into(), include_bytes!("cli/starter.yaml").into()], |bytes| {
        let source = Source { origin: "a.yaml".into(), text: decode(bytes) };
        Plan::new(&[Document { source, path: None, stem: "a".into() }], &Registry::default())
            .is_ok()
    });
}

#[test]
fn tables() {
    let samples = [
        "cells,error\n8,0.25\n16,\"1e-2\"\n",
        "Title\nh;L2 error;note\n1/8;0,25;a\n0,0625;5%;-\n",
        "# cells  error\n 8  1D-2\n16  n/a\n",
    ];
    fuzz(&samples.map(Vec::from), |bytes| {
        let parsed = table::parse(&decode(bytes));
        parsed.inspect(|table| assert!(table.rows.is_sorted_by(|a, b| a.h > b.h))).is_ok()
    });
}

#[test]
fn meshes() {
    let formats = ["4.1", "2.2", "4.1-binary", "2.2-binary"];
    fuzz(&formats.map(|format| fixture(&format!("meshes/l-shape-{format}.msh"))), |bytes| {
        msh::parse(bytes).inspect(|mesh| assert!(mesh.h().is_normal())).is_ok()
    });
}

#[test]
fn matrices() {
    let samples = [
        "%%MatrixMarket matrix coordinate real symmetric\n% c\n3 3 5\n1 1 2\n2 1 -1\n2 2 2D0\n3 2 -1\n3 3 2\n",
        "%%MatrixMarket matrix array real general\n2 2\n2\n-1\n-1\n2\n",
        "%%MatrixMarket matrix array integer symmetric\n2 2\n2 1 2\n",
    ];
    fuzz(&samples.map(Vec::from), |bytes| {
        let measure =
            |matrix| gfem::measure_matrix(&matrix, 1, gfem::Quantity::ALL, Default::default());
        matrix_market::parse(&decode(bytes)).is_ok_and(|matrix| measure(matrix).is_ok())
    });
}
