//! Compares the monitors with a plain evaluator, on random formulas and traces. Some windows and
//! runs are longer than 64 positions, so that the backlogs are tested too.

mod formula;

use std::cell::Cell;

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;

use super::*;
use crate::monitor::{Connective, Premise, SlidingCount, Window};
use formula::{Formula, Letter, pick, random_quota, random_trace, random_window};

const FORMULAS: usize = 10_000;

/// Checks the monitor's outcome, and that it comes at the first possible step. Returns that step.
fn compare(
    monitor: &mut impl Monitor<Letter>,
    formula: &Formula,
    start: usize,
    trace: &[Letter],
) -> Option<usize> {
    let after = |steps: usize| formula.value(start, &trace[..steps], [None; 3]);
    monitor.reset();
    for (at, letter) in trace.iter().enumerate() {
        if let Some(value) = monitor.observe(letter, at as u64) {
            assert_eq!(after(at + 1), Some(value), "{formula:?} at step {at}");
            assert!(at == 0 || after(at).is_none(), "{formula:?} went on to step {at}");
            return Some(at);
        }
    }
    let at = trace.len() - 1;
    assert_eq!(after(at + 1), None, "{formula:?} went past step {at}");
    let value = monitor.absorb(&trace[at], at as u64);
    assert_eq!(value, formula.value(start, trace, trace[at]), "{formula:?} absorbed at {at}");
    None
}

fn compare_on_random_traces(
    mut monitor: impl Monitor<Letter>,
    formula: &Formula,
    start: usize,
    rng: &mut Pcg64Mcg,
) -> [Option<usize>; 4] {
    monitor.prepare(start as Position);
    [(); 4].map(|()| compare(&mut monitor, formula, start, &random_trace(rng)))
}

#[test]
fn a_formula_is_settled_rightly_and_at_the_first_step_possible() {
    let mut rng = Pcg64Mcg::seed_from_u64(1);
    let mut late = 0;
    let mut absorbed = 0;
    for _ in 0..FORMULAS {
        let depth = rng.random_range(1..=4);
        let formula = Formula::random(&mut rng, depth);
        let start = pick(&mut rng, &[0, 0, 3, 70]);
        let ends = match &formula {
            Formula::Count(window, quota, operand) => {
                let monitor = RootCount::new(*window, *quota, operand.signal());
                compare_on_random_traces(monitor, &formula, start, &mut rng)
            }
            _ => compare_on_random_traces(Root::new(formula.signal()), &formula, start, &mut rng),
        };
        for end in ends {
            match end {
                Some(at) => late += usize::from(at > start + 64),
                None => absorbed += 1,
            }
        }
    }
    assert!(late.min(absorbed) > FORMULAS / 4, "{late} were late and {absorbed} absorbed");
}

#[test]
fn a_sliding_count_is_settled_rightly_and_at_the_first_step_possible() {
    let mut rng = Pcg64Mcg::seed_from_u64(3);
    for _ in 0..FORMULAS {
        let outer = random_window(&mut rng);
        let inner = random_window(&mut rng);
        let quota = random_quota(&mut rng, inner);
        let target = rng.random();
        let count = Formula::Count(inner, quota, Box::new(Formula::Atom(0)));
        let body = if target { count } else { Formula::Not(Box::new(count)) };
        let formula = Formula::Finally(outer, Box::new(body));
        let start = pick(&mut rng, &[0, 3]);
        let atom = |letter: &Letter| letter[0] == Some(true);
        let mut monitor = SlidingCount::new(outer, inner, quota, target, atom);
        monitor.prepare(start as Position);
        for _ in 0..2 {
            let trace = random_trace(&mut rng).into_iter().map(|letter| [Some(atom(&letter)); 3]);
            compare(&mut monitor, &formula, start, &trace.collect::<Vec<_>>());
        }
    }
}

#[test]
fn a_count_is_given_at_the_first_step_that_settles_its_whole_window() {
    let mut rng = Pcg64Mcg::seed_from_u64(2);
    let mut counted = 0;
    for _ in 0..FORMULAS {
        let formula = Formula::random(&mut rng, 2);
        let trace = random_trace(&mut rng);
        let low = pick(&mut rng, &[0, 0, 5, 80]);
        let len = rng.random_range(0..200);
        let expected = |steps: usize, rest: Letter| -> Option<Position> {
            let values = formula.values(&[&trace[..steps], &[rest]].concat());
            (low..low + len).map(|at| values[steps.min(at as usize)].map(Position::from)).sum()
        };
        let mut counter = TruthCount::new(Window::new(low, Some(low + len)), formula.signal());
        counter.reach();
        counter.reset();
        let settled = trace
            .iter()
            .enumerate()
            .find_map(|(at, letter)| Some((at, counter.observe(letter, at as u64)?)));
        if let Some((at, count)) = settled {
            assert_eq!(expected(at + 1, [None; 3]), Some(count), "{formula:?} at step {at}");
            assert!(at == 0 || expected(at, [None; 3]).is_none(), "{formula:?} went on to {at}");
            counted += 1;
        } else {
            let at = trace.len() - 1;
            assert_eq!(expected(at + 1, [None; 3]), None, "{formula:?} went past step {at}");
            assert_eq!(counter.absorb(&trace[at], at as u64), expected(at + 1, trace[at]));
        }
    }
    assert!(counted > FORMULAS / 4, "only {counted} were counted before the path's end");
}

#[test]
fn an_atom_is_not_evaluated_where_the_left_operand_settles_its_connective() {
    let evaluated = Cell::new(0);
    let guard = finally(Window::new(0, Some(100)), Atom::new(|&is_set: &bool| is_set));
    let guarded = Atom::new(|&is_set: &bool| {
        assert!(!is_set);
        evaluated.set(evaluated.get() + 1);
        true
    });
    let body = BinarySignal::new(Connective::Or, guard, guarded);
    let mut monitor = Root::new(globally(Window::new(0, None), body));
    monitor.prepare(0);
    monitor.reset();
    assert!((0..=900).all(|at| monitor.observe(&(at % 90 == 0), at).is_none()));
    assert_eq!(monitor.absorb(&true, 900), Some(true));
    assert_eq!(evaluated.get(), 890);
}

#[test]
fn a_premise_is_marked_when_it_is_settled_however_late() {
    for length in [1, 5, 64, 65, 200] {
        let seen = [Cell::new(false), Cell::new(false)];
        let premise = Premise {
            operand: globally(Window::new(1, Some(1 + length)), Atom::new(|&at: &u64| at > 0)),
            held: |held| seen[usize::from(held)].set(true),
        };
        let body = BinarySignal::new(Connective::Implies, premise, Atom::new(|_: &u64| true));
        let mut monitor = Root::new(globally(Window::new(0, None), body));
        monitor.prepare(0);
        monitor.reset();
        for at in 0..300 {
            assert_eq!(monitor.observe(&at, at), None);
            assert_eq!([seen[0].get(), seen[1].get()], [false, Position::from(at) >= length]);
        }
    }
}
