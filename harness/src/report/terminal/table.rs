//! The table of methods on the terminal. Properties are many and have long names, so here they are
//! the rows.

use crate::record::Record;
use crate::report::methods::{Cell, Matrix, Methods, Row};
use crate::report::standing::Sign;
use crate::text::{one_line, wrapped};

const LINE: usize = 100;
const GAP: usize = 2;
/// A column has room for an indented "contrast^-0.50"; more methods than fit go into further tables.
const NARROWEST: usize = 16;
/// Further lines of a cell start past its mark.
const INDENT: &str = "  ";
const WIDEST_PROPERTY: usize = 24;

/// One table for each setting, and the meaning of its marks. Empty if no claim has a `property`.
pub(crate) fn table(record: &Record) -> String {
    let methods = Methods::new(record);
    let mut parts: Vec<String> = methods.matrices.iter().flat_map(parts).collect();
    if !parts.is_empty() {
        parts.push(legend(&methods));
    }
    parts.join("\n\n")
}

fn length(text: &str) -> usize {
    text.chars().count()
}

fn parts(matrix: &Matrix) -> Vec<String> {
    let longest = matrix.properties.iter().map(|name| length(&one_line(name))).max();
    let first_width = longest.unwrap_or(0).min(WIDEST_PROPERTY);
    let most_methods = (LINE - first_width) / (NARROWEST + GAP);
    let methods_in_each = matrix.rows.len().div_ceil(matrix.rows.len().div_ceil(most_methods));
    matrix.rows.chunks(methods_in_each).map(|methods| part(matrix, methods, first_width)).collect()
}

fn part(matrix: &Matrix, methods: &[Row<Cell>], first_width: usize) -> String {
    let mut rows = vec![vec![String::new()]];
    rows.extend(matrix.properties.iter().map(|property| vec![one_line(property)]));
    let mut widths = vec![first_width];
    for method in methods {
        let column = [method.method.clone()].into_iter().chain(method.cells.iter().map(words));
        let column: Vec<String> = column.map(|text| one_line(&text)).collect();
        widths.push(column.iter().map(|text| length(text)).max().unwrap_or(0));
        rows.iter_mut().zip(column).for_each(|(row, text)| row.push(text));
    }
    // The widest column gives way until all fit.
    while widths.iter().sum::<usize>() + GAP * methods.len() > LINE {
        widths[1..].iter_mut().max().into_iter().for_each(|width| *width -= 1);
    }
    rows.insert(1, widths.iter().map(|&width| "─".repeat(width)).collect());
    let mut lines = wrapped(&one_line(&matrix.class), LINE, INDENT);
    lines.extend(rows.iter().flat_map(|row| side_by_side(row, &widths)));
    lines.join("\n")
}

fn words(cell: &Option<Cell>) -> String {
    let Some(Cell { verdict, law, has_warnings, .. }) = cell else { return "–".into() };
    let text = match verdict {
        _ if law.is_empty() => verdict.word().into(),
        Sign::Proved => format!("proved: {law}"),
        _ => law.clone(),
    };
    format!("{} {text}{}", verdict.mark(), if *has_warnings { " ⚠" } else { "" })
}

/// The lines of one row.
fn side_by_side(cells: &[String], widths: &[usize]) -> Vec<String> {
    let cells: Vec<_> = cells
        .iter()
        .zip(widths)
        .map(|(text, &width)| wrapped(text, width.max(NARROWEST), INDENT))
        .collect();
    let line = |index: usize| {
        let padded = cells.iter().zip(widths).map(|(lines, width)| {
            format!("{:1$}", lines.get(index).map_or("", String::as_str), width + GAP)
        });
        padded.collect::<String>().trim_end().to_owned()
    };
    (0..cells.iter().map(Vec::len).max().unwrap_or(0)).map(line).collect()
}

fn legend(methods: &Methods) -> String {
    let rows = methods.matrices.iter().flat_map(|matrix| &matrix.rows);
    let cells = || rows.clone().flat_map(|row| &row.cells);
    let signs = methods.signs.iter().rev().map(|sign| format!("{} {}", sign.mark(), sign.word()));
    let mut keys: Vec<String> = signs.collect();
    keys.extend(cells().any(Option::is_none).then(|| "– no claim".into()));
    keys.extend(cells().flatten().any(|cell| cell.has_warnings).then(|| "⚠ has a warning".into()));
    keys.extend(methods.symbols.iter().map(|(symbol, name)| format!("{symbol} {name}")));
    wrapped(&keys.join(", "), LINE, "").join("\n")
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::expr::Expr;
    use crate::record::{About, Check, ClaimRecord, Rule, Verdict};
    use crate::spec::check::Bounded;

    fn claim(method: &str, property: &str, verdict: Verdict, law: &str) -> ClaimRecord {
        let check = Check::new(Expr::Name("angle".into()), Rule::Bounded(Bounded::Below));
        let checks = vec![Check { verdict, law: law.into(), ..check }];
        let about = About { method: method.into(), property: property.into(), ..About::default() };
        ClaimRecord { verdict, checks, about, ..ClaimRecord::default() }
    }

    fn table_of(claims: Vec<ClaimRecord>) -> String {
        let empty = Record::parse(r#"{"version": 1, "seed": 1, "claims": []}"#).unwrap();
        table(&Record { claims, ..empty })
    }

    #[test]
    fn a_cell_gives_the_worst_verdict_with_its_law() {
        let text = table_of(vec![
            claim("a", "robust", Verdict::Holds, "at least 9°"),
            claim("a", "robust", Verdict::Refuted, "falls like δ^0.50"),
            claim("b", "robust", Verdict::Holds, "at least 16.9°"),
            claim("b", "stable", Verdict::Inconclusive, ""),
        ]);
        let expected = "\
Problem not stated
        a                    b
──────  ───────────────────  ────────────────
robust  ✗ falls like δ^0.50  ✓ at least 16.9°
stable  –                    ? inconclusive

✓ holds, ? inconclusive, ✗ refuted, – no claim";
        assert_eq!(text, expected);
    }

    #[test]
    fn many_methods_and_long_names_fit_the_line() {
        let method = |index: usize| format!("m{index} {}\n\x1b", "x".repeat(5 * index));
        let claims =
            (0..13).map(|k| claim(&method(k), &"p".repeat(40), Verdict::Holds, "at least 16.9°"));
        let text = table_of(claims.collect());
        assert!(text.lines().all(|line| length(line) <= LINE) && !text.contains('\x1b'), "{text}");
        assert_eq!(text.matches("16.9°").count(), 13);
    }
}
