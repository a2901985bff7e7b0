//! Passes code that gives the recorded samples again.
//!
//! Suppose that the old and the new code give different results on a share p of all generators. Then
//! n samples in a row agree with probability (1 − p)ⁿ, which is below exp(−n·p). So if they do agree,
//! p is below ln(1/α)/n at level α, and no probability has moved by more than that. With `given`,
//! only the samples in which the condition held are counted, and p is a share of those in which it
//! holds for either version.
//!
//! A mismatch shows nothing, since code may draw the same distribution in another way.

use super::recording::{Look, Recorder};
use super::{Digests, Subject};
use crate::fnv::Fnv;
use crate::level::{Level, Levels};
use crate::sampler::{Seeding, TermId};
use crate::stats::{Accumulators, Rounds, Status, Test, next_beat};

/// A first digest covers this many samples, so that changed code soon stops waiting for the last.
const FIRST_DIGEST: u64 = 16;

/// One sample, in a form that does not depend on the process.
#[derive(Clone, Copy)]
pub(crate) enum Word {
    Value(u128),
    /// The `when` or `until` of a `D` never held.
    Never,
    /// The condition after `given` failed.
    Skipped,
    /// Two runs that are cut off may still differ, so such a sample ends the short cut.
    Undecided,
}

struct Hasher {
    hash: Fnv,
    samples: u64,
    /// How many of the samples had a value.
    given: u64,
    is_spoiled: bool,
}

impl Hasher {
    /// The hash covers the term's range, since the bound on a mean assumes that both versions keep to it.
    fn new(subject: &dyn Subject, accumulators: &Accumulators) -> Self {
        let range = accumulators[subject.term().0].range();
        let hash = Fnv::EMPTY.with(&range.low.to_le_bytes()).with(&range.high.to_le_bytes());
        Hasher { hash, samples: 0, given: 0, is_spoiled: false }
    }

    fn add(&mut self, word: Word) {
        self.hash = match word {
            Word::Value(value) => self.hash.with(&[0]).with(&value.to_le_bytes()),
            Word::Never => self.hash.with(&[1]),
            Word::Skipped | Word::Undecided => self.hash.with(&[2]),
        };
        self.samples += 1;
        self.given += u64::from(!matches!(word, Word::Skipped));
        self.is_spoiled |= matches!(word, Word::Undecided);
    }
}

/// Hashes as many samples as the short cut will need. Its result is empty if that cannot work.
pub(super) struct DigestWriter<'a> {
    subject: &'a dyn Subject,
    hasher: Hasher,
    /// How many samples must have a value.
    needed: f64,
    /// A short cut of more samples than this would save nothing.
    longest: u64,
    hashes: Vec<(u64, u64)>,
}

impl<'a> DigestWriter<'a> {
    pub fn new(
        subject: &'a dyn Subject,
        accumulators: &Accumulators,
        share: f64,
        level: Level,
        longest: u64,
    ) -> Self {
        let hasher = Hasher::new(subject, accumulators);
        DigestWriter {
            subject,
            hasher,
            needed: (level.nats() / share).ceil(),
            longest,
            hashes: Vec::new(),
        }
    }
}

impl Recorder<Vec<(u64, u64)>> for DigestWriter<'_> {
    fn feed(&mut self, rounds: &Rounds<'_>, accumulators: &Accumulators) {
        for word in self.subject.words(rounds, accumulators) {
            self.hasher.add(word);
            if self.hasher.samples == FIRST_DIGEST {
                self.hashes.push((FIRST_DIGEST, self.hasher.hash.0));
            }
        }
    }

    fn look(&mut self, rounds: u64, _: &Accumulators) -> Result<Look<Vec<(u64, u64)>>, String> {
        let least = rounds as f64 + self.needed - self.hasher.given as f64;
        if self.hasher.is_spoiled || least > self.longest as f64 {
            return Ok(Look::Done(Vec::new()));
        }
        if least > rounds as f64 {
            return Ok(Look::Again { at: least as u64, least, likely: least });
        }
        if rounds != FIRST_DIGEST {
            self.hashes.push((rounds, self.hasher.hash.0));
        }
        Ok(Look::Done(std::mem::take(&mut self.hashes)))
    }
}

/// A test that is true once enough samples have repeated, and false once they cannot.
pub(super) struct ShortCut<'a> {
    subject: &'a dyn Subject,
    digests: &'a Digests,
    tolerated_share: Box<dyn Fn(&Accumulators) -> f64 + 'a>,
    hasher: Hasher,
    /// How many of the digests have matched.
    matched: usize,
    /// How many samples with a value those digests cover.
    repeated: u64,
    has_passed: bool,
}

impl<'a> ShortCut<'a> {
    pub fn new(
        subject: &'a dyn Subject,
        digests: &'a Digests,
        tolerated_share: Box<dyn Fn(&Accumulators) -> f64 + 'a>,
        accumulators: &Accumulators,
    ) -> Self {
        let hasher = Hasher::new(subject, accumulators);
        ShortCut {
            subject,
            digests,
            tolerated_share,
            hasher,
            matched: 0,
            repeated: 0,
            has_passed: false,
        }
    }

    pub fn has_passed(&self) -> bool {
        self.has_passed
    }

    fn next_digest(&self) -> Option<(u64, u64)> {
        if self.hasher.is_spoiled { None } else { self.digests.hashes.get(self.matched).copied() }
    }

    fn length(&self) -> u64 {
        self.digests.hashes.last().map_or(0, |last| last.0)
    }
}

impl Test for ShortCut<'_> {
    fn terms(&self) -> Vec<TermId> {
        vec![self.subject.term()]
    }

    fn opening(&self) -> Option<(Seeding, u64)> {
        Some((Seeding::Fixed(self.digests.seed), self.length()))
    }

    fn uses_common_numbers(&mut self, _: &Accumulators) -> bool {
        true
    }

    fn feed(&mut self, rounds: &Rounds<'_>, accumulators: &Accumulators) {
        for word in self.subject.words(rounds, accumulators) {
            self.hasher.add(word);
            let Some((samples, hash)) = self.next_digest() else { return };
            if samples == self.hasher.samples && hash == self.hasher.hash.0 {
                self.matched += 1;
                self.repeated = self.hasher.given;
            } else if samples <= self.hasher.samples {
                self.hasher.is_spoiled = true;
            }
        }
    }

    fn look(&mut self, accumulators: &Accumulators, levels: Levels) -> Status {
        self.has_passed = self.evidence(true, accumulators) >= levels.prove.nats();
        if self.has_passed || self.next_digest().is_none() {
            Status::Settled(self.has_passed)
        } else {
            Status::Open
        }
    }

    fn conclude(&self) -> Status {
        Status::Settled(false)
    }

    fn next_look(&self, rounds: u64, _: &Accumulators, _: Levels) -> u64 {
        self.next_digest().map_or(next_beat(rounds), |(samples, _)| samples)
    }

    fn evidence(&self, value: bool, accumulators: &Accumulators) -> f64 {
        if value && self.repeated > 0 {
            self.repeated as f64 * (self.tolerated_share)(accumulators)
        } else {
            0.0
        }
    }

    fn fewest_samples(&self, value: bool, _: Levels) -> f64 {
        if value { self.length() as f64 } else { 0.0 }
    }
}
