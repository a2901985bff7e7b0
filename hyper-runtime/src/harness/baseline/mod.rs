//! Keeps the baselines of each test in a text file under `baselines/` in its package.

mod read;
#[cfg(test)]
mod tests;
mod write;

use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};
use std::{fs, io};

use super::declaration::DeclaredTest;
use super::environment::Environment;
use super::files::{Directory, stem};
use super::replay;
use crate::check::baseline::{BaselineMode, BaselineStore, Entry};
use crate::check::budget::{self, Clock};
use crate::check::{Property, RunOptions};
use crate::config::Config;
use crate::error::Error;
use crate::report::Report;
use read::Unreadable;

const DIRECTORY: &str = "baselines";
/// The first line of a file is this, a space, and the version of its format.
const MAGIC: &str = "hyperpctl baseline";
const VERSION: u64 = 1;

pub(super) struct BaselineFile {
    path: PathBuf,
    /// The path as messages give it.
    name: String,
    mode: BaselineMode,
    /// The test's value in `args`, as it is written.
    case: &'static str,
    /// The file of a further test whose value would be spelled alike. No such test exists.
    next_alike: Option<PathBuf>,
    /// Makes the command that runs the test in a mode.
    command: Box<dyn Fn(BaselineMode) -> String + Send + Sync>,
    /// Whether the verdict rests on entries that may have been there before the check.
    is_used: AtomicBool,
}

impl BaselineFile {
    pub fn of_test(test: DeclaredTest, mode: BaselineMode) -> Self {
        let package = test.declaration.build.package_directory();
        let module = test.declaration.module;
        let name_of =
            |test_name| file_name(test.target().kind.word(), &format!("{module}::{test_name}"));
        let name = name_of(test.case.name);
        let case = test.case.value;
        BaselineFile {
            path: package.join(DIRECTORY).join(&name),
            name: format!("{DIRECTORY}/{name}"),
            case,
            next_alike: (!case.is_empty())
                .then(|| package.join(DIRECTORY).join(name_of(test.case.next_alike))),
            mode,
            command: Box::new(move |mode| {
                replay::recording(test, &Environment::of_process(), mode)
            }),
            is_used: AtomicBool::new(false),
        }
    }

    /// Says how to accept the change, for a test that has failed against its baseline.
    pub fn how_to_accept(&self) -> Option<String> {
        self.is_used.load(Ordering::Relaxed).then(|| {
            let command = (self.command)(BaselineMode::Update);
            format!(
                "If the change is meant, accept it with this command, and commit {}:\n  {command}",
                self.name
            )
        })
    }

    /// Says why `entry` may have been recorded for another value of `args`, which had this test's name.
    fn doubt_about(&self, entry: &Entry) -> Option<String> {
        if !entry.case.is_empty() {
            let doubt = || {
                format!(
                    "was recorded for the value `{}` of `args`, and this test has `{}`",
                    entry.case, self.case
                )
            };
            return (entry.case != self.case).then(doubt);
        }
        let stray = self.next_alike.as_ref().filter(|path| path.exists())?;
        Some(format!(
            "may belong to a value that was removed from `args`, since {} belongs to no test",
            stray.file_name()?.display()
        ))
    }

    /// A file that does not exist has no entries.
    fn read(&self) -> Result<Vec<Entry>, Unreadable> {
        match fs::read(&self.path) {
            Ok(bytes) => read::entries(&bytes),
            Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(Vec::new()),
            Err(error) => Err(Unreadable::Damaged(format!("cannot be read: {error}"))),
        }
    }
}

impl BaselineStore for BaselineFile {
    fn mode(&self) -> BaselineMode {
        self.mode
    }

    fn load(&self) -> Result<Vec<Entry>, Error> {
        let name = &self.name;
        match self.read() {
            Err(Unreadable::Newer(version)) => Err(Error::new(format!(
                "{name} has format version {version}, and this release of hyperpctl reads only version {VERSION}: \
                 upgrade hyperpctl, or delete the file and record it again"
            ))),
            Err(_) if self.mode == BaselineMode::Update => Ok(Vec::new()),
            Err(Unreadable::Damaged(problem)) => Err(Error::new(format!(
                "{name} {problem}\nRestore it from version control, or record it again from code that you trust:\n  {}",
                (self.command)(BaselineMode::Update)
            ))),
            Ok(entries) => match entries.iter().find_map(|entry| self.doubt_about(entry)) {
                None => Ok(entries),
                Some(_) if self.mode == BaselineMode::Update => Ok(Vec::new()),
                Some(doubt) => Err(Error::new(format!(
                    "{name} {doubt}. Values that are spelled alike are named by their order: rename the \
                     files to match.{}",
                    self.advice(BaselineMode::Update)
                ))),
            },
        }
    }

    fn save(&self, entries: &[Entry]) -> Result<bool, Error> {
        if self.read().is_ok_and(|old| old == entries) {
            return Ok(false);
        }
        let written = if entries.is_empty() {
            fs::remove_file(&self.path)
                .map_err(|error| format!("cannot remove {}: {error}", self.path.display()))
        } else {
            let name = self.path.file_name().unwrap_or_default().to_string_lossy();
            Directory::create(self.path.parent().unwrap_or(Path::new("")))
                .and_then(|directory| directory.replace(&name, &write::text(entries)))
                .map_err(|error| error.to_string())
        };
        written.map(|()| true).map_err(Error::new)
    }

    fn note_use(&self) {
        self.is_used.store(self.mode != BaselineMode::Update, Ordering::Relaxed);
    }

    fn case(&self) -> &str {
        self.case
    }

    fn name(&self) -> &str {
        &self.name
    }

    fn advice(&self, mode: BaselineMode) -> String {
        let again = if mode == BaselineMode::Update { " again" } else { "" };
        format!(
            "\nRecord it{again} from code that you trust, and commit the file:\n  {}",
            (self.command)(mode)
        )
    }
}

/// Names the file of the test at `path`, as in `lib.shop.tests.misses.txt`.
///
/// A path that is not made of short, lower-case identifiers gets a hash, so that every name is safe
/// on any system, and no two tests have the same one.
fn file_name(target_kind: &str, path: &str) -> String {
    let is_plain = |word: &str| {
        !word.is_empty()
            && word.bytes().all(|byte| matches!(byte, b'a'..=b'z' | b'0'..=b'9' | b'_'))
    };
    let is_readable = path.len() <= 100 && path.split("::").all(is_plain);
    format!(
        "{target_kind}.{}.txt",
        if is_readable { path.replace("::", ".") } else { stem(path, path) }
    )
}

/// Checks `property` against the baseline file at `path`, outside any test.
///
/// This project's own tests use it to record one version of some code, and check another.
pub fn check_against_file(
    property: &dyn Property,
    config: &Config,
    path: &Path,
    mode: BaselineMode,
) -> Result<Report, Error> {
    let file = BaselineFile {
        path: path.into(),
        name: path.display().to_string(),
        mode,
        case: "",
        next_alike: None,
        command: Box::new(replay::setting_of),
        is_used: AtomicBool::new(false),
    };
    let options =
        RunOptions { baselines: Some(&file), on_notice: &|_| {}, ..RunOptions::plain(config) };
    budget::check(property, options, Clock::Real)
}
