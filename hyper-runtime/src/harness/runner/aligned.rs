//! Runs tests one at a time and prints one line for each, with both the runner's result and the
//! verdict. That needs standard output and standard error to go to one place. The rest of the
//! output is as libtest's.

use std::time::Instant;

use super::HostFactory;
use super::options::Options;
use crate::harness::console::{Colour, Console};
use crate::harness::declaration::DeclaredTest;
use crate::harness::test_run::{self, TestOutput};
use crate::report::Number;

/// Names are padded to at most this width, or one long name would push every verdict to the right.
const WIDEST_PADDING: usize = 40;

/// Returns `true` if no test failed.
pub(super) fn run(
    options: &Options,
    tests: &[DeclaredTest],
    filtered_out: usize,
    host_for: HostFactory,
) -> bool {
    let console = Console::new(None);
    let started = Instant::now();
    let status = |passed| {
        if passed { ("ok", Colour::Green) } else { ("FAILED", Colour::Red) }
    };
    let width = tests.iter().map(|test| test.name().chars().count());
    let width = width.max().unwrap_or(0).min(WIDEST_PADDING);
    let mut passed = 0;
    let mut ignored = 0;
    let mut failures = Vec::new();

    console.print(&format!("\nrunning {}", Number::count(tests.len() as u64, "test")));
    for &test in tests {
        let result = if options.ignores(test.declaration.is_ignored) {
            ignored += 1;
            let reason = test.declaration.ignore_reason.map(|reason| format!(", {reason}"));
            console.paint("ignored", Colour::Yellow) + &reason.unwrap_or_default()
        } else {
            let TestOutput { verdict_lines, failure } =
                test_run::run(test, host_for(test), &console);
            let (word, colour) = status(failure.is_none());
            match failure {
                Some(failure) => failures.push((test.name(), failure)),
                None => passed += 1,
            }
            format!("{}  {verdict_lines}", console.paint(&format!("{word:6}"), colour))
        };
        console.print(&format!("test {:width$} ... {result}", test.name()));
    }

    if !failures.is_empty() {
        let texts = failures.iter().map(|(name, text)| format!("---- {name} ----\n{text}\n\n"));
        let names = failures.iter().map(|(name, _)| format!("\n    {name}"));
        let texts: String = texts.collect();
        let names: String = names.collect();
        console.print(&format!("\nfailures:\n\n{texts}\nfailures:{names}"));
    }
    let (word, colour) = status(failures.is_empty());
    console.print(&format!(
        "\ntest result: {}. {passed} passed; {} failed; {ignored} ignored; 0 measured; \
         {filtered_out} filtered out; finished in {:.2}s\n",
        console.paint(word, colour),
        failures.len(),
        started.elapsed().as_secs_f64()
    ));
    failures.is_empty()
}
