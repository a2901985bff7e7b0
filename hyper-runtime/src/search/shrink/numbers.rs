//! Shrinks one number towards zero or one, and a float or a `Duration` to few digits as well.

use super::Shrinker;
use crate::search::source::{Choice, KeySpan, Kind, towards};

/// This many of the smallest integers are each tried, since a fault need not grow with its input.
const SMALLEST: u128 = 8;
/// A number that needs more digits than this keeps all that it has.
const MOST_DIGITS: usize = 6;
/// Near the band, bisecting a word further would only change the last digits of a float that is made from it.
const WORD_STEPS: usize = 16;
/// An integer is tried as its remainder by each of these, for a fault that depends on its last digits.
const MODULI: [u128; 9] = [10, 16, 100, 256, 1000, 1024, 10_000, 65_536, 1_000_000];
/// A run of more numbers than this is reset in halves.
pub(super) const LONG_RUN: usize = 16;
/// A number is changed together with each of this many choices after it.
const REACH: usize = 4;

/// Returns the key that a number shrinks towards, which is mostly the one nearest to zero.
///
/// In a range such as `1e-9..=1e9` that end is as extreme as the other, and a reader would take it
/// for the cause of the failure. So floats shrink towards ±1 if their range has that and not zero.
fn simplest(span: KeySpan) -> u128 {
    if !span.kind.is_float() {
        return span.origin();
    }
    let plain = [0.0, 1.0, -1.0].map(|value| span.kind.key_of(value));
    plain.into_iter().find(|&key| span.contains(key)).unwrap_or(span.origin())
}

pub(super) fn is_simplest(choice: &Choice) -> bool {
    choice.key == simplest(choice.span) && choice.span.kind != Kind::Strategy
}

/// Orders the keys of one span from the simplest.
pub(super) fn complexity(&Choice { span, key, .. }: &Choice) -> (usize, u128, bool) {
    let digits = if key == simplest(span) { 0 } else { digits(span.kind, key) };
    (digits, key.abs_diff(simplest(span)), key < simplest(span))
}

/// Counts the significant digits of a decimal number. Any other has none that matter.
fn digits(kind: Kind, key: u128) -> usize {
    let text = match kind {
        Kind::F32 => format!("{:e}", kind.value_of(key) as f32),
        _ if kind.is_decimal() => format!("{:e}", kind.value_of(key)),
        _ => return 0,
    };
    let count = text.chars().take_while(|&char| char != 'e').filter(char::is_ascii_digit).count();
    // Infinity has no digits, and is less simple than any number.
    if count == 0 { usize::MAX } else { count.min(MOST_DIGITS + 1) }
}

/// Returns the nearest number with `digits` digits, moved by `units` in its last digit.
fn rounded(kind: Kind, key: u128, digits: usize, units: i64) -> Option<u128> {
    let text = format!("{:.*e}", digits - 1, kind.value_of(key));
    let (mantissa, exponent) = text.split_once('e')?;
    let mantissa = mantissa.replace('.', "").parse::<i64>().ok()?;
    let exponent = exponent.parse::<i64>().ok()? + 1 - digits as i64;
    let moved = mantissa + units * mantissa.signum();
    Some(kind.key_of(format!("{moved}e{exponent}").parse().ok()?))
}

impl Shrinker<'_, '_> {
    /// Shrinks the choices at `places`, which have one key, together.
    pub(super) fn shrink_number(&mut self, places: &[usize]) {
        let Choice { span, key, .. } = self.script()[places[0]];
        let origin = simplest(span);
        if key == origin || self.try_key(places, origin) {
            return;
        }
        if key < span.kind.zero() {
            self.try_key(places, span.kind.zero().saturating_add(span.kind.zero() - key));
        }
        let Some(key) = self.key_at(places) else { return };
        if span.kind.is_decimal() {
            self.round_number(places);
        } else if span.kind != Kind::Word {
            let mut smallest = 1..key.abs_diff(origin).min(SMALLEST + 1);
            if smallest.any(|distance| self.try_key(places, towards(origin, key, distance))) {
                return;
            }
            let zero = span.kind.zero();
            let remainders = MODULI.map(|modulus| towards(zero, key, key.abs_diff(zero) % modulus));
            remainders.into_iter().any(|rest| rest != key && self.try_key(places, rest));
        }
        self.bisect(places);
    }

    /// If `at` begins a run of over `few` numbers from one range, tries them all at its simplest. That takes
    /// one step where only their differences matter, and shrinking each in turn takes dozens.
    pub(super) fn reset_like_numbers(&mut self, at: usize, few: usize) {
        let Some(&Choice { span, .. }) = self.script().get(at) else { return };
        if span.kind == Kind::Strategy || (at > 0 && self.script()[at - 1].span == span) {
            return;
        }
        let count = self.script()[at..].iter().take_while(|choice| choice.span == span).count();
        if count > few {
            self.reset(&(at..at + count).collect::<Vec<_>>(), simplest(span));
        }
    }

    fn reset(&mut self, places: &[usize], key: u128) {
        let has_key = |&place: &usize| self.script().get(place).is_none_or(|it| it.key == key);
        let is_done = self.is_spent() || places.iter().all(has_key) || self.try_key(places, key);
        if !is_done && places.len() > LONG_RUN {
            let (first, second) = places.split_at(places.len() / 2);
            self.reset(first, key);
            self.reset(second, key);
        }
    }

    /// Tries a random word without each of its bytes, since those may be items of their own.
    pub(super) fn clear_bytes(&mut self, at: usize) {
        for shift in (0..u64::BITS).step_by(8) {
            if let Some(choice) = self.script().get(at).filter(|it| it.span.kind == Kind::Word) {
                self.try_key(&[at], choice.key & !(0xff << shift));
            }
        }
    }

    /// Moves the integer `at` and a later one by the same amount, for a fault that depends on their
    /// difference. The range of the later one may well begin at the first.
    pub(super) fn shift_together(&mut self, at: usize) {
        for later in at + 1..=at + REACH {
            let Some(choice) = self.script().get(at) else { return };
            let mut step = choice.key.abs_diff(choice.span.origin());
            if step > SMALLEST && self.try_shift([at, later], 1) {
                while step > 0 && !self.is_spent() {
                    if !self.try_shift([at, later], step) {
                        step /= 2;
                    }
                }
            }
        }
    }

    fn try_shift(&mut self, places: [usize; 2], step: u128) -> bool {
        let [Some(first), Some(second)] = places.map(|place| self.script().get(place)) else {
            return false;
        };
        let Choice { span, key, .. } = *first;
        let is_integer = matches!(span.kind, Kind::Unsigned | Kind::Signed | Kind::Nanoseconds);
        if !is_integer || second.span.kind != span.kind || step > key.abs_diff(span.origin()) {
            return false;
        }
        let mut script = self.script().to_vec();
        let end = if span.origin() < key { 0 } else { u128::MAX };
        places
            .into_iter()
            .for_each(|place| script[place].key = towards(script[place].key, end, step));
        self.attempt(script)
    }

    /// Divides the integer `at` and a later one alike, for a fault that depends on their ratio.
    pub(super) fn shrink_in_proportion(&mut self, at: usize) {
        for later in at + 1..=at + REACH {
            for divisor in [2, 4, 16] {
                while let Some(script) = self.without_part([at, later], divisor)
                    && self.attempt(script)
                {}
            }
        }
    }

    /// Returns the script in which both integers have lost one part in `divisor`, if they can.
    fn without_part(&self, places: [usize; 2], divisor: u128) -> Option<Vec<Choice>> {
        let mut script = self.script().to_vec();
        for place in places {
            let Choice { span, key, .. } = script.get_mut(place)?;
            let zero = span.kind.zero();
            let part = key.abs_diff(zero).saturating_add(divisor / 2) / divisor;
            *key = towards(*key, zero, part);
            let is_integer = matches!(span.kind, Kind::Unsigned | Kind::Signed);
            if !is_integer || part == 0 || !span.contains(*key) {
                return None;
            }
        }
        Some(script)
    }

    /// Swaps the number `at` with a later one, or adds it to that one. A fault that needs a large sum,
    /// or an odd item at any place, then has one simplest input.
    pub(super) fn move_to_later_number(&mut self, at: usize) {
        for later in at + 1..=at + REACH {
            let Some(other) = self.script().get(later).cloned() else { return };
            let Choice { span, key, .. } = self.script()[at];
            let origin = simplest(span);
            if key == origin || span.kind == Kind::Strategy || other.span.kind != span.kind {
                continue;
            }
            let sum = match span.kind {
                kind if kind.is_float() => kind
                    .key_of(kind.value_of(other.key) + kind.value_of(key) - kind.value_of(origin)),
                _ if key < origin => other.key.saturating_sub(origin - key),
                _ => other.key.saturating_add(key - origin),
            };
            for (own, theirs) in [(other.key, key), (origin, sum)] {
                let mut script = self.script().to_vec();
                script[at].key = own;
                script[later].key = theirs;
                if span.contains(own) && other.span.contains(theirs) && self.attempt(script) {
                    break;
                }
            }
        }
    }

    /// Gives the choices at `places`, which have one key, as few digits as will do.
    pub(super) fn round_number(&mut self, places: &[usize]) {
        let Choice { span, key, .. } = self.script()[places[0]];
        let mut roundings = (1..digits(span.kind, key).min(MOST_DIGITS + 1))
            .flat_map(|digits| [-1, 0, 1].map(|units| rounded(span.kind, key, digits, units)));
        roundings.any(|key| key.is_some_and(|key| self.try_key(places, key)));
    }

    fn key_at(&self, places: &[usize]) -> Option<u128> {
        Some(self.script().get(places[0])?.key)
    }

    fn try_key(&mut self, places: &[usize], key: u128) -> bool {
        let mut script = self.script().to_vec();
        for &place in places {
            match script.get_mut(place) {
                Some(choice) if choice.span.contains(key) => choice.key = key,
                _ => return false,
            }
        }
        self.attempt(script)
    }

    /// Looks for the witness nearest to the origin, as if all keys beyond some point were witnesses.
    fn bisect(&mut self, places: &[usize]) {
        let Some(&Choice { span, key, .. }) = self.script().get(places[0]) else { return };
        let origin = simplest(span);
        let digits = digits(span.kind, key);
        // These are distances from the origin.
        let mut cleared = 0;
        let mut witness = key.abs_diff(origin);
        let undecided = self.undecided;
        for step in 0.. {
            if span.kind == Kind::Word && step >= WORD_STEPS && self.undecided > undecided {
                break;
            }
            // The keys of floats are logarithmic already. For others the magnitude is found first.
            let is_far = witness / 4 > cleared && !span.kind.is_float() && span.kind != Kind::Word;
            let distance = match is_far {
                true => 1 << (cleared.max(1).ilog2() + witness.ilog2()).div_ceil(2),
                false => cleared.midpoint(witness),
            };
            let middle = towards(origin, key, distance);
            let is_between = |&key: &u128| {
                span.contains(key) && (cleared + 1..witness).contains(&key.abs_diff(origin))
            };
            let next = match digits {
                1..=MOST_DIGITS => ([0, 1, -1].into_iter())
                    .filter_map(|units| rounded(span.kind, middle, digits, units))
                    .find(is_between),
                _ => Some(middle).filter(is_between),
            };
            let Some(next) = next else { break };
            let end = if self.try_key(places, next) { &mut witness } else { &mut cleared };
            *end = next.abs_diff(origin);
        }
    }
}
