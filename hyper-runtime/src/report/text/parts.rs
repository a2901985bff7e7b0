//! Renders the parts of a comparison as text.

use super::chart::table;
use super::page::Page;
use crate::abridge::truncate;
use crate::report::{BarChart, Contrast, Part};

const BAR_CELLS: f64 = 20.0;
const SUBJECT_CHARS: usize = 32;

pub(super) fn write(part: &Part, page: &mut Page) {
    match part {
        Part::Contrast(contrast) => write_contrast(contrast, page),
        Part::Histogram(histogram) => write_histogram(histogram, page),
        Part::Curves(_) | Part::Positions(_) => {}
        Part::Remark(remark) => page.paragraph(1, remark),
    }
}

fn write_contrast(contrast: &Contrast, page: &mut Page) {
    let Contrast { event, scope, gap_in_words, .. } = contrast;
    let scope = scope.as_ref().map(|scope| format!(", {scope}")).unwrap_or_default();
    page.paragraph(1, "This event tells the two sides apart:");
    page.lines(2, &format!("{event} has frequency {}{scope}", contrast.frequencies()));
    page.lines(2, &format!("({gap_in_words})"));
}

/// Each series gets two columns, its shares and their bars. A star marks the bins of the event.
fn write_histogram(histogram: &BarChart, page: &mut Page) {
    if histogram.bins.is_empty() {
        return;
    }
    let tallest = histogram.tallest();
    let mut head = vec![format!("  {}", truncate(histogram.subject, SUBJECT_CHARS))];
    for name in &histogram.series {
        head.extend([name.to_string(), String::new()]);
    }
    let mut rows = vec![head];
    for bin in &histogram.bins {
        let mut row = vec![format!("{} {}", if bin.in_event { '*' } else { ' ' }, bin.label)];
        for &share in &bin.shares {
            row.push(histogram.format_share(share));
            row.push("█".repeat((share / tallest * BAR_CELLS).ceil() as usize));
        }
        rows.push(row);
    }
    page.paragraph(2, &table(&rows));
}
