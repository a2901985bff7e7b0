//! Guesses how many samples a check needs: to say early that it will take long, and for the advice that
//! follows a timeout or the end of `max_samples`. No verdict depends on the guess.

use std::time::{Duration, Instant};

use crate::config::{Config, Method};
use crate::report::{Detail, Estimate, Finding, Number};
use crate::stats::Interval;

/// What a test needs varies with the seed, so the advice is this many times the typical need.
const MARGIN: f64 = 2.0;
/// Work that is heading for more seconds than this is announced, with a δ that would take `QUICK` seconds.
const LONG: f64 = 60.0;
const QUICK: f64 = 10.0;
/// The first guess is made after this time, and another each time that the time has doubled.
const FIRST_GUESS: Duration = Duration::from_secs(1);

/// Makes guesses of the time that some work will take, until one is worth a notice.
pub(crate) struct Outlook {
    started: Instant,
    /// This is `None` once the notice has been given.
    due: Option<Duration>,
}

impl Outlook {
    pub fn start() -> Self {
        Outlook { started: Instant::now(), due: Some(FIRST_GUESS) }
    }

    /// Calls `guess` with the time so far, if a guess is due.
    pub fn notice(&mut self, guess: impl FnOnce(Duration) -> Option<String>) -> Option<String> {
        let elapsed =
            self.due.map(|due| (due, self.started.elapsed())).filter(|(due, now)| now >= due)?.1;
        let notice = guess(elapsed);
        self.due = notice.is_none().then_some(2 * elapsed);
        notice
    }
}

/// Completes a sentence about work that will take long, or returns `None` if it will not. `seconds`
/// gives the time that the work takes if `delta` is multiplied by a factor.
pub(in crate::check) fn long_wait(delta: f64, seconds: impl Fn(f64) -> f64) -> Option<String> {
    let time = Some(seconds(1.0)).filter(|&time| time > LONG)?;
    let mut factors = (1..200).map(|step| libm::pow(1.1, step.into()));
    let advice = match factors.find(|&factor| seconds(factor) <= QUICK) {
        Some(factor) => {
            format!("`delta = {}` would take about 10s", Number(round_up(factor * delta)))
        }
        None => "no `delta` would make it quick".into(),
    };
    Some(format!("is heading for about {}; {advice}", rough_time(time)))
}

/// Says that a check with no budget will take long, if it will. It has had `samples` in the `elapsed`
/// time, and they must grow by `growth` of the factor by which `delta` is multiplied.
pub(crate) fn long_check(
    config: &Config,
    (samples, elapsed): (u64, Duration),
    delta: f64,
    growth: impl Fn(f64) -> f64,
) -> Option<String> {
    let most = config.max_samples as f64 / samples as f64;
    if config.round.is_some()
        || config.method == Method::Sprt
        || elapsed.as_secs_f64() * most <= LONG
    {
        return None;
    }
    let words = long_wait(delta, |factor| elapsed.as_secs_f64() * growth(factor))?;
    Some(format!("this check {words}, and `budget = \"10s\"` would pick δ by itself"))
}

/// Rounds up, and formats the time in a form that the setting `timeout` takes.
pub(super) fn rough_time(seconds: f64) -> String {
    let (length, unit) = match seconds {
        ..=0.5 => (1e-3, "ms"),
        ..=50.0 => (1.0, "s"),
        ..=3000.0 => (60.0, "m"),
        _ => (3600.0, "h"),
    };
    format!("{}{unit}", Number(round_up((seconds / length).max(1.0))))
}

/// Returns by what factor the samples must grow for the slowest open comparison to be decided.
pub(super) fn growth_to_decide(findings: &[Finding]) -> Option<f64> {
    let open = findings.iter().filter(|finding| finding.is_cause);
    open.filter_map(|finding| growth_for(&finding.detail, finding.delta?))
        .reduce(f64::max)
        .map(|growth| MARGIN * growth)
}

/// Returns by what factor the samples must grow for the interval to be 2δ wide.
pub(in crate::check) fn growth_to_converge(estimate: &Estimate, delta: f64) -> Option<f64> {
    // An interval that is valid at every look narrows a little more slowly than 1/√n.
    growth(estimate, 0.9 * delta)
}

/// Returns by what factor the samples must typically grow for a comparison to be decided at this `delta`.
pub(in crate::check) fn growth_for(detail: &Detail, delta: f64) -> Option<f64> {
    let estimate = &detail.rows.last()?.estimate;
    let claim = detail.claim?;
    let Interval { low, high } = claim.zone();
    if claim.is_distance {
        // Noise inflates a distance, so it is taken to be as small as its interval allows.
        let room = (high - estimate.low()).abs() + delta;
        return finite((estimate.interval.width() / room).powi(2));
    }
    let gap = (estimate.value - low).abs().min((estimate.value - high).abs());
    // A part of the observed gap is noise, and counting on it would give too small a guess.
    let noise = (estimate.interval.width() / 6.0).min(estimate.value.abs());
    // A test decides by the time that the interval no longer reaches the far edge of the band.
    growth(estimate, (gap - noise).max(0.0) + delta)
}

/// Returns by what factor the samples must grow for the interval to have this `half_width`.
fn growth(estimate: &Estimate, half_width: f64) -> Option<f64> {
    let Interval { low, high } = estimate.interval;
    match estimate.value {
        value if value.is_nan() => None,
        // If every sample was at one end of the range, the interval narrows as 1/n, not as 1/√n.
        value if value == low || value == high => finite((high - low) / half_width),
        _ => finite(((high - low) / 2.0 / half_width).powi(2)),
    }
}

fn finite(growth: f64) -> Option<f64> {
    growth.is_finite().then(|| growth.max(1.1))
}

/// Rounds up to one significant digit, which is all the precision that a guess has.
pub(in crate::check) fn round_up(value: f64) -> f64 {
    let power = libm::exp10(libm::log10(value).floor());
    (value / power).ceil() * power
}
