//! The compiler's command line, which a macro can read since it runs inside the compiler.

use std::sync::OnceLock;
use std::{env, fs};

/// Cargo and rustdoc pass a long command line as `@file`, with an argument on each line.
pub fn arguments() -> &'static [String] {
    static ARGUMENTS: OnceLock<Vec<String>> = OnceLock::new();
    let expand = |argument: String| match argument.strip_prefix('@').map(fs::read_to_string) {
        Some(Ok(text)) => text.lines().map(String::from).collect(),
        _ => vec![argument],
    };
    ARGUMENTS.get_or_init(|| {
        env::args_os()
            .map(|argument| argument.to_string_lossy().into_owned())
            .flat_map(expand)
            .collect()
    })
}
