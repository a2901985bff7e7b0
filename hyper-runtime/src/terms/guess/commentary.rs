//! Describes the attacker for a report, and says why a `Guess` has no verdict or shows little.

use std::any::Any;
use std::cmp::Reverse;

use super::ranges::Ranges;
use super::scores::{BLIND, BY_RANGES, BY_VIEW, Scores};
use super::table::Table;
use super::{GuessAccumulator, Sight};
use crate::abridge::truncate;
use crate::check::{Advice, Commentary, SamplesSoFar, Warning, WarningKind};
use crate::report::{BarChart, Bin, Detail, Note, Number, Part};
use crate::sampler::TermId;
use crate::terms::distribution::{Key, Rank, Values, holds_no_result};

pub(super) const COMMENTARY: Commentary = Commentary { describe, advise };

const SHOWN_ROWS: usize = 8;
const VALUE_CHARS: usize = 40;
/// Fewer samples than this cannot tell whether views seldom repeat.
const ENOUGH_SAMPLES: u64 = 1000;
/// If this share of the first 16,384 views are new, there are about as many as a table can hold, or more.
const NEW_VIEWS: f64 = 0.88;
/// A value is all that was observed if it has this share of the samples.
const NEARLY_ALL: f64 = 0.99;

fn parts<'a>(term: TermId, sampled: &SamplesSoFar<'a>) -> Option<(&'a Scores, &'a Table)> {
    let accumulator: &dyn Any = &*sampled.accumulators[term.0];
    let GuessAccumulator { scores, table } = accumulator.downcast_ref()?;
    Some((scores, table.as_ref().filter(|table| table.samples > 0)?))
}

fn describe(term: TermId, name: &str, sampled: &SamplesSoFar<'_>, detail: &mut Detail) {
    let Some((scores, table)) = parts(term, sampled) else { return };
    let remark = match (sampled.value, table.sight) {
        (None, Sight::Nothing) => {
            return detail.notes.extend(seed_ruled_out(scores, sampled.level.nats()));
        }
        (None, Sight::View) => return,
        (Some(_), Sight::Nothing) => repeats(name, scores, table),
        (Some(_), Sight::View) => leak(name, scores, table),
    };
    detail.parts.extend([Part::Remark(remark), Part::Histogram(chart(scores, table))]);
}

/// The values from a seed of b bits have no repeat with probability at most exp(−pairs/2^b).
fn seed_ruled_out(scores: &Scores, nats: f64) -> Option<Note> {
    let bits = libm::log2(scores.pairs / nats).floor();
    (scores.repeats == 0 && scores.undecided == 0 && bits >= 1.0).then(|| {
        let before = "no value repeated, so a seed of up to ";
        Note::figure(before, bits, bits, " bits would have been found")
    })
}

fn repeats(name: &str, scores: &Scores, table: &Table) -> String {
    let samples = Number::count(scores.samples, "sample");
    if scores.repeats == 0 {
        return format!("No value of {name} repeated in {samples}.");
    }
    let chance = scores.estimate();
    // While nearly all values are new, the repeats tell the size of the set that they come from.
    let origin = if 2 * table.secrets.len() as u64 > scores.repeats {
        let bits = libm::log2(scores.pairs / scores.repeats as f64);
        format!(
            " {} of {samples} repeated an earlier value, as from a seed of about {bits:.0} bits.",
            scores.repeats
        )
    } else {
        String::new()
    };
    format!(
        "The attacker in {name} sees nothing. A blind guess is right with a chance of about {}, which is \
         {:.1} bits of min-entropy.{origin} These are the commonest values:",
        rough(chance),
        -libm::log2(chance) + 0.0,
    )
}

fn leak(name: &str, scores: &Scores, table: &Table) -> String {
    let chance = scores.estimate();
    let blind = scores.chance(scores.rate(BLIND), table.commonest.count);
    format!(
        "The attacker in {name} is right with a chance of about {}, and a blind guess with about {}, so \
         about {:.1} bits leak. These are the commonest views, with the guess for each:",
        rough(chance),
        rough(blind),
        libm::log2(chance / blind).max(0.0),
    )
}

/// Rounds to two digits.
fn rough(chance: f64) -> Number {
    Number(format!("{chance:.1e}").parse().unwrap_or(chance))
}

/// One line of the attacker's strategy.
struct Rule {
    view: String,
    guess: u32,
    seen: u64,
    right: u64,
}

fn chart(scores: &Scores, table: &Table) -> BarChart {
    let bin = |label, shares| Bin { label, shares, in_event: false };
    let share = |count: u64| count as f64 / table.samples as f64;
    let secrets = &*table.codebooks.secrets;
    if table.sight == Sight::Nothing {
        let shown = commonest(table.secrets.iter(), |(_, it)| (it.count, it.slot));
        let bins = shown.map(|(&key, it)| bin(text(secrets, key, it.slot), vec![share(it.count)]));
        return BarChart { subject: "guess", series: vec!["right"], bins: bins.collect() };
    }
    let place = usize::from(scores.rate(BY_RANGES[1]) >= scores.rate(BY_RANGES[0]));
    let ranges = &table.ranges[place];
    let rules = if ranges.0.len() > 1 && scores.rate(BY_RANGES[place]) > scores.rate(BY_VIEW) {
        rules_by_range(table, ranges)
    } else {
        let shown = commonest(table.views.iter(), |(_, it)| (it.count, it.slot));
        let rules = shown.map(|(&key, it)| Rule {
            view: text(&*table.codebooks.views, key, it.slot),
            guess: it.guess.slot,
            seen: it.count,
            right: it.guess.count,
        });
        rules.collect()
    };
    let bins = rules.into_iter().filter_map(|Rule { view, guess, seen, right }| {
        let (&key, _) = table.secrets.iter().find(|(_, secret)| secret.slot == guess)?;
        let label = format!("{view} → {}", text(secrets, key, guess));
        Some(bin(label, vec![share(seen), right as f64 / seen as f64]))
    });
    BarChart { subject: "view → guess", series: vec!["seen", "right"], bins: bins.collect() }
}

fn rules_by_range(table: &Table, ranges: &Ranges) -> Vec<Rule> {
    let mut counts = vec![(0, 0); ranges.0.len()];
    let points = table.points();
    for point in &points {
        let place = ranges.place(point.rank);
        counts[place].0 += point.count;
        counts[place].1 += if point.secret == ranges.0[place].1 { point.count } else { 0 };
    }
    // A full table has counted only some of the samples, so the counts are scaled up to all.
    let kept: u64 = points.iter().map(|point| point.count).sum();
    let never = table.views.get(&Key::Never).map_or(0, |view| view.count);
    let scaled = |count: u64| (count as f64 * (table.samples - never) as f64 / kept as f64) as u64;
    let least = |place: usize| {
        let &(rank, _) = ranges.0.get(place).filter(|_| place > 0)?;
        table.codebooks.views.describe(Key::Number(Rank(rank)))
    };
    let rule = |place: usize| Rule {
        view: [place, place + 1].map(|end| least(end).unwrap_or_default()).join(".."),
        guess: ranges.0[place].1,
        seen: scaled(counts[place].0),
        right: scaled(counts[place].1),
    };
    let mut places: Vec<_> =
        commonest(0..counts.len(), |&place| (counts[place].0, place as u32)).collect();
    places.sort_unstable();
    places.into_iter().map(rule).collect()
}

/// Returns the few items with the greatest counts. `count_and_slot` must tell all items apart.
fn commonest<T>(
    items: impl Iterator<Item = T>,
    count_and_slot: impl Fn(&T) -> (u64, u32),
) -> impl Iterator<Item = T> {
    let order = |item: &T| {
        let (count, slot) = count_and_slot(item);
        (Reverse(count), slot)
    };
    let mut best = Vec::new();
    for item in items {
        best.insert(best.partition_point(|other| order(other) < order(&item)), item);
        best.truncate(SHOWN_ROWS);
    }
    best.into_iter()
}

fn text(values: &dyn Values, key: Key, slot: u32) -> String {
    match values.describe(key) {
        Some(text) => truncate(&text, VALUE_CHARS),
        None if key == Key::Never => "never".into(),
        None => format!("value #{}", slot + 1),
    }
}

fn advise(term: TermId, sampled: &SamplesSoFar<'_>) -> Advice {
    let Some((scores, table)) = parts(term, sampled) else { return Advice::default() };
    let text = sampled.terms[term.0].text;
    if sampled.value.is_some() {
        return Advice::of_warnings(never_observed(text, table));
    }
    let is_wide = scores.has_lost_views()
        || (table.samples >= ENOUGH_SAMPLES
            && table.views.len() as f64 > NEW_VIEWS * table.samples as f64);
    let reason = is_wide.then(|| {
        format!(
            "the views of `{text}` seldom repeat, so no upper bound on it can be proved, though an attacker \
             may still be found: observe less, as by rounding a number; or compare two secrets with \
             `D[…](view) ~[0, items] D[…](view)` for a sequence, or with `ranges` for a number; or write \
             `expect = not_violated` to only look for an attacker"
        )
    });
    Advice { forecast: reason.clone(), ..Advice::of_reasons(reason) }
}

/// Warns if the secret or the view was nearly always missing, so that any code would have passed.
fn never_observed(term: &str, table: &Table) -> Option<Warning> {
    let secrets = table.secrets.iter().map(|(&key, it)| ("secret", key, it.count));
    let views = table.views.iter().map(|(&key, it)| ("view", key, it.count));
    let is_all = |&(_, _, count): &(_, _, u64)| count as f64 >= NEARLY_ALL * table.samples as f64;
    let secrets = secrets.filter(is_all).map(|it| (it, &table.codebooks.secrets));
    let mut constants = secrets.chain(views.filter(is_all).map(|it| (it, &table.codebooks.views)));
    let text = constants.find_map(|((role, key, count), values)| {
        let place = format!("in {count} of the {} samples of `{term}`", table.samples);
        if key == Key::Never {
            return Some(format!(
                "{place}, the condition of `when` or `until` in the {role} never held: check the condition, \
                 and whether `is_absorbing` ends the paths before it can hold"
            ));
        }
        let value = values.describe(key).filter(|text| text == "NaN" || holds_no_result(text))?;
        Some(format!(
            "{place}, the {role} was `{}`: read it once it is there, with `when`; or, if this is meant, \
             observe a `bool` such as `x.is_none()`",
            truncate(&value, VALUE_CHARS)
        ))
    })?;
    Some(Warning::new(WarningKind::NeverObserved, text))
}
