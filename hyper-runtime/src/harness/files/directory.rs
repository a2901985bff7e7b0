//! A directory that other processes write to as well.

use std::fmt;
use std::fs::{self, File};
use std::io::{self, BufRead, BufReader, Read, Write};
use std::path::{self, Path, PathBuf};
use std::time::Duration;

use crate::fnv::Fnv;
use crate::harness::environment::random;

/// The readable part of a file's name is cut to this many characters.
const READABLE_CHARS: usize = 80;
/// At most this much of a line is read, since another program's file may be one huge line.
const LINE_BYTES: u64 = 1 << 16;
/// The name of a file that is being written is this, and 16 hexadecimal digits.
const DRAFT_PREFIX: &str = ".hyperpctl-";
/// A write takes milliseconds, so the writer of a draft this old must have been killed.
const ABANDONED_AFTER: Duration = Duration::from_secs(60);

pub(in crate::harness) struct Directory(PathBuf);

pub(in crate::harness) struct FileError {
    action: &'static str,
    path: PathBuf,
    cause: io::Error,
}

impl FileError {
    fn to(action: &'static str, path: &Path) -> impl FnOnce(io::Error) -> FileError {
        move |cause| FileError {
            action,
            path: path::absolute(path).unwrap_or_else(|_| path.into()),
            cause,
        }
    }
}

impl fmt::Display for FileError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "cannot {} {}: {}", self.action, self.path.display(), self.cause)
    }
}

impl Directory {
    pub fn create(path: &Path) -> Result<Self, FileError> {
        fs::create_dir_all(path).map_err(FileError::to("create the directory", path))?;
        Ok(Directory(path.into()))
    }

    /// Replaces a file atomically, so that a reader finds either the old text or the new.
    pub fn replace(&self, name: &str, text: &str) -> Result<(), FileError> {
        let draft = self.0.join(format!("{DRAFT_PREFIX}{:016x}", random()));
        let path = self.0.join(name);
        let written = File::create_new(&draft).and_then(|mut file| file.write_all(text.as_bytes()));
        (written.and_then(|()| fs::rename(&draft, &path)))
            .inspect_err(|_| drop(fs::remove_file(&draft)))
            .map_err(FileError::to("write", &path))?;
        self.remove_abandoned_drafts(&path);
        Ok(())
    }

    /// Ages are measured against the file `just_written`, since a file server has a clock of its own.
    /// A draft that cannot be removed does no harm, so that is no error.
    fn remove_abandoned_drafts(&self, just_written: &Path) {
        let modified = |path: &Path| path.symlink_metadata().and_then(|it| it.modified()).ok();
        let age = |path: &Path| modified(just_written)?.duration_since(modified(path)?).ok();
        for name in self.names().unwrap_or_default().iter().filter(|name| is_draft(name)) {
            let draft = self.0.join(name);
            if age(&draft).is_some_and(|age| age >= ABANDONED_AFTER) {
                let _ = fs::remove_file(draft);
            }
        }
    }

    pub fn names(&self) -> Result<Vec<String>, FileError> {
        let entries = fs::read_dir(&self.0).and_then(Iterator::collect::<io::Result<Vec<_>>>);
        let entries = entries.map_err(FileError::to("list", &self.0))?;
        Ok(entries.iter().filter_map(|entry| entry.file_name().into_string().ok()).collect())
    }

    pub fn has(&self, name: &str) -> bool {
        self.0.join(name).symlink_metadata().is_ok()
    }

    /// Returns `None` unless `name` is a regular file that holds text.
    pub fn first_line(&self, name: &str) -> Option<String> {
        let path = self.0.join(name);
        let file = path.is_file().then(|| File::open(path).ok())??;
        BufReader::new(file.take(LINE_BYTES)).lines().next()?.ok()
    }
}

fn is_draft(name: &str) -> bool {
    name.strip_prefix(DRAFT_PREFIX)
        .is_some_and(|digits| digits.len() == 16 && digits.bytes().all(|it| it.is_ascii_hexdigit()))
}

/// Returns a name that is safe in a path and in a link on any system. It resembles `readable`, and
/// differs for each `identity`, also where case is ignored.
pub(in crate::harness) fn stem(readable: &str, identity: &str) -> String {
    let words = readable.split(|c: char| !c.is_ascii_alphanumeric() && c != '_');
    let mut stem = words.filter(|word| !word.is_empty()).collect::<Vec<_>>().join("-");
    stem.truncate(READABLE_CHARS);
    let hash = Fnv::EMPTY.with(identity.as_bytes()).0;
    format!("{}-{hash:016x}", stem.to_ascii_lowercase())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_stem_is_one_short_and_plain_name() {
        // The hash of "a" is a published test vector of FNV-1a.
        assert_eq!(stem("../Shop::r#x <é>\\n_1", "a"), "shop-r-x-n_1-af63dc4c8601ec8c");
        assert!(stem(&"long".repeat(100), "a").len() < 100);
    }

    #[test]
    fn a_write_removes_the_drafts_of_killed_writers_and_nothing_else() {
        let path = std::env::temp_dir().join(format!("hyperpctl-drafts-{}", random()));
        let directory = Directory::create(&path).ok().unwrap();
        let an_hour_ago = std::time::SystemTime::now() - Duration::from_secs(3600);
        for old in [".hyperpctl-0123456789abcdef", ".hyperpctl-notes", "old.txt"] {
            File::create(path.join(old)).unwrap().set_modified(an_hour_ago).unwrap();
        }
        File::create(path.join(".hyperpctl-ffffffffffffffff")).unwrap();

        assert!(directory.replace("new.txt", "text").is_ok());
        let mut names = directory.names().ok().unwrap();
        fs::remove_dir_all(path).unwrap();
        names.sort();
        assert_eq!(
            names,
            [".hyperpctl-ffffffffffffffff", ".hyperpctl-notes", "new.txt", "old.txt"]
        );
    }

    #[test]
    fn stems_differ_where_only_case_does() {
        assert_ne!(stem("a", "a").to_lowercase(), stem("A", "A").to_lowercase());
    }
}
