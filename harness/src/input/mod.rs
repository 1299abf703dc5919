//! Readers for other people's files. Each turns text into data, or names the line and the cause.

pub(crate) mod matrix_market;
pub(crate) mod msh;
pub(crate) mod table;

/// A number as C, Fortran or a spreadsheet prints it. Infinities and NaN are numbers here.
fn parse_number(text: &str) -> Option<f64> {
    text.parse()
        .ok()
        .or_else(|| text.replace(['D', 'd'], "e").replace(['−', '–'], "-").parse().ok())
}

/// The start of a word, for messages.
fn excerpt(text: &str) -> String {
    text.chars().take(40).collect()
}
