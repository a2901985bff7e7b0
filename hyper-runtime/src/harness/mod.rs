//! Runs declared properties as tests: under libtest, or from the registry under `main!`.

mod cargo;
mod console;
mod entry;
mod environment;
mod files;
mod progress;
#[cfg(feature = "harness")]
mod registry;
mod trial;

pub use cargo::Build;
pub use entry::{Case, Declaration, check};
#[cfg(feature = "harness")]
pub use {
    inventory,
    registry::{Registration, main},
};

use crate::sampler::LocalHost;
use console::Console;
use entry::Entry;

/// The body of a generated `#[test]`.
pub fn test(declaration: &'static Declaration, case: usize) {
    let entry = Entry { declaration, case: &declaration.cases[case] };
    if let Err(failure) = trial::run(entry, &LocalHost, &Console::under_libtest(&entry.name())) {
        // libtest captures this for its list of failures. Unwinding without a panic adds neither
        // a message nor a backtrace of ours.
        eprintln!("\n{failure}");
        std::panic::resume_unwind(Box::new(()));
    }
}

#[cfg(not(feature = "harness"))]
#[doc(hidden)]
#[macro_export]
macro_rules! __register {
    ($declaration:ident) => {};
}

#[cfg(feature = "harness")]
#[doc(hidden)]
#[macro_export]
macro_rules! __register {
    ($declaration:ident) => {
        $crate::__private::harness::inventory::submit! {
            $crate::__private::harness::Registration(&$declaration)
        }
    };
}

pub use __register as register;
