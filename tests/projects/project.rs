//! A Cargo project in the system's temporary directory, and commands run in it.

use std::fs::{self, File};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::{Duration, Instant};
use std::{env, fmt, thread};

pub const CHECKOUT: &str = env!("CARGO_MANIFEST_DIR");

/// What would make a project behave unlike one in a new shell.
const INHERITED: [&str; 10] = [
    "HYPERPCTL_",
    "NEXTEST",
    "NO_COLOR",
    "CLICOLOR",
    "RUST_MIN_STACK",
    "SLURM_",
    "RUST_BACKTRACE",
    "RUST_TEST_",
    "CARGO_TERM_",
    "CARGO_PROFILE_",
];

pub struct Project(PathBuf);

impl Project {
    /// Its place is the same in every run and every process, and its files are written only when
    /// they differ, so Cargo builds it once. `CHECKOUT` in a file stands for our own path.
    pub fn new(name: &str, files: &[(&str, &str)]) -> Self {
        let home = env::temp_dir().join(format!("hyperpctl-projects-{}", digest(CHECKOUT)));
        fs::create_dir_all(&home).unwrap();
        let _lock = DirectoryLock::take(home.join("locked"));

        let versions = fs::read_to_string(Path::new(CHECKOUT).join("Cargo.lock")).unwrap();
        let files = [files, &[("Cargo.lock", &versions)]].concat();
        let root = home.join(name);
        let stamp = root.join(digest(&files));
        if !stamp.exists() || !files.iter().all(|(path, _)| root.join(path).exists()) {
            clear(&root);
            for (path, text) in files {
                let path = root.join(path);
                fs::create_dir_all(path.parent().unwrap()).unwrap();
                fs::write(path, text.replace("CHECKOUT", CHECKOUT)).unwrap();
            }
            File::create(stamp).unwrap();
        }
        Project(root)
    }

    /// Runs `line` as if it were typed in the project's directory.
    pub fn shell(&self, line: &str) -> Output {
        let mut command = Command::new("sh");
        for (name, _) in env::vars_os() {
            if INHERITED.iter().any(|prefix| name.to_string_lossy().starts_with(prefix)) {
                command.env_remove(name);
            }
        }
        let output = (command.args(["-c", line]).current_dir(&self.0))
            .env("CARGO_TARGET_DIR", Path::new(env!("CARGO_TARGET_TMPDIR")).join("projects"))
            .env("CARGO_PROFILE_DEV_DEBUG", "false")
            .env("CARGO_NET_OFFLINE", "true")
            .env("CARGO_TERM_QUIET", "false")
            .output()
            .unwrap();
        let [stdout, stderr] = [output.stdout, output.stderr]
            .map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
        Output { line: line.into(), passed: output.status.success(), stdout, stderr }
    }

    /// A path in the project at which there is nothing yet.
    pub fn scratch(&self, name: &str) -> PathBuf {
        let path = self.0.join(name);
        clear(&path);
        path
    }
}

/// Excludes other threads and processes. `File::lock` needs a newer Rust than we do.
struct DirectoryLock(PathBuf);

impl DirectoryLock {
    /// It is held for milliseconds, so after a long wait its holder must have been killed.
    fn take(path: PathBuf) -> Self {
        let started = Instant::now();
        while fs::create_dir(&path).is_err() && started.elapsed() < Duration::from_secs(20) {
            thread::sleep(Duration::from_millis(2));
        }
        DirectoryLock(path)
    }
}

impl Drop for DirectoryLock {
    fn drop(&mut self) {
        let _ = fs::remove_dir(&self.0);
    }
}

fn clear(directory: &Path) {
    if directory.exists() {
        fs::remove_dir_all(directory).unwrap();
    }
}

fn digest(content: impl Hash) -> String {
    let mut hasher = DefaultHasher::new();
    content.hash(&mut hasher);
    format!("{:016x}", hasher.finish())
}

pub struct Output {
    line: String,
    passed: bool,
    pub stdout: String,
    pub stderr: String,
}

impl Output {
    #[track_caller]
    pub fn passes(self) -> Self {
        assert!(self.passed, "it failed: {self}");
        self
    }

    #[track_caller]
    pub fn fails(self) -> Self {
        assert!(!self.passed, "it passed: {self}");
        self
    }

    /// How often either stream has `text`.
    pub fn count(&self, text: &str) -> usize {
        self.stdout.matches(text).count() + self.stderr.matches(text).count()
    }

    #[track_caller]
    pub fn says(self, text: &str) -> Self {
        assert!(self.count(text) > 0, "{text:?} is missing: {self}");
        self
    }

    #[track_caller]
    pub fn never_says(self, text: &str) -> Self {
        assert!(self.count(text) == 0, "{text:?} is there: {self}");
        self
    }

    /// The one verdict line of the test `name`, without that name and without the time.
    #[track_caller]
    pub fn verdict(&self, name: &str) -> &str {
        let prefix = format!("{name}: ");
        let lines = self.stderr.lines().filter_map(|line| line.trim_start().strip_prefix(&prefix));
        let lines: Vec<_> = lines
            .filter(|line| !line.starts_with("running for") && !line.starts_with("note: "))
            .collect();
        let [line] = lines[..] else { panic!("{name} has not one verdict line: {self}") };
        let (verdict, time) = line.rsplit_once("; ").unwrap();
        assert!(time.ends_with(" ms") || time.ends_with(" s"), "{line}");
        verdict
    }

    /// The first command that is offered to replay a failure.
    #[track_caller]
    pub fn replay(&self) -> &str {
        let mut lines = self
            .stdout
            .lines()
            .skip_while(|&line| !["To replay:", "To run it again:"].contains(&line));
        lines.nth(1).unwrap_or_else(|| panic!("there is no command: {self}")).trim()
    }
}

impl fmt::Display for Output {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}\n--- stdout\n{}\n--- stderr\n{}", self.line, self.stdout, self.stderr)
    }
}
