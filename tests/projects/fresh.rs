//! A new crate on edition 2021, without default features.

use crate::project::Project;

const DICE: &str = include_str!("fixtures/dice.rs");

fn project(name: &str, library: &str) -> Project {
    let manifest = format!(
        "[package]\nname = '{name}'\nedition = '2021'\n[dev-dependencies]\n\
         hyperpctl = {{ path = 'CHECKOUT', default-features = false }}"
    );
    Project::new(name, &[("Cargo.toml", &manifest), ("src/lib.rs", library)])
}

#[test]
fn breaking_the_code_turns_the_test_red_and_the_printed_command_replays_it() {
    let name = "tests::a_six_comes_up";
    let sound = project("dice", DICE).shell("cargo test --lib").passes().says("2 passed");
    assert!(sound.verdict(name).starts_with("holds: "), "{sound}");

    let dice = project("dice", &DICE.replace("number + 1", "number % 5 + 1"));
    let broken = dice.shell("HYPERPCTL_SEED=random cargo test").fails().says("1 passed; 1 failed");
    let replayed = dice.shell(broken.replay()).fails().says("0 passed; 1 failed");
    let (numbers, seed) = broken.verdict(name).split_once("; seed ").unwrap();
    assert!(numbers.starts_with("violated: "), "{broken}");
    assert!(broken.replay().starts_with(&format!("HYPERPCTL_SEED={seed} ")), "{broken}");
    assert_eq!(replayed.verdict(name), numbers);
}

#[test]
fn clippy_has_nothing_to_say() {
    let line = "cargo clippy --all-targets -- -D warnings -D clippy::pedantic";
    project("tidy", DICE).shell(line).passes();
}

/// These show only under `cfg(test)`, which the cases in `tests/ui` are built without.
#[test]
fn one_mistake_is_one_error() {
    let term = "hyperpctl! { P[x = 1](*x == 1) }";
    let claim = "hyperpctl! { P[x = 1](*x == 1) > 0.5 }";
    let mistakes = [
        (format!("#[hyperproperty] fn f() -> impl Property {{ {term} }}"), "compare it"),
        (format!("#[hyperproperty] fn f() -> impl Query {{ {term} }}"), "compare it"),
        (
            format!("#[hyperproperty(args = [1, 2])] fn f(_: u8) -> impl Query {{ {term} }}"),
            "compare it",
        ),
        (
            format!("#[hyperproperty] fn f() -> Option<impl Property> {{ Some({claim}) }}"),
            "`Result<impl Property, E>`",
        ),
        (format!("#[hyperproperty] fn f() {{ {claim} }}"), "add `-> impl Property`"),
        (format!("#[hyperproperty(delta = \"1\")] fn f() -> impl Property {{ {claim} }}"), "`f64`"),
        (
            format!("#[hyperproperty] #[should_panic] fn f() -> impl Property {{ {claim} }}"),
            "violated",
        ),
        (
            format!("hyperpctl::main!(); pub fn f() -> impl Property {{ {claim} }}"),
            "feature `harness`",
        ),
    ];
    for (code, fix) in mistakes {
        let library = format!("#![cfg(test)]\nuse hyperpctl::prelude::*;\n{code}");
        let output = project("mistake", &library).shell("cargo test --lib").fails().says(fix);
        output.says("due to 1 previous error\n");
    }
}
