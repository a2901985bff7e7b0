//! The JSON report, version 1. Programs read it, so a field may be added, but removing one or
//! changing its meaning needs a new version. `docs/formats.md` describes each field.

mod value;

use super::finding::sign;
use super::{
    Bin, Bindings, Claim, Contrast, Detail, DrawnInputs, Estimate, Example, Finding, Moment,
    Report, TestRecord,
};
use crate::abridge::abridge;
use crate::config::Config;
use crate::stats::{Relation, TestProgress};
use value::{Json, object};

const VERSION: u32 = 1;

pub(crate) fn render(record: &TestRecord<'_>) -> String {
    format!("{}\n", document(record))
}

fn document(record: &TestRecord<'_>) -> Json {
    let TestRecord { test, result, .. } = *record;
    let checked = result.map(|result| result.report.as_ref());
    let report = checked.and_then(Result::ok);
    let verdict = match checked {
        None => "unfinished".into(),
        Some(Err(_)) => "error".into(),
        Some(Ok(report)) => report.verdict.to_string(),
    };
    let each = |items: fn(&Report) -> Json| report.map_or(Json::List(Vec::new()), items);
    object! {
        format: "hyperpctl-report",
        version: VERSION,
        name: &test.name,
        package: test.package,
        target: object! { kind: test.target_kind, name: &test.target_name },
        file: test.file,
        line: test.line,
        started: record.started(),
        seconds: result.map(|result| result.elapsed.as_secs_f64()),
        verdict: verdict,
        expected: test.expected.word(),
        passed: result.is_some_and(|result| result.passed()),
        error: checked.and_then(Result::err).map(ToString::to_string),
        replay: result.and_then(|result| Some(&result.replay.as_ref()?.line)),
        formula: report.map(|Report { listing, .. }| {
            object! { text: listing.text, file: listing.file, line: listing.line }
        }),
        settings: report.map(|report| settings(&report.config)),
        samples: report.map(Report::samples),
        reached_delta: report.and_then(Report::reached_delta),
        runs: report.map(|report| report.runs),
        estimates: each(|report| Json::list(&report.estimates)),
        warnings: each(|report| Json::list(&report.warnings)),
        warning_names: each(|report| Json::list(report.warning_names.iter().copied())),
        warning_level: result.map(|result| result.warning_level.word()),
        allowed_warnings: Json::list(result.iter().flat_map(|result| result.allowed_warnings).copied()),
        is_repeatable: report.map(|report| report.is_repeatable && !report.config.is_external()),
        reasons: each(|report| Json::list(&report.reasons)),
        comparisons: each(|report| Json::list(report.findings.iter().map(comparison))),
    }
}

fn settings(config: &Config) -> Json {
    object! {
        false_pass: config.false_pass,
        false_fail: config.false_fail,
        delta: config.delta,
        // The seed is a string, because many JSON readers round a number above 2^53.
        seed: config.seed.to_string(),
        max_samples: config.max_samples,
        max_steps: config.max_steps,
        input_delta: config.input_delta,
        search_runs: config.search_runs,
        timeout: config.timeout.map(|timeout| timeout.as_secs_f64()),
        budget: config.budget.map(|budget| budget.as_secs_f64()),
        method: config.method.to_string(),
        randomness: config.randomness.to_string(),
    }
}

impl From<&Estimate> for Json {
    fn from(estimate: &Estimate) -> Self {
        object! {
            value: estimate.shown_value(),
            low: estimate.low(),
            high: estimate.high(),
            samples: estimate.samples(),
        }
    }
}

fn comparison(finding: &Finding) -> Json {
    let detail = &finding.detail;
    let notes: Vec<_> = detail.notes.iter().map(ToString::to_string).collect();
    object! {
        text: finding.text,
        bindings: finding.bindings.to_string(),
        whole_bindings: finding.bindings.in_full_if_abridged(),
        kind: detail.kind,
        value: finding.value,
        is_cause: finding.is_cause,
        delta: finding.delta,
        terms: Json::list(detail.terms.iter().copied()),
        estimates: Json::list(detail.estimates()),
        claim: detail.claim.map(claim),
        note: (!notes.is_empty()).then(|| notes.join("; ")),
        figures: Json::Object(detail.figures.iter().map(|&(name, value)| (name, value.into())).collect()),
        inputs: detail.inputs.as_deref().map(inputs),
        laws: two_distributions(detail),
        examples: Json::list(finding.examples.iter().map(example)),
        history: Json::list(finding.history.iter().map(moment)),
    }
}

fn inputs(inputs: &DrawnInputs) -> Json {
    let worst = |(input, gap): &(Bindings, f64)| object! { input: input.in_full(), gap: *gap };
    object! {
        quantifier: if inputs.is_universal { "forall" } else { "exists" },
        drawn: inputs.drawn,
        searched: inputs.searched,
        witness: inputs.witness.as_ref().map(Bindings::in_full),
        shrunk_from: inputs.shrunk_from.as_ref().map(Bindings::in_full),
        nearest: inputs.worst.as_ref().map(worst),
        undecided: inputs.undecided_count,
        undecided_inputs: Json::list(inputs.undecided.iter().map(Bindings::in_full)),
    }
}

/// Version 1 keeps a histogram of two sides, and the event that tells them apart, under `laws`.
fn two_distributions(detail: &Detail) -> Option<Json> {
    let histogram = detail.histogram().filter(|histogram| histogram.series.len() == 2)?;
    let event = |Contrast { event, sides: [left, right], least_gap, .. }: &Contrast| {
        object! { text: event, left: left, right: right, least_gap: *least_gap }
    };
    let bin = |Bin { label, shares, in_event }: &Bin| {
        object! { label: label, left: shares[0], right: shares[1], in_event: *in_event }
    };
    Some(object! {
        observed: histogram.subject,
        ratio: detail.claim?.ratio,
        event: detail.contrast().map(event),
        bins: Json::list(histogram.bins.iter().map(bin)),
    })
}

fn claim(Claim { relation, threshold, .. }: Claim) -> Json {
    let epsilon = match relation {
        Relation::Within(epsilon) => Some(epsilon),
        _ => None,
    };
    object! { relation: sign(relation), threshold: threshold, epsilon: epsilon }
}

fn example(example: &Example) -> Json {
    let states = example.positions.iter().flat_map(|(step, states)| {
        states
            .iter()
            .map(|(path, state)| object! { step: *step, path: *path, state: abridge(state) })
    });
    object! {
        term: example.term as u64,
        sample: example.sample,
        outcome: example.is_high,
        states: Json::list(states),
    }
}

fn moment(moment: &Moment) -> Json {
    let test = |TestProgress { evidence, thresholds }: &TestProgress| {
        object! {
            for_true: evidence[1],
            true_at: thresholds[1],
            for_false: evidence[0],
            false_at: thresholds[0],
        }
    };
    object! {
        samples: moment.samples,
        estimates: Json::list(&moment.estimates),
        evidence: Json::list(moment.evidence.iter().map(test)),
    }
}
