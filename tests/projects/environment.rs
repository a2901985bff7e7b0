//! The `HYPERPCTL_*` variables, from a shell.

use crate::project::Output;
use crate::shop::{HARNESSES, shop};

const NAME: &str = "good::coin_is_fair";

fn with(variables: &str, harness: &str) -> Output {
    shop().shell(&format!("{variables} cargo test {harness} {NAME}"))
}

fn verdict(variables: &str) -> String {
    with(variables, "--lib").passes().verdict(NAME).into()
}

#[test]
fn a_variable_overrides_the_attribute() {
    assert!(verdict("").contains(" to within 0.1 "));
    let overridden = verdict("HYPERPCTL_DELTA=' 0.2 ' HYPERPCTL_FALSE_PASS=1e-3");
    assert!(
        overridden.contains(" to within 0.2 ") && overridden.ends_with("false_pass 0.001"),
        "{overridden}"
    );
    with("HYPERPCTL_MAX_SAMPLES=1e1", "--lib").fails().says("inconclusive").says("; 10 samples");
}

#[test]
fn the_seed_alone_changes_the_numbers() {
    let usual = verdict("");
    assert_eq!(verdict("HYPERPCTL_SEED= HYPERPCTL_THREADS=3"), usual);
    assert_ne!(verdict("HYPERPCTL_SEED=42"), usual);
}

#[test]
fn a_random_seed_is_fresh_and_is_printed_on_a_pass() {
    let [first, second] = [(); 2].map(|()| verdict("HYPERPCTL_SEED=random"));
    let (numbers, seed) = first.split_once("; seed ").unwrap();
    assert!(!second.ends_with(seed));
    assert_eq!(verdict(&format!("HYPERPCTL_SEED={seed}")), numbers);
}

#[test]
fn a_bad_variable_fails_the_test_and_is_named() {
    for harness in HARNESSES {
        with("HYPERPCTL_SEDE=1", harness).fails().says("HYPERPCTL_SEDE is not a setting");
        with("HYPERPCTL_THREADS=many", harness).fails().says("HYPERPCTL_THREADS must be a whole");
        with(r"HYPERPCTL_SEED=$(printf '\377')", harness)
            .fails()
            .says("HYPERPCTL_SEED is not UTF-8");
    }
}
