//! Writes an event as Rust, so that it can be pasted into a `P`. An event that has no short form in
//! Rust is put in words.

use super::event::{Domain, Event, Feature, NO_NUMBER, ValueSet};
use super::row::Layout;
use crate::abridge::truncate;
use crate::report::Number;
use crate::terms::distribution::values::{NumberKind, Ranked};

/// A longer list, sum or parity than this is put in words.
const MOST_VALUES: usize = 16;
const MOST_TERMS: usize = 32;
const ITEM_CHARS: usize = 100;

pub(super) struct Writer<'a> {
    /// The short name of the observed value, such as `key`.
    pub observed: &'a str,
    pub layout: Layout,
    /// No sample had fewer items than this, so those need no guard.
    pub shortest: usize,
    pub has_nan: bool,
    /// Gives the `Debug` text of an item that is not a number.
    pub describe: &'a dyn Fn(u128) -> Option<String>,
}

impl Writer<'_> {
    pub fn event(&self, event: &Event) -> String {
        let condition = match (&event.values, event.feature.domain(self.layout)) {
            (ValueSet::Range(value, _), Domain::Truth) => self.truth(&event.feature, *value == 1),
            _ => self.comparison(event),
        };
        match event.feature.items(self.layout).last() {
            Some(&last) if last >= self.shortest => {
                format!("{}.len() > {last} && {condition}", self.whole())
            }
            _ => condition,
        }
    }

    /// Writes the value so that an index or a method can follow it.
    fn whole(&self) -> String {
        let is_postfix =
            !self.observed.starts_with(['*', '&', '-', '!']) && !self.observed.contains(' ');
        if is_postfix { self.observed.into() } else { format!("({})", self.observed) }
    }

    fn items(&self) -> String {
        self.whole() + if self.layout.is_text { ".as_bytes()" } else { "" }
    }

    fn item(&self, at: usize) -> String {
        format!("{}[{at}]", self.items())
    }

    /// Writes an item as an unsigned integer, which any mask fits.
    fn unsigned(&self, at: usize) -> String {
        match self.layout.number_kind() {
            Some(NumberKind::Signed) => format!("{} as u{}", self.item(at), 8 * self.layout.width),
            Some(NumberKind::Bool) => format!("u8::from({})", self.item(at)),
            _ => self.item(at),
        }
    }

    /// Writes the item that all these bits belong to, with its other bits cleared.
    fn masked(&self, bits: &[usize]) -> String {
        let size = 8 * self.layout.width;
        let mask = bits.iter().fold(0u128, |mask, bit| mask | 1 << (bit % size));
        let item = self.unsigned(bits[0] / size);
        if self.layout.is_bool() || bits.len() == size {
            item
        } else {
            format!("{item} & {mask:#04x}")
        }
    }

    fn truth(&self, feature: &Feature, is_true: bool) -> String {
        let (not, equal) = if is_true { ("", "==") } else { ("!", "!=") };
        let of = |bit: usize| self.item(self.layout.item_of(bit));
        match *feature {
            Feature::Bit(bit) if self.layout.is_bool() => format!("{not}{}", of(bit)),
            Feature::Bit(bit) => {
                format!("{} {} 0", self.masked(&[bit]), if is_true { "!=" } else { "==" })
            }
            Feature::BitsEqual(one, other) if self.layout.is_bool() => {
                format!("{} {equal} {}", of(one), of(other))
            }
            Feature::BitsEqual(one, other) => {
                format!("({} != 0) {equal} ({} != 0)", self.masked(&[one]), self.masked(&[other]))
            }
            Feature::ItemsEqual(one, other) if self.has_nan => {
                format!("{not}({})", self.equality(&self.item(one), &self.item(other)))
            }
            Feature::ItemsEqual(one, other) => {
                format!("{} {equal} {}", self.item(one), self.item(other))
            }
            Feature::Parity(ref bits) => self.parity(bits, is_true),
            Feature::SeenBefore { side, rounds, .. } => format!(
                "{} repeats one of the first {} of D{}",
                self.whole(),
                Number::whole(rounds),
                side + 1
            ),
            _ => unreachable!("no other feature is true or false"),
        }
    }

    /// All NaNs are one outcome.
    fn equality(&self, one: &str, other: &str) -> String {
        let or_nan = format!(" || {one}.is_nan() && {other}.is_nan()");
        format!("{one} == {other}{}", if self.has_nan { &or_nan } else { "" })
    }

    fn parity(&self, bits: &[usize], is_odd: bool) -> String {
        let of = |&bit: &usize| self.layout.item_of(bit);
        let items: Vec<_> =
            bits.chunk_by(|x, y| of(x) == of(y)).map(|it| self.masked(it)).collect();
        if items.len() <= MOST_TERMS {
            return format!("({}).count_ones() % 2 == {}", items.join(" ^ "), u8::from(is_odd));
        }
        let [first, last] = [bits[0], bits[bits.len() - 1]].map(|bit| self.item(of(&bit)));
        let parity = if is_odd { "odd" } else { "even" };
        format!("the parity of {} bits from {first} to {last} is {parity}", bits.len())
    }

    /// Writes the number that the item `name` refers to as an `f64`.
    fn real(&self, name: &str) -> String {
        match self.layout.number_kind() {
            Some(NumberKind::F64) => format!("*{name}"),
            Some(NumberKind::Duration) => format!("{name}.as_secs_f64()"),
            _ => format!("(*{name} as f64)"),
        }
    }

    fn expression(&self, feature: &Feature) -> String {
        let all = format!("{}.iter()", self.items());
        let pairs = |lag: usize| format!("{all}.zip({all}.skip({lag}))");
        let [a, b] = ["a", "b"].map(|name| self.real(name));
        match *feature {
            Feature::Length => format!("{}.len()", self.whole()),
            Feature::Item(at) => self.item(at),
            Feature::Difference(one, other) => match [one, other].map(|at| self.item(at)) {
                [one, other] if self.layout.is_integer() => format!("{other}.wrapping_sub({one})"),
                [one, other] if self.layout.is_float() => format!("({other} - {one})"),
                [one, other] => format!("({other}.as_secs_f64() - {one}.as_secs_f64())"),
            },
            Feature::CountOf(NO_NUMBER) if self.layout.is_float() => {
                format!("{all}.filter(|a| a.is_nan()).count()")
            }
            Feature::CountOf(code) => {
                format!("{all}.filter(|a| **a == {}).count()", self.literal(code))
            }
            Feature::Ones if self.layout.is_bool() => format!("{all}.filter(|a| **a).count()"),
            Feature::Ones => format!("{all}.map(|a| a.count_ones()).sum::<u32>()"),
            Feature::Distinct if self.layout.is_float() => {
                format!("the number of distinct items in {}", self.whole())
            }
            Feature::Distinct => format!("{all}.collect::<std::collections::HashSet<_>>().len()"),
            Feature::Repeats(lag) => {
                format!("{}.filter(|(a, b)| {}).count()", pairs(lag), self.equality("a", "b"))
            }
            Feature::CountOfStep(step) => {
                let step =
                    self.layout.number_kind().map(|kind| kind.describe(step)).unwrap_or_default();
                format!("{}.filter(|(a, b)| b.wrapping_sub(**a) == {step}).count()", pairs(1))
            }
            Feature::OddTriples(short, long) => format!(
                "{}.windows({}).filter(|w| (w[0] ^ w[{}] ^ w[{long}]) & 1 == 1).count()",
                self.items(),
                long + 1,
                long - short
            ),
            Feature::Rises => format!("{}.filter(|(a, b)| a < b).count()", pairs(1)),
            Feature::Least => format!("the least item of {}", self.whole()),
            Feature::Greatest => format!("the greatest item of {}", self.whole()),
            Feature::Sum => format!("{all}.map(|a| {}).sum::<f64>()", bare(&a)),
            Feature::SumOfSquares => format!("{all}.map(|a| {a} * {a}).sum::<f64>()"),
            Feature::Variation => {
                format!("{}.map(|(a, b)| ({b} - {a}).abs()).sum::<f64>()", pairs(1))
            }
            Feature::Xor => format!("{all}.fold(0, |all, a| all ^ a)"),
            Feature::WrappingSum => format!("{all}.fold(0, |all, a| a.wrapping_add(all))"),
            Feature::LongestRun => format!("the longest run of equal items in {}", self.whole()),
            Feature::Weighted(ref weights) if weights.len() <= MOST_TERMS => {
                format!("{all}.zip({weights:?}).map(|(a, weight)| {a} * weight).sum::<f64>()")
            }
            Feature::Votes(ref votes) if votes.len() <= MOST_VALUES => {
                let vote = |(event, weight): &(Event, f64)| {
                    format!("{weight:?} * f64::from({})", self.event(event))
                };
                format!(
                    "({})",
                    votes.iter().map(vote).collect::<Vec<_>>().join(" + ").replace("+ -", "- ")
                )
            }
            Feature::Weighted(ref weights) => {
                format!("a learned weighted sum of {} items of {}", weights.len(), self.whole())
            }
            Feature::WeightedBits(_) => {
                format!("a learned weighted sum of the bits of {}", self.whole())
            }
            Feature::Votes(ref votes) => {
                let is_of_items = matches!(votes[0].0.feature, Feature::Item(_));
                let voters = if is_of_items { "items of" } else { "steps between the items of" };
                format!("a learned score of {} {voters} {}", votes.len(), self.whole())
            }
            _ => self.whole(),
        }
    }

    fn literal(&self, code: u128) -> String {
        match self.layout.number_kind() {
            _ if self.layout.is_text && (code as u8).is_ascii_graphic() => {
                format!("b{:?}", char::from(code as u8))
            }
            Some(NumberKind::Duration) => format!("Duration::from_nanos({code})"),
            Some(kind) => number(kind, code),
            None => (self.describe)(code).map_or("a certain value".into(), |text| {
                truncate(&text.replace(char::is_control, " "), ITEM_CHARS).to_string()
            }),
        }
    }

    fn comparison(&self, Event { feature, values }: &Event) -> String {
        let x = self.expression(feature);
        let domain = feature.domain(self.layout);
        let is_float = feature.float_kind(self.layout).is_some();
        let value = |code: u128| match (domain, self.layout.number_kind()) {
            (Domain::Real, _) => number(NumberKind::F64, code),
            (Domain::Item, Some(kind))
                if !matches!(feature, Feature::Item(_)) && self.layout.is_text =>
            {
                kind.describe(code)
            }
            (Domain::Item, _) => self.literal(code),
            _ => code.to_string(),
        };
        let is_in_words = match feature {
            Feature::Least | Feature::Greatest | Feature::LongestRun | Feature::WeightedBits(_) => {
                true
            }
            Feature::Distinct => self.layout.is_float(),
            Feature::Weighted(weights) => weights.len() > MOST_TERMS,
            Feature::Votes(votes) => votes.len() > MOST_VALUES,
            _ => false,
        };
        let has_top = is_float || domain == Domain::Count;
        let no_number = match is_float {
            true => format!("{x}.is_nan()"),
            false => format!("{} is never read", self.whole()),
        };
        let or_no_number = |values| {
            format!(
                "({} || {no_number})",
                self.comparison(&Event { feature: feature.clone(), values })
            )
        };
        let top = if has_top { f64::INFINITY.rank() } else { u128::MAX };
        match *values {
            ValueSet::Range(..) if domain == Domain::Hash => format!("{x} is one certain value"),
            ValueSet::List(ref all) if domain == Domain::Hash || all.len() > MOST_VALUES => {
                format!("{x} is one of {} values", all.len())
            }
            ValueSet::List(ref all) => match all[..] {
                [only] => self
                    .comparison(&Event { feature: feature.clone(), values: ValueSet::only(only) }),
                [ref rest @ .., NO_NUMBER] if has_top => {
                    or_no_number(ValueSet::List(rest.to_vec()))
                }
                _ => {
                    let listed: Vec<_> = all.iter().map(|&code| value(code)).collect();
                    format!("[{}].contains(&{x})", listed.join(", "))
                }
            },
            ValueSet::Range(NO_NUMBER, _) if has_top => no_number,
            ValueSet::Range(low, NO_NUMBER) if has_top => or_no_number(ValueSet::Range(low, top)),
            ValueSet::Range(low, high) if low == high => match domain {
                Domain::Item if self.layout.is_bool() => {
                    format!("{}{x}", if low == 1 { "" } else { "!" })
                }
                _ => format!("{x} == {}", value(low)),
            },
            ValueSet::Range(0, high) if high == top && is_float => format!("!{no_number}"),
            ValueSet::Range(0, high) if high == top => match feature.items(self.layout).last() {
                Some(last) => format!("{}.get({last}).is_some()", self.items()),
                None => format!("{x} has any value"),
            },
            ValueSet::Range(0, high) if is_in_words => format!("{x} is at most {}", value(high)),
            ValueSet::Range(low, high) if is_in_words && high == top => {
                format!("{x} is at least {}", value(low))
            }
            ValueSet::Range(low, high) if is_in_words => {
                format!("{x} is from {} to {}", value(low), value(high))
            }
            ValueSet::Range(0, high) => format!("{x} <= {}", value(high)),
            ValueSet::Range(low, high) if high == top => format!("{x} >= {}", value(low)),
            ValueSet::Range(low, high) => {
                format!("({}..={}).contains(&{x})", value(low), value(high))
            }
        }
    }
}

fn number(kind: NumberKind, code: u128) -> String {
    let name = if kind == NumberKind::F32 { "f32" } else { "f64" };
    match f64::from_rank(code) {
        f64::INFINITY if kind.is_float() => format!("{name}::INFINITY"),
        f64::NEG_INFINITY if kind.is_float() => format!("{name}::NEG_INFINITY"),
        _ => kind.describe(code),
    }
}

/// Strips the parentheses that only a product needs.
fn bare(text: &str) -> &str {
    text.strip_prefix('(').and_then(|rest| rest.strip_suffix(')')).unwrap_or(text)
}

#[cfg(test)]
#[path = "rust_tests.rs"]
mod tests;
