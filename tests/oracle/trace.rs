//! Paths that are fixed in advance, and a model that plays them back.

use std::sync::atomic::{AtomicUsize, Ordering};

use hyperpctl::prelude::*;

use crate::dice::Dice;
use crate::formula::PATHS;
use crate::reference::Letter;

#[derive(Debug)]
pub struct Track {
    labels: Vec<u8>,
    /// Whether the path stays in its last state. If not, it begins again.
    absorbs: bool,
}

impl Track {
    /// Each bit has its own chances to rise and to fall, so that some are rare and some last long.
    fn random(dice: &mut Dice, longest: usize, absorbs: bool) -> Self {
        let odds =
            [(); 8].map(|()| [(); 2].map(|()| dice.pick(&[1, 2, 2, 4, longest, 4 * longest])));
        let length = 1 + dice.below(longest);
        let mut state = dice.below(256) as u8;
        let next = |_| {
            for (bit, odds) in odds.iter().enumerate() {
                state ^= u8::from(dice.one_in(odds[usize::from(state >> bit & 1)])) << bit;
            }
            state
        };
        Track { labels: (0..length).map(next).collect(), absorbs }
    }

    fn labels(&self, at: usize) -> u8 {
        let length = self.labels.len();
        self.labels[if self.absorbs { at.min(length - 1) } else { at % length }]
    }

    pub fn is_absorbed(&self, at: usize) -> bool {
        self.absorbs && at + 1 >= self.labels.len()
    }
}

#[derive(Debug)]
pub struct Trace {
    pub tracks: [Track; PATHS.len()],
    furthest: AtomicUsize,
}

impl Trace {
    pub fn random(dice: &mut Dice, longest: usize, all_absorb: bool) -> Self {
        let track = |_| {
            let absorbs = all_absorb || dice.one_in(3);
            Track::random(dice, longest, absorbs)
        };
        Trace { tracks: PATHS.map(track), furthest: AtomicUsize::new(0) }
    }

    pub fn start(&self, path: usize) -> Player<'_> {
        Player { track: &self.tracks[path], at: 0, furthest: &self.furthest }
    }

    pub fn letter(&self, at: usize) -> Letter {
        self.tracks.iter().map(|track| track.labels(at)).collect()
    }

    /// The last position to which any path was stepped.
    pub fn furthest(&self) -> usize {
        self.furthest.load(Ordering::Relaxed)
    }
}

pub struct Player<'a> {
    track: &'a Track,
    at: usize,
    furthest: &'a AtomicUsize,
}

impl Player<'_> {
    pub fn number(&self) -> u128 {
        self.track.labels(self.at).into()
    }

    pub fn bit(&self, bit: u64) -> bool {
        self.track.labels(self.at) >> (bit % 8) & 1 == 1
    }
}

impl Step for Player<'_> {
    fn step(&mut self, _: &mut PathRng) {
        assert!(!self.is_absorbing(), "stepped after absorption");
        self.at += 1;
        self.furthest.fetch_max(self.at, Ordering::Relaxed);
    }

    fn is_absorbing(&self) -> bool {
        self.track.is_absorbed(self.at)
    }
}
