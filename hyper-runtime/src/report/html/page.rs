//! The page of one property.

use super::markup::{self, Text, Tone, code, each};
use super::{index, section};
use crate::report::test_result::time;
use crate::report::{Number, ReplayCommand, Report, TestRecord, TestResult};

/// A page shows at most this many comparisons. The JSON has them all.
const SHOWN: usize = 32;

pub(crate) fn render(record: &TestRecord<'_>, index: &str) -> String {
    let name = &record.test.name;
    let header = format!(
        r#"<header><p><a href="{index}">All properties</a> · {} · {} · <a href="{}.json">JSON</a></p><h1>{} {}</h1></header>"#,
        Text(record.test.origin()),
        record.started(),
        record.stem,
        Text(name),
        index::verdict_badge(record),
    );
    let content = record.result.map_or_else(
        || notice(Tone::Open, "This check is still running, or its process ended before it did."),
        finished,
    );
    markup::document(&index::label(record), name, &format!("{header}\n{content}"))
}

fn finished(result: &TestResult) -> String {
    let content = match &result.report {
        Ok(report) => overview(report, result) + &comparisons(report) + &facts(report, result),
        Err(error) => format!(
            "<section><h2>The property could not be checked</h2>{}</section>\n",
            code(&error.to_string())
        ),
    };
    let replay = |replay: &ReplayCommand| {
        let caveat = each(replay.caveat(), |caveat| format!("<p>{}</p>", Text(caveat)));
        format!(
            "<section><h2>{}</h2>{}{caveat}</section>",
            result.replay_heading(),
            code(&replay.line)
        )
    };
    content + &each(&result.replay, replay)
}

fn facts(report: &Report, result: &TestResult) -> String {
    let config = &report.config;
    let facts = [
        ("samples", Number::whole(report.samples)),
        ("runs", Number::whole(report.runs)),
        ("time", time(result.elapsed)),
        ("false_pass", Number(config.false_pass).to_string()),
        ("false_fail", Number(config.false_fail).to_string()),
        ("method", config.method.to_string()),
        ("randomness", config.randomness.to_string()),
        ("seed", config.seed.to_string()),
    ];
    let facts = each(facts, |(name, value)| format!("<div><dt>{name}</dt><dd>{value}</dd></div>"));
    format!("<section><dl>{facts}</dl></section>\n")
}

fn overview(report: &Report, result: &TestResult) -> String {
    let listing = report.listing;
    format!(
        "<section><h2>The formula <small>{}:{}</small></h2>{}<p>{}: {}</p></section>\n{}{}",
        Text(listing.file),
        listing.line,
        code(listing.text),
        Text(result.headline()),
        Text(report.summary()),
        each(&report.reasons, |reason| notice(Tone::Open, &format!("No verdict: {reason}"))),
        each(&report.warnings, |warning| notice(Tone::Open, &format!("Warning: {warning}"))),
    )
}

/// Renders the comparisons. Those that decided the verdict come first, so they are never cut.
fn comparisons(report: &Report) -> String {
    let others = report.findings.iter().filter(|finding| !finding.is_cause);
    let shown =
        each(report.causes().chain(others).take(SHOWN), |finding| section::render(finding, report));
    match report.findings.len().saturating_sub(SHOWN) {
        0 => shown,
        rest => {
            let rest = Number::count(rest as u64, "more comparison");
            shown + &notice(Tone::Nth(0), &format!("The JSON has {rest}."))
        }
    }
}

fn notice(tone: Tone, text: &str) -> String {
    format!("<p class=\"notice {tone}\">{}</p>\n", Text(text))
}
