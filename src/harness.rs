//! The two ways to run a property as a test.

/// Turns a function that returns a [`Property`](crate::Property) into a test.
///
/// ```
/// use hyperpctl::prelude::*;
///
/// fn roll(faces: u32, rng: &mut PathRng) -> u32 {
///     rng.random_range(1..=faces)
/// }
///
/// #[hyperproperty(false_pass = 1e-9, args = [6, 20])]
/// fn one_is_rare(faces: u32) -> impl Property {
///     hyperpctl! { P[face = |rng| roll(faces, rng)](*face == 1) <= 0.2 }
/// }
/// ```
///
/// The test prints one [verdict line](crate::manual::reports), and passes only if the property
/// holds. An inconclusive check fails too. A failure comes with an explanation, and the command that
/// replays it.
///
/// The attribute needs no set-up, and works wherever `#[test]` does. It also works in a target that
/// uses [`main!`](crate::main). As with `#[test]`, the function exists only under `cfg(test)`, and
/// `#[ignore]` skips it. Other code cannot call it, so to share a formula, return it from a plain
/// function.
///
/// If the set-up can fail, return `Result<impl Property, E>` where `E: Debug`. An `Err` fails the test.
///
/// # Settings
///
/// | Setting | Example | Variable that overrides it |
/// |---|---|---|
/// | [`false_pass`](crate::Config::false_pass) | `1e-9` | `HYPERPCTL_FALSE_PASS` |
/// | [`false_fail`](crate::Config::false_fail) | `1e-9` | `HYPERPCTL_FALSE_FAIL` |
/// | [`delta`](crate::Config::delta) | `0.005` | `HYPERPCTL_DELTA` |
/// | [`seed`](crate::Config::seed) | `42` | `HYPERPCTL_SEED`, which may be `random` |
/// | [`max_samples`](crate::Config::max_samples) | `1_000_000` | `HYPERPCTL_MAX_SAMPLES` |
/// | [`max_steps`](crate::Config::max_steps) | `10_000` | `HYPERPCTL_MAX_STEPS` |
/// | [`input_delta`](crate::Config::input_delta) | `0.01` | `HYPERPCTL_INPUT_DELTA` |
/// | [`search_runs`](crate::Config::search_runs) | `10_000_000` | `HYPERPCTL_SEARCH_RUNS` |
/// | [`threads`](crate::Config::threads) | `1` | `HYPERPCTL_THREADS` |
/// | [`timeout`](crate::Config::timeout) | `"30s"` | `HYPERPCTL_TIMEOUT` |
/// | [`method`](crate::Config::method) | `sprt` | `HYPERPCTL_METHOD` |
///
/// A value may also be a constant expression, of the type that the method of `Config` takes. An empty
/// variable counts as unset. A bad value fails the test, and so does an unknown variable whose name
/// begins with `HYPERPCTL_`. `HYPERPCTL_REPORT=<dir>` writes JSON and an HTML page for each property,
/// and `HYPERPCTL_BASELINE=record` records [baselines](crate::manual::baselines).
///
/// The attribute also takes these arguments. [Settings](crate::manual::settings) has examples.
///
/// - `randomness = external` is for code that takes no generator, and has
///   [its own randomness](crate::manual::settings#code-that-has-its-own-randomness).
/// - `warnings = deny` fails the test if the check has a [warning](crate::Report::warnings), and
///   `allow` hides them. The default is `warn`, and `HYPERPCTL_WARNINGS` overrides it.
/// - `allow = [no_chance, …]` hides the warnings with these [names](crate::manual::reports#warnings).
///   They never fail the test, whatever `HYPERPCTL_WARNINGS` says.
/// - `expect = not_violated` is for a claim that is too strict to prove. The test also passes if
///   it reaches `max_samples` with no verdict, and its line then says that nothing was proved.
/// - `expect = violated` is for code that is known to be bad. The test passes only if the property
///   is violated.
/// - `args = [6, 20]` calls the function once with each value, each as a test of its own. Above, they
///   are `one_is_rare::faces_6` and `one_is_rare::faces_20`. For several parameters, list tuples.
/// - `crate = my_tools::hyperpctl` gives the path to this crate, if another crate re-exports it.
///   Each [`hyperpctl!`](crate::hyperpctl) then begins with `crate = my_tools::hyperpctl,` too.
pub use hyper_macros::hyperproperty;

/// Writes the `main` of a test target that has `harness = false`. It needs the default feature
/// `harness`.
///
/// ```toml
/// [[test]]
/// name = "properties"
/// harness = false
/// ```
///
/// ```no_run
/// // tests/properties.rs
/// use hyperpctl::prelude::*;
///
/// hyperpctl::main!();
///
/// #[hyperproperty]
/// fn the_coin_is_fair() -> impl Property {
///     hyperpctl! { P[heads = |rng| rng.random_bool(0.5)](*heads) == 0.5 }
/// }
/// ```
///
/// It runs every [`#[hyperproperty]`](hyperproperty) of the target, in order of name and one at a
/// time, since each uses all cores. It takes libtest's usual flags, and works under nextest. It is
/// an error to run a target that has no property, but `--list` succeeds.
///
/// The compiler silently drops ordinary `#[test]`s from such a target, so keep them elsewhere, and
/// never set `harness = false` on a `[lib]`.
#[cfg(feature = "harness")]
#[macro_export]
macro_rules! main {
    () => {
        fn main() -> ::std::process::ExitCode {
            $crate::__private::harness::main()
        }
    };
}

/// This macro needs the feature `harness`, which is off.
#[cfg(not(feature = "harness"))]
#[macro_export]
macro_rules! main {
    () => {
        ::core::compile_error!(
            "`main!` needs hyperpctl's feature `harness`: turn it on, or remove both this line and `harness = false`"
        );
        fn main() {}
    };
}
