//! What a `Time` reports of its build and of the size of a leak.

use std::fs;

use serde_json::Value;

use crate::project::Project;

const MANIFEST: &str = "[package]\nname = 'timed'\nedition = '2024'\n\
                        [dev-dependencies]\nhyperpctl = { path = 'CHECKOUT' }";

const CODE: &str = "#![cfg(test)]
use hyperpctl::prelude::*;
use std::time::{Duration, Instant};

fn spin(microseconds: u64) {
    let started = Instant::now();
    while started.elapsed() < Duration::from_micros(microseconds) {}
}

#[hyperproperty(expect = violated)]
fn left_is_slower() -> impl Property {
    hyperpctl! { Time[n = 150](spin(*n)) ~[0.05] Time[n = 50](spin(*n)) }
}
";

/// The JSON report of the one property, with its crate built at `opt_level`.
fn report(opt_level: u8) -> Value {
    let project = Project::new("timed", &[("Cargo.toml", MANIFEST), ("src/lib.rs", CODE)]);
    let directory = project.scratch("reports");
    let profile = format!("--config profile.test.package.timed.opt-level={opt_level}");
    project.shell(&format!("HYPERPCTL_REPORT=reports cargo test --lib {profile}")).passes();
    let mut files = fs::read_dir(directory).unwrap().map(|file| file.unwrap().path());
    let json = files.find(|path| path.extension().is_some_and(|extension| extension == "json"));
    serde_json::from_slice(&fs::read(json.unwrap()).unwrap()).unwrap()
}

#[test]
fn only_an_unoptimised_build_warns_and_the_leak_names_the_slower_side() {
    let [plain, optimised] = [0, 2].map(report);
    assert_eq!(plain["warning_names"], serde_json::json!(["unoptimised_timing"]));
    assert_eq!(optimised["warning_names"], serde_json::json!([]));
    for report in [plain, optimised] {
        assert!(report["comparisons"][0]["figures"]["leak_ns"].as_f64().unwrap() > 0.0, "{report}");
    }
}
