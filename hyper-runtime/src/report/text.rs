//! A report in words.

use super::{Estimate, Example, Finding, Number, Report, Verdict, chart};
use crate::config::Method;
use crate::stats::Interval;

/// The most estimates in a verdict line.
const LISTED_ESTIMATES: usize = 4;
/// The most comparisons that are explained.
const EXPLAINED: usize = 3;

/// Paragraphs of indented lines.
#[derive(Default)]
pub(super) struct Page(Vec<String>);

impl Page {
    pub fn paragraph(&mut self, depth: usize, text: &str) {
        if !self.0.is_empty() {
            self.0.push(String::new());
        }
        self.lines(depth, text);
    }

    pub fn lines(&mut self, depth: usize, text: &str) {
        let indent = "  ".repeat(depth);
        self.0.extend(text.lines().map(|line| format!("{indent}{line}").trim_end().to_owned()));
    }
}

impl Report {
    /// The verdict line, after the verdict: estimates, samples, bounds and δ.
    pub(crate) fn summary(&self) -> String {
        let config = &self.config;
        let mut settings = format!(
            "false_pass {}, false_fail {}",
            Number(config.false_pass),
            Number(config.false_fail)
        );
        let deltas = self.findings.iter().filter_map(|finding| finding.delta).map(Interval::point);
        match deltas.reduce(Interval::hull) {
            Some(delta) if delta.width() > 0.0 => {
                settings += &format!(", δ {} to {}", Number(delta.low), Number(delta.high))
            }
            Some(delta) => settings += &format!(", δ {}", Number(delta.low)),
            None => {}
        }
        if config.method != Method::Adaptive {
            settings += &format!(", method {}", config.method);
        }
        let samples = Number::count(self.samples, "sample");
        Vec::from_iter(
            self.culprit().into_iter().chain(self.listed_estimates()).chain([samples, settings]),
        )
        .join("; ")
    }

    fn listed_estimates(&self) -> Option<String> {
        if self.estimates.len() <= LISTED_ESTIMATES {
            let briefs = Vec::from_iter(self.estimates.iter().map(Estimate::brief));
            return (!briefs.is_empty()).then(|| briefs.join(", "));
        }
        let defined = || self.estimates.iter().filter(|estimate| !estimate.value.is_nan());
        let by_value = |x: &&Estimate, y: &&Estimate| x.value.total_cmp(&y.value);
        let (lowest, highest) = (defined().min_by(by_value)?, defined().max_by(by_value)?);
        let (count, [lowest, highest]) =
            (self.estimates.len(), [lowest, highest].map(Estimate::brief));
        Some(if lowest == highest {
            format!("{count} estimates like {lowest}")
        } else {
            format!("{count} estimates from {lowest} to {highest}")
        })
    }

    /// What a violation caught: the quantifiers' values, and the event that tells two laws apart.
    fn culprit(&self) -> Option<String> {
        let finding = self.causes().next().filter(|_| self.verdict == Verdict::Violated)?;
        let bindings = (!finding.bindings.is_empty()).then(|| format!("for {}", finding.bindings));
        let event =
            finding.detail.laws.as_ref().and_then(|laws| Some(laws.event.as_ref()?.contrast()));
        bindings.into_iter().chain(event).reduce(|bindings, event| format!("{bindings}, {event}"))
    }

    /// The formula, the comparisons that account for the verdict, and what to do if there is none.
    pub(crate) fn explanation(&self) -> String {
        let mut page = Page::default();
        page.paragraph(1, &format!("The formula at {}:{}", self.listing.file, self.listing.line));
        page.lines(2, self.listing.text);
        for finding in self.causes().take(EXPLAINED) {
            self.explain(finding, &mut page);
        }
        if let Some(rest) = self.causes().count().checked_sub(EXPLAINED).filter(|&rest| rest > 0) {
            page.paragraph(
                1,
                &format!("Likewise for {}.", Number::count(rest as u64, "more comparison")),
            );
        }
        if self.findings.is_empty() {
            page.paragraph(1, "Its quantifier ranged over no values.");
        }
        if !self.reasons.is_empty() {
            page.paragraph(1, "There is no verdict because:");
            self.reasons.iter().for_each(|reason| page.lines(2, &format!("- {reason}")));
        }
        page.0.join("\n")
    }

    /// Whether the formula is this comparison, after a `<Model>` at most.
    fn is_all_of_it(&self, finding: &Finding) -> bool {
        let [whole, part] = [self.listing.text, finding.text]
            .map(|text| String::from_iter(text.split_whitespace()));
        let is_head =
            |head: &str| head.is_empty() || (head.starts_with('<') && head.ends_with('>'));
        self.findings.len() == 1 && whole.strip_suffix(&part).is_some_and(is_head)
    }

    fn explain(&self, finding: &Finding, page: &mut Page) {
        let value = finding.value.map_or("undecided".into(), |value| value.to_string());
        let bindings = if finding.bindings.is_empty() {
            String::new()
        } else {
            format!(" for {}", finding.bindings)
        };
        if self.is_all_of_it(finding) {
            page.lines(1, &format!("is {value}."));
        } else {
            page.paragraph(1, &format!("This part is {value}{bindings}:"));
            page.lines(2, finding.text);
        }
        let Some((zone, condition)) = finding.detail.claim.map(|claim| claim.target()) else {
            return;
        };
        let rows = &finding.detail.rows;
        page.paragraph(2, &chart::intervals(rows, zone, &condition).join("\n"));
        let straddles =
            |last: &Estimate| last.interval.contains(zone.low) || last.interval.contains(zone.high);
        if finding.value.is_some() && finding.detail.estimates().last().is_some_and(straddles) {
            page.lines(
                2,
                "(The test is sharper than these intervals, so they may cross the threshold.)",
            );
        }
        let legend = Vec::from_iter(
            rows.iter().filter_map(|row| Some(format!("{} is {}", row.name, row.term?))),
        );
        if legend.len() > 1 {
            page.paragraph(2, &legend.join("\n"));
        }
        if let Some(laws) = &finding.detail.laws {
            laws.explain(page);
        }
        for example in &finding.examples {
            show_example(example, &rows[example.term].name, page);
        }
    }
}

fn show_example(example: &Example, term: &str, page: &mut Page) {
    let Example { sample, description, positions, .. } = example;
    page.paragraph(1, &format!("A run of {term} in which {description} (sample {sample}):"));
    let width = positions.last().map_or(1, |(last, _)| last.to_string().len());
    let mut expected = 0;
    for (position, states) in positions {
        if *position != expected {
            page.lines(2, "…");
        }
        expected = position + 1;
        for (name, state) in states {
            let step = if positions.len() > 1 {
                format!("step {position:<width$}  ")
            } else {
                String::new()
            };
            page.lines(2, &format!("{step}{name} = {state}"));
        }
    }
}
