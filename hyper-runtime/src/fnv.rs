//! The hash FNV-1a, for whatever must stay the same in other processes and with other releases of Rust.

#[derive(Clone, Copy)]
pub(crate) struct Fnv(pub u64);

impl Fnv {
    pub const EMPTY: Fnv = Fnv(0xcbf2_9ce4_8422_2325);

    pub fn of(text: &str) -> Fnv {
        Fnv::EMPTY.with(text.as_bytes())
    }

    pub fn with(self, bytes: &[u8]) -> Fnv {
        let add = |hash: u64, &byte: &u8| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3);
        Fnv(bytes.iter().fold(self.0, add))
    }
}
