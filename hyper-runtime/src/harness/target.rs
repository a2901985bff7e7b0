//! The Cargo target that a test belongs to.

use std::fs;
use std::path::Path;

/// What Cargo and the compiler's command line told the attribute. An empty text is unknown.
pub struct Build {
    pub package: Option<&'static str>,
    pub manifest: Option<&'static str>,
    pub binary: Option<&'static str>,
    /// Whether it is a `[[test]]` or a `[[bench]]`.
    pub is_integration: bool,
    /// The crate's first file.
    pub root: &'static str,
    pub triple: &'static str,
    pub features: &'static [&'static str],
    /// Whether the package declares any, be they on or off.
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
    /// As in Cargo's flags and the manifest's tables.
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
    /// Cargo tells a crate neither its kind nor whether its target's name has `-` where its own
    /// has `_`. A target is either listed in the manifest or named for its file.
    pub(super) fn target(&self, crate_name: &str) -> Target {
        let manifest = self.manifest.and_then(|path| fs::read_to_string(path).ok());
        self.target_in(&manifest.unwrap_or_default(), crate_name)
    }

    fn target_in(&self, manifest: &str, crate_name: &str) -> Target {
        let is_ours = |name: &&str| name.replace('-', "_") == crate_name;
        let root = Path::new(self.root).with_extension("");
        let mut upwards = root.iter().rev().filter_map(|part| part.to_str());
        let stem = upwards.by_ref().take(2).find(is_ours);
        let usual = match (upwards.next().filter(|_| stem.is_some()), self.is_integration) {
            (Some("benches"), true) => TargetKind::Bench,
            (_, true) => TargetKind::Test,
            (Some("examples"), _) => TargetKind::Example,
            _ if self.binary.is_some() => TargetKind::Bin,
            _ => TargetKind::Lib,
        };
        let kinds: &[TargetKind] = match usual {
            TargetKind::Test => &[TargetKind::Test, TargetKind::Bench],
            TargetKind::Bin if stem.is_none() && !self.root.ends_with("main.rs") => {
                &[TargetKind::Bin, TargetKind::Example]
            }
            _ => &[usual],
        };
        let listed = kinds.iter().find_map(|&kind| {
            Some((kind, listed_names(manifest, kind).into_iter().find(is_ours)?))
        });
        let (kind, name) = listed.unwrap_or((usual, self.binary.or(stem).unwrap_or(crate_name)));
        Target { kind, name: name.into() }
    }
}

/// The `name` of each table such as `[[test]]`.
fn listed_names(manifest: &str, kind: TargetKind) -> Vec<&str> {
    let mut is_inside = false;
    let mut names = Vec::new();
    for line in manifest.lines().map(|line| line.split('#').next().unwrap_or(line).trim()) {
        if line.starts_with('[') {
            is_inside = line.trim_matches(['[', ']', ' ']) == kind.word();
        } else if let Some((key, value)) = line.split_once('=')
            && is_inside
            && key.trim() == "name"
        {
            names.push(value.trim().trim_matches(['"', '\'']));
        }
    }
    names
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
        triple: "",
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
}
