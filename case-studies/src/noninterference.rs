//! The paper's threads: does a public variable reveal a secret through the scheduler?
//!
//! Thread k loops (h + 1)·k times, where h is a secret bit, and writes k mod 2 to the public `low`
//! each time round. No thread copies h, but longer loops make it likelier that the longest thread
//! writes last. With 20, 50 and 100 threads, h moves P(`low` ends as 0) by 0.027, 0.019 and 0.015.

use hyperpctl::prelude::*;

/// How long the threads loop.
#[derive(Clone, Copy, Debug)]
pub enum Loops {
    /// For (h + 1)·k rounds, as in the paper.
    Leaky,
    /// The fix: for 2k rounds, the most that any secret needs.
    Padded,
}

#[derive(Debug)]
struct Thread {
    rounds_left: u32,
    writes: u8,
}

/// The threads, under a scheduler that gives one round to an unfinished one, chosen uniformly.
#[derive(Debug)]
pub struct Program {
    loops: Loops,
    threads: u32,
    secret: Option<u32>,
    running: Vec<Thread>,
    /// The public variable.
    pub low: u8,
}

impl Program {
    /// A program whose first step tosses a coin for the secret.
    pub fn new(loops: Loops, threads: u32) -> Self {
        Program { loops, threads, secret: None, running: Vec::new(), low: 0 }
    }

    /// A program that has its secret from the start.
    pub fn with_secret(loops: Loops, threads: u32, secret: u32) -> Self {
        let rounds = match loops {
            Loops::Leaky => secret + 1,
            Loops::Padded => 2,
        };
        let thread = |k| Thread { rounds_left: rounds * k, writes: (k % 2) as u8 };
        let running = (1..=threads).map(thread).collect();
        Program { secret: Some(secret), running, ..Program::new(loops, threads) }
    }

    /// Whether every thread has finished.
    #[inline]
    pub fn done(&self) -> bool {
        self.running.is_empty() && self.secret.is_some()
    }
}

impl Step for Program {
    // A path of 100 threads has up to 10,100 steps, and a call would double the cost of each.
    #[inline(always)]
    fn step(&mut self, rng: &mut PathRng) {
        if self.secret.is_none() {
            *self = Program::with_secret(self.loops, self.threads, rng.random::<bool>().into());
            return;
        }
        let index = rng.random_range(0..self.running.len() as u32) as usize;
        let thread = &mut self.running[index];
        self.low = thread.writes;
        thread.rounds_left -= 1;
        if thread.rounds_left == 0 {
            self.running.swap_remove(index);
        }
    }

    #[inline]
    fn is_absorbing(&self) -> bool {
        self.done()
    }
}

/// The paper's formula, for the final value `low`. An implication is true of every path that has
/// the other secret, so this compares only half of the real gap with `epsilon`.
pub fn printed(loops: Loops, threads: u32, low: u8, epsilon: f64) -> impl Property {
    hyperpctl! {
        <Program = Program::new(loops, threads)>
        P[a]((X a.secret == Some(0)) => F(a.done() && a.low == low))
            ~[epsilon] P[b]((X b.secret == Some(1)) => F(b.done() && b.low == low))
    }
}

/// The form to copy: each path starts with its own secret, and the whole gap counts.
pub fn output_hides_the_secret(loops: Loops, threads: u32) -> impl Property {
    hyperpctl! {
        P[a = Program::with_secret(loops, threads, 0)](F(a.done() && a.low == 0))
            ~[0.002] P[b = Program::with_secret(loops, threads, 1)](F(b.done() && b.low == 0))
    }
}

// ε + δ is below the smallest leak, so a pass rules out any leak as large as these.
#[hyperproperty(expect = violated, delta = 0.01, args = [20, 50, 100])]
fn leaky(threads: u32) -> impl Property {
    output_hides_the_secret(Loops::Leaky, threads)
}

#[hyperproperty(delta = 0.01, args = [20, 50, 100])]
fn padded(threads: u32) -> impl Property {
    output_hides_the_secret(Loops::Padded, threads)
}

#[hyperproperty(expect = violated, delta = 0.005, args = [(20, 0), (20, 1), (50, 0), (100, 0)])]
fn printed_leaky(threads: u32, low: u8) -> impl Property {
    printed(Loops::Leaky, threads, low, 0.001)
}

#[hyperproperty(delta = 0.005)]
fn printed_padded() -> impl Property {
    printed(Loops::Padded, 20, 0, 0.001)
}
