//! The options with which Cargo built this test.
//!
//! A test's features depend on all the packages that were selected, and Cargo does not pass its
//! options on. So they are read from Cargo's command line, where the system shows that.

use super::target::Build;

/// These options change what is built, and take no value.
const FLAGS: [&str; 6] = [
    "--workspace",
    "--all",
    "--all-features",
    "--no-default-features",
    "--release",
    "--ignore-rust-version",
];

/// These options change what is built, and take a value.
const WITH_VALUE: [&str; 9] = [
    "-p",
    "--exclude",
    "--manifest-path",
    "--features",
    "--profile",
    "--target",
    "--target-dir",
    "--config",
    "-Z",
];

/// A `--config` for any other table does not change the code, and may hold credentials.
const BUILD_TABLES: [&str; 4] = ["profile.", "build.", "target.", "patch."];

/// The options and their values, one word each.
pub(super) struct CargoOptions(Vec<String>);

impl CargoOptions {
    /// Returns `None` unless `cargo test` or nextest started this process, on Linux.
    pub fn of_parent() -> Option<Self> {
        Self::parse(parent_command_line()?.split_terminator('\0'))
    }

    /// Guesses the options from what the compiler was told about this one crate.
    pub fn of_build(build: &Build) -> Self {
        let mut words = Vec::new();
        if let Some(package) = build.package {
            words.extend(["-p", package]);
        }
        if !build.has_debug_assertions {
            words.push("--release");
        }
        if build.has_default_features && !build.features.contains(&"default") {
            words.push("--no-default-features");
        }
        let features = build.features.iter().copied().filter(|&feature| feature != "default");
        let features = features.collect::<Vec<_>>().join(",");
        if !features.is_empty() {
            words.extend(["--features", &features]);
        }
        CargoOptions(words.into_iter().map(String::from).collect())
    }

    fn parse<'a>(mut words: impl Iterator<Item = &'a str>) -> Option<Self> {
        let is_nextest = match words.next()?.rsplit('/').next()? {
            "cargo" => false,
            "cargo-nextest" => true,
            _ => return None,
        };
        let mut words = words.take_while(|&word| word != "--").flat_map(split_options);
        let mut kept = Vec::new();
        let mut subcommand = None;
        while let Some(word) = words.next() {
            let name = match word {
                "--profile" if is_nextest => continue,
                "--cargo-profile" => "--profile",
                "--package" => "-p",
                // With these, nextest runs what another command has built.
                "--archive-file" | "--binaries-metadata" => return None,
                word => word,
            };
            if FLAGS.contains(&name) {
                kept.push(name.into());
            } else if WITH_VALUE.contains(&name) {
                let value = words.next()?;
                if name != "--config" || is_build_setting(value) {
                    kept.extend([name.into(), value.into()]);
                }
            } else if !name.starts_with(['-', '+']) {
                subcommand.get_or_insert(name);
            }
        }
        // An alias stands for options that are not shown here.
        (is_nextest || matches!(subcommand?, "test" | "t")).then_some(CargoOptions(kept))
    }

    pub fn words(&self) -> impl Iterator<Item = &str> {
        self.0.iter().map(String::as_str)
    }

    pub fn profile(&self) -> &str {
        let named = self.words().skip_while(|&word| word != "--profile").nth(1);
        let is_release = self.words().any(|word| word == "--release");
        named.unwrap_or(if is_release { "release" } else { "test" })
    }
}

/// Splits `--name=value` or `-rpvalue` into one word for each option and value.
fn split_options(word: &str) -> Vec<&str> {
    if word.starts_with("--") {
        return word.splitn(2, '=').collect();
    }
    let Some(letters) = word.strip_prefix('-') else { return vec![word] };
    let mut words = Vec::new();
    for (at, letter) in letters.char_indices() {
        match letter {
            'q' | 'v' => continue,
            'r' => {
                words.push("--release");
                continue;
            }
            'p' => words.push("-p"),
            'm' => words.push("--manifest-path"),
            'F' => words.push("--features"),
            'Z' => words.push("-Z"),
            _ => break,
        }
        let value = letters[at + 1..].trim_start_matches('=');
        if !value.is_empty() {
            words.push(value);
        }
        break;
    }
    words
}

/// Whether the value of a `--config` is the path of a file, or a setting that changes the code.
fn is_build_setting(setting: &str) -> bool {
    !setting.contains('=') || BUILD_TABLES.iter().any(|table| setting.starts_with(table))
}

#[cfg(target_os = "linux")]
fn parent_command_line() -> Option<String> {
    std::fs::read_to_string(format!("/proc/{}/cmdline", std::os::unix::process::parent_id())).ok()
}

#[cfg(not(target_os = "linux"))]
fn parent_command_line() -> Option<String> {
    None
}

#[cfg(test)]
mod tests {
    use super::super::target::tests::LIBRARY;
    use super::*;

    fn kept(line: &str) -> Option<String> {
        Some(CargoOptions::parse(line.split(' '))?.0.join(" "))
    }

    #[test]
    fn the_compiler_knows_the_features_and_whether_assertions_are_on() {
        let words = |has_debug_assertions, features| {
            let build =
                Build { has_debug_assertions, features, has_default_features: true, ..LIBRARY };
            CargoOptions::of_build(&build).0.join(" ")
        };
        assert_eq!(words(false, &["default"]), "-p shop --release");
        assert_eq!(words(true, &["a", "b"]), "-p shop --no-default-features --features a,b");
    }

    #[test]
    fn build_options_are_kept_and_the_choice_of_tests_is_not() {
        let line =
            "/bin/cargo test --workspace --exclude=a -j 2 --test b name -qrFx,y -- --release";
        assert_eq!(kept(line).unwrap(), "--workspace --exclude a --release --features x,y");
        assert_eq!(kept("cargo t -p a -pb --lib").unwrap(), "-p a -p b");
    }

    #[test]
    fn the_manifest_is_kept_in_each_spelling() {
        for option in ["-m a/Cargo.toml", "-qma/Cargo.toml", "--manifest-path=a/Cargo.toml"] {
            let line = format!("cargo test {option} name");
            assert_eq!(kept(&line).unwrap(), "--manifest-path a/Cargo.toml");
        }
    }

    #[test]
    fn nextests_own_profile_is_not_cargos() {
        let line = "cargo-nextest nextest run --profile ci --cargo-profile fast";
        assert_eq!(kept(line).unwrap(), "--profile fast");
    }

    #[test]
    fn only_settings_of_the_build_are_repeated() {
        let line = "cargo --config registry.token='x' test --config profile.test.opt-level=1";
        assert_eq!(kept(line).unwrap(), "--config profile.test.opt-level=1");
    }

    #[test]
    fn other_parents_and_aliases_are_unknown() {
        assert_eq!([kept("sh -c test"), kept("cargo ci --release")], [None, None]);
        assert_eq!(kept("cargo-nextest nextest run --binaries-metadata built.json"), None);
    }
}
