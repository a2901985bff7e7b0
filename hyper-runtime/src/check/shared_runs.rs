//! Decides which copies of a term under a quantifier read the same runs of the model.
//!
//! That is sound unless an atom changes the state that it reads, as through an atomic or a `Mutex`,
//! since one copy would then see what another did. Where the state's type does not rule that out,
//! the copies are audited: the first samples of each are drawn on runs of its own and also
//! together, and they go on together only if no sample differed.

use std::collections::BTreeMap;
use std::ops::Range;

use crate::config::Config;
use crate::sampler::{Chunk, Seeding, Source, TermGroup, TermId, TermState, Terms};
use crate::stats::{DEFAULT_DELTA, Sequential};

/// What is known about the copies of one term in the formula.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Sharing {
    /// Their sampler declines to draw them together.
    Impossible,
    /// The types of their states cannot change through a shared reference.
    Safe,
    /// No audited sample has differed so far.
    Audited,
    /// An audited sample differed.
    Unsafe,
}

#[derive(Default)]
pub(super) struct SharedRuns {
    /// There is one entry for each family sampler.
    families: Vec<Sharing>,
    /// How many samples of each copy must be audited. Under `given`, only those that meet the
    /// condition count.
    needed: u64,
    /// The number of the first sample that is not audited.
    audit_end: u64,
    /// For each term with `given`, how many of the samples before `audit_end` met its condition.
    met: BTreeMap<TermId, u64>,
}

impl SharedRuns {
    pub fn new(terms: Terms<'_>) -> Self {
        let mut families = vec![None; terms.families.len()];
        for (term, state) in terms.states.iter().enumerate() {
            if let Some(family) = state.family.filter(|family| family.first != TermId(term)) {
                families[family.sampler].get_or_insert_with(|| examine(terms, family.first));
            }
        }
        let families = families.iter().map(|found| found.unwrap_or(Sharing::Impossible)).collect();
        let mut shared_runs = SharedRuns { families, ..SharedRuns::default() };
        shared_runs.audit_down_to(DEFAULT_DELTA, &terms.check.config);
        shared_runs
    }

    /// Lengthens the audit, so that it misses a change to this share of a copy's samples no more
    /// often than the error bounds allow: (1 − share)ⁿ is below exp(−n · share).
    pub fn audit_down_to(&mut self, share: f64, config: &Config) {
        let levels = config.levels();
        let samples = levels.prove.stricter(levels.refute).nats() / share;
        if samples.is_finite() {
            self.needed = self.needed.max(samples.ceil() as u64);
            self.audit_end = self.needed;
        }
    }

    /// Lengthens an audit that ends at `round`, if a condition has held too seldom in it.
    pub fn await_conditions(&mut self, wanted: &[TermId], states: &[TermState], round: u64) {
        let is_short = |term: &TermId| {
            let family = states[term.0].family.and_then(|family| self.families.get(family.sampler));
            self.met.get(term).is_some_and(|&met| met < self.needed)
                && family == Some(&Sharing::Audited)
        };
        if round == self.audit_end && wanted.iter().any(is_short) {
            self.audit_end += round.div_ceil(4);
        }
    }

    /// Forgets what a pilot run found, which depends on how far its last wave ran ahead.
    pub fn start_again(&mut self) {
        self.audit_end = self.needed;
        self.met.clear();
        for sharing in &mut self.families {
            if *sharing == Sharing::Unsafe {
                *sharing = Sharing::Audited;
            }
        }
    }

    /// The next round after `round` at which the groups may change.
    pub fn horizon(&self, round: u64) -> u64 {
        let is_auditing = round < self.audit_end && self.families.iter().any(|it| it.is_audited());
        if is_auditing { self.audit_end } else { u64::MAX }
    }

    /// The terms that `test` wants at `round`, with those together that read the same runs.
    pub fn groups(
        &self,
        test: &impl Sequential,
        states: &[TermState],
        round: u64,
    ) -> Vec<TermGroup> {
        let mut groups: Vec<TermGroup> = Vec::new();
        let mut places = BTreeMap::new();
        for &term in test.wanted() {
            let seeding = test.seeding(term, round);
            let family = states[term.0].family.filter(|family| self.shares(family.sampler, round));
            let place = family.map_or(groups.len(), |family| {
                *places.entry((family.first, seeding)).or_insert(groups.len())
            });
            match groups.get_mut(place) {
                Some(group) => group.terms.push(term),
                None => groups.push(TermGroup { terms: vec![term], seeding }),
            }
        }
        groups
    }

    /// An audit's finding takes effect at its end, so that it does not depend on the size of a wave.
    fn shares(&self, family: usize, round: u64) -> bool {
        match self.families.get(family) {
            None | Some(Sharing::Impossible) => false,
            Some(Sharing::Safe | Sharing::Audited) => true,
            Some(Sharing::Unsafe) => round < self.audit_end,
        }
    }

    /// One chunk for each term of `groups`. During an audit, those are from the term's own runs.
    pub fn draw(
        &mut self,
        source: &mut dyn Source,
        states: &[TermState],
        groups: &[TermGroup],
        samples: Range<u64>,
    ) -> Vec<Chunk> {
        let mut audited = Vec::new();
        let mut requests = groups.to_vec();
        let mut place = 0;
        for group in groups {
            if samples.start < self.audit_end
                && group.terms.len() > 1
                && let Some(family) = states[group.terms[0].0].family
                && self.families[family.sampler].is_audited()
            {
                for (offset, &term) in group.terms.iter().enumerate() {
                    audited.push((place + offset, family.sampler));
                    requests.push(TermGroup { terms: vec![term], seeding: group.seeding });
                }
            }
            place += group.terms.len();
        }
        let is_auditing = samples.start < self.audit_end;
        let mut chunks = source.draw(&requests, samples);
        let own_runs = chunks.split_off(place);
        for ((place, family), own) in audited.into_iter().zip(own_runs) {
            if own.column != chunks[place].column {
                self.families[family] = Sharing::Unsafe;
            }
            chunks[place] = own;
        }
        for (term, Chunk { column, .. }) in TermGroup::terms_of(groups).zip(&chunks) {
            let state = &states[term.0];
            if is_auditing && state.rules.is_conditional && state.family.is_some() {
                *self.met.entry(term).or_default() += column.count_of_values();
            }
        }
        chunks
    }
}

impl Sharing {
    fn is_audited(self) -> bool {
        matches!(self, Sharing::Audited | Sharing::Unsafe)
    }
}

/// Draws one sample of `term`, which stands for all the copies that its sampler draws.
fn examine(terms: Terms<'_>, term: TermId) -> Sharing {
    let group = TermGroup { terms: vec![term], seeding: Seeding::Own };
    if terms.draw_together(&group, 0..1).is_none_or(|chunks| chunks[0].column.len() == 0) {
        return Sharing::Impossible;
    }
    let is_plain =
        terms.starts(term).is_some_and(|states| states.iter().all(|state| state.is_plain));
    if is_plain { Sharing::Safe } else { Sharing::Audited }
}
