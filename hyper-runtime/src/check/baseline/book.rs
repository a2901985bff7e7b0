//! The entries of one test, and which comparison each belongs to.
//!
//! An entry is found by the text of its term, by its quantified values, and by the `let`s around it.
//! So comparisons may be reordered and their constants changed. A term that was rewritten, as when a
//! function is renamed, keeps its entry if no other is in question. Otherwise a regression could slip
//! in with the rename.
//!
//! Entries that nothing tells apart are taken in order. That is trusted only if none is left over.

use std::collections::{BTreeMap, BTreeSet};

use super::{Entry, EntryRequest};
use crate::debug_text::{canonical, sorted, without_code_addresses};

#[derive(Clone, Copy, PartialEq)]
enum EntryState {
    Free,
    Taken,
    /// The entry does not note all that tells its comparison from others, so its order decided.
    TakenInOrder,
}

/// The ways in which an entry may fit a comparison, from the most certain.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Fit {
    Exact,
    /// The values are maps or sets that printed in another order.
    Reordered,
    /// The entry lacks the quantifiers around it or the hash of a long term, as some stored files do.
    Incomplete,
    /// It is the only entry for the term and the values, but a quantifier around it was rewritten.
    OtherQuantifier,
}

/// The beginning of a term and its quantified values, without spaces and with maps in order.
type EntryKey = (String, String);

#[derive(Default)]
pub(super) struct Book {
    pub entries: Vec<Entry>,
    states: Vec<EntryState>,
    places: BTreeMap<EntryKey, Vec<usize>>,
}

/// Compilers differ in the spaces that they put between tokens, so those are ignored. Those in a string count.
fn without_spaces(text: &str) -> String {
    let (mut is_in_string, mut previous) = (false, ' ');
    let keeps = |&char: &char| {
        is_in_string ^= char == '"' && previous != '\\' && (is_in_string || previous != '\'');
        previous = if previous == '\\' { ' ' } else { char };
        is_in_string || !char.is_whitespace()
    };
    text.chars().filter(keeps).collect()
}

/// Removes the hash with which the macro ends a text that it has cut short.
fn without_hash(term: &str) -> &str {
    match term.rsplit_once('#') {
        Some((start, hash)) if start.ends_with('…') && u32::from_str_radix(hash, 16).is_ok() => {
            start
        }
        _ => term,
    }
}

fn key(term: &str, bindings: &str) -> EntryKey {
    (without_spaces(without_hash(term)), sorted(&without_code_addresses(bindings)))
}

fn is_same(left: &str, right: &str) -> bool {
    without_spaces(left) == without_spaces(right)
}

impl EntryRequest<'_> {
    fn has_term_of(&self, entry: &Entry) -> bool {
        is_same(&self.term, &entry.term) || is_same(without_hash(&self.term), &entry.term)
    }

    fn has_sources_of(&self, entry: &Entry) -> bool {
        is_same(&self.sources.concat(), &entry.sources.concat())
    }

    /// Returns its text and that of `entry`, if the term or a quantifier around it was rewritten.
    pub(super) fn rewrite_of(&self, entry: &Entry) -> Option<[String; 2]> {
        if !self.has_term_of(entry) {
            return Some([self.term.clone(), entry.term.clone()]);
        }
        let is_rewritten = !entry.sources.is_empty() && !self.has_sources_of(entry);
        let whole =
            |sources: &[String]| [sources, std::slice::from_ref(&self.term)].concat().join(" ");
        is_rewritten.then(|| [whole(&self.sources), whole(&entry.sources)])
    }
}

impl Book {
    pub fn new(entries: Vec<Entry>) -> Self {
        let mut book = Book::default();
        entries.into_iter().for_each(|entry| book.push(entry, EntryState::Free));
        book
    }

    fn push(&mut self, entry: Entry, state: EntryState) {
        self.places.entry(key(&entry.term, &entry.bindings)).or_default().push(self.entries.len());
        self.entries.push(entry);
        self.states.push(state);
    }

    /// Puts `entry` at `place`, or after all others if it has none yet.
    pub fn put(&mut self, place: &mut Option<usize>, mut entry: Entry) {
        let Some(place) = *place else {
            *place = Some(self.entries.len());
            return self.push(entry, EntryState::Taken);
        };
        // A map prints in another order each time, which is no reason to change the file.
        entry.bindings = std::mem::take(&mut self.entries[place].bindings);
        self.entries[place] = entry;
        self.states[place] = EntryState::Taken;
    }

    fn alike(&self, request: &EntryRequest<'_>) -> &[usize] {
        self.places.get(&key(&request.term, &request.bindings)).map_or(&[], Vec::as_slice)
    }

    /// Takes the first free entry that has this `fit`, and returns its place.
    pub fn take(&mut self, request: &EntryRequest<'_>, fit: Fit) -> Option<usize> {
        let alike = self.alike(request);
        let is_certain =
            |entry: &Entry| is_same(&request.term, &entry.term) && request.has_sources_of(entry);
        // Where no entry notes a quantifier, one that happens to fit exactly must still wait for its turn.
        let are_in_order = alike.iter().all(|&place| self.entries[place].sources.is_empty());
        let fits = |entry: &Entry| {
            let is_next = is_certain(entry) || (are_in_order && request.has_term_of(entry));
            match fit {
                Fit::Exact => is_next && entry.bindings == request.bindings,
                Fit::Reordered => is_next,
                Fit::Incomplete => request.has_term_of(entry) && entry.sources.is_empty(),
                Fit::OtherQuantifier => request.has_term_of(entry) && alike.len() == 1,
            }
        };
        let is_open =
            |&&place: &&usize| self.states[place] == EntryState::Free && fits(&self.entries[place]);
        let place = *alike.iter().find(is_open)?;
        self.states[place] = if is_certain(&self.entries[place]) {
            EntryState::Taken
        } else {
            EntryState::TakenInOrder
        };
        Some(place)
    }

    /// Gives the requests that have no place the free entries for the same values, if they are as many.
    pub fn take_rewritten(&mut self, requests: &[EntryRequest<'_>], places: &mut [Option<usize>]) {
        let mut groups: BTreeMap<String, [Vec<usize>; 2]> = BTreeMap::new();
        for number in (0..requests.len()).filter(|&number| places[number].is_none()) {
            groups.entry(sorted(&requests[number].bindings)).or_default()[0].push(number);
        }
        for place in self.free() {
            groups.entry(sorted(&self.entries[place].bindings)).or_default()[1].push(place);
        }
        for [numbers, free] in groups.into_values().filter(|[x, y]| x.len() == y.len()) {
            for (number, place) in numbers.into_iter().zip(free) {
                places[number] = Some(place);
                self.states[place] = EntryState::Taken;
            }
        }
    }

    fn free(&self) -> impl Iterator<Item = usize> + use<'_> {
        (0..self.states.len()).filter(|&place| self.states[place] == EntryState::Free)
    }

    pub fn count_free(&self) -> usize {
        self.free().count()
    }

    /// Whether the entry that `request` lacks may be one that another comparison took in order.
    pub fn may_have_lost_entry(&self, request: &EntryRequest<'_>) -> bool {
        self.alike(request).iter().any(|&place| self.states[place] == EntryState::TakenInOrder)
    }

    /// Whether an entry's values differ from those of `request` only in hexadecimal digits.
    pub fn has_other_digits(&self, request: &EntryRequest<'_>) -> bool {
        let values = canonical(&request.bindings);
        let is_like =
            |entry: &Entry| request.has_term_of(entry) && canonical(&entry.bindings) == values;
        self.free().any(|place| is_like(&self.entries[place]))
    }

    /// Returns an entry that nobody took, although it fits a comparison as well as the one that did.
    pub fn left_over_twin(&self) -> Option<&Entry> {
        // A value without `Debug` is stored as its place in the list, which does not identify it.
        let look = |entry: &Entry| {
            let pieces = entry.bindings.split(" = value #").enumerate();
            let unnumbered = pieces.map(|(at, piece)| match at {
                0 => piece,
                _ => piece.trim_start_matches(|char: char| char.is_ascii_digit()),
            });
            (without_spaces(&entry.term), unnumbered.collect::<String>())
        };
        let sources =
            |entry: &Entry| entry.sources.iter().map(|it| without_spaces(it)).collect::<Vec<_>>();
        let taken: BTreeSet<_> = (self.entries.iter().zip(&self.states))
            .filter(|&(_, &state)| state != EntryState::Free)
            .map(|(entry, _)| (look(entry), sources(entry)))
            .collect();
        // The first of several values that print alike notes no quantifier, and the later ones do.
        self.free().map(|place| &self.entries[place]).find(|entry| {
            let all = sources(entry);
            (0..=all.len()).any(|skipped| {
                let fewer = [&all[..skipped], all.get(skipped + 1..).unwrap_or_default()].concat();
                taken.contains(&(look(entry), fewer))
            })
        })
    }

    pub fn into_taken(self) -> Vec<Entry> {
        let all = self.entries.into_iter().zip(self.states);
        all.filter(|&(_, state)| state != EntryState::Free).map(|(entry, _)| entry).collect()
    }
}
