//! Drawn inputs under both harnesses: their lines, settings, progress and report files.

use std::fs;

use serde_json::{Value, json};

use crate::project::Project;
use crate::shop::HARNESSES;

fn project() -> Project {
    let manifest = "[package]\nname = 'drawn'\nedition = '2024'\n\
                    [dev-dependencies]\nhyperpctl = { path = 'CHECKOUT' }\n\
                    [[test]]\nname = 'own-main'\npath = 'tests/main.rs'\nharness = false";
    let files = [
        ("Cargo.toml", manifest),
        ("src/drawn.rs", include_str!("fixtures/drawn.rs")),
        ("src/lib.rs", "#[cfg(test)] mod drawn;"),
        ("tests/main.rs", "#[path = \"../src/drawn.rs\"] mod drawn;\nhyperpctl::main!();"),
    ];
    Project::new("drawn", &files)
}

#[test]
fn both_harnesses_state_the_share_or_name_the_input() {
    for harness in HARNESSES {
        let run = project().shell(&format!("cargo test {harness} -- passes fails")).fails();
        let pass =
            "holds: P <= 0.8 to within 0.01, except for less than 20% of inputs (86 drawn); ";
        assert!(run.verdict("drawn::passes").starts_with(pass), "{run}");
        let failure = "violated: P <= 0.8 is false for n = 40 ";
        assert!(run.verdict("drawn::fails").starts_with(failure), "{run}");
    }
}

#[test]
fn variables_override_both_settings() {
    let line = "HYPERPCTL_INPUT_DELTA=0.5 HYPERPCTL_SEARCH_RUNS=2e4 cargo test --lib passes";
    project().shell(line).passes().says("less than 50% of inputs (30 drawn, ");
}

#[test]
fn the_files_have_the_input_the_counts_and_a_plot() {
    let project = project();
    let directory = project.scratch("reports");
    let line = format!("HYPERPCTL_REPORT='{}' cargo test --lib fails", directory.display());
    project.shell(&line).fails();
    let mut files = fs::read_dir(&directory).unwrap().map(|file| file.unwrap().path());
    let path = files.find(|path| path.extension().is_some_and(|it| it == "json")).unwrap();

    let report: Value = serde_json::from_str(&fs::read_to_string(&path).unwrap()).unwrap();
    assert_eq!(report["settings"]["input_delta"], json!(0.05));
    let [quantifier, comparison] = &report["comparisons"].as_array().unwrap()[..] else {
        panic!("{report}")
    };
    assert_eq!(quantifier["kind"], "inputs");
    assert_eq!(quantifier["inputs"]["witness"], "n = 40");
    assert!(quantifier["inputs"]["drawn"].as_u64().unwrap() > 0, "{report}");
    assert_eq!(quantifier["inputs"]["searched"], 0);
    assert_eq!(comparison["bindings"], "n = 40");

    let page = fs::read_to_string(path.with_extension("html")).unwrap();
    assert!(page.contains("The estimated gap to the threshold, by n"), "{page}");
    assert_eq!(page.matches(r#"r="4""#).count(), 1, "only the failing input is marked: {page}");
}

#[test]
#[cfg_attr(not(target_os = "linux"), ignore = "it needs util-linux")]
fn the_progress_line_counts_the_inputs_and_names_the_worst() {
    let test = "stty cols 200; cargo test --test own-main slow";
    let line = format!("TERM=xterm script --quiet --return --command '{test}' /dev/null");
    project().shell(&line).passes().says(" of 364 inputs drawn; the worst so far has a gap of -0.");
}

#[test]
#[cfg_attr(not(target_os = "linux"), ignore = "it needs util-linux")]
fn the_progress_line_names_a_set_up_that_hangs() {
    let test = "stty cols 200; cargo test --test own-main stuck_in_a_set_up";
    let line = format!("TERM=xterm script --quiet --return --command '{test}' /dev/null");
    project().shell(&line).fails().says("a source or a `let` for n = 7 has not ended after");
}

#[test]
fn a_stuck_sample_or_set_up_names_its_input() {
    let run = project().shell("cargo test --lib stuck").fails();
    for name in ["drawn::stuck_in_a_sample", "drawn::stuck_in_a_set_up"] {
        assert!(run.verdict(name).starts_with("error: for n = 7: stuck"), "{run}");
    }
}
