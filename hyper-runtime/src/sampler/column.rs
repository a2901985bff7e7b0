//! Consecutive samples of one term. Only the term's own kind knows their type.

use std::any::{Any, type_name};
use std::collections::HashMap;
use std::fmt::Debug;

use super::{Marks, Rows};
use crate::error::Error;

/// What one sample of a term yields. It travels between MPI ranks as bytes.
pub trait Sample: Copy + Debug + PartialEq + Send + Sync + 'static {
    const BYTES: usize;
    /// Whether [`Self::local_id`] can give an id.
    const MAY_BE_LOCAL: bool = false;

    /// Appends exactly [`Self::BYTES`] bytes.
    fn encode(self, bytes: &mut Vec<u8>);

    fn decode(bytes: &[u8]) -> Self;

    /// An id, if the sample refers to data that only the process that drew it has.
    ///
    /// Samples of one term and process that have the same id are equal. Another process gets its
    /// own version of them by drawing one of them again.
    fn local_id(self) -> Option<u32> {
        None
    }

    /// The number by which a report chooses a low or a high example run, if the sample is one.
    #[inline(always)]
    fn level(self) -> Option<f64> {
        None
    }

    /// What the test of independence sees of the sample. It must follow from this sample alone.
    fn fingerprint(self) -> Option<Fingerprint> {
        None
    }
}

/// Stands for the value of a sample, whatever its type.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Fingerprint {
    /// Greater values have greater numbers.
    Number(u128),
    /// Equal values have equal labels. The order of labels means nothing.
    Label(u32),
}

/// A `Vec` of some [`Sample`] type.
trait Samples: Any + Debug + Send + Sync {
    fn len(&self) -> usize;

    fn append(&mut self, more: &Column);

    fn equals(&self, other: &Column) -> bool;

    fn level(&self, index: usize) -> Option<f64>;

    fn fingerprint(&self, index: usize) -> Option<Fingerprint>;

    fn encode(&self, bytes: &mut Vec<u8>);

    fn localize(&mut self, seen: &mut LocalSamples, redraw: &mut dyn FnMut(usize) -> Column);
}

impl<S: Sample> Samples for Vec<S> {
    fn len(&self) -> usize {
        Vec::len(self)
    }

    fn append(&mut self, more: &Column) {
        self.extend_from_slice(more.samples());
    }

    fn equals(&self, other: &Column) -> bool {
        self[..] == *other.samples()
    }

    fn level(&self, index: usize) -> Option<f64> {
        self.get(index)?.level()
    }

    fn fingerprint(&self, index: usize) -> Option<Fingerprint> {
        self.get(index)?.fingerprint()
    }

    fn encode(&self, bytes: &mut Vec<u8>) {
        for sample in self {
            sample.encode(bytes);
        }
    }

    fn localize(&mut self, seen: &mut LocalSamples, redraw: &mut dyn FnMut(usize) -> Column) {
        for at in 0..self.len() {
            let Some(id) = self[at].local_id() else { continue };
            let place = *seen.places.entry(id).or_insert_with(|| {
                let place = seen.samples.len();
                seen.samples.append(redraw(at));
                place
            });
            let Some(&ours) = seen.samples.samples().get(place) else {
                seen.places.remove(&id);
                return self.truncate(at);
            };
            self[at] = ours;
        }
    }
}

/// This process's versions of the samples of one term that another process has sent.
#[derive(Default)]
#[cfg_attr(not(feature = "mpi"), allow(dead_code))]
pub(crate) struct LocalSamples {
    /// Maps each [`Sample::local_id`] of the other process to an index into `samples`.
    places: HashMap<u32, usize>,
    samples: Column,
}

#[derive(Debug, Default)]
pub struct Column(Option<Box<dyn Samples>>, pub(crate) Rows);

impl Column {
    pub(crate) fn of<S: Sample>(samples: Vec<S>) -> Self {
        Column(Some(Box::new(samples)), Rows::default())
    }

    /// Returns the samples. Asking for the wrong type is a bug in a kind of term, which must not look
    /// like a lack of samples.
    pub(crate) fn samples<S: Sample>(&self) -> &[S] {
        let Some(all) = self.0.as_deref() else { return &[] };
        match (all as &dyn Any).downcast_ref::<Vec<S>>() {
            Some(samples) => samples,
            None => panic!("a column was read as `{}`, but holds another type", type_name::<S>()),
        }
    }

    /// Replaces each sample that has a [`Sample::local_id`] with this process's version of it.
    ///
    /// `redraw` draws the sample at an index again, and is called once for each new id. If it
    /// gives no sample, the column ends before that index.
    #[cfg_attr(not(feature = "mpi"), allow(dead_code))]
    pub(crate) fn localize(
        &mut self,
        seen: &mut LocalSamples,
        mut redraw: impl FnMut(usize) -> Column,
    ) {
        if let Some(samples) = &mut self.0 {
            samples.localize(seen, &mut redraw);
        }
    }

    pub(crate) fn len(&self) -> usize {
        self.0.as_deref().map_or(0, Samples::len)
    }

    pub(crate) fn first_level(&self) -> Option<f64> {
        self.0.as_ref()?.level(0)
    }

    /// Counts the samples that have a [`Sample::level`]: those that are decided and met their condition.
    pub(crate) fn count_of_values(&self) -> u64 {
        let Some(samples) = &self.0 else { return 0 };
        (0..samples.len()).filter(|&index| samples.level(index).is_some()).count() as u64
    }

    pub(crate) fn fingerprint(&self, index: usize) -> Option<Fingerprint> {
        self.0.as_ref()?.fingerprint(index)
    }

    fn append(&mut self, more: Column) {
        match &mut self.0 {
            Some(samples) => {
                samples.append(&more);
                self.1.append(&more.1);
            }
            None => *self = more,
        }
    }

    #[cfg_attr(not(feature = "mpi"), allow(dead_code))]
    pub(crate) fn encode(&self) -> Vec<u8> {
        let mut bytes = Vec::new();
        if let Some(samples) = &self.0 {
            samples.encode(&mut bytes);
        }
        bytes
    }

    pub(crate) fn decode<S: Sample>(bytes: &[u8]) -> Self {
        Column::of(bytes.chunks_exact(S::BYTES).map(S::decode).collect())
    }
}

impl PartialEq for Column {
    fn eq(&self, other: &Column) -> bool {
        self.0.as_ref().map_or(other.len() == 0, |samples| samples.equals(other))
            && self.1 == other.1
    }
}

/// The result of a request for consecutive samples of one term.
#[derive(Debug, Default)]
pub(crate) struct Chunk {
    /// The column is shorter than requested if a fault or the timeout stopped the work.
    pub column: Column,
    /// Each entry has the number of a sample, and the marks that were first seen in it.
    pub marks: Vec<(u64, Marks)>,
    /// The fault belongs to the first sample that `column` lacks.
    pub fault: Option<Error>,
}

impl Chunk {
    /// Joins the pieces of one request, each with its requested length, up to the first gap.
    pub fn join(pieces: impl IntoIterator<Item = (u64, Chunk)>) -> Chunk {
        let mut whole = Chunk::default();
        for (requested, piece) in pieces {
            let is_short = (piece.column.len() as u64) < requested;
            whole.column.append(piece.column);
            whole.marks.extend(piece.marks);
            if is_short {
                whole.fault = piece.fault;
                break;
            }
        }
        whole
    }

    /// Joins the pieces of a request for several terms. Each piece has one chunk for each term.
    pub fn join_each(pieces: impl IntoIterator<Item = (u64, Vec<Chunk>)>) -> Vec<Chunk> {
        let mut by_term: Vec<Vec<(u64, Chunk)>> = Vec::new();
        for (requested, chunks) in pieces {
            by_term.resize_with(by_term.len().max(chunks.len()), Vec::new);
            for (all, chunk) in by_term.iter_mut().zip(chunks) {
                all.push((requested, chunk));
            }
        }
        by_term.into_iter().map(Chunk::join).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::sampler::{Outcome, Reading};

    #[test]
    #[should_panic(expected = "holds another type")]
    fn a_column_refuses_to_be_read_as_another_type() {
        Column::of(vec![Outcome::TRUE]).samples::<Reading>();
    }
}
