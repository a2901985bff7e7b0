//! A doctest is built without `cfg(test)`, so it never sees the body of a `#[hyperproperty]`.

use std::fs;
use std::path::Path;

use crate::project::{CHECKOUT, Project};

/// The Rust blocks of a page, or of a file's doc comments, with their hidden lines.
pub fn blocks(path: &Path) -> Vec<String> {
    let text = fs::read_to_string(path).unwrap_or_default();
    let is_code = path.extension().is_some_and(|extension| extension == "rs");
    let lines = text.lines().map(|line| match line.get(..3) {
        Some("///" | "//!") if is_code => line[3..].trim_start(),
        _ => line,
    });
    let shown = lines.map(|line| line.strip_prefix("# ").unwrap_or(line));
    let text = Vec::from_iter(shown).join("\n");
    let fenced = text.split("```").skip(1).step_by(2).filter_map(|block| block.split_once('\n'));
    let rust = fenced.filter(|(kind, _)| ["", "rust", "no_run", "rust,no_run"].contains(kind));
    rust.map(|(_, code)| code.into()).collect()
}

#[test]
fn the_properties_in_the_manual_compile() {
    let root = Path::new(CHECKOUT);
    let files = ["docs", "src"].into_iter().flat_map(|name| fs::read_dir(root.join(name)).unwrap());
    let mut paths = Vec::from_iter(files.map(|file| file.unwrap().path()));
    paths.push(root.join("README.md"));
    paths.sort();

    let blocks = paths.iter().flat_map(|path| blocks(path));
    let properties = blocks.filter(|code| code.contains("#[hyperproperty"));
    let modules = properties.enumerate().map(|(n, code)| format!("mod block_{n} {{\n{code}}}\n"));
    let manifest = "[package]\nname = 'manual'\nedition = '2024'\n\
                    [dev-dependencies]\nhyperpctl = { path = 'CHECKOUT' }\n\
                    tokio = { version = '1', features = ['rt', 'time', 'test-util'] }";
    let files = [("Cargo.toml", manifest), ("src/lib.rs", &String::from_iter(modules))];
    let listing = Project::new("manual", &files).shell("cargo test --lib -- --list").passes();
    listing.says("one_is_rare::faces_20: test");
}
