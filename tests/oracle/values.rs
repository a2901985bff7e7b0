//! The values that `E` and `D` read agree with the plain evaluator.

use std::collections::HashSet;
use std::mem::discriminant;

use hyperpctl::prelude::*;

use crate::dice::Dice;
use crate::formula::Value;
use crate::reference::{Amount, Word};
use crate::trace::Trace;
use crate::{Case, Parameters, generator};

/// An undecided sample counts as half of this.
const MOST: f64 = 1e30;

/// The mean of a value, and the claim that it is always the given number.
type Compiled = fn(&Trace, Parameters, u128, &mut dyn FnMut(&dyn Query, &dyn Property));

macro_rules! compiled {
    ($trace:ident $parameters:tt $path:ident $($value:tt)*) => {{
        fn compiled($trace: &Trace, $parameters: Parameters, number: u128, run: &mut dyn FnMut(&dyn Query, &dyn Property)) {
            run(
                &hyperpctl! { E[$path = $trace.start(0)]($($value)* in 0..=MOST) },
                &hyperpctl! { D[$path = $trace.start(0)]($($value)*) == D[expected = number](*expected) },
            );
        }
        compiled
    }};
}

#[allow(unused_variables, clippy::all)]
const COMPILED: &[Compiled] = include!("values.in");

impl Case {
    /// What the positions up to `last` show.
    fn amount(&self, value: &Value, last: usize) -> Amount {
        let letters = (0..=last).map(|at| self.trace.letter(at)).collect();
        let is_absorbed = self.trace.tracks[0].is_absorbed(last);
        Word { letters, is_absorbed, parameters: &self.parameters, variables: Vec::new() }
            .amount(value)
    }

    /// The value, if the checker read the same one and stopped at the right step.
    fn compare_value(&self, value: &Value, compiled: Compiled) -> Result<Amount, String> {
        let config = Config::default().max_steps(self.max_steps).delta(0.9).threads(1);
        let mut mean = Err(String::new());
        compiled(&self.trace, self.parameters, 0, &mut |query, _| {
            let estimate = query.estimate(&config.clone().max_samples(1));
            mean = estimate.map(|estimate| estimate.value()).map_err(|error| error.to_string());
        });
        let last = self.trace.furthest();
        let expected = self.amount(value, last);
        let agrees = match (expected, &mean) {
            (Amount::Is(number), Ok(mean)) => (mean - number as f64).abs() <= 1e-12 * mean,
            (Amount::Unknown, Ok(mean)) => *mean == MOST / 2.0 && last as u64 >= self.max_steps,
            (Amount::Never, Err(error)) => error.contains("absorbed before"),
            (Amount::Infinite, Err(error)) => error.contains("infinite"),
            _ => false,
        };
        if !agrees {
            return Err(format!("gave {mean:?} at step {last}, but is {expected:?}"));
        }
        if last > 0 && self.amount(value, last - 1) != Amount::Unknown {
            return Err(format!("went on to step {last}, but was known before"));
        }
        if let Amount::Is(number) = expected {
            let mut verdict = None;
            compiled(&self.trace, self.parameters, number, &mut |_, property| {
                verdict = property
                    .check(&config.clone().false_pass(0.1))
                    .ok()
                    .map(|report| report.verdict());
            });
            if verdict != Some(Verdict::Holds) {
                return Err(format!("its `D` gave {verdict:?} against {number}"));
            }
        }
        Ok(expected)
    }
}

#[test]
fn values_agree() {
    let values = generator::values();
    assert_eq!(values.len(), COMPILED.len());
    let (mut dice, mut seen) = (Dice(3), HashSet::new());
    for (value, &compiled) in values.iter().zip(COMPILED) {
        for longest in [10; 200].into_iter().chain([150; 20]) {
            let case = Case::random(&mut dice, longest);
            let amount = case
                .compare_value(value, compiled)
                .unwrap_or_else(|fault| panic!("{value}\n  {fault}\n  {case:?}"));
            seen.insert(discriminant(&amount));
        }
    }
    assert_eq!(seen.len(), 4, "some kind of answer never came up");
}
