//! The part of a page that shows one comparison.

use std::ops::Range;

use super::markup::{Text, Tone, badge, code, each};
use super::parts;
use super::plot::Plot;
use crate::abridge::{abridge, one_line};
use crate::config::Method;
use crate::report::rows::ShownRow;
use crate::report::{Claim, Estimate, Example, Finding, Moment, Number, Report, Row};
use crate::stats::{Interval, Relation, TestProgress};

/// Plots leave out the first 1/256 of the samples, where the estimates are mostly noise.
const START_DIVISOR: u64 = 256;
/// The wide intervals of the first 1/16 of the samples do not count for the height of a plot.
const FOCUS_DIVISOR: u64 = 16;
/// Nor does an interval that is more than this many times as wide as the last one.
const WIDEST: f64 = 4.0;

/// Renders one comparison. Its text is left out if it is the whole formula, which the page has.
pub(super) fn render(finding: &Finding, report: &Report) -> String {
    let method = report.config.method;
    let value = match finding.value {
        Some(true) => badge(Tone::Good, "true"),
        Some(false) => badge(Tone::Bad, "false"),
        None if finding.is_cause => badge(Tone::Open, "undecided"),
        None => badge(Tone::Nth(0), "not needed"),
    };
    let bindings = Some(&finding.bindings).filter(|bindings| !bindings.is_empty());
    let names: Vec<_> = finding.detail.rows.iter().map(|row| row.name.clone()).collect();
    let is_whole = finding.text.split_whitespace().eq(report.listing.text.split_whitespace());
    let inputs = each(&finding.detail.inputs, |inputs| super::inputs::render(finding, inputs));
    format!(
        "<section><h2>{}{} {value}</h2>{}{}{inputs}{}{}{}<div class=\"plots\">{}</div></section>\n",
        title(finding, report),
        each(bindings, |bindings| format!(" for <code>{}</code>", Text(bindings))),
        each(finding.bindings.in_full_if_abridged(), |values| code(&values)),
        if is_whole { String::new() } else { code(finding.text) },
        table(finding, method),
        each(&finding.detail.parts, parts::render),
        each(&finding.examples, |example| run(example, &names[example.term])),
        plots(finding, &names, method),
    )
}

/// Numbers the comparison as the verdict line does, if the formula has several.
fn title(finding: &Finding, report: &Report) -> String {
    if finding.detail.inputs.is_some() {
        return "Inputs".into();
    }
    let claim = finding.detail.claim_in_short().unwrap_or_else(|| one_line(finding.text));
    let claim = format!("<code>{}</code>", Text(claim));
    if report.findings.iter().all(|other| other.text == finding.text) {
        return claim;
    }
    format!("Comparison {}: {claim}", report.number_of(finding.text))
}

fn table(finding: &Finding, method: Method) -> String {
    let Some(claim) = finding.detail.claim else { return String::new() };
    let rows = each(
        finding.shown_rows(method).into_iter().enumerate(),
        |(place, ShownRow { row: Row { name, term, .. }, text, .. })| {
            format!(
                r#"<tr><th><i class="{}"></i>{}</th><td class="number">{}</td><td><code>{}</code></td></tr>"#,
                tone(finding, place),
                Text(name),
                text,
                Text(term.unwrap_or("")),
            )
        },
    );
    // The sides of a distance have no estimates of their own, but their names need explaining.
    let mut legend = finding.detail.legend();
    legend.retain(|(name, _)| finding.detail.rows.iter().all(|row| row.name != *name));
    let sides = each(legend.into_iter().enumerate(), |(place, (name, term))| {
        format!(
            r#"<tr><th><i class="{}"></i>{}</th><td colspan="2"><code>{}</code></td></tr>"#,
            Tone::Nth(place),
            Text(name),
            Text(term)
        )
    });
    let notes = finding.detail.notes.iter().filter(|note| !note.is_delta());
    let notes = each(notes, |note| format!("; {}", Text(note)));
    format!(
        r#"<table>{sides}{rows}<tr><th><i class="good zone"></i>claimed</th><td class="number">{}</td><td>{}</td></tr></table>{}"#,
        Text(claim.condition()),
        each(finding.delta, |delta| format!("δ = {}", Number(delta))),
        each(finding.conclusion(method), |words| format!(
            "<p>The test showed: {}{notes}.</p>",
            Text(words)
        )),
    )
}

fn plots(finding: &Finding, names: &[String], method: Method) -> String {
    let Some(claim) = finding.detail.claim else { return String::new() };
    let Some((subject, terms)) = names.split_last() else { return String::new() };
    let Some(last) = finding.history.last() else { return String::new() };
    let start =
        finding.history.partition_point(|early| early.samples < last.samples / START_DIVISOR);
    let history = &finding.history[start..];
    let mut plots = String::new();
    let subject_row = terms.len();
    if !terms.is_empty() {
        plots +=
            &narrowing(finding, method, history, 0..subject_row, None).figure(&terms.join(", "));
    }
    // Until the end a distance has no value to draw, so without its interval the plot is empty.
    if !claim.is_distance || finding.shown_rows(method)[subject_row].interval.is_some() {
        let plot =
            narrowing(finding, method, history, subject_row..names.len(), Some(claim.zone()));
        plots += &plot.figure(&format!("{subject}, against the claim"));
    }
    plots + &progress(history, claim).figure("% of the way to true (green) and to false (red)")
}

/// Returns the colour of a row. The first two colours are kept for the two sides.
fn tone(finding: &Finding, row: usize) -> Tone {
    let is_distance = finding.detail.claim.is_some_and(|claim| claim.is_distance);
    Tone::Nth(if is_distance { row + 2 } else { row })
}

/// Plots how the estimates of `rows` settled. An interval that the table hides is not drawn either.
fn narrowing(
    finding: &Finding,
    method: Method,
    history: &[Moment],
    rows: Range<usize>,
    zone: Option<Interval>,
) -> Plot {
    let shown = finding.shown_rows(method);
    let focus = history.last().map_or(0, |last| last.samples / FOCUS_DIVISOR);
    let mut values: Vec<_> = zone.iter().flat_map(|zone| [zone.low, zone.high]).collect();
    for row in rows.clone() {
        for moment in history.iter().filter(|moment| moment.samples >= focus) {
            let estimate = &moment.estimates[row];
            values.push(estimate.value());
            // An early interval of a quotient can be so wide that it would flatten all the rest.
            let widest = shown[row].interval.map_or(0.0, |last| WIDEST * last.width());
            if estimate.interval.width() <= widest {
                values.extend([estimate.low(), estimate.high()]);
            }
        }
    }
    let mut plot = Plot::new(history.iter().map(|moment| moment.samples), values.into_iter());
    if let Some(zone) = zone {
        plot.zone(zone);
    }
    for row in rows {
        let series = |part: fn(&Estimate) -> f64| {
            history.iter().map(|moment| part(&moment.estimates[row])).collect::<Vec<_>>()
        };
        let tone = tone(finding, row);
        if shown[row].interval.is_some() {
            plot.band(tone, &series(Estimate::low), &series(Estimate::high));
        }
        plot.line(tone, &series(|estimate| estimate.shown_value().unwrap_or(f64::NAN)));
    }
    plot
}

/// Plots the evidence for true and for false, as a percentage of what a verdict takes.
///
/// A comparison such as `~` consists of several inequalities. It is true once all of them are, so
/// the line for true follows the test that is furthest behind. It is false once any is, so the line
/// for false follows the test that is furthest ahead. For `!=` it is the other way round.
fn progress(history: &[Moment], claim: Claim) -> Plot {
    let is_unequal = claim.relation == Relation::Unequal;
    let mut plot = Plot::new(history.iter().map(|moment| moment.samples), [0.0, 100.0].into_iter());
    plot.threshold(Tone::Open, &vec![100.0; history.len()]);
    for (value, tone) in [(true, Tone::Good), (false, Tone::Bad)] {
        let side = usize::from(value);
        let percent = |test: &TestProgress| {
            (100.0 * test.evidence[side] / test.thresholds[side]).clamp(0.0, 100.0)
        };
        let awaited = if value == is_unequal { f64::max } else { f64::min };
        let at = |moment: &Moment| moment.evidence.iter().map(percent).fold(f64::NAN, awaited);
        plot.line(tone, &history.iter().map(at).collect::<Vec<_>>());
    }
    plot
}

fn run(example: &Example, term: &str) -> String {
    let Example { sample, description, positions, .. } = example;
    let rows = each(positions, |(step, states)| {
        let states = each(states, |(path, state)| format!("{path} = {}\n", abridge(state)));
        format!("<tr><th>step {step}</th><td>{}</td></tr>", code(states.trim_end()))
    });
    format!(
        "<details open><summary>Sample {sample} of {}, in which {description}</summary><table>{rows}</table></details>",
        Text(term)
    )
}
