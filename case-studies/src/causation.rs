//! The paper's probabilistic causation: does a repeated nonce cause a leak?
//!
//! A cause makes its effect likelier than its absence does. Here both are facts about a pair of
//! runs. The cause is that two senders with one key pick the same nonce; the effect is that their
//! ciphertexts differ just as their messages do. The ciphers are toys, a byte wide.

use hyperpctl::prelude::*;

/// So few that a repeat is common.
pub const NONCES: u8 = 16;

/// What a message's pad depends on.
#[derive(Clone, Copy, Debug)]
pub enum Cipher {
    /// The nonce alone.
    Stream,
    /// The fix: the nonce and a digest of the message, as with a synthetic IV.
    Synthetic,
}

impl Cipher {
    /// Encrypts under a fixed key. A seeded generator stands in for the keyed function.
    pub fn encrypt(self, nonce: u8, message: u8) -> u8 {
        let input = match self {
            Cipher::Stream => [nonce, 0],
            Cipher::Synthetic => [nonce, message],
        };
        message ^ PathRng::new(u16::from_be_bytes(input).into()).random::<u8>()
    }
}

/// A sender that picks a nonce in its first step, and sends a random message in its second.
#[derive(Debug)]
pub struct Sender {
    cipher: Cipher,
    nonce: Option<u8>,
    sent: Option<Packet>,
}

#[derive(Debug)]
struct Packet {
    message: u8,
    ciphertext: u8,
}

impl Sender {
    fn new(cipher: Cipher) -> Self {
        Sender { cipher, nonce: None, sent: None }
    }
}

impl Step for Sender {
    fn step(&mut self, rng: &mut PathRng) {
        match self.nonce {
            None => self.nonce = Some(rng.random_range(0..NONCES)),
            Some(nonce) => {
                let message = rng.random();
                let ciphertext = self.cipher.encrypt(nonce, message);
                self.sent = Some(Packet { message, ciphertext });
            }
        }
    }

    fn is_absorbing(&self) -> bool {
        self.sent.is_some()
    }
}

fn leaks(a: &Sender, b: &Sender) -> bool {
    let (Some(a), Some(b)) = (&a.sent, &b.sent) else { return false };
    a.ciphertext ^ b.ciphertext == a.message ^ b.message
}

/// The paper's formula, "a repeat causes the leak", which has a `margin` of 0.
pub fn printed(cipher: Cipher, margin: f64) -> impl Property {
    hyperpctl! {
        <Sender = Sender::new(cipher)>
        P[a, b]((X a.nonce == b.nonce) && F leaks(a, b)) / P[a, b](X a.nonce == b.nonce)
            > P[a, b]((X a.nonce != b.nonce) && F leaks(a, b)) / P[a, b](X a.nonce != b.nonce)
                + margin
    }
}

/// The form to copy: it says what should be true, and `given` takes the place of the ratios.
pub fn a_repeat_is_harmless(cipher: Cipher) -> impl Property {
    hyperpctl! {
        <Sender = Sender::new(cipher)>
        P[a, b](F leaks(a, b) given X a.nonce == b.nonce)
            <= P[a, b](F leaks(a, b) given X a.nonce != b.nonce) + 0.02
    }
}

#[hyperproperty]
fn printed_finds_a_cause_in_the_stream_cipher() -> impl Property {
    printed(Cipher::Stream, 0.0)
}

/// A repeat still shows when two messages are equal, one time in 256: hence the margin.
#[hyperproperty(expect = violated)]
fn printed_finds_a_cause_in_the_synthetic_cipher() -> impl Property {
    printed(Cipher::Synthetic, 0.02)
}

#[hyperproperty(expect = violated)]
fn stream_cipher() -> impl Property {
    a_repeat_is_harmless(Cipher::Stream)
}

#[hyperproperty]
fn synthetic_cipher() -> impl Property {
    a_repeat_is_harmless(Cipher::Synthetic)
}
