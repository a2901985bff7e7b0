//! The shell command that runs one test again.

use std::env;

use super::cargo_options::CargoOptions;
use super::declaration::DeclaredTest;
use super::environment::{BASELINE, Environment, PREFIX};
use super::target::TargetKind;
use crate::check::baseline::BaselineMode;
use crate::report::ReplayCommand;
use crate::round::Round;

/// proptest reads this variable when a strategy such as `any::<Vec<u8>>()` is built, so it changes the
/// inputs that a seed gives.
const PROPTEST_SIZE: &str = "PROPTEST_MAX_DEFAULT_SIZE_RANGE";

pub(super) fn command(
    test: DeclaredTest,
    environment: &Environment,
    seed: u64,
    round: Option<Round>,
) -> ReplayCommand {
    with_variables(test, environment.replaying(seed, round))
}

/// Returns the command that runs `test` with the present settings, and writes its baselines.
pub(super) fn recording(
    test: DeclaredTest,
    environment: &Environment,
    mode: BaselineMode,
) -> String {
    // The first variable is the seed, which is left to the test.
    let mut variables = environment.replaying(0, None).split_off(1);
    // A recording belongs to the whole test, and not to the round of a budget that is being replayed.
    variables.retain(|(_, value)| Round::parse(value).is_none());
    format!("{} {}", setting_of(mode), with_variables(test, variables).line)
}

pub(super) fn setting_of(mode: BaselineMode) -> String {
    format!("{PREFIX}{BASELINE}={}", if mode == BaselineMode::Record { "record" } else { "update" })
}

fn with_variables(test: DeclaredTest, variables: Vec<(String, String)>) -> ReplayCommand {
    let options = CargoOptions::of_parent();
    let has_cargos_options = options.is_some();
    let options = options.unwrap_or_else(|| CargoOptions::of_build(&test.declaration.build));
    let target = test.target();

    let mut words = Vec::new();
    let size = env::var(PROPTEST_SIZE).ok().filter(|_| cfg!(feature = "proptest"));
    for (name, value) in variables.into_iter().chain(size.map(|size| (PROPTEST_SIZE.into(), size)))
    {
        words.push(format!("{name}={}", quoted(&value)));
    }
    words.push("cargo test".into());
    words.extend(options.words().map(quoted));
    words.push(format!("--{}", target.kind.word()));
    if target.kind != TargetKind::Lib {
        words.push(quoted(&target.name));
    }
    words.push(format!("-- {} --exact", quoted(&test.name())));
    if test.declaration.is_ignored {
        words.push("--include-ignored".into());
    }
    ReplayCommand { line: words.join(" "), has_cargos_options }
}

/// Quotes `word` for a POSIX shell, if it needs that.
fn quoted(word: &str) -> String {
    let is_plain = |c: char| c.is_alphanumeric() || "_-+.,:/=".contains(c);
    if !word.is_empty() && word.chars().all(is_plain) {
        word.into()
    } else {
        format!("'{}'", word.replace('\'', r"'\''"))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_words_that_need_it_are_quoted() {
        assert_eq!(["a::b", "1h 30m", "it's"].map(quoted), ["a::b", "'1h 30m'", r"'it'\''s'"]);
    }
}
