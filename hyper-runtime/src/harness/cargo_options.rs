//! The options with which Cargo built this test. Cargo tells them to no one, and a test's features
//! depend on all the packages that were selected, so they are read from its command line.

/// Those that change what is built, by long name. Each takes a value if its flag is true.
const BUILD_OPTIONS: [(&str, bool); 15] = [
    ("--workspace", false),
    ("--all", false),
    ("--package", true),
    ("--exclude", true),
    ("--manifest-path", true),
    ("--features", true),
    ("--all-features", false),
    ("--no-default-features", false),
    ("--release", false),
    ("--profile", true),
    ("--target", true),
    ("--target-dir", true),
    ("--config", true),
    ("--ignore-rust-version", false),
    ("-Z", true),
];

const SHORT_NAMES: [(char, &str); 4] =
    [('p', "--package"), ('F', "--features"), ('r', "--release"), ('Z', "-Z")];

/// Other settings may hold credentials, and do not change the code.
const BUILD_SETTINGS: [&str; 4] = ["profile.", "build.", "target.", "patch."];

#[derive(Debug, PartialEq)]
pub(super) struct CargoOptions(Vec<(&'static str, Option<String>)>);

impl CargoOptions {
    /// `None` unless `cargo test` or nextest started this process, on a system that shows it.
    pub fn of_parent() -> Option<Self> {
        Self::parse(&Vec::from_iter(parent_command_line()?.split_terminator('\0')))
    }

    fn parse(words: &[&str]) -> Option<Self> {
        let (program, arguments) = words.split_first()?;
        let is_nextest = match program.rsplit('/').next()? {
            "cargo" => false,
            "cargo-nextest" => true,
            _ => return None,
        };
        let mut words = arguments.iter().copied().take_while(|&word| word != "--");
        let (mut options, mut subcommand) = (Vec::new(), None);
        while let Some(word) = words.next() {
            if !word.starts_with(['-', '+']) {
                subcommand.get_or_insert(word);
            }
            for (name, attached) in options_in(word) {
                let name = match name {
                    "--profile" if is_nextest => continue,
                    "--cargo-profile" => "--profile",
                    "--archive-file" => return None,
                    name => name,
                };
                if let Some(&(name, has_value)) = BUILD_OPTIONS.iter().find(|known| known.0 == name)
                {
                    let value = has_value.then(|| attached.or_else(|| words.next())).flatten();
                    if name != "--config" || value.is_some_and(is_build_setting) {
                        options.push((name, value.map(String::from)));
                    }
                }
            }
        }
        // An alias stands for options that are not shown here.
        (is_nextest || matches!(subcommand?, "test" | "t")).then_some(CargoOptions(options))
    }

    pub fn words(&self) -> impl Iterator<Item = &str> {
        let short = |name| if name == "--package" { "-p" } else { name };
        self.0
            .iter()
            .flat_map(move |(name, value)| [Some(short(*name)), value.as_deref()])
            .flatten()
    }

    pub fn profile(&self) -> &str {
        let named = self.0.iter().find_map(|(name, value)| match *name {
            "--release" => Some("release"),
            "--profile" => value.as_deref(),
            _ => None,
        });
        named.unwrap_or("test")
    }
}

/// The long names in `--name`, `--name=value` or `-rpvalue`, each with any value in the same word.
fn options_in(word: &str) -> Vec<(&str, Option<&str>)> {
    if word.starts_with("--") {
        return vec![
            word.split_once('=').map_or((word, None), |(name, value)| (name, Some(value))),
        ];
    }
    let letters = word.strip_prefix('-').unwrap_or_default();
    let mut options = Vec::new();
    for (at, letter) in letters.char_indices() {
        match SHORT_NAMES.iter().find(|(short, _)| *short == letter) {
            Some(&('r', name)) => options.push((name, None)),
            Some(&(_, name)) => {
                let rest = letters[at + 1..].trim_start_matches('=');
                options.push((name, Some(rest).filter(|rest| !rest.is_empty())));
                break;
            }
            None if "qv".contains(letter) => {}
            None => break,
        }
    }
    options
}

/// Whether it is the path of a file, or a setting that changes the code.
fn is_build_setting(setting: &str) -> bool {
    !setting.contains('=') || BUILD_SETTINGS.iter().any(|table| setting.starts_with(table))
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
    use super::*;

    fn kept(line: &str) -> Option<String> {
        let options = CargoOptions::parse(&Vec::from_iter(line.split(' ')))?;
        Some(Vec::from_iter(options.words()).join(" "))
    }

    #[test]
    fn build_options_are_kept_and_the_choice_of_tests_is_not() {
        let line =
            "/bin/cargo test --workspace --exclude=a -j 2 --test b name -qrFx,y -- --release";
        assert_eq!(kept(line).unwrap(), "--workspace --exclude a --release --features x,y");
        assert_eq!(kept("cargo t -p a -pb --lib").unwrap(), "-p a -p b");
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
    }
}
