//! Runs a row over many seeds, and holds the result against its targets.

use std::sync::atomic::{AtomicU64, Ordering};
use std::thread;

use cpu_time::ProcessTime;
use hyperpctl::{Config, Error, Method, Report};
use indicatif::ProgressBar;

use crate::paper::{Figures, Row};

/// The paper's FP and FN.
const ERROR_BOUND: f64 = 0.01;

/// Each check has one thread, and the seeds share the cores. Time is processor time, so other work
/// on the machine hardly changes it.
pub fn measure(
    row: &Row,
    method: Method,
    seeds: u64,
    progress: &ProgressBar,
) -> Result<Figures, Error> {
    let config = Config::default()
        .false_pass(ERROR_BOUND)
        .false_fail(ERROR_BOUND)
        .delta(row.setting.delta)
        .method(method)
        .threads(1);
    let next_seed = AtomicU64::new(0);
    let work = || -> Vec<Result<Report, Error>> {
        std::iter::repeat_with(|| next_seed.fetch_add(1, Ordering::Relaxed))
            .take_while(|&seed| seed < seeds)
            .map(|seed| (row.check)(row.setting, &config.clone().seed(seed)))
            .inspect(|_| progress.inc(1))
            .collect()
    };

    let started = ProcessTime::now();
    let reports: Vec<Report> = thread::scope(|scope| {
        let cores = thread::available_parallelism().map_or(1, usize::from);
        let workers: Vec<_> = (0..cores).map(|_| scope.spawn(work)).collect();
        (workers.into_iter())
            .flat_map(|worker| worker.join().expect("a check turns panics into errors"))
            .collect::<Result<_, _>>()
    })?;
    let correct = reports.iter().filter(|report| report.verdict() == row.truth()).count();
    Ok(Figures {
        accuracy: correct as f64 / seeds as f64,
        samples: reports.iter().map(Report::samples).sum::<u64>() as f64 / seeds as f64,
        seconds: started.elapsed().as_secs_f64() / seeds as f64,
    })
}

pub struct Outcome<'a> {
    pub row: &'a Row,
    pub sprt: Figures,
    pub adaptive: Figures,
}

impl Outcome<'_> {
    pub fn missed_targets(&self) -> Vec<&'static str> {
        let (distance, delta) = (self.row.distance_from_threshold(), self.row.setting.delta);
        let is_clear_cut = delta <= 0.001 && distance >= 0.05;
        let targets = [
            (distance >= delta + self.row.gap.error, "the true gap may be within δ of ε"),
            (self.adaptive.accuracy >= 0.99, "`Adaptive` is right in under 99% of runs"),
            (
                !is_clear_cut || self.adaptive.samples <= self.sprt.samples / 5.0,
                "`Adaptive` needs over a fifth of the samples of `Sprt`",
            ),
        ];
        targets.into_iter().filter(|(is_met, _)| !is_met).map(|(_, miss)| miss).collect()
    }
}

#[cfg(test)]
mod tests {
    use case_studies::answers::Answer;
    use hyperpctl::prelude::*;

    use super::*;
    use crate::paper::Setting;

    /// A sure event against ε = 0.5, with `gap` given as the truth.
    fn row(gap: f64) -> Row {
        Row {
            setting: Setting { size: 1, epsilon: 0.5, delta: 0.001 },
            paper: figures(1.0, 1.0),
            gap: Answer::exact(gap),
            if_above: Verdict::Holds,
            check: |row, config| hyperpctl! { P[sure = true](*sure) > row.epsilon }.check(config),
        }
    }

    fn figures(accuracy: f64, samples: f64) -> Figures {
        Figures { accuracy, samples, seconds: 0.0 }
    }

    #[test]
    fn accuracy_is_judged_by_the_rows_own_answer() {
        for (gap, accuracy) in [(1.0, 1.0), (0.0, 0.0)] {
            let progress = ProgressBar::hidden();
            let measured = measure(&row(gap), Method::Adaptive, 7, &progress).unwrap();
            assert_eq!((measured.accuracy, progress.position()), (accuracy, 7));
        }
    }

    #[test]
    fn each_missed_target_is_flagged() {
        let missed = |gap, adaptive| {
            Outcome { row: &row(gap), sprt: figures(1.0, 500.0), adaptive }
                .missed_targets()
                .concat()
        };
        assert_eq!(missed(0.6, figures(0.99, 100.0)), "");
        assert_eq!(missed(0.52, figures(1.0, 400.0)), "");
        assert!(missed(0.6, figures(0.98, 100.0)).contains("99%"));
        assert!(missed(0.6, figures(1.0, 101.0)).contains("a fifth"));
        assert!(missed(0.5005, figures(1.0, 100.0)).contains("within δ"));
    }
}
