//! The monitors that the macro generates agree with a plain evaluator of the paper's semantics.
//!
//! After a change to the generator, rewrite `terms.in` and `values.in` with
//! `ORACLE=overwrite cargo test --test oracle current`.

mod dice;
mod formula;
mod generator;
mod reference;
mod trace;
mod values;

use std::collections::HashSet;

use hyperpctl::prelude::*;

use dice::Dice;
use formula::{PARAMETERS, Term};
use reference::{Truth, Word};
use trace::Trace;

type Parameters = [u64; PARAMETERS.len()];
type Compiled = fn(&Trace, Parameters, &mut dyn FnMut(&dyn Query));

/// A function each, since the compiler is slow to check hundreds of closures in one body.
macro_rules! compiled {
    ($trace:ident $parameters:tt $($term:tt)*) => {{
        fn compiled($trace: &Trace, $parameters: Parameters, run: &mut dyn FnMut(&dyn Query)) {
            run(&hyperpctl! { $($term)* });
        }
        compiled
    }};
}

#[allow(unused_variables, clippy::all)]
const COMPILED: &[Compiled] = include!("terms.in");

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Outcome {
    True,
    False,
    Undecided,
    /// The condition is false.
    Excluded,
}

/// One term's inputs.
#[derive(Debug)]
struct Case {
    trace: Trace,
    parameters: Parameters,
    max_steps: u64,
}

impl Case {
    fn random(dice: &mut Dice, longest: usize) -> Self {
        let all_absorb = dice.one_in(2);
        let parameters = PARAMETERS.map(|_| match dice.below(12) {
            0 if all_absorb => dice.pick(&[u64::MAX, u64::MAX - 1, 1 << 63, 1 << 32]),
            0..6 => dice.below(5) as u64,
            _ => dice.below(longest) as u64,
        });
        let max_steps = 1 + dice.below(2 * longest) as u64;
        Case { trace: Trace::random(dice, longest, all_absorb), parameters, max_steps }
    }

    fn run(&self, compiled: Compiled) -> Result<f64, hyperpctl::Error> {
        let config = Config::default().max_samples(1).max_steps(self.max_steps).threads(1);
        let mut estimate = None;
        compiled(&self.trace, self.parameters, &mut |query| {
            estimate = Some(query.estimate(&config))
        });
        Ok(estimate.expect("each entry runs its formula")?.value())
    }

    fn word(&self, term: &Term, last: usize) -> Word<'_> {
        let mut followed = term.paths().filter(|&path| term.formulas().any(|it| it.follows(path)));
        Word {
            letters: (0..=last).map(|at| self.trace.letter(at)).collect(),
            is_absorbed: followed.all(|path| self.trace.tracks[path].is_absorbed(last)),
            parameters: &self.parameters,
            variables: Vec::new(),
        }
    }

    /// What the positions up to `last` show.
    fn outcome(&self, term: &Term, last: usize) -> Outcome {
        let word = self.word(term, last);
        let given: Truth = term.condition.as_ref().map_or(Some(true), |it| word.satisfies(it));
        match (given, word.satisfies(&term.event)) {
            (Some(false), _) => Outcome::Excluded,
            (Some(true), Some(true)) => Outcome::True,
            (Some(true), Some(false)) => Outcome::False,
            _ => Outcome::Undecided,
        }
    }

    /// The outcome, if the checker found the same one and stopped at the right step.
    fn compare(&self, term: &Term, compiled: Compiled) -> Result<Outcome, String> {
        let value = self.run(compiled).map_err(|error| error.to_string())?;
        let last = self.trace.furthest();
        let expected = self.outcome(term, last);
        let agrees = match expected {
            Outcome::True => value == 1.0,
            Outcome::False => value == 0.0,
            Outcome::Excluded => value.is_nan(),
            // The one sample may be outside the condition, and then there is no value.
            Outcome::Undecided => value == 0.5 || (term.condition.is_some() && value.is_nan()),
        };
        if !agrees {
            return Err(format!("gave {value} at step {last}, but is {expected:?}"));
        }
        if last > 0 && self.outcome(term, last - 1) != Outcome::Undecided {
            return Err(format!("went on to step {last}, but was settled before"));
        }
        let word = self.word(term, 0);
        let limit = term.formulas().map(|it| word.reach(it)).fold(self.max_steps.into(), u128::max);
        if last as u128 > limit || (expected == Outcome::Undecided && last as u128 != limit) {
            return Err(format!("stopped at step {last}, but its limit is {limit}"));
        }
        Ok(expected)
    }
}

/// Runs each term on this many cases, and gives the outcomes that each had.
fn agree_on(cases: usize, longest: usize) -> Vec<HashSet<Outcome>> {
    let terms = generator::terms();
    assert_eq!(terms.len(), COMPILED.len());
    let mut dice = Dice(longest as u64);
    let (mut outcomes, mut faults) = (Vec::new(), Vec::new());
    for (term, &compiled) in terms.iter().zip(COMPILED) {
        let run = |_| {
            let case = Case::random(&mut dice, longest);
            case.compare(term, compiled).map_err(|fault| format!("{term}\n  {fault}\n  {case:?}"))
        };
        match (0..cases).map(run).collect() {
            Ok(seen) => outcomes.push(seen),
            Err(fault) => faults.push(fault),
        }
    }
    assert!(faults.is_empty(), "{} terms disagree:\n{}", faults.len(), faults.join("\n"));
    outcomes
}

#[test]
fn monitors_agree_on_short_traces() {
    let outcomes = agree_on(400, 10);
    let count = |wanted: &[Outcome]| {
        outcomes.iter().filter(|seen| wanted.iter().all(|it| seen.contains(it))).count()
    };
    assert!(count(&[Outcome::True, Outcome::False]) >= 300, "too many terms are constant");
    assert!(count(&[Outcome::Undecided]) >= 100, "too few terms were cut off");
    assert!(count(&[Outcome::Excluded]) >= 20, "too few conditions failed");
}

/// These are long enough for monitors to free what they no longer need.
#[test]
fn monitors_agree_on_long_traces() {
    agree_on(60, 200);
}

#[test]
fn the_compiled_terms_are_current() {
    let files = [
        ("terms.in", generator::source(), include_str!("terms.in")),
        ("values.in", generator::values_source(), include_str!("values.in")),
    ];
    for (name, source, compiled) in files {
        if std::env::var_os("ORACLE").is_some_and(|value| value == "overwrite") {
            std::fs::write(format!("{}/tests/oracle/{name}", env!("CARGO_MANIFEST_DIR")), &source)
                .unwrap();
        } else {
            assert!(source.lines().eq(compiled.lines()), "see the top of main.rs");
        }
    }
}
