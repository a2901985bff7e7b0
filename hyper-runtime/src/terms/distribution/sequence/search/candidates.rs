//! Tests the events that were picked, each on the rounds that came after its pick.

use super::picks::{Pick, Yardstick};
use crate::level::Level;
use crate::stats::EventCounts;
use crate::terms::distribution::sequence::event::{Event, Sample};
use crate::terms::distribution::sequence::row::Observation;
use crate::terms::distribution::witness::{GapBets, Outcomes};

/// The rounds double between searches, so these reach to the most rounds that can be counted.
pub(super) const MAX_SEARCHES: u8 = 28;
const MAX_PICKS: usize = 8;
/// A candidate that has gathered fewer nats than this by the next search is dropped.
const NATS_TO_STAY: f64 = 0.7;
const NEW_ROUNDS: u64 = 64;
const UNOPPOSED_HITS: u64 = 3;

pub(in crate::terms::distribution) struct Candidate {
    pub(in crate::terms::distribution::sequence) event: Event,
    /// The side on which the event seemed likelier when it was picked.
    pub side: usize,
    /// An undecided sample counts as outside the event on `side`, and as inside on the other.
    outcomes: Outcomes,
    undecided: [u64; 2],
}

impl Candidate {
    pub fn rounds(&self) -> u64 {
        self.outcomes.rounds
    }

    /// Returns the samples of each side that count as inside the event.
    fn hits(&self) -> [u64; 2] {
        let Outcomes { own, other, both, .. } = self.outcomes;
        if self.side == 0 { [own + both, other + both] } else { [other + both, own + both] }
    }

    pub fn event_counts(&self, side: usize) -> EventCounts {
        let assumed = if side == self.side { 0 } else { self.undecided[side] };
        EventCounts::of_counts(self.rounds(), self.hits()[side] - assumed, self.undecided[side])
    }

    pub fn frequency(&self, side: usize) -> f64 {
        self.hits()[side] as f64 / self.rounds().max(1) as f64
    }

    pub fn observed_gap(&self, ratio: f64) -> f64 {
        self.frequency(self.side) - ratio * self.frequency(1 - self.side)
    }
}

pub(in crate::terms::distribution) struct Candidates {
    /// The simplest come first.
    all: Vec<Candidate>,
    bets: GapBets,
    /// The index of the candidate that showed the sides apart, the lower bound on its gap, and the
    /// round in which any first did.
    witness: Option<(usize, f64, u64)>,
}

impl Candidates {
    pub(super) fn new(ratio: f64, threshold: f64) -> Self {
        Candidates { all: Vec::new(), bets: GapBets::new(ratio, threshold), witness: None }
    }

    /// Gives one event's share of `level`. All events together have half of it, as the lower end of
    /// the reported interval has.
    pub fn share(level: Level) -> Level {
        level.split(2 * usize::from(MAX_SEARCHES) * MAX_PICKS)
    }

    pub(super) fn add(&mut self, round: &[Sample<'_>; 2]) {
        let is_undecided =
            round.each_ref().map(|it| matches!(it.observation, Observation::Undecided));
        for Candidate { event, side, outcomes, undecided } in &mut self.all {
            let own = event.holds(&round[*side]);
            let other = event.holds(&round[1 - *side]) || is_undecided[1 - *side];
            outcomes.rounds += 1;
            outcomes.own += u64::from(own && !other);
            outcomes.other += u64::from(other && !own);
            outcomes.both += u64::from(own && other);
            *undecided = [0, 1].map(|side| undecided[side] + u64::from(is_undecided[side]));
        }
    }

    /// Keeps the candidates that are doing best, and adds the most promising `picks`.
    pub(super) fn renew(&mut self, mut picks: Vec<Pick>, yardstick: Yardstick) {
        let nats = |it: &Candidate| {
            let yardstick = Yardstick { rounds: it.rounds() as f64, ..yardstick };
            yardstick.nats(it.hits().map(|hits| hits as u32), it.side)
        };
        self.all.retain(|it| nats(it) >= NATS_TO_STAY);
        self.all.sort_by(|x, y| nats(y).total_cmp(&nats(x)));
        self.all.truncate(MAX_PICKS);
        let is_known =
            |pick: &Pick| self.all.iter().any(|it| it.side == pick.side && it.event == pick.event);
        picks.retain(|pick| pick.promise > 0.0 && !is_known(pick));
        picks.sort_by(|x, y| y.promise.total_cmp(&x.promise));
        self.all.extend(picks.into_iter().take(MAX_PICKS).map(|Pick { event, side, .. }| {
            Candidate { event, side, outcomes: Outcomes::default(), undecided: [0; 2] }
        }));
        self.all.sort_by_key(|it| it.event.complexity());
    }

    /// Returns the nats by which a candidate's best bet is ahead, or 0 if it is behind.
    fn evidence(&self, candidate: &Candidate) -> f64 {
        let is_ahead = candidate.observed_gap(self.bets.ratio) > self.bets.threshold;
        if is_ahead { self.bets.evidence(candidate.outcomes) } else { 0.0 }
    }

    pub fn most_evidence(&self) -> f64 {
        self.all.iter().map(|it| self.evidence(it)).fold(0.0, f64::max)
    }

    /// Whether an event has held a few times on its side and never on the other, or is too new to have.
    /// A rare event or a large ratio makes the evidence of such an event grow slowly.
    pub fn has_unopposed(&self) -> bool {
        self.all.iter().any(|it| {
            let Outcomes { rounds, own, other, both } = it.outcomes;
            let is_ahead = it.observed_gap(self.bets.ratio) > self.bets.threshold;
            other + both == 0 && (rounds < NEW_ROUNDS || (own >= UNOPPOSED_HITS && is_ahead))
        })
    }

    /// Returns the nats of the strictest level at which a gap is shown.
    pub fn nats_shown(&self) -> f64 {
        (self.most_evidence() - self.evidence_needed(Level::new(1.0))).max(0.0)
    }

    fn evidence_needed(&self, level: Level) -> f64 {
        Self::share(level).nats() + self.bets.grid_nats
    }

    /// Notes the simplest candidate whose gap is shown to be above the threshold. A witness stays
    /// valid even if its evidence falls later.
    ///
    /// Returns whether to stop. It waits, for up to half as many rounds again, if a simpler event has
    /// half the evidence that it needs.
    pub(super) fn find_witness(&mut self, level: Level, rounds: u64) -> bool {
        let needed = self.evidence_needed(level);
        if let Some(index) = self.all.iter().position(|it| self.evidence(it) > needed) {
            let gap = self.bets.least_gap(self.all[index].outcomes, Self::share(level).nats());
            self.witness = Some((index, gap, self.witness.map_or(rounds, |witness| witness.2)));
        }
        self.witness.is_some_and(|(index, _, first_found)| {
            let complexity = self.all[index].event.complexity();
            let mut simpler = self.all.iter().take_while(|it| it.event.complexity() < complexity);
            2 * rounds >= 3 * first_found || !simpler.any(|it| self.evidence(it) > needed / 2.0)
        })
    }

    /// Returns the candidate that showed the sides apart, and the lower bound on its gap.
    pub fn witness(&self) -> Option<(&Candidate, f64)> {
        self.witness.map(|(index, gap, _)| (&self.all[index], gap))
    }

    /// Returns the candidate with the greatest lower bound on its gap, if that is above 0. All the
    /// bounds hold together, except with probability half of `level`.
    pub fn leader(&self, level: Level) -> Option<(&Candidate, f64)> {
        let ahead = self.all.iter().filter(|it| it.observed_gap(self.bets.ratio) > 0.0);
        let bounds =
            ahead.map(|it| (it, self.bets.least_gap(it.outcomes, Self::share(level).nats())));
        bounds
            .filter(|it| it.1 > 0.0)
            .reduce(|best, next| if next.1 > best.1 { next } else { best })
    }
}
