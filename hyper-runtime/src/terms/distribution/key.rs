//! The sample type of a `D`: a small key that stands for the observed value.

use crate::sampler::{Fingerprint, Sample};

/// A number's place in the order of its type. It is packed so that a [`Key`] takes 20 bytes, not 32.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[repr(C, packed(4))]
pub struct Rank(pub(crate) u128);

/// A key stands for the value that one sample of a `D` gave.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Key {
    /// The value is a primitive number, `bool`, `char` or `Duration`. Its rank is the same in every
    /// process.
    Number(Rank),
    /// An index into the values that this process keeps. Which index a value gets depends on the
    /// threads' timing, so only the equality of indices may reach a result.
    Interned(u32),
    /// The value was not kept. It lies in the gap before the cut point with this index. If the list
    /// was closed without cut points, the number is a part of the value's hash.
    Before(u32),
    /// The paths were absorbed before the condition of `when` or `until` held.
    Never,
    /// `max_steps` cut the paths off before the value could be read.
    Undecided,
}

impl Key {
    /// Gives the rank of a number, and `None` for any other key.
    #[inline]
    pub(crate) fn rank(&self) -> Option<u128> {
        if let Key::Number(Rank(rank)) = *self { Some(rank) } else { None }
    }
}

impl Sample for Key {
    const BYTES: usize = 17;
    const MAY_BE_LOCAL: bool = true;

    fn encode(self, bytes: &mut Vec<u8>) {
        let (tag, payload) = match self {
            Key::Number(Rank(rank)) => (0, rank),
            Key::Interned(index) => (1, index.into()),
            Key::Before(index) => (2, index.into()),
            Key::Never => (3, 0),
            Key::Undecided => (4, 0),
        };
        bytes.push(tag);
        bytes.extend(payload.to_le_bytes());
    }

    fn decode(bytes: &[u8]) -> Self {
        let payload = u128::from_le_bytes(std::array::from_fn(|at| bytes[1 + at]));
        match bytes[0] {
            0 => Key::Number(Rank(payload)),
            1 => Key::Interned(payload as u32),
            2 => Key::Before(payload as u32),
            3 => Key::Never,
            _ => Key::Undecided,
        }
    }

    fn fingerprint(self) -> Option<Fingerprint> {
        match self {
            Key::Number(Rank(rank)) => Some(Fingerprint::Number(rank)),
            Key::Interned(index) => Some(Fingerprint::Label(index)),
            _ => None,
        }
    }

    fn local_id(self) -> Option<u32> {
        match self {
            Key::Interned(index) => Some(index),
            _ => None,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::sampler::Column;

    #[test]
    fn keys_from_another_process_are_drawn_again_once_for_each_value() {
        use Key::{Interned, Never};
        let ours = [Interned(5), Never, Interned(5), Interned(0)];
        let theirs = vec![Interned(0), Never, Interned(0), Interned(1), Interned(2), Never];
        let mut column = Column::of(theirs);
        let mut redrawn = Vec::new();
        // Sample 4 fails when it is drawn again.
        column.localize(&mut Default::default(), |at| {
            redrawn.push(at);
            Column::of(ours.get(at).copied().into_iter().collect())
        });
        assert_eq!(column.samples::<Key>(), ours);
        assert_eq!(redrawn, [0, 3, 4]);
    }

    #[test]
    fn every_kind_of_key_survives_its_encoding() {
        let number = Key::Number(Rank(u128::MAX - 5));
        for key in [number, Key::Interned(7), Key::Before(u32::MAX), Key::Never, Key::Undecided] {
            let mut bytes = Vec::new();
            key.encode(&mut bytes);
            assert_eq!((bytes.len(), Key::decode(&bytes)), (Key::BYTES, key));
        }
    }
}
