//! `warnings = allow | warn | deny`, and a sample that does not repeat.

use crate::shop::{HARNESSES, shop};

#[test]
fn the_attribute_sets_the_level() {
    for harness in HARNESSES {
        let line = format!("cargo test {harness} -- good::vacuous good::excused bad::denied");
        let run = shop().shell(&line).fails().says("2 passed; 1 failed");
        assert_eq!(run.verdict("good::vacuous"), "holds with 1 warning: 0 samples");
        assert_eq!(run.verdict("good::excused"), "holds: 0 samples");
        assert_eq!(
            run.verdict("bad::denied"),
            "holds with 1 warning, but warnings are denied: 0 samples"
        );
        assert_eq!(run.stderr.matches("ranged over no values").count(), 2, "{run}");
        assert_eq!(run.stdout.matches("ranged over no values").count(), 1, "{run}");
    }
}

#[test]
fn the_variable_overrides_the_attribute() {
    let run =
        |level, name| shop().shell(&format!("HYPERPCTL_WARNINGS={level} cargo test --lib {name}"));
    run("deny", "good::excused").fails().says("HYPERPCTL_WARNINGS=deny cargo test");
    run("DENY", "good::coin_is_fair").passes();
    run("warn", "bad::denied").passes().says("  warning: ");
    run("allow", "bad::denied").passes().never_says("  warning: ");
    run("yes", "good::coin_is_fair").fails().says("must be `allow`, `warn` or `deny`");
}
