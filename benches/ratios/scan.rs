//! Paths a second on Crowds, against SCAN (`cargo install smc_scan`), which interprets JANI.

use std::path::Path;
use std::process::Command;

use hyperpctl::prelude::*;
use serde_json::{Value, json};

use crate::clock::{draw, race, seconds};
use crate::models::crowds::{CORRUPT, Crowds, EXPOSED, FORWARD};
use crate::row::{Row, Target};

const PRECISION: f64 = 0.005;

fn apply(left: impl Into<Value>, operator: &str, right: impl Into<Value>) -> Value {
    json!({ "op": operator, "left": left.into(), "right": right.into() })
}

fn outcome(probability: f64, assignments: &[(&str, Value)]) -> Value {
    let assign = |(name, value): &(&str, Value)| json!({ "ref": name, "value": value });
    let assignments = Vec::from_iter(assignments.iter().map(assign));
    json!({ "location": "l", "probability": { "exp": probability }, "assignments": assignments })
}

fn edge(guard: Value, outcomes: Vec<Value>) -> Value {
    json!({ "location": "l", "guard": { "exp": guard }, "destinations": outcomes })
}

/// The same chain as [`Crowds`], one hop a transition.
fn model(runs: u32, members: u32) -> Value {
    let hop = |holder: &str, notes: u32| {
        let end = [("holder", json!(0)), ("runs", apply("runs", "-", 1))];
        let noted = [&end[..], &[("noted", apply("noted", "+", notes))]].concat();
        let forward = (1.0 - CORRUPT) * FORWARD / f64::from(members);
        let forwards = (0..members).map(|member| outcome(forward, &[("holder", json!(member))]));
        let ends = [outcome(CORRUPT, &noted), outcome((1.0 - CORRUPT) * (1.0 - FORWARD), &end)];
        let guard = apply(apply("runs", ">", 0), "∧", apply("holder", holder, 0));
        edge(guard, ends.into_iter().chain(forwards).collect())
    };
    let variable =
        |name: &str, start: u32| json!({ "name": name, "type": "int", "initial-value": start });
    let exposed = json!({ "op": "Pmin", "exp": apply(true, "U", apply("noted", ">", 1)) });
    json!({
        "jani-version": 1, "name": "crowds", "type": "dtmc", "actions": [],
        "variables": [variable("runs", runs), variable("holder", 0), variable("noted", 0)],
        "automata": [{
            "name": "crowds", "locations": [{ "name": "l" }], "initial-locations": ["l"],
            "edges": [hop("=", 1), hop(">", 0)],
        }],
        "system": { "elements": [{ "automaton": "crowds" }] },
        "properties": [{
            "name": "exposed",
            "expression": { "op": "filter", "fun": "values", "states": { "op": "initial" }, "values": exposed },
        }],
    })
}

pub fn rows() -> Vec<Row> {
    if Command::new("scan").arg("--version").output().is_err() {
        eprintln!(
            "SCAN is not on the PATH, so its row is left out: `cargo install smc_scan` adds it"
        );
        return Vec::new();
    }
    let (runs, members, exact) = EXPOSED[1];
    let file = Path::new(env!("CARGO_TARGET_TMPDIR")).join("crowds.jani");
    std::fs::write(&file, model(runs, members).to_string())
        .expect("the target directory is writable");

    let mut scan = Command::new("scan");
    scan.arg(&file).args(["verify", "--all", "--single-thread", "--json", "-c", "0.99"]);
    scan.args(["-p", &PRECISION.to_string()]);
    let mut speed = || {
        let mut output = Vec::new();
        let time = seconds(|| output = scan.output().expect("it started before").stdout);
        let report: Value = serde_json::from_slice(&output).expect("SCAN prints JSON");
        let [rate, paths] = ["rate", "runs"].map(|field| report[field].as_f64().expect("a number"));
        assert!((rate - exact).abs() < 2.0 * PRECISION, "SCAN found {rate}, not {exact}");
        paths / time
    };
    let theirs = (0..3).map(|_| speed()).fold(0.0, f64::max);

    let (query, samples) =
        (hyperpctl! { P[a = Crowds::new(runs, members)](F a.noted > 1) }, 500_000);
    let [ours] = race([&|| _ = draw(&query, samples, 1)]).map(|time| samples as f64 / time);
    vec![Row::new("Paths a second on Crowds, over SCAN's", ours / theirs, Target::AtLeast(300.0))]
}
