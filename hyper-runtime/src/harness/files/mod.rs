//! `HYPERPCTL_REPORT`: JSON and a page for each property, and an index of the pages.

mod directory;
mod format;
mod index;
mod json;
mod markup;
mod page;
mod plot;
mod section;

use std::path::Path;
use std::time::SystemTime;

use super::cargo::Target;
use super::entry::Entry;
use super::test_result::TestResult;
use directory::Directory;

/// What the files of one test tell.
pub(super) struct Record<'a> {
    entry: Entry,
    target: Target,
    started: SystemTime,
    /// None while the check runs. That is written first, so that a process that is killed or
    /// aborts leaves no earlier pass standing.
    outcome: Option<&'a TestResult>,
}

impl<'a> Record<'a> {
    pub fn unfinished(entry: Entry) -> Self {
        Record { entry, target: entry.target(), started: SystemTime::now(), outcome: None }
    }

    pub fn finished(self, outcome: &'a TestResult) -> Self {
        Record { outcome: Some(outcome), ..self }
    }

    pub fn write(&self, path: &Path) -> Result<(), String> {
        let write = || {
            let directory = Directory::create(path)?;
            let stem = self.stem();
            directory.replace(&format!("{stem}.json"), &format!("{}\n", format::of(self)))?;
            directory.replace(&format!("{stem}.html"), &page::of(self, index::name(&directory)))?;
            index::refresh(&directory)
        };
        write().map_err(|fault| format!("HYPERPCTL_REPORT: {fault}"))
    }

    fn package(&self) -> &'static str {
        self.entry.declaration.build.package.unwrap_or_default()
    }

    /// As in `shop, test checkout`.
    fn origin(&self) -> String {
        format!("{}, {} {}", self.package(), self.target.kind.word(), self.target.name)
    }

    fn started(&self) -> String {
        humantime::format_rfc3339_seconds(self.started.max(SystemTime::UNIX_EPOCH)).to_string()
    }

    /// The name of its files, without their endings.
    fn stem(&self) -> String {
        let name = self.entry.name();
        directory::stem(&format!("{}-{name}", self.package()), &format!("{} {name}", self.origin()))
    }
}
