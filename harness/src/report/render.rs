//! The templates, and the escaping that keeps users' text as text in each.

use minijinja::{AutoEscape, Environment, Value, escape_formatter};
use serde::Serialize;

use super::page::Page;
use crate::record::Sketch;
use crate::text::printable;

pub(super) fn html(page: &Page) -> Result<String, String> {
    render(include_str!("templates/index.html"), AutoEscape::Html, page)
}

pub(super) fn markdown(page: &Page) -> Result<String, String> {
    render(include_str!("templates/report.md"), AutoEscape::Custom("markdown"), page)
}

pub(super) fn sketch(sketch: &Sketch) -> Result<String, String> {
    render(include_str!("templates/sketch.svg"), AutoEscape::Html, sketch)
}

fn render(template: &str, escape: AutoEscape, context: &impl Serialize) -> Result<String, String> {
    let mut environment = Environment::new();
    environment.set_trim_blocks(true);
    environment.set_keep_trailing_newline(true);
    environment.set_undefined_behavior(minijinja::UndefinedBehavior::Strict);
    environment.set_auto_escape_callback(move |_| escape);
    // Indented code has no closing mark that the text could contain.
    environment.add_filter("code", |text: &str| {
        Value::from_safe_string(format!("    {}", text.trim_end().replace('\n', "\n    ")))
    });
    environment.set_formatter(|out, state, value| match state.auto_escape() {
        AutoEscape::Custom(_) if value.is_safe() => Ok(write!(out, "{value}")?),
        AutoEscape::Custom(_) => Ok(out.write_str(&markdown_text(&value.to_string()))?),
        _ => escape_formatter(out, state, value),
    });
    let text = environment
        .render_str(template, context)
        .map_err(|error| format!("cannot render the report: {error:#}"))?;
    Ok(printable(&text))
}

/// One line that Markdown, GitHub's included, shows as it is.
fn markdown_text(text: &str) -> String {
    let characters: Vec<char> = text.trim().chars().collect();
    let is_word = |index: Option<usize>| {
        index.and_then(|index| characters.get(index)).is_some_and(|c| c.is_alphanumeric())
    };
    let escape = |(index, &c): (usize, &char)| {
        let starts_list = matches!(c, '.' | ')')
            && characters[..index].iter().all(char::is_ascii_digit)
            || index == 0 && matches!(c, '-' | '+' | '=');
        match c {
            '<' => "&lt;".into(),
            '>' => "&gt;".into(),
            '&' => "&amp;".into(),
            '\n' | '\t' => " ".into(),
            '_' if is_word(index.checked_sub(1)) && is_word(Some(index + 1)) => c.into(),
            '\\' | '`' | '*' | '_' | '[' | ']' | '|' | '#' | '~' | '$' => format!("\\{c}"),
            _ if starts_list && !is_word(Some(index + 1)) => format!("\\{c}"),
            _ => c.into(),
        }
    };
    characters.iter().enumerate().map(escape).collect::<Vec<String>>().concat()
}
