//! A doctest is built without `cfg(test)`, so it never sees the body of a `#[hyperproperty]`.

use std::fs;
use std::path::{Path, PathBuf};

use crate::project::{CHECKOUT, Project};

/// The Rust blocks of a page, or of a file's doc comments.
pub fn blocks(path: &Path) -> Vec<String> {
    let text = fs::read_to_string(path).unwrap_or_default();
    let is_code = path.extension().is_some_and(|extension| extension == "rs");
    let lines = text.lines().map(|line| match line.get(..3) {
        Some("///" | "//!") if is_code => line[3..].trim_start(),
        _ => line,
    });
    let text = lines.collect::<Vec<_>>().join("\n");
    let fenced = text.split("```").skip(1).step_by(2).filter_map(|block| block.split_once('\n'));
    let kinds = ["", "rust", "no_run", "rust,no_run", "rust,ignore"];
    let rust = fenced.filter(|(kind, _)| kinds.contains(kind));
    rust.map(|(_, code)| code.into()).collect()
}

/// The manual shows these failing.
const VIOLATED: [&str; 7] = [
    "keys_look_random",
    "keys_look_random",
    "picks_by_weight",
    "reads_hide_the_program",
    "takes_constant_time",
    "the_first_item_has_its_share",
    "work_hides_the_pin",
];

fn files_in(directory: &str) -> impl Iterator<Item = PathBuf> {
    fs::read_dir(Path::new(CHECKOUT).join(directory)).unwrap().map(|file| file.unwrap().path())
}

#[test]
fn the_properties_in_the_manual_get_the_verdicts_shown_and_no_warning() {
    let mut paths: Vec<_> = files_in("docs").chain(files_in("src")).collect();
    paths.push(Path::new(CHECKOUT).join("README.md"));
    paths.sort();

    let blocks = paths.iter().flat_map(|path| blocks(path));
    let properties = blocks.filter(|code| code.contains("#[hyperproperty"));
    let modules = properties.enumerate().map(|(n, code)| format!("mod block_{n} {{\n{code}}}\n"));
    let manifest = "[package]\nname = 'manual'\nedition = '2024'\n\
                    [dev-dependencies]\nhyperpctl = { path = 'CHECKOUT', features = ['rand_08'] }\n\
                    rand_08 = { package = 'rand', version = '=0.8.5' }\n\
                    tokio = { version = '1', features = ['rt', 'time', 'test-util'] }\n\
                    [profile.test.package.manual]\nopt-level = 2";
    let code = String::from_iter(modules);
    let files = [("Cargo.toml", manifest), ("src/lib.rs", &code)];
    let run = Project::new("manual", &files)
        .shell("HYPERPCTL_WARNINGS=deny HYPERPCTL_BASELINE=update cargo test --lib");

    let failed = run.stdout.lines().filter_map(|line| line.strip_suffix(" ... FAILED"));
    let mut failed: Vec<_> = failed.map(|name| name.rsplit_once("::").unwrap().1).collect();
    failed.sort();
    assert_eq!(failed, VIOLATED, "{run}");
    assert_eq!(run.stderr.matches(": violated: ").count(), VIOLATED.len(), "{run}");
    let mut readme = include_str!("../../README.md").lines();
    let story = readme.find(|line| line.starts_with("picks_by_weight: ")).unwrap();
    run.says(story.trim_end_matches('…')).says("one_is_rare::faces_20: holds");
}

#[test]
fn the_pages_have_no_line_that_only_rustdoc_hides() {
    for path in files_in("docs") {
        let code = blocks(&path).concat();
        assert!(!code.lines().any(|line| line.starts_with("# ")), "{}", path.display());
    }
}
