//! `inspect` on Matrix Market files.

use crate::sandbox::{Outcome, Sandbox, assert_close};

/// tridiag(−1, 2, −1), whose eigenvalues are 2 and 2 ± √2.
const CLEAN: &str =
    "%%MatrixMarket matrix coordinate real symmetric\n3 3 5\n1 1 2\n2 1 -1\n2 2 2\n3 2 -1\n3 3 2\n";

fn inspect(text: &str) -> Outcome {
    Sandbox::new().write("k.mtx", text).run("inspect k.mtx --fem-unknowns 2 --json")
}

#[test]
fn every_form_of_a_matrix_gives_its_closed_form_values() {
    for text in [
        CLEAN,
        &(CLEAN.replace("symmetric\n3 3 5", "general\n3 3 7") + "1 2 -1\n2 3 -1\n"),
        "%%MatrixMarket matrix array real general\n3 3\n2\n-1\n0\n-1\n2\n-1\n0\n-1\n2\n",
        "%%MatrixMarket matrix array integer symmetric\n3 3\n2\n-1\n0\n2\n-1\n2\n",
        &CLEAN.to_uppercase(),
        &CLEAN.replace("\n3 3 5\n", "\n% a comment\n\n3 3 5\n\n"),
        &CLEAN.replace("3 3 5\n1 1 2", "3 3 6\n1 1 1.5\n1 1 0.5"),
        &CLEAN.replace("2 2 2", "2 2 0.2D+01").replace('\n', "\r\n"),
    ] {
        let values = inspect(text).json();
        assert_close(&values["condition"], 3.0 + 8_f64.sqrt(), 1e-12);
        assert_close(&values["condition_fem"], 3.0, 1e-12);
        assert_close(&values["condition_enriched"], 1.0, 1e-12);
        // The Schur complement is 4/3 of the entry 2.
        assert_close(&values["angle"], (2.0_f64 / 3.0).sqrt().asin().to_degrees(), 1e-12);
    }
}

#[test]
fn a_matrix_that_cannot_be_used_names_the_cause() {
    for (old, new, cause) in [
        ("symmetric", "general", "not symmetric"),
        ("2 1 -1", "2 1 -3", "indefinite"),
        ("2 2 2", "2 2 0", "zero on the diagonal in row 2"),
        ("3 3 2\n", "", "cut short"),
        ("3 2 -1", "4 2 -1", "line 6"),
        ("3 2 -1", "3 2 nan", "not a finite number"),
        ("real", "complex", "real entries"),
        ("3 3 5", "999999999999 999999999999 5", "zero on the diagonal"),
    ] {
        inspect(&CLEAN.replace(old, new)).exits(2).says("k.mtx").says(cause);
    }
}
