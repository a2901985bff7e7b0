//! Prints the figures of the manual's page on performance.
//!
//! `cargo bench` runs every group but `builds`; `cargo bench -- loops builds` runs those named.

mod budget;
mod builds;
mod clock;
mod counting;
mod distributions;
mod floor;
mod inputs;
mod loops;
mod row;
mod samples;
mod scaling;
mod scan;
mod sequences;
mod sharing;

// Each of these is shared with tests that use more of it.
#[allow(dead_code, unused_imports)]
#[path = "../../case-studies/src/cache.rs"]
mod cache;
#[allow(dead_code)]
#[path = "../../tests/models/mod.rs"]
mod models;
#[allow(dead_code)]
#[path = "../../case-studies/src/privacy.rs"]
mod privacy;

use std::process::ExitCode;

use peak_alloc::PeakAlloc;

use row::Row;

#[global_allocator]
static MEMORY: PeakAlloc = PeakAlloc;

type Group = (&'static str, fn() -> Vec<Row>);

const USUAL: [Group; 10] = [
    ("loops", loops::rows),
    ("scaling", scaling::rows),
    ("scan", scan::rows),
    ("samples", samples::rows),
    ("sharing", sharing::rows),
    ("distributions", distributions::rows),
    ("sequences", sequences::rows),
    ("inputs", inputs::rows),
    ("budget", budget::rows),
    ("counting", counting::rows),
];
const ON_REQUEST: Group = ("builds", builds::rows);

fn main() -> ExitCode {
    let (flags, names): (Vec<String>, Vec<String>) =
        std::env::args().skip(1).partition(|argument| argument.starts_with('-'));
    // `cargo test --all-targets` starts this too, without the flag.
    if !flags.iter().any(|flag| flag == "--bench") {
        return ExitCode::SUCCESS;
    }
    let known = [&USUAL[..], &[ON_REQUEST]].concat();
    let find =
        |name: &String| known.iter().copied().find(|group| group.0 == name).ok_or(name.clone());
    let groups = match names.iter().map(find).collect::<Result<Vec<Group>, _>>() {
        Ok(named) if named.is_empty() => USUAL.to_vec(),
        Ok(named) => named,
        Err(name) => {
            let names: Vec<_> = known.iter().map(|group| group.0).collect();
            eprintln!("error: there is no group `{name}`: choose from {}", names.join(", "));
            return ExitCode::FAILURE;
        }
    };
    println!("{}", row::HEAD);
    for (_, rows) in groups {
        rows().iter().for_each(|row| println!("{row}"));
    }
    ExitCode::SUCCESS
}
