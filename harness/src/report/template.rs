//! Filling a template, with the escaping that keeps users' text as text.

use std::sync::LazyLock;

use minijinja::{AutoEscape, Environment, HtmlEscape, State, Value, escape_formatter};
use regex_lite::Regex;
use serde::Serialize;

use crate::text::printable;

/// For HTML and SVG.
pub(super) fn markup(template: &str, context: &impl Serialize) -> Result<String, String> {
    render(template, AutoEscape::Html, Value::from_serialize(context))
}

pub(super) fn markdown(template: &str, context: &impl Serialize) -> Result<String, String> {
    render(template, AutoEscape::Custom("markdown"), Value::from_serialize(context))
}

/// A message as HTML, with what it quotes in backticks as code.
fn prose(text: &str) -> Value {
    let is_paired = text.matches('`').count().is_multiple_of(2);
    let parts = text.split(|c| c == '`' && is_paired).enumerate();
    let html = parts.map(|(index, part)| match index % 2 {
        0 => with_whole_numbers(part),
        _ => format!("<code>{}</code>", HtmlEscape(part)),
    });
    Value::from_safe_string(html.collect())
}

/// Text as HTML in which no line breaks at the hyphen of `1e-5`, `δ^-1` or `3-D`.
fn with_whole_numbers(text: &str) -> String {
    static HYPHENATED: LazyLock<Regex> = LazyLock::new(|| {
        Regex::new(r"-?\d[\d.]*e-\d+°?|[A-Za-zδρ]*\^\(?-[\d.]+|\d-D").expect("a built-in pattern")
    });
    let escaped = HtmlEscape(text).to_string();
    HYPHENATED.replace_all(&escaped, "<span class=\"whole\">$0</span>").into_owned()
}

/// The text, with each web address in it as a link.
fn linked(state: &State, text: &str) -> Value {
    let is_html = state.auto_escape() == AutoEscape::Html;
    let plain = |text: &str| if is_html { with_whole_numbers(text) } else { markdown_text(text) };
    let word = |word: &str| {
        let Some(start) = word.find("https://").or_else(|| word.find("http://")) else {
            return plain(word);
        };
        let is_legal = |c: char| !c.is_control() && !"<>\"`\\|".contains(c);
        let mut address = word[start..].split(|c| !is_legal(c)).next().unwrap_or_default();
        address = address.trim_end_matches(['.', ',', ';', ':', '!', '?', '\'']);
        if address.matches(')').count() > address.matches('(').count() {
            address = address.strip_suffix(')').unwrap_or(address);
        }
        let link = match is_html {
            true => format!("<a href=\"{0}\">{0}</a>", address.replace('&', "&amp;")),
            false => format!("<{address}>"),
        };
        plain(&word[..start]) + &link + &plain(&word[start + address.len()..])
    };
    let has_address = text.contains("http://") || text.contains("https://");
    Value::from_safe_string(match has_address {
        true => text.split_whitespace().map(word).collect::<Vec<_>>().join(" "),
        false => plain(text),
    })
}

fn render(template: &str, escape: AutoEscape, context: Value) -> Result<String, String> {
    let mut environment = Environment::new();
    // MiniJinja's own filters and tests are slow to compile, and the templates need only these.
    environment.add_filter("length", |value: Value| value.len().unwrap_or(0));
    environment.add_filter("reverse", |value: Value| value.reverse());
    environment.add_test("startingwith", |text: &str, start: &str| text.starts_with(start));
    environment.set_trim_blocks(true);
    environment.set_keep_trailing_newline(true);
    environment.set_undefined_behavior(minijinja::UndefinedBehavior::Strict);
    environment.set_auto_escape_callback(move |_| escape);
    // Indented code has no closing mark that the text could contain.
    environment.add_filter("code", |text: &str| {
        Value::from_safe_string(format!("    {}", text.trim_end().replace('\n', "\n    ")))
    });
    environment.add_filter("linked", linked);
    environment.add_filter("whole", |text: &str| Value::from_safe_string(with_whole_numbers(text)));
    environment.add_filter("prose", prose);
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
            && index > 0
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
