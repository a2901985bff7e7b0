//! The `HYPERPCTL_*` variables.

use std::ffi::OsString;
use std::hash::{BuildHasher, RandomState};
use std::path::PathBuf;

use crate::check::baseline::BaselineMode;
use crate::config::{Config, Method};
use crate::error::Error;
use crate::report::WarningLevel;
use crate::round::Round;

pub(super) const PREFIX: &str = "HYPERPCTL_";
pub(super) const BASELINE: &str = "BASELINE";
const BUDGET: &str = "BUDGET";
const REPORT: &str = "REPORT";
const SEED: &str = "SEED";
const WARNINGS: &str = "WARNINGS";

/// The settings of the attribute that a variable may override.
pub(super) struct Settings {
    pub config: Config,
    pub warnings: WarningLevel,
}

struct Variable {
    /// The name without the prefix.
    name: &'static str,
    /// What a valid value is, for the error message.
    wants: &'static str,
    set: fn(Config, &str) -> Option<Config>,
}

const FRACTION: &str = "a number such as 0.005 or 1e-6";
const WHOLE: &str = "a whole number such as 8, 1_000_000 or 1e6";

const VARIABLES: &[Variable] = &[
    Variable {
        name: SEED,
        wants: "`random`, or a whole number below 2^64 such as 42 or 0x2A",
        set: |config, text| {
            Some(config.seed(if is_random(text) { random() } else { whole(text)? }))
        },
    },
    Variable {
        name: "THREADS",
        wants: WHOLE,
        set: |config, text| Some(config.threads(whole(text)?.try_into().ok()?)),
    },
    Variable {
        name: "FALSE_PASS",
        wants: FRACTION,
        set: |config, text| Some(config.false_pass(real(text)?)),
    },
    Variable {
        name: "FALSE_FAIL",
        wants: FRACTION,
        set: |config, text| Some(config.false_fail(real(text)?)),
    },
    Variable {
        name: "DELTA",
        wants: FRACTION,
        set: |config, text| Some(config.delta(real(text)?)),
    },
    Variable {
        name: "MAX_SAMPLES",
        wants: WHOLE,
        set: |config, text| Some(config.max_samples(whole(text)?)),
    },
    Variable {
        name: "MAX_STEPS",
        wants: WHOLE,
        set: |config, text| Some(config.max_steps(whole(text)?)),
    },
    Variable {
        name: "INPUT_DELTA",
        wants: FRACTION,
        set: |config, text| Some(config.input_delta(real(text)?)),
    },
    Variable {
        name: "SEARCH_RUNS",
        wants: WHOLE,
        set: |config, text| Some(config.search_runs(whole(text)?)),
    },
    Variable {
        name: "TIMEOUT",
        wants: "a time with its unit, such as 30s, 500ms or 1h 30m",
        set: |config, text| Some(config.timeout(humantime::parse_duration(text).ok()?)),
    },
    Variable {
        name: BUDGET,
        wants: "a time with its unit, such as 10s, 500ms or 1h 30m",
        set: |config, text| match Round::parse(text) {
            Some(round) => Some(Config { round: Some(round), ..config }),
            None => Some(config.budget(humantime::parse_duration(text).ok()?)),
        },
    },
    Variable {
        name: "METHOD",
        wants: "`adaptive` or `sprt`",
        set: |config, text| {
            let is_named = |method: &Method| text.eq_ignore_ascii_case(&method.to_string());
            Some(config.method([Method::Adaptive, Method::Sprt].into_iter().find(is_named)?))
        },
    },
];

/// The variables that have our prefix and are not blank. Their names are stored without the prefix.
pub(super) struct Environment(Vec<(String, Result<String, OsString>)>);

impl Environment {
    pub fn of_process() -> Self {
        Self::new(std::env::vars_os())
    }

    fn new(variables: impl Iterator<Item = (OsString, OsString)>) -> Self {
        let ours = variables.filter_map(|(name, value)| {
            let name = name.to_string_lossy().strip_prefix(PREFIX)?.to_owned();
            let value = value.into_string().map(|text| text.trim().to_owned());
            (!value.as_ref().is_ok_and(String::is_empty)).then_some((name, value))
        });
        let mut ours: Vec<_> = ours.collect();
        ours.sort();
        Environment(ours)
    }

    fn texts(&self) -> impl Iterator<Item = (&str, &str)> {
        self.0.iter().filter_map(|(name, value)| Some((name.as_str(), value.as_deref().ok()?)))
    }

    pub fn report_directory(&self) -> Option<PathBuf> {
        self.texts().find(|&(name, _)| name == REPORT).map(|(_, directory)| directory.into())
    }

    pub fn baseline_mode(&self) -> Result<BaselineMode, Error> {
        match self.texts().find(|&(name, _)| name == BASELINE) {
            None => Ok(BaselineMode::Check),
            Some((_, text)) if text.eq_ignore_ascii_case("record") => Ok(BaselineMode::Record),
            Some((_, text)) if text.eq_ignore_ascii_case("update") => Ok(BaselineMode::Update),
            Some((_, text)) => Err(Error::new(format!(
                "{PREFIX}{BASELINE} must be `record` or `update`, but it is {text:?}"
            ))),
        }
    }

    pub fn has_random_seed(&self) -> bool {
        self.texts().any(|(name, text)| name == SEED && is_random(text))
    }

    /// Overrides each of `settings` that has a variable set.
    pub fn apply(&self, settings: Settings) -> Result<Settings, Error> {
        self.0.iter().try_fold(settings, |Settings { config, warnings }, (name, value)| {
            let refuse = |fault: String| Error::new(format!("{PREFIX}{name} {fault}"));
            let text = value.as_ref().map_err(|raw| refuse(format!("is not UTF-8: {raw:?}")))?;
            let unreadable = |wants| refuse(format!("must be {wants}, but it is {text:?}"));
            if name == REPORT || name == BASELINE {
                return Ok(Settings { config, warnings });
            }
            if name == WARNINGS {
                let level = WarningLevel::ALL
                    .into_iter()
                    .find(|level| text.eq_ignore_ascii_case(level.word()));
                let warnings = level.ok_or_else(|| unreadable("`allow`, `warn` or `deny`"))?;
                return Ok(Settings { config, warnings });
            }
            let variable = VARIABLES.iter().find(|variable| variable.name == name);
            let Variable { wants, set, .. } = variable.ok_or_else(|| {
                let names: Vec<_> = VARIABLES.iter().map(|variable| variable.name).collect();
                let names = names.join(", ");
                refuse(format!(
                    "is not a setting: after {PREFIX} comes {names}, {WARNINGS}, {BASELINE} or {REPORT}"
                ))
            })?;
            let alone = set(Config::default(), text).ok_or_else(|| unreadable(wants))?;
            alone.validate().map_err(|error| refuse(format!("is out of range: {error}")))?;
            Ok(Settings { config: set(config, text).ok_or_else(|| unreadable(wants))?, warnings })
        })
    }

    /// Returns the variables for a replay command: the present ones, with the seed fixed at `seed`, and a
    /// budget fixed at the `round` that gave the result.
    pub fn replaying(&self, seed: u64, round: Option<Round>) -> Vec<(String, String)> {
        let seed = seed.to_string();
        let round = round.map(|round| round.to_string());
        let is_fixed =
            |name| [SEED, REPORT, BASELINE].contains(&name) || (name == BUDGET && round.is_some());
        let others = self.texts().filter(|&(name, _)| !is_fixed(name));
        ([(SEED, seed.as_str())]
            .into_iter()
            .chain(others)
            .chain(round.as_deref().map(|round| (BUDGET, round))))
        .map(|(name, text)| (format!("{PREFIX}{name}"), text.into()))
        .collect()
    }
}

fn is_random(text: &str) -> bool {
    text.eq_ignore_ascii_case("random")
}

/// Returns a fresh number, made from the hash keys that the operating system supplies.
pub(super) fn random() -> u64 {
    RandomState::new().hash_one(())
}

fn real(text: &str) -> Option<f64> {
    text.replace('_', "").parse().ok()
}

/// Reads `2.5e6` without a detour through `f64`, which would round a long seed.
fn whole(text: &str) -> Option<u64> {
    let text = text.replace('_', "").to_ascii_lowercase();
    if let Some(digits) = text.strip_prefix("0x") {
        return u64::from_str_radix(digits, 16).ok();
    }
    let (mantissa, exponent) = text.split_once('e').unwrap_or((&text, "0"));
    let (units, decimals) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let decimals = decimals.trim_end_matches('0');
    let zeros = exponent.parse::<u32>().ok()?.checked_sub(decimals.len().try_into().ok()?)?;
    format!("{units}{decimals}").parse::<u64>().ok()?.checked_mul(10u64.checked_pow(zeros)?)
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use super::*;

    fn environment(variables: &[(&str, &str)]) -> Environment {
        let pair = |&(name, value): &(&str, &str)| (format!("{PREFIX}{name}").into(), value.into());
        Environment::new(variables.iter().map(pair))
    }

    impl Environment {
        fn configure(&self, config: Config) -> Result<Config, Error> {
            Ok(self.apply(Settings { config, warnings: WarningLevel::Warn })?.config)
        }
    }

    #[test]
    fn whole_numbers_are_read_as_people_type_them() {
        let texts = ["42", "0x2A", "0X2a", "4.2e1", "4_2", "+42", "42.0", "0.42E+2"];
        assert_eq!(texts.map(whole), [Some(42); 8]);
        assert_eq!(whole("18446744073709551615"), Some(u64::MAX));
        for text in ["-1", "1.5", "1e-3", "1e20", "18446744073709551616", "0x", "e3", "1,000", "."]
        {
            assert_eq!(whole(text), None, "{text}");
        }
    }

    #[test]
    fn each_variable_overrides_its_setting() {
        let environment = environment(&[
            ("SEED", " 0x2A "),
            ("THREADS", "3"),
            ("FALSE_PASS", "1e-9"),
            ("FALSE_FAIL", "0.000_1"),
            ("DELTA", ".02"),
            ("MAX_SAMPLES", "1e6"),
            ("MAX_STEPS", "1_000"),
            ("TIMEOUT", "1m 30s"),
            ("METHOD", "SPRT"),
        ]);
        let expected = (Config::default().seed(42).threads(3).false_pass(1e-9).false_fail(1e-4))
            .delta(0.02)
            .max_samples(1_000_000)
            .max_steps(1000)
            .timeout(Duration::from_secs(90))
            .method(Method::Sprt);
        let config = environment.configure(Config::default().seed(7).delta(0.5)).unwrap();
        assert_eq!(format!("{config:?}"), format!("{expected:?}"));
    }

    #[test]
    fn a_blank_variable_is_unset() {
        let environment = environment(&[("SEED", ""), ("REPORT", "  ")]);
        assert_eq!(environment.configure(Config::default().seed(7)).unwrap().seed, 7);
        assert_eq!(environment.report_directory(), None);
    }

    #[test]
    fn a_bad_variable_is_refused_by_name() {
        let bad = [
            ("SEDE", "1"),
            ("SEED", "-1"),
            ("THREADS", "0"),
            ("FALSE_PASS", "1"),
            ("DELTA", "NaN"),
            ("DELTA", "1%"),
            ("TIMEOUT", "30"),
            ("BUDGET", "10"),
            ("BUDGET", "0s"),
            ("BUDGET", "round:8:1"),
            ("METHOD", "fast"),
            ("WARNINGS", "forbid"),
        ];
        for (name, value) in bad {
            let error = environment(&[(name, value)]).configure(Config::default()).unwrap_err();
            assert!(error.to_string().starts_with(&format!("HYPERPCTL_{name} ")), "{error}");
        }
    }

    #[cfg(unix)]
    #[test]
    fn a_value_that_is_not_text_is_refused_by_name() {
        use std::os::unix::ffi::OsStringExt;
        let variable = ("HYPERPCTL_REPORT".into(), OsString::from_vec(vec![0xff]));
        let error =
            Environment::new([variable].into_iter()).configure(Config::default()).unwrap_err();
        assert_eq!(error.to_string(), r#"HYPERPCTL_REPORT is not UTF-8: "\xFF""#);
    }
}
