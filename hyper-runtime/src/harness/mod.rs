//! Runs declared properties as tests: under libtest, or from the registry under `main!`.

mod baseline;
mod cargo_options;
mod console;
mod declaration;
mod environment;
mod files;
mod flags;
mod progress;
mod replay;
#[cfg(feature = "harness")]
mod runner;
mod target;
mod test_run;
mod watchdog;

use std::sync::Arc;

use crate::check::{Property, RunOptions, budget};
use crate::config::Config;
use crate::error::Error;
use crate::report::Report;

pub use crate::check::baseline::BaselineMode;
pub use crate::check::require_warning;
pub use crate::report::{Expectation, WarningLevel};
pub use baseline::check_against_file;
pub use declaration::{Declaration, TestCase, check_returned};
#[cfg(feature = "harness")]
pub use runner::{main, registry};
pub use target::Build;

use crate::sampler::LocalHost;
use console::Console;
use declaration::DeclaredTest;

impl Declaration {
    /// This is the body of a generated `#[test]`.
    pub fn run_under_libtest(&'static self, case: usize) {
        let test = DeclaredTest { declaration: self, case: &self.cases[case] };
        let console = Console::under_libtest(&test.name());
        let output = test_run::run(test, Arc::new(LocalHost), &console);
        console.print(&format!("{}: {}", test.name(), output.verdict_lines));
        if let Some(failure) = output.failure {
            // libtest captures this, after all that the model has printed. Unwinding without a
            // panic adds neither a message nor a backtrace of ours.
            eprintln!("\n{}", test_run::failure_for_nextest(&failure).unwrap_or(failure));
            std::panic::resume_unwind(Box::new(()));
        }
    }
}

#[cfg(not(feature = "harness"))]
#[doc(hidden)]
#[macro_export]
macro_rules! __register {
    ($declaration:ident) => {};
}

#[cfg(not(feature = "harness"))]
pub use __register as register;
#[cfg(feature = "harness")]
pub use registry::register;

/// Checks `property` as a test with this expectation would, on a clock by which each sample takes
/// `seconds_per_sample`. This project's own tests use it, so that they do not depend on the machine.
pub fn check_on_sample_clock(
    property: &dyn Property,
    config: &Config,
    expected: Expectation,
    seconds_per_sample: f64,
) -> Result<Report, Error> {
    let options = RunOptions { expected, ..RunOptions::plain(config) };
    budget::check(property, options, budget::Clock::PerSample(seconds_per_sample))
}
