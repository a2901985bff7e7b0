//! The list of all the pages in a directory. Each page carries its own row in its first line, so
//! the list needs no state that processes would have to share.

use super::Record;
use super::directory::{Directory, Fault};
use super::markup::{self, OPENING, Text, each};
use super::page;
use crate::report::Number;

const LABEL: &str = "<!-- index -->";
const ROW: [&str; 2] = [r#"<template id="row">"#, "</template>"];
/// In this order they sort failures first.
const FAILED: &str = r#"<tr class="failed">"#;
const PASSED: &str = r#"<tr class="passed">"#;
/// The most characters of a cell.
const CELL_CHARS: usize = 400;

/// An `index.html` that is not ours is left alone.
pub(super) fn name(directory: &Directory) -> &'static str {
    const USUAL: &str = "index.html";
    let is_ours = || directory.first_line(USUAL) == Some(format!("{OPENING}{LABEL}"));
    if !directory.has(USUAL) || is_ours() { USUAL } else { "hyperpctl-index.html" }
}

/// The end of the first line of `record`'s page.
pub(super) fn label(record: &Record<'_>) -> String {
    let cell = |text: String| Text(String::from_iter(text.chars().take(CELL_CHARS)));
    let passed = record.outcome.is_some_and(|outcome| outcome.passed());
    let [open, close] = ROW;
    format!(
        r#"{open}{}<td><a href="{}.html">{}</a><small>{}</small></td><td>{}</td><td>{}<small>{}</small></td></tr>{close}"#,
        if passed { PASSED } else { FAILED },
        record.stem(),
        cell(record.entry.name()),
        cell(record.origin()),
        page::verdict(record),
        cell(record.outcome.map(|outcome| outcome.summary()).unwrap_or_default()),
        record.started(),
    )
}

/// Writes the index until the pages are as it lists them. So the index that is written last is
/// complete: a page that came after its writer's last look would bring a later index.
pub(super) fn refresh(directory: &Directory) -> Result<(), Fault> {
    let mut listed = rows(directory)?;
    loop {
        directory.replace(name(directory), &document(&listed))?;
        let present = rows(directory)?;
        if present == listed {
            return Ok(());
        }
        listed = present;
    }
}

fn rows(directory: &Directory) -> Result<Vec<String>, Fault> {
    let row = |name: &String| {
        let line = directory.first_line(name)?;
        let row = line.strip_prefix(OPENING)?.strip_prefix(ROW[0])?.strip_suffix(ROW[1])?;
        // A page that was copied to another name is its owner's.
        row.contains(&format!(r#"<a href="{name}">"#)).then(|| row.to_owned())
    };
    let names = directory.names()?;
    let mut rows =
        Vec::from_iter(names.iter().filter(|name| name.ends_with(".html")).filter_map(row));
    rows.sort();
    Ok(rows)
}

fn document(rows: &[String]) -> String {
    let passed = rows.iter().filter(|row| row.starts_with(PASSED)).count();
    let title = format!("{passed} of {} passed", Number::count(rows.len() as u64, "test"));
    let body = format!(
        "<header><p>hyperpctl</p><h1>{title}</h1></header>\n<section><table class=\"index\">\
         <tr><th>Property</th><th>Verdict</th><th>Its latest run</th></tr>\n{}</table></section>",
        each(rows, |row| format!("{row}\n"))
    );
    markup::document(LABEL, &title, &body)
}
