//! A fast hash for keys that are already numbers or hashes. The keys come from the model under
//! test, so the hash need not resist attacks.

use std::hash::{BuildHasherDefault, Hasher};

pub(in crate::terms) type FastHash = BuildHasherDefault<FoldingHasher>;

#[derive(Default)]
pub(in crate::terms) struct FoldingHasher(u64);

impl Hasher for FoldingHasher {
    #[inline]
    fn finish(&self) -> u64 {
        self.0
    }

    #[inline]
    fn write(&mut self, bytes: &[u8]) {
        for chunk in bytes.chunks(8) {
            let mut word = [0; 8];
            word[..chunk.len()].copy_from_slice(chunk);
            let product = u128::from(self.0 ^ u64::from_le_bytes(word)) * 0x9e37_79b9_7f4a_7c15;
            self.0 = product as u64 ^ (product >> 64) as u64;
        }
    }
}
