//! What nextest, proptest and libtest's flags expect of a test.

use std::fs;

use crate::project::Project;
use crate::shop::{HARNESSES, find_binary, shop};

/// Only the manifest can tell that the target of `demos/plugin.rs` is an example named `plug-in`.
fn movable() -> Project {
    let manifest = "[package]\nname = 'movable'\nedition = '2024'\n\
                    [dev-dependencies]\nhyperpctl.path = 'CHECKOUT'\n\
                    [[example]]\nname = 'plug-in'\npath = 'demos/plugin.rs'\ncrate-type = ['lib']";
    let example = format!("#![cfg(test)]\n{}", include_str!("fixtures/network.rs"));
    let files = [("Cargo.toml", manifest), ("src/lib.rs", ""), ("demos/plugin.rs", &example)];
    Project::new("movable", &files)
}

#[test]
fn a_package_that_has_moved_finds_its_baselines_and_its_target() {
    let project = movable();
    project.scratch("baselines");
    project.scratch("moved");
    project.shell("HYPERPCTL_BASELINE=record cargo test --example plug-in no_more").passes();
    // nextest's `--workspace-remap` sets these two variables.
    let run = project.shell(&format!(
        "{}; mkdir moved; mv Cargo.toml baselines moved
         export CARGO_PKG_NAME=movable CARGO_MANIFEST_DIR=\"$PWD/moved\"
         \"$binary\" no_more; LOSS=0.2 \"$binary\" no_more; mv moved/Cargo.toml .",
        find_binary("--example plug-in")
    ));
    let run = run.says("no_more_attempts: holds").says("no_more_attempts: violated");
    assert!(run.replay().contains(" --example plug-in "), "{run}");
}

#[test]
#[ignore = "it needs cargo-nextest, which .ci/run installs"]
fn a_failure_in_nextests_junit_file_has_a_message_and_a_body() {
    let directory = shop().scratch("junit");
    fs::create_dir(&directory).unwrap();
    let settings = format!("[store]\ndir = {directory:?}\n[profile.default.junit]\npath = 'a.xml'");
    fs::write(directory.join("nextest.toml"), settings).unwrap();
    for harness in HARNESSES {
        let line = format!("cargo nextest run --config-file junit/nextest.toml {harness}");
        shop().shell(&format!("{line} -E 'test(=bad::violated)'")).fails();
        let xml = fs::read_to_string(directory.join("default/a.xml")).unwrap();
        let element = |name: &str| {
            let (_, rest) = xml.split_once(&format!("<{name}")).expect(&xml);
            rest.split_once(&format!("</{name}>")).expect(&xml).0
        };
        assert!(
            element("failure").contains("message=\"Error: The property is violated: "),
            "{xml}"
        );
        assert!(element("failure").contains("To replay:"), "{xml}");
        assert!(element("system-err").contains("bad::violated: violated: "), "{xml}");
        assert!(element("system-err").contains("To replay:"), "{xml}");
    }
}

#[test]
fn under_main_a_log_file_takes_the_place_of_standard_output() {
    let log = shop().scratch("log").with_extension("txt");
    let run = shop().shell("cargo test --test own-main -- coin_is_fair --logfile log.txt").passes();
    assert!(run.verdict("good::coin_is_fair").starts_with("holds: "), "{run}");
    assert_eq!(run.stdout, "");
    assert!(fs::read_to_string(log).unwrap().contains("test good::coin_is_fair ... ok"));
}

#[test]
fn strategies_are_replayed_at_their_size_and_a_boxed_one_is_explained() {
    let manifest = "[package]\nname = 'sized'\nedition = '2024'\n[dev-dependencies]\n\
                    hyperpctl = { path = 'CHECKOUT', features = ['proptest'] }\n\
                    proptest = { version = '1.6', default-features = false, features = ['std'] }";
    let code = "use hyperpctl::prelude::*;
        use proptest::{arbitrary::any, strategy::Strategy};
        #[hyperproperty]
        fn short() -> impl Property {
            let lists = any::<Vec<u8>>().sboxed();
            hyperpctl! { forall(list from lists) list.len() < 100 }
        }";
    let boxed = code.replace("sboxed", "boxed");
    let files = [("Cargo.toml", manifest), ("tests/shared.rs", code), ("tests/boxed.rs", &boxed)];
    let project = Project::new("sized", &files);
    project.shell("cargo test --test shared").passes();
    let first =
        project.shell("PROPTEST_MAX_DEFAULT_SIZE_RANGE=200 cargo test --test shared").fails();
    assert_eq!(project.shell(first.replay()).fails().verdict("short"), first.verdict("short"));

    project.shell("cargo test --test boxed").fails().says("use `.sboxed()` in place of `.boxed()`");
}
