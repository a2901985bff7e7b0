//! What a user pays in the compiler, and for a test profile that is not optimised.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::clock::seconds;
use crate::row::{Row, Target};

const CHECKOUT: &str = env!("CARGO_MANIFEST_DIR");
const MODEL: &str = include_str!("../../tests/models/crowds.rs");

/// A crate with the Crowds model and some properties of it.
struct User(PathBuf);

impl User {
    fn new(features: &str) -> Self {
        let root = Path::new(env!("CARGO_TARGET_TMPDIR")).join("build-costs");
        let _ = fs::remove_dir_all(&root);
        fs::create_dir_all(root.join("src")).expect("the target directory is writable");
        let user = User(root);
        user.write(
            "Cargo.lock",
            &fs::read_to_string(format!("{CHECKOUT}/Cargo.lock")).expect("it is there"),
        );
        user.write(
            "Cargo.toml",
            &format!(
                "[workspace]\n[package]\nname = 'user'\nedition = '2024'\n\
                 [dev-dependencies]\nhyperpctl = {{ path = '{CHECKOUT}', {features} }}\n"
            ),
        );
        user
    }

    fn write(&self, file: &str, text: &str) {
        fs::write(self.0.join(file), text).expect("the target directory is writable");
    }

    /// Every property differs from one `edition` of the file to the next. Its two events exclude
    /// each other, so that shared chance does not make the check too short to time.
    fn write_properties(&self, count: usize, edition: usize) {
        let property = |index: usize| {
            format!(
                "#[hyperproperty(threads = 1)]\nfn p{index}() -> impl Property {{ hyperpctl! {{\n\
                 <Crowds = Crowds::new(30, 20)> P[a, b](X[{k}] a.noted > b.noted) == P[a, b](X[{k}] a.noted < b.noted)\n}} }}\n",
                k = 1000 + 100 * edition + index
            )
        };
        let properties = String::from_iter((0..count).map(property));
        self.write("src/lib.rs", &format!("#![cfg(test)]\n{MODEL}{properties}"));
    }

    /// The seconds that `cargo test` takes.
    fn test(&self, opt_level: &str, flags: &[&str]) -> f64 {
        let mut cargo = Command::new(env!("CARGO"));
        cargo.args(["test", "--lib", "--offline", "--target-dir", "target"]).args(flags);
        cargo.env("CARGO_PROFILE_TEST_OPT_LEVEL", opt_level).current_dir(&self.0);
        seconds(|| {
            let output = cargo.output().expect("cargo starts");
            assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
        })
    }
}

pub fn rows() -> Vec<Row> {
    let mut rows = Vec::new();
    let mut note = |measure: String, value| rows.push(Row::new(measure, value, Target::None));
    let clean = "Seconds for a clean build of a one-property crate";

    let user = User::new("default-features = false");
    user.write_properties(1, 0);
    note(format!("{clean}, without default features"), user.test("0", &["--no-run"]));

    let user = User::new("default-features = true");
    let [slow, fast] = [("0", ""), ("2", ", at `opt-level = 2`")].map(|(level, profile)| {
        user.write_properties(1, 0);
        note(format!("{clean}{profile}"), user.test(level, &["--no-run"]));
        let run = user.test(level, &[]);
        user.write_properties(50, 1);
        user.test(level, &["--no-run"]);
        user.write_properties(50, 2);
        let rebuild = user.test(level, &["--no-run"]);
        note(format!("Seconds to rebuild a file of 50 changed properties{profile}"), rebuild);
        run
    });
    note("Time of `cargo test` unoptimised, over that at `opt-level = 2`".into(), slow / fast);
    rows
}
