//! `HYPERPCTL_REPORT`.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

use serde_json::Value;

use crate::project::{CHECKOUT, Output};
use crate::shop::{GOOD, shop};

struct Reports(PathBuf);

impl Reports {
    fn new(name: &str) -> Self {
        Reports(shop().scratch(&format!("reports/{name}")))
    }

    fn shell(&self, line: &str) -> Output {
        shop().shell(&format!("export HYPERPCTL_REPORT='{}'\n{line}", self.0.display()))
    }

    fn files(&self, ending: &str) -> BTreeMap<String, String> {
        let names = fs::read_dir(&self.0).unwrap().map(|file| file.unwrap().file_name());
        let names = names.map(|name| name.into_string().unwrap());
        let read = |name: String| (name.clone(), fs::read_to_string(self.0.join(name)).unwrap());
        names.filter(|name| name.ends_with(ending)).map(read).collect()
    }

    fn all(&self) -> Vec<Value> {
        self.files(".json").values().map(|text| text.parse().unwrap()).collect()
    }

    fn of(&self, name: &str) -> Value {
        self.all().into_iter().find(|report| report["name"] == name).unwrap()
    }

    fn index(&self) -> String {
        fs::read_to_string(self.0.join("index.html")).unwrap()
    }
}

/// Each field's path and type, as in `/estimates/low number`.
fn shape(value: &Value, path: &str, fields: &mut BTreeSet<String>) {
    let kind = match value {
        Value::Array(items) => return items.iter().for_each(|item| shape(item, path, fields)),
        Value::Object(members) => {
            let member = |(name, value)| shape(value, &format!("{path}/{name}"), fields);
            return members.iter().for_each(member);
        }
        Value::Null => return,
        Value::Bool(_) => "bool",
        Value::Number(_) => "number",
        Value::String(_) => "string",
    };
    fields.insert(format!("{path} {kind}"));
}

#[test]
fn the_json_has_the_stored_format_and_the_manual_names_each_field() {
    let reports = Reports::new("format");
    reports.shell("cargo test --lib").fails();
    let [mut stored, mut written] = [BTreeSet::new(), BTreeSet::new()];
    shape(&include_str!("fixtures/reports-v1.json").parse().unwrap(), "", &mut stored);
    shape(&reports.all().into(), "", &mut written);
    let lost: Vec<_> = stored.difference(&written).collect();
    assert!(lost.is_empty(), "a field may be added, but these went or changed: {lost:?}");

    let manual = fs::read_to_string(Path::new(CHECKOUT).join("docs/formats.md")).unwrap();
    for name in written.iter().flat_map(|field| field.split(' ').next().unwrap().split('/').skip(1))
    {
        assert!(manual.contains(&format!("`{name}`")), "{name} is not documented");
    }
}

#[test]
fn the_json_tells_what_the_test_printed() {
    let reports = Reports::new("content");
    let run = reports.shell("cargo test --lib bad::violated").fails();
    let untraced = shop().shell("cargo test --lib bad::violated");
    assert_eq!(run.verdict("bad::violated"), untraced.verdict("bad::violated"));

    let report = reports.of("bad::violated");
    assert_eq!(report["version"], 1);
    assert_eq!(report["verdict"], "violated");
    assert_eq!(report["passed"], false);
    assert_eq!(report["settings"]["seed"], "5");
    assert_eq!(report["replay"], run.replay());
    run.says(&format!("; {} samples", report["samples"]));

    let comparison = &report["comparisons"][0];
    for (estimate, truth) in comparison["estimates"].as_array().unwrap().iter().zip([0.7, 0.4, 0.3])
    {
        let [low, high] = ["low", "high"].map(|end| estimate[end].as_f64().unwrap());
        assert!(low <= truth && truth <= high, "{estimate}");
    }
    let last = comparison["history"].as_array().unwrap().last().unwrap();
    assert_eq!(last["samples"], report["samples"]);
    let refutes =
        |test: &Value| test["for_false"].as_f64() >= Some(test["false_at"].as_f64().unwrap());
    assert!(last["evidence"].as_array().unwrap().iter().any(refutes), "{last}");
}

#[test]
fn pages_are_self_contained_and_users_text_stays_text() {
    let reports = Reports::new("text");
    reports.shell("cargo test --lib bad::").fails();
    for (name, page) in reports.files(".html") {
        for forbidden in ["<script", "://", " src=", "NaN"] {
            assert!(!page.contains(forbidden), "{name} has {forbidden}");
        }
        let is_expected = ["markup", "a_sample", "index"].iter().any(|part| name.contains(part));
        assert_eq!(page.contains("&lt;script&gt;"), is_expected, "{name}");
        assert!(!name.contains("violated") || page.matches("<figure>").count() == 3, "{name}");
    }
    assert_eq!(reports.of("bad::markup")["comparisons"][0]["bindings"], r#"tag = "<script>""#);
    assert_eq!(reports.of("bad::undefined")["estimates"][0]["value"], Value::Null);
}

#[test]
fn parallel_processes_leave_whole_files_and_a_complete_index() {
    let reports = Reports::new("parallel");
    reports.shell("cargo test --lib good:: & cargo test --test own-main good::; wait").passes();
    let tests = 2 * GOOD.len();
    assert_eq!(reports.all().iter().filter(|report| report["passed"] == true).count(), tests);
    assert_eq!(reports.files("").len(), 2 * tests + 1);
    let index = reports.index();
    assert!(index.contains(&format!("{tests} of {tests} tests passed")));
    for (name, page) in reports.files(".html") {
        assert!(page.ends_with("</html>\n"));
        assert!(name == "index.html" || index.contains(&format!("href=\"{name}\"")), "{name}");
    }
}

#[test]
fn no_earlier_pass_outlives_an_error_or_a_dead_process() {
    let reports = Reports::new("stale");
    let test = "cargo test --lib slow::exits -- --ignored";
    for (variable, verdict) in [("EXIT=1", "unfinished"), ("HYPERPCTL_DELTA=wide", "error")] {
        reports.shell(test).passes();
        assert!(reports.index().contains("1 of 1 test passed"));
        reports.shell(&format!("{variable} {test}")).fails();
        assert_eq!(reports.of("slow::exits")["verdict"], verdict);
        assert!(reports.index().contains("0 of 1 test passed"));
    }
}

#[test]
fn a_directory_that_the_first_release_wrote_keeps_its_entries() {
    let reports = Reports::new("earlier");
    fs::create_dir_all(&reports.0).unwrap();
    let stored = Path::new(CHECKOUT).join("tests/projects/fixtures/report-directory-v1");
    for file in fs::read_dir(stored).unwrap().map(Result::unwrap) {
        fs::copy(file.path(), reports.0.join(file.file_name())).unwrap();
    }
    let before = reports.files("");
    reports.shell("cargo test --lib -- good::vacuous good::known_bug").passes();

    let (after, index) = (reports.files(""), reports.index());
    assert_eq!(after.len(), before.len() + 2, "one test is new, and one replaces its files");
    assert!(index.contains("2 of 3 tests passed"), "{index}");
    for (name, text) in &before {
        assert_eq!(after[name] == *text, name.contains("bad_setting"), "{name}");
        assert!(name == "index.html" || name.ends_with(".json") || index.contains(name), "{name}");
    }
}

#[test]
fn a_sample_that_does_not_repeat_voids_the_verdict_and_has_no_replay() {
    let reports = Reports::new("void");
    let run = reports.shell("cargo test --lib bad::unrepeatable -- --ignored").fails();
    assert!(run.verdict("bad::unrepeatable").contains("may be void"), "{run}");
    run.never_says("To replay");

    let report = reports.of("bad::unrepeatable");
    assert_eq!([&report["replay"], &report["is_repeatable"]], [&Value::Null, &false.into()]);
    assert_eq!(report["warning_names"][0], "not_repeatable");
    for page in reports.files(".html").values() {
        assert!(page.contains("may be void") && !page.contains("To replay"));
    }
}

#[test]
fn a_denied_warning_is_a_failure_in_the_files_too() {
    let reports = Reports::new("denied");
    reports.shell("cargo test --lib bad::denied").fails();
    let report = reports.of("bad::denied");
    assert_eq!([&report["verdict"], &report["warning_level"]], ["holds", "deny"]);
    assert_eq!(report["passed"], false);
    assert!(reports.index().contains("0 of 1 test passed"));
}

#[test]
fn the_files_of_others_are_left_alone() {
    let reports = Reports::new("shared");
    fs::create_dir_all(&reports.0).unwrap();
    let theirs = ["index.html", "notes.html", "data.json"];
    theirs.iter().for_each(|name| fs::write(reports.0.join(name), "theirs").unwrap());
    reports.shell("cargo test --lib known_bug").passes();
    let files = reports.files("");
    assert!(theirs.iter().all(|&name| files[name] == "theirs"));
    assert!(files["hyperpctl-index.html"].contains("1 of 1 test passed"));
}

#[test]
fn a_directory_that_cannot_be_made_fails_the_test_after_its_verdict() {
    let run = shop().shell("HYPERPCTL_REPORT=Cargo.toml/reports cargo test --lib coin_is_fair");
    assert!(run.verdict("good::coin_is_fair").starts_with("holds"));
    run.fails().says("HYPERPCTL_REPORT: cannot create the directory ").says("Cargo.toml/reports: ");
}

#[test]
fn nothing_is_written_unless_asked() {
    shop().shell("cargo test --lib good:: && HYPERPCTL_REPORT= cargo test --lib good::").passes();
    let search = r"find . -path ./reports -prune -o \( -name '*.json' -o -name '*.html' \) -print";
    assert_eq!(shop().shell(search).passes().stdout, "");
}
