//! Two laws, on a page.

use super::LawsDetail;
use crate::report::Number;
use crate::report::html::markup::{Text, Tone, each};
use crate::stats::Interval;

impl LawsDetail {
    pub(in crate::report) fn html(&self) -> String {
        let event = each(&self.event, |event| {
            let [left, right] = event.sides.each_ref().map(|estimate| estimate.brief());
            let lead = each(self.lead_in_words(), |lead| format!(", and {lead}"));
            format!(
                "<p>The event <mark><code>{}</code></mark> tells the two sides apart: {left} against {right}{lead}.</p>",
                Text(&event.text)
            )
        });
        let [left, right] = self.side_names();
        let tallest = self.bins.iter().flat_map(|bin| bin.shares).fold(f64::MIN_POSITIVE, f64::max);
        let rows = each(&self.bins, |bin| {
            let sides = each(bin.shares.into_iter().enumerate(), |(side, share)| {
                format!(
                    r#"<td class="number">{}</td><td class="bar"><svg><rect class="{}" width="{:.1}%" height="100%" rx="2"/></svg></td>"#,
                    Number::within(share, Interval { low: 0.0, high: tallest / 10.0 }),
                    Tone::Nth(side),
                    100.0 * share / tallest,
                )
            });
            let class = if bin.in_event { " class=\"event\"" } else { "" };
            format!("<tr{class}><td><code>{}</code></td>{sides}</tr>", Text(&bin.label))
        });
        format!(
            r#"{event}<table class="laws"><tr><th><code>{}</code></th><th colspan="2">{left}</th><th colspan="2">{right}</th></tr>{rows}</table>{}"#,
            Text(self.observed),
            each(&self.curves, |curves| curves.html(self.observed, [left, right]))
        )
    }
}
