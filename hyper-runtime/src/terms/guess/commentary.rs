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
    if sampled.value.is_none() {
        return detail.notes.extend(what_was_tried(scores, table, sampled.level.nats()));
    }
    // If no attacker was ever right, only repeats of the secret were seen, and they say nothing of a leak.
    let parts = if table.sight == Sight::View && scores.best_rate() > 0.0 {
        [Part::Remark(leak(name, scores, table)), Part::Histogram(strategy(scores, table))]
    } else {
        [Part::Remark(repeats(name, scores, table)), Part::Histogram(commonest_secrets(table))]
    };
    detail.parts.extend(parts);
}

/// Says on the line of a check with no verdict how far its search went.
fn what_was_tried(scores: &Scores, table: &Table, nats: f64) -> Option<Note> {
    if table.sight == Sight::View {
        let has_ranges = seldom_repeat(table) && table.codebooks.views.number_kind().is_some();
        return has_ranges.then(|| Note::words("only ranges of the view were tried"));
    }
    if scores.repeats > 0 {
        let bits = seed_bits(scores, table)?;
        let before = "values repeated, as from a seed of about ";
        return Some(Note::figure(before, bits, bits, " bits"));
    }
    // The values from a seed of b bits have no repeat with probability at most exp(−pairs/2^b).
    let bits = libm::log2(scores.pairs / nats).floor();
    let before = "no value repeated, so a seed of up to ";
    (scores.undecided == 0 && bits >= 1.0)
        .then(|| Note::figure(before, bits, bits, " bits is ruled out"))
}

/// While most values are new, the repeats tell the size of the set that they come from.
fn seed_bits(scores: &Scores, table: &Table) -> Option<f64> {
    let bits = libm::log2(scores.pairs / scores.repeats as f64).round();
    (2 * table.secrets.len() as u64 > scores.repeats).then_some(bits)
}

/// Whether nearly all of the views that the table keeps came only once.
fn seldom_repeat(table: &Table) -> bool {
    let counted: u64 = table.views.values().map(|view| view.count).sum();
    table.samples >= ENOUGH_SAMPLES && table.views.len() as f64 > NEW_VIEWS * counted as f64
}

fn repeats(name: &str, scores: &Scores, table: &Table) -> String {
    let samples = Number::count(scores.samples, "sample");
    if scores.repeats == 0 {
        return format!("No value of {name} repeated in {samples}.");
    }
    let chance = scores.estimate();
    let origin = seed_bits(scores, table).map_or(String::new(), |bits| {
        format!(
            " {} of {samples} repeated an earlier value, as from a seed of about {bits} bits.",
            scores.repeats
        )
    });
    format!(
        "A blind guess of the secret in {name} is right with a chance of about {}, which is \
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

fn bin(label: String, shares: Vec<f64>) -> Bin {
    Bin { label, shares, in_event: false }
}

fn commonest_secrets(table: &Table) -> BarChart {
    let bins = commonest(table.secrets.iter(), |(_, it)| (it.count, it.slot)).map(|(&key, it)| {
        let share = it.count as f64 / table.samples as f64;
        bin(text(&*table.codebooks.secrets, key, it.slot), vec![share])
    });
    BarChart { subject: "guess", series: vec!["right"], bins: bins.collect() }
}

fn strategy(scores: &Scores, table: &Table) -> BarChart {
    let share = |count: u64| count as f64 / table.samples as f64;
    let secrets = &*table.codebooks.secrets;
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
    let Some((_, table)) = parts(term, sampled) else { return Advice::default() };
    let text = sampled.terms[term.0].text;
    if sampled.value.is_some() {
        return Advice::of_warnings(never_observed(text, table));
    }
    let is_unread = seldom_repeat(table) && table.codebooks.views.number_kind().is_none();
    let unread = is_unread.then(|| {
        let text = format!(
            "the views of `{text}` seldom repeat and are not numbers, so little but a blind guess was tried: \
             observe less, or compare two secrets with `D[…](view) ~[0, items] D[…](view)`"
        );
        Warning::new(WarningKind::NeverObserved, text)
    });
    let reason = if seldom_repeat(table) {
        let search = if is_unread {
            "and no attacker looks into a view that is not a number"
        } else {
            "though `expect = not_violated` can look for an attacker who uses their ranges"
        };
        Some(format!(
            "the views of `{text}` seldom repeat, so no upper bound on it can be proved, {search}: observe \
             less, as by rounding a number; or compare two secrets with `D[…](view) ~[0, items] D[…](view)` \
             for a sequence, or with `ranges` for a number"
        ))
    } else {
        (table.sight == Sight::View && table.lost > 0).then(|| {
            format!(
                "`{text}` has more views, or more pairs of a secret and a view, than fit in its {:.1} MB, and \
                 the others keep its upper bound high however many samples are drawn: observe less, guess a \
                 part of the secret, put fewer `Guess` terms in one formula, or compare two secrets with `items`",
                table.memory as f64 / 1e6
            )
        })
    };
    Advice {
        warnings: unread.or_else(|| never_observed(text, table)).into_iter().collect(),
        forecast: reason.clone(),
        ..Advice::of_reasons(reason)
    }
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
