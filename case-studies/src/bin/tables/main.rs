//! Reruns the paper's four tables with both methods, and prints them as Markdown.

mod measure;
mod paper;
mod render;

use std::num::NonZeroU64;
use std::process::ExitCode;

use clap::{Parser, ValueEnum};
use hyperpctl::{Error, Method};
use indicatif::{ProgressBar, ProgressStyle};

use measure::{Outcome, measure};
use paper::Study;

/// Reruns the paper's tables, and prints them as Markdown. Fails if a row misses its targets.
#[derive(Parser)]
struct Options {
    /// The tables to run [default: all]
    #[arg(value_enum)]
    tables: Vec<Study>,
    /// The runs of each row, with seeds from 0 up
    #[arg(long, default_value = "100")]
    seeds: NonZeroU64,
}

fn main() -> ExitCode {
    match run(&Options::parse()) {
        Ok(0) => ExitCode::SUCCESS,
        Ok(missed) => {
            eprintln!("error: rows that miss a target: {missed}");
            ExitCode::FAILURE
        }
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        }
    }
}

/// Gives the number of rows that miss a target.
fn run(options: &Options) -> Result<usize, Error> {
    let studies = if options.tables.is_empty() { Study::value_variants() } else { &options.tables };
    let seeds = options.seeds.get();
    let style = ProgressStyle::with_template("{prefix}: {msg} {wide_bar} {pos}/{len} {elapsed}")
        .expect("the template is valid");
    let mut missed = 0;
    for study in studies {
        let table = study.table();
        let progress = ProgressBar::new(seeds.saturating_mul(2 * table.rows.len() as u64))
            .with_style(style.clone())
            .with_prefix(table.title);
        let mut outcomes = Vec::new();
        for (index, row) in table.rows.iter().enumerate() {
            progress.set_message(format!("row {} of {}", index + 1, table.rows.len()));
            outcomes.push(Outcome {
                row,
                sprt: measure(row, Method::Sprt, seeds, &progress)?,
                adaptive: measure(row, Method::Adaptive, seeds, &progress)?,
            });
        }
        progress.finish_and_clear();
        println!("{}", render::markdown(&table, &outcomes));
        missed += outcomes.iter().filter(|outcome| !outcome.missed_targets().is_empty()).count();
    }
    Ok(missed)
}
