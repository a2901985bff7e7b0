//! A table as Markdown.

use indicatif::HumanCount;

use crate::measure::Outcome;
use crate::paper::{Figures, Setting, Table};

pub fn markdown(table: &Table, outcomes: &[Outcome]) -> String {
    let Table { title, size, .. } = table;
    let mut text = format!(
        "### {title}\n\n\
         | {size} | ε | δ | True gap | Truth \
         | Paper: accuracy | samples | ms | `Sprt`: accuracy | samples | ms \
         | `Adaptive`: accuracy | samples | ms |\n\
         |--:|--:|--:|--:|---|{}\n",
        "--:|".repeat(9)
    );
    let mut misses = String::new();
    for outcome @ Outcome { row, sprt, adaptive } in outcomes {
        let Setting { size: value, epsilon, delta } = row.setting;
        let (gap, truth) = (row.gap.value, row.truth());
        let figures = [&row.paper, sprt, adaptive].map(cells).join(" | ");
        text += &format!("| {value} | {epsilon} | {delta} | {gap:.3} | {truth} | {figures} |\n");
        for miss in outcome.missed_targets() {
            let place = format!("{size} = {value}, ε = {epsilon}, δ = {delta}");
            misses += &format!("\n**Missed** at {place}: {miss}.\n");
        }
    }
    text + &misses
}

fn cells(figures: &Figures) -> String {
    let whole = |number: f64| HumanCount(number.round() as u64).to_string();
    let time = match figures.seconds * 1000.0 {
        ms if ms < 10.0 => format!("{ms:.2}"),
        ms => whole(ms),
    };
    format!("{:.2} | {} | {time}", figures.accuracy, whole(figures.samples))
}
