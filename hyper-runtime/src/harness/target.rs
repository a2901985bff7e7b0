//! The Cargo target that a test belongs to.

use std::path::{Component, Path, PathBuf};
use std::{env, fs};

/// What Cargo and the compiler's command line told the attribute.
pub struct Build {
    pub package: Option<&'static str>,
    pub manifest: Option<&'static str>,
    /// The target's name, if it is a binary or an example with a `main`.
    pub binary: Option<&'static str>,
    /// Whether the target is a `[[test]]` or a `[[bench]]`.
    pub is_integration: bool,
    /// The path of the crate's first file. It is empty if unknown.
    pub root: &'static str,
    pub features: &'static [&'static str],
    /// Whether the package declares default features, even if they are off in this build.
    pub has_default_features: bool,
    pub has_debug_assertions: bool,
    pub is_unoptimised: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum TargetKind {
    Lib,
    Bin,
    Example,
    Test,
    Bench,
}

impl TargetKind {
    const ALL: [Self; 5] = [Self::Lib, Self::Bin, Self::Example, Self::Test, Self::Bench];

    /// Returns the kind's name in Cargo's flags and in the manifest.
    pub fn word(self) -> &'static str {
        match self {
            TargetKind::Lib => "lib",
            TargetKind::Bin => "bin",
            TargetKind::Example => "example",
            TargetKind::Test => "test",
            TargetKind::Bench => "bench",
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Target {
    pub kind: TargetKind,
    pub name: String,
}

impl Build {
    /// Returns the directory of the package. It may have moved since it was compiled, as under
    /// nextest's `--workspace-remap`, so the runner's word counts if it is about this package.
    pub(super) fn package_directory(&self) -> PathBuf {
        let is_ours = env::var("CARGO_PKG_NAME").ok().as_deref() == self.package;
        let now = env::var_os("CARGO_MANIFEST_DIR").filter(|_| is_ours).map(PathBuf::from);
        now.or_else(|| Some(Path::new(self.manifest?).parent()?.into())).unwrap_or_default()
    }

    /// Cargo tells a crate neither its kind nor whether its target's name has `-` where its own
    /// has `_`. But either the manifest gives the target's path, or the path gives the name.
    pub(super) fn target(&self, crate_name: &str) -> Target {
        let file = self.manifest.and_then(|path| Path::new(path).file_name());
        let manifest =
            file.and_then(|file| fs::read_to_string(self.package_directory().join(file)).ok());
        self.target_in(&manifest.unwrap_or_default(), crate_name)
    }

    fn target_in(&self, manifest: &str, crate_name: &str) -> Target {
        let is_ours = |name: &str| name.replace('-', "_") == crate_name;
        let root = Path::new(self.root);
        for (target, path) in targets_with_paths(manifest) {
            if is_ours(&target.name) && root.ends_with(path) {
                return target;
            }
        }
        // The usual places are `tests/name.rs` and `tests/name/main.rs`, and likewise for others.
        let root = root.with_extension("");
        let mut upwards = root.iter().rev().filter_map(|part| part.to_str());
        let name = upwards.by_ref().take(2).find(|part| is_ours(part));
        let folder = name.and(upwards.next());
        let kind = match folder {
            Some("benches") if self.is_integration => TargetKind::Bench,
            _ if self.is_integration => TargetKind::Test,
            Some("examples") => TargetKind::Example,
            _ if self.binary.is_some() => TargetKind::Bin,
            _ => TargetKind::Lib,
        };
        Target { kind, name: self.binary.or(name).unwrap_or(crate_name).into() }
    }
}

/// Returns each target that has a `name` and a `path` in the manifest, under a header such as
/// `[[test]]` or in an inline `test = [{ … }]`. The paths lose their `.` and `..`.
///
/// A TOML parser would be more exact, but every user would have to compile it.
fn targets_with_paths(manifest: &str) -> Vec<(Target, PathBuf)> {
    let mut targets = Vec::new();
    let mut table = "";
    let mut is_before_headers = true;
    let (mut name, mut path) = (None, None);
    for line in manifest.lines() {
        let line = line.split('#').next().unwrap_or(line).trim();
        if line.starts_with('[') {
            table = line.trim_matches(['[', ']', ' ']);
            is_before_headers = false;
        }
        for field in line.split_inclusive([',', '{']) {
            let (key, value) = field.split_once('=').unwrap_or_default();
            let text = value.split(['"', '\'']).nth(1);
            match key.trim() {
                "name" => name = text,
                "path" => path = text,
                "required-features" | "crate-type" => {}
                key if is_before_headers && value.trim().starts_with('[') => table = key,
                _ => {}
            }
            if line.starts_with('[') || field.ends_with('{') {
                (name, path) = (None, None);
            }
            let kind = TargetKind::ALL.into_iter().find(|kind| kind.word() == table);
            if let (Some(kind), Some(name), Some(path)) = (kind, name, path) {
                let parts = Path::new(path).components();
                let path = parts.filter(|part| matches!(part, Component::Normal(_))).collect();
                targets.push((Target { kind, name: name.into() }, path));
            }
        }
    }
    targets
}

#[cfg(test)]
pub(super) mod tests {
    use super::*;

    pub const LIBRARY: Build = Build {
        package: Some("shop"),
        manifest: None,
        binary: None,
        is_integration: false,
        root: "src/lib.rs",
        features: &[],
        has_default_features: false,
        has_debug_assertions: true,
        is_unoptimised: false,
    };

    fn selection(build: Build, manifest: &str, crate_name: &str) -> String {
        let Target { kind, name } = build.target_in(manifest, crate_name);
        format!("--{} {name}", kind.word())
    }

    #[test]
    fn a_target_that_is_not_listed_is_named_for_its_file() {
        let test = |root| Build { root, is_integration: true, ..LIBRARY };
        let binary = |root| Build { root, binary: Some("a-b"), ..LIBRARY };
        assert_eq!(selection(LIBRARY, "", "shop"), "--lib shop");
        assert_eq!(selection(test("shop/tests/a-b_c.rs"), "", "a_b_c"), "--test a-b_c");
        assert_eq!(selection(test("tests/a-b/main.rs"), "", "a_b"), "--test a-b");
        assert_eq!(selection(test("benches/a.rs"), "", "a"), "--bench a");
        assert_eq!(selection(binary("examples/a-b/src/main.rs"), "", "a_b"), "--bin a-b");
        assert_eq!(selection(binary("examples/a-b.rs"), "", "a_b"), "--example a-b");
    }

    #[test]
    fn a_listed_target_has_the_manifests_name_and_kind() {
        let manifest = "[package]\nname = \"a_b\"\n[[bench]] # slow\nname = 'a-b'\npath = 'x.rs'";
        let build = Build { root: "x.rs", is_integration: true, ..LIBRARY };
        assert_eq!(selection(build, manifest, "a_b"), "--bench a-b");
    }

    #[test]
    fn an_example_is_told_from_a_binary_by_its_path() {
        let manifest = "[[bin]]\nname = 'a'\n[[example]]\npath = './demo/a/main.rs'\nname = 'a'";
        let binary = |root| Build { root, binary: Some("a"), ..LIBRARY };
        assert_eq!(selection(binary("shop/demo/a/main.rs"), manifest, "a"), "--example a");
        assert_eq!(selection(binary("shop/src/bin/a.rs"), manifest, "a"), "--bin a");
    }

    #[test]
    fn targets_may_be_listed_inline() {
        let manifest = r#"
            test = [{ name = "a-b", path = "x.rs" }, { path = "y.rs", name = "c-d" }]
            bench = [
                { name = "other" },
                { required-features = ["p", "q"], path = "../z.rs", name = "e-f" },
            ]
            [dependencies]
            g = { name = "g-h", path = "x.rs" }"#;
        let test = |root| Build { root, is_integration: true, ..LIBRARY };
        assert_eq!(selection(test("x.rs"), manifest, "a_b"), "--test a-b");
        assert_eq!(selection(test("y.rs"), manifest, "c_d"), "--test c-d");
        assert_eq!(selection(test("shop/../z.rs"), manifest, "e_f"), "--bench e-f");
        assert_eq!(selection(test("x.rs"), manifest, "g_h"), "--test g_h");
    }
}
