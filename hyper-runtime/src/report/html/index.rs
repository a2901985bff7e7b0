//! The list of all the pages in a directory. Each page carries its own row in its first line, so
//! the list needs no state that processes would have to share.

use std::collections::BTreeMap;

use super::markup::{self, OPENING, Text, Tone, badge, each};
use crate::report::{Number, TestRecord, Verdict};

const LABEL: &str = "<!-- index -->";
const ROW: [&str; 2] = [r#"<template id="row">"#, "</template>"];
/// Each row starts with one of these tags, so sorting the rows as text puts the failures first.
const FAILED: &str = r#"<tr class="failed">"#;
const PASSED: &str = r#"<tr class="passed">"#;
/// A cell is cut to this many characters, which keeps a page's first line short enough to read back.
const CELL_CHARS: usize = 400;

pub(super) fn verdict_badge(record: &TestRecord<'_>) -> String {
    let Some(result) = record.result else { return badge(Tone::Open, "unfinished") };
    let tone = match result.verdict() {
        Some(Verdict::Inconclusive) => Tone::Open,
        _ if result.passed() && result.warnings().is_empty() => Tone::Good,
        _ if result.passed() => Tone::Open,
        _ => Tone::Bad,
    };
    badge(tone, &result.headline())
}

/// Returns `record`'s row of the index, wrapped so that it can end the first line of its page.
pub(super) fn label(record: &TestRecord<'_>) -> String {
    let cell = |text: String| Text(text.chars().take(CELL_CHARS).collect::<String>());
    let passed = record.result.is_some_and(|result| result.passed());
    let [open, close] = ROW;
    format!(
        r#"{open}{}<td><a href="{}.html">{}</a><small>{}</small></td><td>{}</td><td>{}<small>{}</small></td></tr>{close}"#,
        if passed { PASSED } else { FAILED },
        record.stem,
        cell(record.test.name.clone()),
        cell(record.test.origin()),
        verdict_badge(record),
        cell(record.result.map(|result| result.summary()).unwrap_or_default()),
        record.started(),
    )
}

/// Extracts the row from the first `line` of the file `name`, if that file is one of our pages.
pub(crate) fn row_in(name: &str, line: &str) -> Option<String> {
    let row = line.strip_prefix(OPENING)?.strip_prefix(ROW[0])?.strip_suffix(ROW[1])?;
    // A row that links elsewhere comes from a copy that the user made, which is not listed.
    row.contains(&format!(r#"<a href="{name}">"#)).then(|| row.to_owned())
}

/// Whether a file that starts with `line` is an index that we wrote.
pub(crate) fn is_first_line(line: &str) -> bool {
    line.strip_prefix(OPENING) == Some(LABEL)
}

pub(crate) fn render(rows: &[String]) -> String {
    let passed = rows.iter().filter(|row| row.starts_with(PASSED)).count();
    let title = format!("{passed} of {} passed", Number::count(rows.len() as u64, "test"));
    let mut modules: BTreeMap<(&str, &str), Vec<String>> = BTreeMap::new();
    for row in rows {
        let (heading, row) = in_module(row).unwrap_or((("", ""), row.clone()));
        modules.entry(heading).or_default().push(row);
    }
    let mut modules: Vec<_> = modules.into_iter().collect();
    modules.sort_by_key(|(_, rows)| !rows.iter().any(|row| row.starts_with(FAILED)));
    let sections = each(modules, |((origin, module), rows)| {
        format!(
            "<section><h2>{}<small>{origin}</small></h2><table class=\"index\">\n{}</table></section>\n",
            with_breaks(module),
            each(rows, |row| row + "\n")
        )
    });
    markup::document(
        LABEL,
        &title,
        &format!("<header><p>hyperpctl</p><h1>{title}</h1></header>\n{sections}"),
    )
}

/// Takes the target and the module out of a row, for a heading. The rows in stored pages have the form
/// that [`label`] writes, so that form must not change.
fn in_module(row: &str) -> Option<((&str, &str), String)> {
    let (before, rest) = row.split_once(".html\">")?;
    let (path, rest) = rest.split_once("</a><small>")?;
    let (origin, after) = rest.split_once("</small>")?;
    let (module, name) = path.rsplit_once("::").unwrap_or(("", path));
    Some(((origin, module), format!("{before}.html\">{}</a>{after}", with_breaks(name))))
}

/// Lets a long name wrap between its words.
fn with_breaks(name: &str) -> String {
    name.replace('_', "_<wbr>").replace("::", "::<wbr>")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_index_groups_tests_by_module_and_puts_failures_first() {
        let row = |start: &str, path: &str| {
            format!(
                r#"{start}<td><a href="x.html">{path}</a><small>shop, lib shop</small></td></tr>"#
            )
        };
        let page = render(&[
            row(FAILED, "tax::low"),
            row(PASSED, "cart::is_empty"),
            row(PASSED, "tax::high"),
        ]);
        let places = ["<h2>tax<", ">low<", ">high<", "<h2>cart<", ">is_<wbr>empty<"]
            .map(|text| page.find(text));
        assert!(places[0].is_some() && places.is_sorted(), "{page}");
    }
}
