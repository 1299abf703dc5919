//! Tables of measured values, as people save them: one row a mesh, with a column `cells` or `h`.

use super::{excerpt, parse_number};
use crate::text::canonical;

/// Rows from the coarsest mesh to the finest.
#[derive(Debug, PartialEq)]
pub(crate) struct Table {
    pub columns: Vec<String>,
    pub rows: Vec<Row>,
}

#[derive(Debug, PartialEq)]
pub(crate) struct Row {
    pub cells: f64,
    pub h: f64,
    /// For each column a number, nothing, or the complaint about what stands there. A column of
    /// remarks does no harm until a claim asks for it.
    pub values: Vec<Result<Option<f64>, String>>,
}

const MAX_ROWS: usize = 1000;
const MAX_COLUMNS: usize = 1000;

/// A space stands for any run of white space.
const DELIMITERS: [u8; 5] = *b"\t;,| ";

/// The name by which expressions know a column: `L2 error` is `l2_error`.
pub(crate) fn column_name(heading: &str) -> String {
    let words = heading.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty());
    canonical(&words.collect::<Vec<_>>().join("_"))
}

pub(crate) fn parse(text: &str) -> Result<Table, String> {
    let is_rule = |line: &str| line.chars().all(|c| c.is_whitespace() || "-=+|:;,\"".contains(c));
    let lines: Vec<(usize, &str)> =
        (1..).zip(text.lines()).filter(|(_, line)| !is_rule(line)).collect();
    let (start, delimiter, columns) = find_header(&lines)?;
    if columns.len() > MAX_COLUMNS {
        return Err(format!(
            "line {}: more than the limit of {MAX_COLUMNS} columns",
            lines[start].0
        ));
    }
    if let Some(name) = columns
        .iter()
        .enumerate()
        .find(|(k, name)| !name.is_empty() && columns[..*k].contains(name))
    {
        return Err(format!("line {}: the column `{}` is given twice", lines[start].0, name.1));
    }
    let data = lines[start + 1..].iter().filter(|(_, line)| !line.trim_start().starts_with('#'));
    let mut rows = Vec::new();
    for &(number, line) in data {
        let at_line = |cause: String| format!("line {number}: {cause}");
        if rows.len() == MAX_ROWS {
            return Err(at_line(format!("more than the limit of {MAX_ROWS} rows")));
        }
        let row = read_row(&split(line, delimiter), &columns, delimiter).map_err(at_line)?;
        let values = row.values.into_iter().map(|value| value.map_err(at_line)).collect();
        rows.push((number, Row { values, ..row }));
    }
    rows.sort_by(|a, b| b.1.h.total_cmp(&a.1.h));
    if let Some([(first, _), (second, row)]) = rows
        .windows(2)
        .find(|pair| pair[0].1.h == pair[1].1.h || pair[0].1.cells == pair[1].1.cells)
    {
        return Err(format!("lines {first} and {second} are both for the mesh of h = {}", row.h));
    }
    if rows.is_empty() {
        return Err(format!("line {}: no rows follow the header", lines[start].0));
    }
    Ok(Table { columns, rows: rows.into_iter().map(|(_, row)| row).collect() })
}

fn is_size(name: &str) -> bool {
    name == "cells" || name == "h"
}

/// The first line that names the mesh size and has a number under that name; else the last that names it.
fn find_header(lines: &[(usize, &str)]) -> Result<(usize, u8, Vec<String>), String> {
    let mut fallback = None;
    for (index, &(_, line)) in lines.iter().enumerate().take(100) {
        for delimiter in DELIMITERS {
            let headings = split(line.trim_start_matches(['#', '%']), delimiter);
            let columns: Vec<String> =
                headings.iter().map(|heading| column_name(heading)).collect();
            let Some(size) =
                columns.iter().position(|name| is_size(name)).filter(|_| columns.len() > 1)
            else {
                continue;
            };
            let below =
                lines[index + 1..].iter().find(|(_, line)| !line.trim_start().starts_with('#'));
            let fields = below.map(|(_, line)| split(line, delimiter)).unwrap_or_default();
            let follows_title = line.starts_with('#')
                && lines.get(index + 1).is_some_and(|next| names_size(next.1));
            if !follows_title
                && fields
                    .get(size)
                    .is_some_and(|field| matches!(cell(field, delimiter), Ok(Some(_))))
            {
                return Ok((index, delimiter, columns));
            }
            fallback = Some((index, delimiter, columns));
            break;
        }
    }
    fallback.ok_or("no header line with a column `cells` or `h` and a column of values".into())
}

fn names_size(line: &str) -> bool {
    line.split(|c: char| !c.is_alphanumeric()).any(|word| is_size(&word.to_lowercase()))
}

fn split(line: &str, delimiter: u8) -> Vec<String> {
    let fields: Vec<String> = if delimiter == b' ' {
        line.split_whitespace().map(str::to_owned).collect()
    } else {
        let mut reader = csv::ReaderBuilder::new();
        let mut reader =
            reader.has_headers(false).delimiter(delimiter).from_reader(line.as_bytes());
        reader.records().flatten().next().iter().flatten().map(str::to_owned).collect()
    };
    fields.iter().map(|field| field.trim().trim_matches(['"', '\'']).trim().to_owned()).collect()
}

fn read_row(fields: &[String], columns: &[String], delimiter: u8) -> Result<Row, String> {
    let has_extra = fields.iter().skip(columns.len()).any(|field| !field.is_empty());
    // With aligned spaces, a gap would shift the later values into the wrong columns.
    if has_extra || delimiter == b' ' && fields.len() < columns.len() {
        let hint = match delimiter {
            b',' => "decimal commas need `;` between columns",
            _ => "write `-` for a missing value, and no spaces within a name",
        };
        return Err(format!("{} values under {} headings; {hint}", fields.len(), columns.len()));
    }
    let values: Vec<_> = (0..columns.len())
        .map(|k| fields.get(k).map_or(Ok(None), |field| cell(field, delimiter)))
        .collect();
    let size = |name: &str| {
        let Some(k) = columns.iter().position(|column| column == name) else { return Ok(None) };
        // 1,024 and 1.024 may be thousands; a count of cells has no fraction.
        let fits = |size: &f64| {
            size.is_normal()
                && size.recip().is_normal()
                && *size > 0.0
                && (name == "h" || size.fract() == 0.0)
        };
        let kind = if name == "h" {
            "a number above 0"
        } else {
            "a whole number above 0, without separators"
        };
        let found = fields.get(k).map_or(String::new(), |field| excerpt(field));
        values[k]
            .clone()
            .ok()
            .flatten()
            .filter(fits)
            .map(Some)
            .ok_or(format!("`{name}` must be {kind}, not `{found}`"))
    };
    let (cells, h) = (size("cells")?, size("h")?);
    let cells = cells.or(h.map(f64::recip)).unwrap_or(f64::NAN);
    Ok(Row { cells, h: h.unwrap_or(cells.recip()), values })
}

/// A number, a fraction such as 1/16, a percentage, or a mark for "no value".
fn cell(field: &str, delimiter: u8) -> Result<Option<f64>, String> {
    if ["", "-", "--", "–", "—", "na", "n/a"].contains(&field.to_lowercase().as_str()) {
        return Ok(None);
    }
    // In a file of commas, a quoted "12,345" is more likely thousands than a decimal.
    let is_grouped = |(whole, rest): (&str, &str)| {
        rest.len() == 3 && !whole.trim_start_matches('-').starts_with('0')
    };
    if delimiter != b';' && field.split_once(',').is_some_and(is_grouped) {
        return Err(format!(
            "`{}` may have a decimal comma or a thousands separator; write it without the comma",
            excerpt(field)
        ));
    }
    let number = |text: &str| parse_number(&text.trim().replace(',', "."));
    let value = match (field.split_once('/'), field.strip_suffix('%')) {
        (Some((above, below)), _) => {
            number(above).zip(number(below)).map(|(above, below)| above / below)
        }
        (_, Some(percent)) => number(percent).map(|percent| percent / 100.0),
        _ => number(field),
    };
    value.map(Some).ok_or_else(|| format!("`{}` is not a number", excerpt(field)))
}
