//! The README of raptorq says that a block of K symbols is decoded from K packets 255 times in 256.

use hyperpctl::prelude::*;
use hyperpctl::rand::{Rng, SeedableRng, seq::index};
use rand_pcg::Pcg64;
use raptorq::{
    EncodingPacket, ObjectTransmissionInformation, SourceBlockDecoder, SourceBlockEncoder,
};

const SYMBOLS: usize = 10;
const SYMBOL_BYTES: usize = 8;
const REPAIR_PACKETS: u32 = 1000;

/// One block, and all the packets that were sent for it.
struct Transfer {
    config: ObjectTransmissionInformation,
    packets: Vec<EncodingPacket>,
}

impl Transfer {
    fn new() -> Self {
        let data = [7; SYMBOLS * SYMBOL_BYTES];
        let config =
            ObjectTransmissionInformation::new(data.len() as u64, SYMBOL_BYTES as u16, 1, 1, 1);
        let encoder = SourceBlockEncoder::new(0, &config, &data);
        let packets = [encoder.source_packets(), encoder.repair_packets(0, REPAIR_PACKETS)];
        Transfer { config, packets: packets.concat() }
    }

    /// Whether decoding fails when only `received` of the packets arrive, at random.
    fn fails(&self, received: usize, rng: &mut impl Rng) -> bool {
        let arrived = index::sample(rng, self.packets.len(), received);
        SourceBlockDecoder::new(0, &self.config, self.config.transfer_length())
            .decode(arrived.iter().map(|at| self.packets[at].clone()))
            .is_none()
    }
}

#[hyperproperty(expect = violated)]
fn ten_packets_fail_one_time_in_256() -> impl Property {
    let transfer = Transfer::new();
    hyperpctl! { P[failed = |rng| transfer.fails(SYMBOLS, rng)](*failed) <= 1 / 256 }
}

#[hyperproperty(delta = 0.001)]
fn ten_packets_fail_less_than_one_time_in_100() -> impl Property {
    let transfer = Transfer::new();
    hyperpctl! { P[failed = |rng| transfer.fails(SYMBOLS, rng)](*failed) < 0.01 }
}

#[test]
fn a_plain_loop_confirms_the_rate() {
    let (transfer, mut rng) = (Transfer::new(), Pcg64::seed_from_u64(0));
    let runs = 200_000;
    let failures = (0..runs).filter(|_| transfer.fails(SYMBOLS, &mut rng)).count() as f64;
    let promised = f64::from(runs) / 256.0;
    assert!(failures > promised + 6.0 * promised.sqrt(), "{failures} failures");
    println!("{failures} failures in {runs} runs");
}
