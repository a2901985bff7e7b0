//! Rank 0's side of a check.

use std::collections::HashMap;
use std::ops::Range;

use super::message::{self, Order, Piece, Ready};
use super::shares;
use crate::error::Error;
use crate::sampler::{Chance, Chunk, Key, Pool, SampleHost, Source, TermGroup, TermId, Terms};

/// The host of the property with this name.
pub(crate) struct Leader(pub String);

impl SampleHost for Leader {
    fn host(
        &self,
        terms: Terms<'_>,
        digest: &dyn Fn() -> u64,
        lead: &mut (dyn FnMut(&mut dyn Source) + Send),
    ) -> Result<(), Error> {
        message::send(&Order::Begin {
            property: self.0.clone(),
            config: terms.check.config.clone(),
        });
        Pool::scope(terms, |pool| {
            let mut ranks =
                Ranks { terms, threads: vec![pool.threads()], pool, keys: HashMap::new() };
            let digest = digest();
            for (rank, ready) in (1..).zip(message::answers::<Ready>()) {
                let (threads, theirs) =
                    ready.map_err(|why| Error::new(format!("on rank {rank}: {why}")))?;
                if theirs != digest {
                    return Err(Error::new(format!(
                        "rank {rank} built another formula than rank 0: its constants, and the values and order of its \
                     quantifiers, must be the same in every process (a `HashSet`'s order is not)"
                    )));
                }
                ranks.threads.push(threads);
            }
            lead(&mut ranks);
            Ok(())
        })
    }
}

struct Ranks<'a, 'scope, 'env> {
    terms: Terms<'a>,
    pool: &'a mut Pool<'scope, 'env>,
    /// By rank.
    threads: Vec<u64>,
    /// This rank's key for the value that another rank's term yields under its own.
    keys: HashMap<(usize, usize, u32), Key>,
}

impl Ranks<'_, '_, '_> {
    /// A `D`'s values cannot be sent, and their hashes do not prove them equal. So the first
    /// sample in which a rank meets a value is drawn again here.
    fn rename(
        &mut self,
        rank: usize,
        (term, chance): (TermId, Chance),
        first: u64,
        chunk: &mut Chunk,
    ) {
        let Some(keys) = chunk.column.samples_mut::<Key>() else { return };
        for (at, sample) in (0..keys.len()).zip(first..) {
            let theirs = (rank, term.0, keys[at].0);
            if let Some(&ours) = self.keys.get(&theirs) {
                keys[at] = ours;
                continue;
            }
            let again = self.terms.draw_one(term, chance, sample..sample + 1);
            match again.column.samples() {
                [ours] => keys[at] = *self.keys.entry(theirs).or_insert(*ours),
                _ => {
                    keys.truncate(at);
                    chunk.fault = again.fault;
                    return;
                }
            }
        }
    }
}

impl Source for Ranks<'_, '_, '_> {
    fn wave_length(&self, groups: &[TermGroup], used: u64, needed: u64) -> u64 {
        let threads = self.threads.iter().sum();
        self.pool.wave_length_among(threads, groups, used, needed).next_multiple_of(threads)
    }

    fn draw(&mut self, groups: &[TermGroup], samples: Range<u64>) -> Vec<Chunk> {
        let shares = shares(&samples, &self.threads);
        message::send(&Order::Draw { groups: groups.to_vec(), shares: shares.clone() });
        let own = self.pool.draw(groups, shares[0].clone());
        let mut others =
            Vec::from_iter(message::answers::<Vec<Piece>>().into_iter().map(Vec::into_iter));
        let whole = |((term, chance), own): ((TermId, Chance), Chunk)| {
            let rules = self.terms.states[term.0].rules;
            let mut pieces = vec![own];
            for (rank, answers) in (1..).zip(&mut others) {
                pieces
                    .push(answers.next().map(|piece| piece.into_chunk(rules)).unwrap_or_default());
                self.rename(rank, (term, chance), shares[rank].start, &mut pieces[rank]);
            }
            Chunk::join(shares.iter().map(|share| share.end - share.start).zip(pieces))
        };
        TermGroup::members_of(groups).zip(own).map(whole).collect()
    }
}

impl Drop for Ranks<'_, '_, '_> {
    fn drop(&mut self) {
        message::send(&Order::End);
    }
}
