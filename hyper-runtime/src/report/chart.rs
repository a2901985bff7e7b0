//! Intervals and histograms, drawn in text.

use super::{Estimate, Number};
use crate::stats::{Interval, LawSummary};

const AXIS_CELLS: usize = 41;
const BAR_CELLS: f64 = 20.0;
const LABEL_CHARS: usize = 32;

/// Lines of cells, padded into columns.
fn table<const N: usize>(rows: Vec<[String; N]>) -> Vec<String> {
    let width =
        |column: usize| rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0);
    let widths: [usize; N] = std::array::from_fn(width);
    let line = |row: &[String; N]| {
        let cells = row.iter().zip(widths).map(|(cell, width)| format!("{cell:width$}"));
        Vec::from_iter(cells).join("  ").trim_end().to_owned()
    };
    rows.iter().map(line).collect()
}

/// Named estimates on one axis, above the `zone` in which `condition` puts the last.
pub(super) fn intervals(
    rows: &[(String, &Estimate)],
    zone: Interval,
    condition: &str,
) -> Vec<String> {
    let ends = rows
        .iter()
        .flat_map(|(_, row)| [row.low(), row.value(), row.high()])
        .chain([zone.low, zone.high]);
    let hull = ends
        .filter(|end| end.is_finite())
        .map(Interval::point)
        .reduce(Interval::hull)
        .unwrap_or(Interval::UNIT);
    let margin = (hull.width() / 12.0).max(1e-12);
    let cell = |x: f64| {
        let fraction = ((x - hull.low + margin) / (hull.width() + 2.0 * margin)).clamp(0.0, 1.0);
        (fraction * (AXIS_CELLS - 1) as f64).round() as usize
    };
    let draw = |interval: Interval, fill: char, dot: f64, thresholds: &[f64]| {
        let mut cells = [' '; AXIS_CELLS];
        thresholds.iter().filter(|end| end.is_finite()).for_each(|&end| cells[cell(end)] = '┊');
        cells[cell(interval.low)..=cell(interval.high).max(cell(interval.low))].fill(fill);
        if !dot.is_nan() {
            cells[cell(dot)] = '●';
        }
        String::from_iter(cells)
    };
    let estimates = rows.iter().enumerate().map(|(index, (name, row))| {
        let thresholds = if index + 1 == rows.len() { &[zone.low, zone.high][..] } else { &[] };
        [name.clone(), row.brief(), draw(row.interval, '─', row.value, thresholds)]
    });
    let claim = ["claimed".into(), condition.into(), draw(zone, '█', f64::NAN, &[])];
    table(estimates.chain([claim]).collect())
}

/// Both laws side by side. A star marks the rows in the event that tells them apart.
pub(super) fn histogram(observed: &str, summary: &LawSummary) -> Vec<String> {
    let tallest = summary.bins.iter().flat_map(|bin| bin.shares).fold(0.0, f64::max);
    let precision = Interval { low: 0.0, high: tallest / 10.0 };
    let bar = |share: f64| "█".repeat((share / tallest * BAR_CELLS).ceil() as usize);
    let head = [
        format!("  {}", shorten(observed)),
        "left".into(),
        String::new(),
        "right".into(),
        String::new(),
    ];
    let rows = summary.bins.iter().map(|bin| {
        let [left, right] = bin.shares;
        let label = format!("{} {}", if bin.in_event { '*' } else { ' ' }, shorten(&bin.label));
        [
            label,
            Number::within(left, precision),
            bar(left),
            Number::within(right, precision),
            bar(right),
        ]
    });
    table([head].into_iter().chain(rows).collect())
}

fn shorten(label: &str) -> String {
    match label.char_indices().nth(LABEL_CHARS) {
        Some((cut, _)) => format!("{}…", &label[..cut]),
        None => label.into(),
    }
}
