//! Draws waves of samples on this machine's threads.
//!
//! A sample's outcome depends on its address alone, so the size of a wave and its division among
//! threads can follow the clock without touching any result.

mod helpers;
mod jobs;
mod threads;

use std::num::NonZero;
use std::ops::Range;
use std::sync::OnceLock;
use std::thread::{self, Scope};
use std::time::Instant;

use helpers::{Helpers, Piece};
pub(crate) use jobs::{ThreadShare, map_on_threads};
pub(crate) use threads::spawn_detached;
pub(super) use threads::spawn_scoped;

use super::{Chunk, HostedPlan, RunningCheck, SampleHost, Source, TermGroup, Terms};
use crate::config::Config;
use crate::error::Error;

/// A wave runs ahead of the samples used so far by this fraction, which bounds the wasted work.
const LOOKAHEAD_DIVISOR: u64 = 16;
/// Below this many seconds of work, waking a thread costs more than it saves.
const WORTH_SHARING: f64 = 60e-6;
/// A thread takes at least this many seconds of work at a time.
const SMALLEST_PIECE: f64 = 10e-6;
/// A piece also has this many seconds for each of its terms, twenty times what a term takes to set up.
const SMALLEST_PIECE_PER_TERM: f64 = 4e-6;
const PIECES_PER_THREAD: usize = 48;
/// Progress is shown between waves, so a wave should take at most this many seconds.
const LONGEST_WAVE: f64 = 0.5;
/// A wave holds at most this many samples, which bounds its memory.
const MAX_WAVE_OUTCOMES: u64 = 1 << 21;
/// With few threads a wave holds fewer. This bound counts at most `MAX_COUNTED_TERMS` terms, because
/// a group of many terms needs long pieces to pay for its set-up.
const MAX_WAVE_OUTCOMES_PER_THREAD: u64 = 1 << 17;
const MAX_COUNTED_TERMS: u64 = 64;
/// The rows of a wave take at most this many bytes, unless a round for each thread takes more.
const MAX_WAVE_ROW_BYTES: u64 = 1 << 22;

pub(crate) fn thread_count(config: &Config) -> usize {
    static CORES: OnceLock<usize> = OnceLock::new();
    let cores = || thread::available_parallelism().map_or(1, NonZero::get);
    config.threads.unwrap_or_else(|| *CORES.get_or_init(cores))
}

pub(crate) struct LocalHost;

impl SampleHost for LocalHost {
    fn host(
        &self,
        terms: Terms<'_>,
        _plan: HostedPlan<'_>,
        lead: &mut (dyn FnMut(&mut dyn Source) + Send),
    ) -> Result<(), Error> {
        let mut run = || Pool::scope(terms, |pool| lead(pool));
        match terms.check.config.threads {
            Some(1) => run(),
            _ => threads::on_sampling_thread(&mut run),
        }
        Ok(())
    }
}

pub(crate) struct Pool<'scope, 'env> {
    scope: &'scope Scope<'scope, 'env>,
    terms: Terms<'env>,
    threads: usize,
    /// The helpers are started when a wave is first long enough to share.
    helpers: Option<Helpers>,
    /// A sample of one group cost a thread this many seconds in the latest wave. It starts at 0.
    sample_cost: f64,
    /// The rows of a round took this many bytes in the latest wave.
    row_bytes: u64,
}

impl Pool<'_, '_> {
    /// Gives `work` a pool, whose threads have ended when this returns.
    pub fn scope<T>(terms: Terms<'_>, work: impl FnOnce(&mut Pool<'_, '_>) -> T) -> T {
        Self::scope_with(terms, thread_count(&terms.check.config), work)
    }

    fn scope_with<T>(
        terms: Terms<'_>,
        threads: usize,
        work: impl FnOnce(&mut Pool<'_, '_>) -> T,
    ) -> T {
        let _running = RunningCheck::begin();
        thread::scope(|scope| {
            work(&mut Pool { scope, terms, threads, helpers: None, sample_cost: 0.0, row_bytes: 0 })
        })
    }

    pub fn threads(&self) -> u64 {
        self.threads as u64
    }

    /// Returns [`Source::wave_length`] for a wave that `threads` threads of this speed will draw.
    pub fn wave_length_among(
        &self,
        threads: u64,
        groups: &[TermGroup],
        used: u64,
        needed: u64,
    ) -> u64 {
        let terms = TermGroup::terms_of(groups).count() as u64;
        let in_time = LONGEST_WAVE * threads as f64 / (self.sample_cost * groups.len() as f64);
        let in_memory = (MAX_WAVE_OUTCOMES / terms)
            .min(MAX_WAVE_OUTCOMES_PER_THREAD * threads / terms.min(MAX_COUNTED_TERMS))
            .min((MAX_WAVE_ROW_BYTES / self.row_bytes.max(1)).max(threads));
        let longest = (in_time as u64).min(in_memory).max(1);
        needed.max(used / LOOKAHEAD_DIVISOR).min(longest)
    }

    fn is_worth_sharing(&self, samples: u64) -> bool {
        self.threads > 1 && self.sample_cost * samples as f64 >= WORTH_SHARING
    }

    fn start_helpers(&mut self) {
        let start = || Helpers::start(self.scope, self.terms, self.threads - 1);
        self.threads = self.helpers.get_or_insert_with(start).count() + 1;
    }

    fn draw_timed(&mut self, groups: &[TermGroup], samples: Range<u64>) -> Vec<Chunk> {
        let rounds = samples.end - samples.start;
        let count = rounds * groups.len() as u64;
        if count == 0 {
            return TermGroup::terms_of(groups).map(|_| Chunk::default()).collect();
        }
        let share = self.is_worth_sharing(count);
        if share {
            self.start_helpers();
        }
        let (chunks, seconds): (Vec<Chunk>, _) = match &self.helpers {
            Some(helpers) if share => self.draw_shared(helpers, groups, samples),
            _ => {
                let started = Instant::now();
                let chunks = groups
                    .iter()
                    .flat_map(|group| self.terms.draw(group, samples.clone()))
                    .collect();
                (chunks, started.elapsed().as_secs_f64())
            }
        };
        self.sample_cost = seconds / count as f64;
        self.row_bytes =
            chunks.iter().map(|it| it.column.1.bytes.len() as u64).sum::<u64>() / rounds;
        chunks
    }

    /// Returns the chunks, and the seconds of work that they took.
    fn draw_shared(
        &self,
        helpers: &Helpers,
        groups: &[TermGroup],
        samples: Range<u64>,
    ) -> (Vec<Chunk>, f64) {
        let length = samples.end - samples.start;
        let work = self.sample_cost * length as f64 * groups.len() as f64;
        let most_terms = groups.iter().map(|group| group.terms.len()).max().unwrap_or(1);
        let smallest = SMALLEST_PIECE.max(SMALLEST_PIECE_PER_TERM * most_terms as f64);
        let wanted =
            ((work / smallest) as usize).clamp(self.threads, self.threads * PIECES_PER_THREAD);
        let per_group = (wanted.div_ceil(groups.len()) as u64).min(length);
        let cut = |piece: u64| samples.start + length * piece / per_group;
        let pieces: Vec<Piece> = (0..groups.len())
            .flat_map(|group| (0..per_group).map(move |piece| (group, cut(piece)..cut(piece + 1))))
            .collect();

        let (chunks, seconds) = helpers.draw(self.terms, groups, &pieces);
        let mut pieces = pieces.iter().map(|(_, samples)| samples.end - samples.start).zip(chunks);
        let mut next_group = || Chunk::join_each(pieces.by_ref().take(per_group as usize));
        (groups.iter().flat_map(|_| next_group()).collect(), seconds)
    }
}

impl Source for Pool<'_, '_> {
    fn wave_length(&self, groups: &[TermGroup], used: u64, needed: u64) -> u64 {
        let length = self.wave_length_among(self.threads(), groups, used, needed);
        if self.is_worth_sharing(length * groups.len() as u64) {
            length.next_multiple_of(self.threads.div_ceil(groups.len()) as u64)
        } else {
            length
        }
    }

    fn draw(&mut self, groups: &[TermGroup], samples: Range<u64>) -> Vec<Chunk> {
        if self.sample_cost > 0.0 || samples.end - samples.start <= 1 {
            return self.draw_timed(groups, samples);
        }
        // A cluster's first wave is long. One round of it tells whether the rest is worth sharing.
        let second = samples.start + 1;
        let rest = samples.end - samples.start - 1;
        let heads = self.draw_timed(groups, samples.start..second);
        let tails = self.draw_timed(groups, second..samples.end);
        Chunk::join_each([(1, heads), (rest, tails)])
    }
}
