//! `tables.tex`: the data of each claim as a plain `tabular`, needing no package.

use super::page::{Page, Table};

pub(super) fn tables(page: &Page) -> String {
    let mut text =
        String::from("% One table for each claim. Copy what you need, or \\input the file.\n");
    for claim in page.groups.iter().flat_map(|group| &group.claims) {
        let Some(Table { headings, rows }) = claim.tables.first() else { continue };
        let line = |cells: &[String]| {
            cells.iter().map(|cell| number_or_text(cell)).collect::<Vec<_>>().join(" & ")
                + " \\\\\n"
        };
        text += &format!(
            "\n\\begin{{center}}\n\\texttt{{{}}}: {}\\par\\medskip\n",
            escaped(&claim.name),
            escaped(&claim.verdict)
        );
        text += &format!(
            "\\begin{{tabular}}{{{}}}\n\\hline\n{}\\hline\n",
            "r".repeat(headings.len()),
            line(headings)
        );
        text.extend(rows.iter().map(|row| line(row)));
        text += "\\hline\n\\end{tabular}\n\\end{center}\n";
    }
    text
}

fn number_or_text(cell: &str) -> String {
    let (relation, number) = [("≥ ", "\\geq "), ("≤ ", "\\leq ")]
        .into_iter()
        .find_map(|(sign, command)| Some((command, cell.strip_prefix(sign)?)))
        .unwrap_or(("", cell));
    match (number.parse::<f64>(), number.split_once('e')) {
        (Ok(value), Some((digits, exponent))) if value.is_finite() => {
            format!("${relation}{digits}\\times10^{{{exponent}}}$")
        }
        (Ok(value), None) if value.is_finite() => format!("${relation}{number}$"),
        _ => escaped(cell),
    }
}

fn escaped(text: &str) -> String {
    let escape = |c: char| match c {
        '#' | '$' | '%' | '&' | '_' | '{' | '}' => format!("\\{c}"),
        '\\' => "\\textbackslash{}".into(),
        '^' => "\\textasciicircum{}".into(),
        '~' => "\\textasciitilde{}".into(),
        '<' | '>' | '|' => format!("${c}$"),
        // After a line break these would be read as its arguments.
        '[' | '*' => format!("{{{c}}}"),
        _ if c.is_control() => " ".into(),
        _ => c.into(),
    };
    text.chars().map(escape).collect()
}
