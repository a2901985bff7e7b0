//! Colour, progress and the hint about optimisation.

use crate::project::Output;
use crate::shop::shop;

/// Runs `line` on a pseudo-terminal, which util-linux provides.
fn on_a_terminal(line: &str) -> Output {
    let line = format!("TERM=xterm script --quiet --return --command '{line}' /dev/null");
    shop().shell(&line).passes()
}

#[test]
#[cfg_attr(not(target_os = "linux"), ignore = "it needs util-linux")]
fn colour_follows_the_terminal_and_the_usual_variables() {
    let (plain, green) = ("coin_is_fair: holds: ", "coin_is_fair: \x1b[1;32mholds\x1b[0m: ");
    let test = "cargo test --lib coin_is_fair";
    shop().shell(test).says(plain);
    shop().shell(&format!("{test} -- --color always")).says(green);
    shop().shell(&format!("CLICOLOR_FORCE=1 {test}")).says(green);
    for (variables, expected) in [("", green), ("NO_COLOR=", green), ("NO_COLOR=1", plain)] {
        on_a_terminal(&format!("{variables} {test}")).says(expected);
    }
}

#[test]
#[cfg_attr(not(target_os = "linux"), ignore = "it needs util-linux")]
fn on_a_terminal_progress_is_erased_by_the_verdict() {
    let line = "NO_COLOR=1 cargo test --test own-main slow::naps::ms_1200 -- --ignored --exact";
    let run = on_a_terminal(line);
    let row = run.stdout.split('\n').find(|row| row.contains(": running for ")).unwrap();
    let (_, left) = row.rsplit_once("\r\x1b[2K").unwrap();
    assert!(left.starts_with("test slow::naps::ms_1200 ... ok      holds: "), "{run}");
}

#[test]
fn a_slow_and_unoptimised_check_names_the_remedy_once() {
    let naps = "--lib naps -- --ignored";
    let remedy = "[profile.test]\n    opt-level = 2\n";
    let unoptimised = shop().shell(&format!("cargo test {naps}")).passes().says("2 passed");
    assert_eq!(unoptimised.count(remedy), 1, "{unoptimised}");

    // This leaves debug assertions on, and every dependency unoptimised.
    let setting = "--config profile.test.package.shop.opt-level=1";
    shop().shell(&format!("cargo test {setting} {naps}")).says("2 passed").never_says(remedy);
}
