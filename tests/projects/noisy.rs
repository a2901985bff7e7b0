//! A model's own output and panics.

use crate::project::Output;
use crate::shop::{HARNESSES, shop};

fn run(harness: &str, name: &str) -> Output {
    shop().shell(&format!("cargo test {harness} -- --ignored noisy::{name}")).fails()
}

#[test]
fn the_whole_failure_comes_after_all_that_the_model_printed() {
    for harness in HARNESSES {
        let run = run(harness, "prints 2>&1");
        assert!(run.count("chatter") > 3000);
        let (_, end) = run.stdout.rsplit_once("chatter").unwrap();
        assert!(
            end.contains("The property is violated: P > 0.5 is false to within 0.01 (observed "),
            "{end}"
        );
        assert!(end.contains("To replay:") && end.lines().count() < 50, "{end}");
    }
}

#[test]
fn a_panic_that_the_model_catches_is_shown_but_not_for_every_sample() {
    for harness in HARNESSES {
        let caught = run(harness, "catches").says("thread 'noisy::catches' panicked at ");
        assert_eq!(caught.count("the task died"), 1, "{caught}");
        let joined = run(harness, "joins").says("does not show further panics");
        assert_eq!(joined.count("the worker died"), 3, "{joined}");
    }
}

#[test]
fn a_panic_that_aborts_is_shown() {
    for harness in HARNESSES {
        run(harness, "panics_twice")
            .says("SIGABRT")
            .says("the first panic")
            .says("the second panic");
        run(harness, "calls_abort --nocapture").says("SIGABRT").says("the only panic");
    }
}

#[test]
fn every_thread_has_a_main_threads_stack_or_what_rust_min_stack_asks() {
    for harness in HARNESSES {
        let line = |size| format!("cargo test {harness} -- --ignored mebibytes_{size}");
        shop().shell(&line(6)).passes();
        shop().shell(&line(20)).fails().says("has overflowed its stack");
        shop().shell(&format!("RUST_MIN_STACK=25000000 {}", line(20))).passes();
    }
}

#[test]
fn a_users_control_characters_do_not_reach_the_terminal() {
    for harness in HARNESSES {
        let run = run(harness, "wipes").says(" = wi [2J  per").says(": uncaught wi [2J  per");
        run.says("\ncaught wi [2J  per").never_says("\x1b").never_says("\x07").never_says("\r");
    }
}
