//! Hands out the entries of one test, and records those that the mode asks for.
//!
//! A formula is one plan, plus one for each value under a quantifier with `let`. Each plan takes its
//! own entries, and pays for their errors from its own share of the bounds. Only when the last has run
//! is it known which entries are not used.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use super::book::{Book, Fit};
use super::comparison::Adopted;
use super::recording::{Cost, Studio};
use super::{BaselineMode, BaselineStore, Entry, EntryRequest, RECORDED_PART};
use crate::abridge::one_line;
use crate::check::plan::{Node, ReadyPlan};
use crate::check::{Driver, RunOptions, StartContext};
use crate::config::Method;
use crate::debug_text::without_code_addresses;
use crate::error::Error;
use crate::level::Levels;
use crate::report::{Number, Verdict};
use crate::sampler::{SampleOrigin, TermId};
use crate::stats::Accumulators;

/// A formula may have thousands of plans, so their entries are saved at most this often.
const SAVING_PERIOD: Duration = Duration::from_secs(1);

#[derive(Default)]
pub(crate) struct Ledger {
    /// This is `None` until a plan first needs an entry. The test's baselines are loaded then.
    loaded: Mutex<Option<Loaded>>,
    has_several_plans: AtomicBool,
    /// Whether a part of the formula was not reached. It may own the entries that nobody took.
    has_skipped: AtomicBool,
}

struct Loaded {
    book: Book,
    cost: Option<Cost>,
    saved_at: Option<Instant>,
    is_saved: bool,
    has_written: bool,
    has_failed_to_write: bool,
}

impl Loaded {
    fn from(store: &dyn BaselineStore) -> Result<Self, Error> {
        Ok(Loaded {
            book: Book::new(store.load()?),
            cost: None,
            saved_at: None,
            is_saved: true,
            has_written: false,
            has_failed_to_write: false,
        })
    }

    fn save(&mut self, store: &dyn BaselineStore) -> Result<(), Error> {
        let result = store.save(&self.book.entries);
        self.has_failed_to_write = result.is_err();
        self.has_written |= result?;
        self.saved_at = Some(Instant::now());
        self.is_saved = true;
        Ok(())
    }
}

impl Ledger {
    fn lock(&self) -> MutexGuard<'_, Option<Loaded>> {
        self.loaded.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(in crate::check) fn is_in_use(&self) -> bool {
        self.lock().is_some()
    }

    pub(in crate::check) fn note_skipped(&self) {
        self.has_skipped.store(true, Ordering::Relaxed);
    }

    /// Returns the place of each request's entry. No entry is given twice.
    fn find(
        &self,
        book: &mut Book,
        requests: &[EntryRequest<'_>],
        mode: BaselineMode,
    ) -> Vec<Option<usize>> {
        let mut places = vec![None; requests.len()];
        // While entries are being recorded, one under another quantifier may belong to a later plan.
        let last = (mode == BaselineMode::Check).then_some(Fit::OtherQuantifier);
        for fit in [Fit::Exact, Fit::Reordered, Fit::Incomplete].into_iter().chain(last) {
            for (request, place) in requests.iter().zip(&mut places) {
                *place = place.or_else(|| book.take(request, fit));
            }
        }
        if places.contains(&None) && !self.has_several_plans.load(Ordering::Relaxed) {
            book.take_rewritten(requests, &mut places);
        }
        places
    }

    /// Gives each comparison with `@baseline` its entry. `levels` are the error bounds of the plan.
    pub(in crate::check) fn prepare(
        &self,
        plan: ReadyPlan<'_, '_>,
        options: RunOptions<'_>,
        levels: Levels,
        driver: &mut Driver<'_>,
    ) -> Result<(), Error> {
        let Some(store) = options.baselines else { return Ok(()) };
        let built = plan.built;
        if built.has_subclaims() {
            self.has_several_plans.store(true, Ordering::Relaxed);
        }
        if built.has_skipped {
            self.note_skipped();
        }
        if !built.nodes.iter().any(Node::is_baseline) {
            return Ok(());
        }
        let accumulators = plan.accumulators()?;
        let requests = requests(plan, options, &accumulators)?;
        // All rounds of a budget rest on the same recording, so it is paid for only once.
        let levels = levels.part(1.0 / options.config.share_of_bounds());
        let allowed = RECORDED_PART * libm::exp(-levels.prove.stricter(levels.refute).nats());

        let mut guard = self.lock();
        let loaded = match &mut *guard {
            Some(loaded) => loaded,
            empty => empty.insert(Loaded::from(store)?),
        };
        let mut places = self.find(&mut loaded.book, &requests, options.baseline_mode());
        let is_due = |&number: &usize| {
            places[number].is_none() || options.baseline_mode() == BaselineMode::Update
        };
        let due: Vec<usize> = (0..requests.len()).filter(is_due).collect();
        if !due.is_empty() {
            for &number in &due {
                allow_recording(&requests[number], &loaded.book, store, options.baseline_mode())?;
            }
            let level = level_to_record(allowed, requests.len());
            let wanted: Vec<_> = due.iter().map(|&number| &requests[number]).collect();
            let (entries, cost) = Studio { options, plan, level }.record(&wanted, driver)?;
            for (number, entry) in due.into_iter().zip(entries) {
                loaded.book.put(&mut places[number], entry);
            }
            loaded.cost.get_or_insert_default().add(cost);
            loaded.is_saved = false;
            if loaded.saved_at.is_none_or(|at| at.elapsed() >= SAVING_PERIOD) {
                loaded.save(store)?;
            }
        }

        let mut error = 0.0;
        for (request, place) in requests.iter().zip(places.into_iter().flatten()) {
            let entry = &loaded.book.entries[place];
            error += entry.error;
            request.comparison.adopt(Adopted {
                entry: entry.clone(),
                rewrite: request.rewrite_of(entry),
                uses_digests: request.has_digests,
                store_name: store.name().into(),
                advice: store.advice(BaselineMode::Update),
            });
        }
        if error > allowed {
            return Err(Error::new(format!(
                "{} is too coarse for this test's error bounds: it may be wrong with probability {}, and they \
                 allow {}{}",
                store.name(),
                Number(error),
                Number(allowed),
                store.advice(BaselineMode::Update)
            )));
        }
        Ok(())
    }

    /// Saves what was recorded, and says so. `verdict` is `None` after an error or a timeout.
    ///
    /// An update that reached every comparison drops the entries that nobody took. In the other modes,
    /// such an entry is an error if a comparison may have been meant to get it.
    pub(in crate::check) fn close(
        &self,
        options: RunOptions<'_>,
        verdict: Option<Verdict>,
    ) -> Result<(), Error> {
        let Some(store) = options.baselines else { return Ok(()) };
        let is_update = options.baseline_mode() == BaselineMode::Update;
        let is_complete = verdict.is_some() && !self.has_skipped.load(Ordering::Relaxed);
        let mut loaded = match self.lock().take() {
            Some(loaded) if loaded.has_failed_to_write => return Ok(()),
            Some(loaded) => loaded,
            None if is_update && verdict.is_some() => Loaded::from(store)?,
            None => return Ok(()),
        };
        let unused = loaded.book.count_free() as u64;
        let twin = loaded.book.left_over_twin().map(|entry| describe(entry, store));
        if is_update && is_complete {
            loaded.book = Book::new(std::mem::take(&mut loaded.book).into_taken());
            loaded.is_saved = false;
        }
        if !loaded.is_saved {
            loaded.save(store)?;
        }
        let name = store.name();
        let notify = |text: String| (options.on_notice)(&text);
        match (loaded.cost, loaded.has_written) {
            (Some(cost), true) => notify(format!("wrote {name}; recording took {cost}")),
            (Some(cost), false) => notify(format!("no change to {name}; recording took {cost}")),
            (None, true) => notify(format!("removed {name}, which the test does not use")),
            (None, false) => {}
        }
        if is_update && !is_complete && unused > 0 {
            notify(format!(
                "kept {} in {name} unchanged, since this run did not reach every comparison; to drop \
                 what is no longer used, delete the file and record it again",
                Number::count(unused, "baseline")
            ));
        }
        match twin {
            Some(twin) if !is_update && (is_complete || verdict == Some(Verdict::Holds)) => {
                Err(twin)
            }
            _ => Ok(()),
        }
    }
}

/// Makes the error for an entry that cannot be told from another.
fn describe(twin: &Entry, store: &dyn BaselineStore) -> Error {
    let values = if twin.bindings.is_empty() {
        String::new()
    } else {
        format!(" (for {})", one_line(&twin.bindings))
    };
    Error::new(format!(
        "{} has more entries for `{}`{values} than the formula has comparisons, so it is not certain which belongs \
         to which. A comparison or a value was removed, or two versions of the file were joined.{}",
        store.name(),
        one_line(&twin.term),
        store.advice(BaselineMode::Update)
    ))
}

/// Fails unless an entry may be recorded for `request`.
fn allow_recording(
    request: &EntryRequest<'_>,
    book: &Book,
    store: &dyn BaselineStore,
    mode: BaselineMode,
) -> Result<(), Error> {
    let (cause, cure) = match mode {
        BaselineMode::Update => return Ok(()),
        _ if book.may_have_lost_entry(request) => (
            ", or a comparison before it has taken its entry, since the file tells them apart only by their order",
            BaselineMode::Update,
        ),
        BaselineMode::Record => return Ok(()),
        BaselineMode::Check if book.has_other_digits(request) => (
            ". An entry there differs only in hexadecimal digits. If those are an address, no recording will be \
             found again: list names, and get the value from its name with `let`",
            BaselineMode::Record,
        ),
        BaselineMode::Check => ("", BaselineMode::Record),
    };
    let place = request.context.label.quoted();
    Err(Error::new(format!(
        "the baseline of {place} is missing from {}{cause}{}",
        store.name(),
        store.advice(cure)
    )))
}

fn requests<'a>(
    plan: ReadyPlan<'a, 'a>,
    options: RunOptions<'a>,
    accumulators: &'a Accumulators,
) -> Result<Vec<EntryRequest<'a>>, Error> {
    let built = plan.built;
    // A term that is also compared with another term must keep the generators of that comparison.
    let mut is_tied = vec![false; built.terms.len()];
    for other in built.nodes.iter().filter(|each| !each.is_baseline()) {
        for term in other.terms() {
            is_tied[term.0] = true;
        }
    }
    let mut requests = Vec::new();
    for (comparison, label) in built.nodes.iter().zip(&built.labels) {
        let Node::Baseline(comparison) = comparison else { continue };
        let context = StartContext::outermost(label, options.config, &built.terms, accumulators);
        if options.config.method == Method::Sprt {
            return Err(context.refusal(
                "the paper's algorithms cannot allow for the sampling error of a `@baseline`",
            ));
        }
        let delta = comparison.subject.validate(&context)?;
        let term = comparison.subject.term().0;
        let has_digests = !(is_tied[term]
            || built.terms[term].nests
            || plan.terms.origin(TermId(term)) != SampleOrigin::Seed);
        requests.push(EntryRequest {
            comparison,
            context,
            delta,
            has_digests,
            term: on_one_line(built.terms[term].text),
            bindings: without_code_addresses(&label.bindings.in_full()),
            sources: label.bindings.sources().iter().copied().map(on_one_line).collect(),
        });
    }
    note_lists_of_twins(&mut requests);
    Ok(requests)
}

fn on_one_line(text: &str) -> String {
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

/// Where different lists give one term values that print alike, only the texts of the lists tell them apart.
fn note_lists_of_twins(requests: &mut [EntryRequest<'_>]) {
    let key = |request: &EntryRequest<'_>| (request.term.clone(), request.bindings.clone());
    let mut lists: BTreeMap<_, BTreeSet<_>> = BTreeMap::new();
    for request in requests.iter() {
        lists.entry(key(request)).or_default().insert(request.context.label.bindings.lists());
    }
    for request in requests.iter_mut().filter(|request| lists[&key(request)].len() > 1) {
        for list in request.context.label.bindings.lists().iter().copied().map(on_one_line) {
            if !request.sources.contains(&list) {
                request.sources.push(list);
            }
        }
    }
}

/// Divides the `allowed` error among this many `entries`. The result is a power of ten with room to
/// spare, so that a few more entries can be added without recording these again.
fn level_to_record(allowed: f64, entries: usize) -> f64 {
    let most = allowed / (2.5 * entries as f64);
    let exponent = libm::floor(libm::log10(most) + 1e-9);
    format!("1e{exponent}").parse().unwrap_or(most)
}
