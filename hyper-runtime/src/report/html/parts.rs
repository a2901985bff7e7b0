//! Renders the parts of a comparison as HTML.

use super::markup::{Text, Tone, each};
use super::{curves, positions};
use crate::report::{BarChart, Contrast, Part};

pub(super) fn render(part: &Part) -> String {
    match part {
        Part::Contrast(contrast) => render_contrast(contrast),
        Part::Histogram(histogram) => render_histogram(histogram),
        Part::Curves(curves) => curves::render(curves),
        Part::Positions(positions) => positions::render(positions),
        Part::Remark(remark) => format!("<p>{}</p>", Text(remark)),
    }
}

fn render_contrast(contrast: &Contrast) -> String {
    format!(
        "<p>The event <mark><code>{}</code></mark> tells the two sides apart. It has frequency {}{} ({}).</p>",
        Text(&contrast.event),
        Text(contrast.frequencies()),
        each(&contrast.scope, |scope| format!(", {}", Text(scope))),
        Text(&contrast.gap_in_words),
    )
}

fn render_histogram(histogram: &BarChart) -> String {
    let tallest = histogram.tallest();
    let rows = each(&histogram.bins, |bin| {
        let cells = each(bin.shares.iter().enumerate(), |(series, &share)| {
            format!(
                r#"<td class="number">{}</td><td class="bar"><svg><rect class="{}" width="{:.1}%" height="100%" rx="2"/></svg></td>"#,
                histogram.format_share(share),
                Tone::Nth(series),
                100.0 * share / tallest,
            )
        });
        let class = if bin.in_event { " class=\"event\"" } else { "" };
        format!("<tr{class}><td><code>{}</code></td>{cells}</tr>", Text(&bin.label))
    });
    format!(
        r#"<table class="laws"><tr><th><code>{}</code></th>{}</tr>{rows}</table>"#,
        Text(histogram.subject),
        each(&histogram.series, |name| format!(r#"<th colspan="2">{}</th>"#, Text(name))),
    )
}
