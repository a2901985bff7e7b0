//! Tests whether two distributions are apart: whether some event E has P(E) − r·Q(E) > ε, with
//! either side as P.
//!
//! A [witness](super::witness) shows that they are, and a [certificate](super::certificate) that
//! they are not. Both are valid whether or not the sides use common random numbers.

use super::capacity::Capacity;
use super::certificate::{self, ChiSquare, UpperBound};
use super::claim::DistanceClaim;
use super::coupling;
use super::histogram::EventClass;
use super::key::Key;
use super::low_bits::{GapResidues, ResidueTotals};
use super::sequence::SequenceSearch;
use super::stated::{StatedDistribution, StatedMasses};
use super::value_counts::{Columns, Slot, ValueCounts};
use super::witness::{Candidates, EventSearch, FIRST_SEARCH, MAX_ROUNDS_AT_ONCE};
use crate::level::{Level, Levels};
use crate::sampler::TermId;
use crate::stats::{
    Accumulators, Edges, Interval, Obstacle, Rounds, Status, Test, evidence_by_search, next_beat,
};

/// The rounds grow by at least one part in this many between looks, since a look at a distribution
/// costs more than a look at a number.
const LOOK_DIVISOR: u64 = 32;

/// Finding the events of a slot costs as much as finding those of this many samples.
const ROUNDS_PER_SLOT: usize = 8;

/// At the loosest level, this part of the bound is for sides that agree in every round.
const AGREEMENT_PART: f64 = 0.97;

/// A mistake in the formula that only the samples could show.
pub(super) enum Fault {
    /// The stated distribution is invalid, for this reason.
    Statement(String),
    /// These two values differ, but `Ord` calls them equal.
    Tie([String; 2]),
}

#[derive(Clone)]
pub(super) struct Measurement {
    pub bound: UpperBound,
    /// The rounds so far, if it was taken from the finest histogram of them.
    pub finest_at: Option<u64>,
    /// The lowest and highest estimates of the distance, over all readings of the undecided
    /// samples.
    pub readings: Interval,
    /// The stated probability whose low bits are not known.
    pub uncertainty: f64,
}

pub(super) struct DistanceTest<'a> {
    pub comparison: &'a DistanceClaim<'a>,
    pub class: EventClass,
    /// A `~[_]` moves the edges with the samples, so no bound may depend on them.
    pub edges: Edges,
    /// The certificate is tuned for this distance, which is the upper edge before any sample.
    pub aim: f64,
    pub counts: ValueCounts<'a>,
    /// It stays empty unless the comparison says `low_bits`.
    pub gap_residues: GapResidues,
    /// The totals are kept only where they could lead to the warning `low_bits`.
    pub residue_totals: Option<ResidueTotals>,
    /// It is planned at the first look, if a stated side has many values.
    pub chi_square: Option<ChiSquare>,
    pub candidates: Candidates,
    /// The index of the candidate that showed the sides apart, and the lower bound on its gap.
    pub witness: Option<(usize, f64)>,
    /// It is started at a look, if the values are sequences that call for it.
    pub sequences: Option<Box<SequenceSearch<'a>>>,
    /// The test serves `~[_]`, so no witness ends it.
    pub is_estimating: bool,
    pub fault: Option<Fault>,
    pub capacity: Capacity,
    pub stated: Option<StatedMasses<'a>>,
    /// The round from which the two sides are independent. It is `None` while they use common
    /// random numbers.
    pub independent_from: Option<u64>,
    /// The latest measurement. Taking one passes over all values, so it is renewed only when its
    /// bound may be low enough for a pass.
    pub latest: Option<Measurement>,
    /// The round at which the upper bound is next worth computing.
    pub next_bound: u64,
    /// The slots of the rounds that are being counted. The lists are kept for their memory.
    slots: [Vec<Slot>; 2],
    pub max_samples: u64,
    /// Whether the sides had one value in every round. Only a test at a loose level keeps track.
    always_agrees: bool,
}

impl<'a> DistanceTest<'a> {
    pub fn new(
        comparison: &'a DistanceClaim<'a>,
        stated: Option<(usize, &'a StatedDistribution<'a>)>,
        delta: f64,
        max_samples: u64,
        comparisons: usize,
    ) -> Self {
        let class = comparison.event_class();
        let ratio = comparison.link.ratio;
        let edges = Edges::new(comparison.epsilon(), true, delta, Interval::UNIT);
        let mut counts = ValueCounts::new(&*comparison.values);
        DistanceTest {
            comparison,
            class,
            edges,
            aim: edges.high,
            stated: stated
                .map(|(side, distribution)| StatedMasses::new(distribution, side, &mut counts)),
            counts,
            gap_residues: GapResidues::default(),
            residue_totals: comparison.integers_against_bare_cdf().map(ResidueTotals::new),
            chi_square: None,
            candidates: Candidates::new(ratio, edges.low),
            witness: None,
            sequences: None,
            is_estimating: false,
            fault: None,
            capacity: Capacity::new(comparison, edges, comparisons),
            independent_from: stated.is_some().then_some(0),
            latest: None,
            next_bound: 0,
            slots: Default::default(),
            max_samples,
            always_agrees: true,
        }
    }

    /// Counts `length` rounds. Each sampled side has a column of keys, and a stated side has none.
    pub fn add_rounds(&mut self, columns: Columns<'_, Key>, length: usize) {
        // Two values in one gap have the same key, and may differ.
        let agree = |(x, y): (&Key, &Key)| x == y && !matches!(x, Key::Before(_) | Key::Undecided);
        self.always_agrees = self.always_agrees
            && matches!(columns, [Some(left), Some(right)] if left.iter().zip(right).all(agree));
        let tracks_pairs = self.class == EventClass::Ranges && self.independent_from.is_none();
        // Against a stated side, an event's hits follow from the counts of its values. Where the
        // rounds far outnumber the values, that is quicker than finding the events of each sample.
        let goes_by_slots = self.stated.is_some()
            && !self.counts.is_coarse()
            && length > ROUNDS_PER_SLOT * self.counts.slots.len();
        let before = goes_by_slots.then(|| self.counts.snapshot());
        for start in (0..length).step_by(MAX_ROUNDS_AT_ONCE) {
            let rounds = start..length.min(start + MAX_ROUNDS_AT_ONCE);
            let keys = columns.map(|keys| Some(&keys?[rounds.clone()]));
            self.counts.add(keys, &mut self.slots, tracks_pairs);
            if !goes_by_slots {
                self.candidates.count(keys, &self.slots, &self.counts);
            }
            if let Some(kind) = self.counts.values.number_kind()
                && self.comparison.link.says_low_bits
                && self.counts.is_coarse()
            {
                self.gap_residues.add(kind, keys, &self.slots, &self.counts);
            }
            if let Some(totals) = &mut self.residue_totals {
                totals.add(keys[0].or(keys[1]).unwrap_or_default());
            }
        }
        if let (Some(before), Some(stated)) = (before, &self.stated) {
            self.candidates.count_since(&before, 1 - stated.side, &self.counts);
        }
    }

    /// Whether an event has shown the sides apart.
    pub fn is_refuted(&self) -> bool {
        self.witness.is_some() || self.sequence_witness().is_some()
    }

    /// Returns how many rounds must agree at the loosest `level`. Sides at a distance d differ in a
    /// round with probability at least d, however they are coupled.
    fn rounds_of_agreement(&self, level: Level) -> f64 {
        level.part(AGREEMENT_PART).nats() / -libm::log1p(-self.edges.high.min(1.0))
    }

    /// Gives the next count of rounds at which the chi-square bound is tried.
    pub fn next_trial(&self) -> Option<u64> {
        self.chi_square.as_ref()?.next_trial()
    }

    /// Finds two different values that `Ord` calls equal. No range could separate them, so a
    /// difference between them would be missed.
    fn find_tie(&self) -> Option<Fault> {
        let ValueCounts { values, keys, .. } = &self.counts;
        if self.class == EventClass::Sets || values.number_kind().is_some() {
            return None;
        }
        let order = self.counts.order();
        let mut neighbours = order.windows(2).map(|pair| [keys[pair[0]], keys[pair[1]]]);
        let tie = neighbours.find(|&[one, other]| values.compare(one, other).is_eq())?;
        Some(Fault::Tie(tie.map(|key| values.describe(key).unwrap_or_else(|| "a value".into()))))
    }

    /// Finds a `cdf` that has left the low bits open, and will go on doing so.
    fn find_steps(&self) -> Option<Fault> {
        let band = self.edges.high - self.edges.low;
        let is_final = self.counts.is_coarse() || self.capacity.has_waited(&self.counts);
        (is_final && self.latest.as_ref()?.uncertainty > band / 2.0).then(|| {
            Fault::Statement(
                "cannot say what the low bits should be, since it rises in steps, or over a \
                 stretch in which no sample fell: compute it in `f64`, observe the value in the \
                 unit of its steps, compare with a second `D`, or leave out `low_bits`"
                    .into(),
            )
        })
    }

    /// Stops keeping new values.
    fn coarsen(&mut self) {
        let old = self.counts.coarsen();
        self.comparison.values.stop_keeping(&self.counts.keys);
        if !self.comparison.link.says_low_bits {
            self.candidates.drop_residues();
        }
        self.candidates.renumber(&old, &self.counts);
        if let Some(stated) = &mut self.stated {
            stated.renumber(&old);
        }
    }
}

impl Test for DistanceTest<'_> {
    fn terms(&self) -> Vec<TermId> {
        self.comparison.sampled().into_iter().flatten().collect()
    }

    fn uses_common_numbers(&mut self, _: &Accumulators) -> bool {
        // A stated side draws nothing, so the sampled term is free to share random numbers with its
        // other neighbour in the chain.
        if self.stated.is_some() {
            return true;
        }
        if self.independent_from.is_none() {
            self.counts.sort();
            // Values that are near each other but unequal have unrelated low bits.
            let class =
                if self.comparison.link.says_low_bits { EventClass::Sets } else { self.class };
            if !coupling::helps(&self.rough_histogram(), class) {
                self.independent_from = Some(self.counts.rounds);
            }
        }
        self.independent_from.is_none()
    }

    fn feed(&mut self, rounds: &Rounds<'_>, _: &Accumulators) {
        let columns = self.comparison.sampled().map(|term| Some(rounds.samples::<Key>(term?)));
        self.add_rounds(columns, rounds.within.len());
        self.feed_sequences(rounds);
    }

    fn look(&mut self, _accumulators: &Accumulators, levels: Levels) -> Status {
        let rounds = self.counts.rounds;
        if self.witness.is_none() && self.look_at_sequences(levels.prove) {
            return Status::Settled(true);
        }
        let mut levels = Levels { prove: self.share_of_search(levels.prove), ..levels };
        self.always_agrees &= levels.refute.is_loose();
        let mut has_agreed = false;
        if levels.refute.is_loosest() && !self.is_estimating {
            has_agreed =
                self.always_agrees && rounds as f64 >= self.rounds_of_agreement(levels.refute);
            levels.refute = levels.refute.part(1.0 - AGREEMENT_PART);
        }
        // A witness stays valid even if its evidence falls later. Its index stays valid too, since
        // no search runs once there is a witness.
        if !self.is_estimating {
            self.witness =
                self.candidates.find_witness(levels.prove, &self.counts).or(self.witness);
        }
        if rounds == 1 && self.class == EventClass::Sets && self.comparison.link.ratio == 1.0 {
            let plan = |stated| ChiSquare::plan(stated, self.aim, levels.refute.nats());
            self.chi_square = self.stated.as_ref().and_then(plan);
        }
        let is_full = !self.counts.is_coarse() && self.capacity.is_reached(&self.counts);
        let is_search_due = self.candidates.is_search_due(rounds);
        let may_suffice =
            rounds >= self.next_bound && rounds as f64 >= self.fewest_samples(false, levels);
        let is_trial_due = self.next_trial().is_some_and(|due| due <= rounds);
        let is_due = may_suffice || is_trial_due || is_search_due || rounds >= self.max_samples;
        if !is_due && !is_full && !has_agreed && self.witness.is_none() {
            return Status::Open;
        }

        self.counts.sort();
        let problem = self.stated.as_mut().and_then(|stated| stated.update(&self.counts).err());
        self.fault = problem.map(Fault::Statement).or_else(|| self.find_tie());
        if self.fault.is_some() {
            return Status::Stuck(Obstacle::Fault);
        }
        if let (Some(chi_square), Some(stated)) = (&mut self.chi_square, &self.stated) {
            chi_square.look(&self.counts, stated, levels.refute.nats());
        }
        let histogram = &self.rough_histogram();
        let low_bits = self.low_bits(histogram);
        let status = self.try_to_certify(histogram, low_bits.as_ref(), levels.refute);
        if let Some((index, _)) = self.witness {
            let waits =
                !is_full && self.candidates.awaits_simpler(index, levels.prove, &self.counts);
            return if waits { Status::Open } else { Status::Settled(true) };
        }
        if self.is_refuted() {
            return if is_full { Status::Settled(true) } else { Status::Open };
        }
        if has_agreed {
            return Status::Settled(false);
        }
        if status != Status::Open {
            return status;
        }
        self.fault = self.find_steps();
        if self.fault.is_some() {
            return Status::Stuck(Obstacle::Fault);
        }
        if (is_full || self.counts.is_coarse()) && !self.capacity.allows_going_on(&self.counts) {
            return Status::Stuck(Obstacle::TooWide);
        }
        if is_search_due {
            self.candidates.renew(&EventSearch {
                counts: &self.counts,
                histogram,
                low_bits: low_bits.as_ref(),
                stated: self.stated.as_ref(),
                class: self.class,
                ratio: self.comparison.link.ratio,
                threshold: self.edges.low,
            });
        }
        if is_full {
            self.coarsen();
        }
        Status::Open
    }

    /// Looks as a test does, but at a band that begins at the lower end of the reported interval
    /// and is `width` wide. So the search picks events that would raise that end, and a certificate
    /// shows that the interval is narrow enough.
    ///
    /// Both ends hold at all times, whatever the band is, so moving it costs nothing.
    fn look_at_distance(&mut self, level: Level, width: f64) -> Status {
        self.is_estimating = true;
        let low = self.lower_bound(level);
        let claimed = std::mem::replace(&mut self.edges, Edges { low, high: low + width });
        let status = self.look(&[], Levels { prove: level, refute: level.split(2) });
        self.edges = claimed;
        if let Status::Settled(_) = status { Status::Settled(true) } else { status }
    }

    fn conclude(&self) -> Status {
        if self.is_refuted() { Status::Settled(true) } else { Status::Open }
    }

    fn next_look(&self, rounds: u64, _accumulators: &Accumulators, _levels: Levels) -> u64 {
        let beat = next_beat(rounds.saturating_add(rounds / LOOK_DIVISOR));
        self.next_trial().map_or(beat, |trial| trial.min(beat))
    }

    fn suits_one_bet(&self, _: &Accumulators) -> bool {
        self.always_agrees
    }

    fn evidence(&self, value: bool, _accumulators: &Accumulators) -> f64 {
        let level = |nats: f64| Level::new(libm::exp(-nats));
        let shows = |nats| match value {
            true => self.candidates.find_witness(level(nats), &self.counts).is_some(),
            false => {
                self.latest.as_ref().is_some_and(|latest| latest.bound.at(nats) < self.edges.high)
            }
        };
        let of_sequences = self.refuting_search().filter(|_| value);
        evidence_by_search(shows).max(of_sequences.map_or(0.0, |it| it.candidates.nats_shown()))
    }

    fn fewest_samples(&self, value: bool, levels: Levels) -> f64 {
        match value {
            true => FIRST_SEARCH as f64,
            false if levels.refute.is_loosest() && self.always_agrees => {
                self.rounds_of_agreement(levels.refute)
            }
            false => certificate::fewest_rounds(self.edges.high, levels.refute.nats()),
        }
    }
}
