//! The shell command that runs one test again.

use super::cargo_options::CargoOptions;
use super::declaration::DeclaredTest;
use super::environment::Environment;
use super::target::{Build, TargetKind};
use crate::report::ReplayCommand;

pub(super) fn command(test: DeclaredTest, environment: &Environment, seed: u64) -> ReplayCommand {
    let (options, target, name) = (CargoOptions::of_parent(), test.target(), test.name());
    let build_words = match &options {
        Some(options) => options.words().map(String::from).collect(),
        None => options_known_to_the_compiler(&test.declaration.build),
    };
    let kind = format!("--{}", target.kind.word());

    let mut words = vec!["cargo", "test"];
    words.extend(build_words.iter().map(String::as_str));
    words.push(&kind);
    words.extend((target.kind != TargetKind::Lib).then_some(target.name.as_str()));
    words.extend(["--", &name, "--exact"]);
    words.extend(test.declaration.is_ignored.then_some("--include-ignored"));

    let variables = environment.replaying(seed);
    let variables = variables.iter().map(|(name, value)| format!("{name}={}", quoted(value)));
    let line = Vec::from_iter(variables.chain(words.into_iter().map(quoted))).join(" ");
    ReplayCommand { line, has_cargos_options: options.is_some() }
}

fn options_known_to_the_compiler(build: &Build) -> Vec<String> {
    let mut words = Vec::from_iter(build.package.into_iter().flat_map(|package| ["-p", package]));
    words.extend((!build.has_debug_assertions).then_some("--release"));
    if !build.triple.is_empty() {
        words.extend(["--target", build.triple]);
    }
    if build.has_default_features && !build.features.contains(&"default") {
        words.push("--no-default-features");
    }
    let features = build.features.iter().copied().filter(|&feature| feature != "default");
    let features = Vec::from_iter(features).join(",");
    if !features.is_empty() {
        words.extend(["--features", &features]);
    }
    words.into_iter().map(String::from).collect()
}

/// `word`, as a POSIX shell must be given it.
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
    use super::super::target::tests::LIBRARY;
    use super::*;

    #[test]
    fn the_compiler_knows_the_features_and_whether_assertions_are_on() {
        let words = |has_debug_assertions, features| {
            let build =
                Build { has_debug_assertions, features, has_default_features: true, ..LIBRARY };
            options_known_to_the_compiler(&build).join(" ")
        };
        assert_eq!(words(false, &["default"]), "-p shop --release");
        assert_eq!(words(true, &["a", "b"]), "-p shop --no-default-features --features a,b");
    }

    #[test]
    fn only_words_that_need_it_are_quoted() {
        assert_eq!(["a::b", "1h 30m", "it's"].map(quoted), ["a::b", "'1h 30m'", r"'it'\''s'"]);
    }
}
