//! Makes a new input at a corner of the source, or one that is like the worst ones so far.

use std::collections::HashMap;

use rand::RngExt;
use rand_pcg::Pcg64Mcg;

use super::source::{Choice, Kind, log_uniform, towards};

/// A span with fewer values than this is taken for a set of names, with no order.
const FEW_VALUES: u128 = 16;

/// A corner sets only these bits of a random word. The whole word would make floats that are exactly
/// 0 and keys that are equal, which the source all but never gives.
const UPPER_BYTE: u128 = 0xff << 56;

/// An input whose choices are all extreme in one way.
#[derive(Clone, Copy)]
pub(super) enum Corner {
    Greatest,
    Least,
    NearestToZero,
    /// Each choice is the last one from its range. The first one may be the length of a list.
    Equal,
}

impl Corner {
    pub const ALL: &[Corner] =
        &[Corner::Greatest, Corner::Least, Corner::NearestToZero, Corner::Equal];

    pub fn move_to(self, script: &mut [Choice]) {
        let last: HashMap<_, _> = script.iter().map(|choice| (choice.span, choice.key)).collect();
        for Choice { span, key, .. } in script {
            let goal = match self {
                Corner::Greatest => span.high,
                Corner::Least => span.low,
                Corner::NearestToZero => span.origin(),
                Corner::Equal => last[span],
            };
            *key = match span.kind {
                Kind::Strategy => *key,
                Kind::Word => *key & !UPPER_BYTE | goal & UPPER_BYTE,
                _ => goal,
            };
        }
    }
}

/// Returns a changed copy of `parent`, which may have some of the choices of `other`.
pub(super) fn child(parent: &[Choice], other: &[Choice], rng: &mut Pcg64Mcg) -> Vec<Choice> {
    let mut script = parent.to_vec();
    if script.is_empty() {
        return script;
    }
    if rng.random() {
        for (own, theirs) in script.iter_mut().zip(other) {
            if own.span == theirs.span && rng.random() {
                *own = theirs.clone();
            }
        }
    }
    if script.len() > 2 && rng.random_ratio(1, 4) {
        move_together(&mut script, rng);
        return script;
    }
    for _ in 0..log_uniform(1 + script.len() as u128 / 8, rng) {
        let at = rng.random_range(0..script.len());
        let source = rng.random_range(0..script.len());
        let are_alike = at != source && script[at].span == script[source].span;
        match rng.random_range(0..10) {
            0 | 1 if are_alike => script[at] = script[source].clone(),
            2 if are_alike => script.swap(at, source),
            3 if are_alike => {
                let moved = script.remove(source);
                script.insert(at, moved);
            }
            _ => script[at].key = changed(&script[at], rng),
        }
    }
    script
}

/// Changes one choice, and moves many from the same range as far in the same direction. One choice
/// alone may change the gap by too little to be seen.
fn move_together(script: &mut [Choice], rng: &mut Pcg64Mcg) {
    let first = script[rng.random_range(0..script.len())].clone();
    let goal = changed(&first, rng);
    let share = rng.random_range(0.2..=1.0);
    for Choice { span, key, .. } in script.iter_mut().filter(|choice| choice.span == first.span) {
        if rng.random_bool(share) {
            let distance = goal.abs_diff(first.key);
            *key =
                span.clamp(towards(*key, if goal < first.key { 0 } else { u128::MAX }, distance));
        }
    }
}

fn changed(&Choice { span, key, .. }: &Choice, rng: &mut Pcg64Mcg) -> u128 {
    let width = span.high - span.low;
    if (1..FEW_VALUES).contains(&width) {
        return span.low + (key - span.low + rng.random_range(1..=width)) % (width + 1);
    }
    let step = match span.kind {
        Kind::Strategy => return span.draw(rng),
        _ if rng.random() => return span.draw(rng),
        // A word may be a set of bits, or a number that only its upper bits decide.
        Kind::Word if rng.random() => return key ^ (1 << rng.random_range(0..64)),
        Kind::Word => log_uniform(1 << 16, rng) << 47,
        Kind::F32 => log_uniform(1 << 14, rng) << 11,
        Kind::F64 => log_uniform(1 << 14, rng) << 40,
        _ => log_uniform(width, rng),
    };
    span.clamp(if rng.random() { key.saturating_add(step) } else { key.saturating_sub(step) })
}
