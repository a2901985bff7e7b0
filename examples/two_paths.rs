//! Relates two runs in one event: two clients that fail together should not retry together.

use hyperpctl::prelude::*;

/// A client whose requests all fail, and which doubles its wait after each. A step is a tick.
#[derive(Debug)]
struct Client {
    jitter: bool,
    backoff: u32,
    wait: u32,
}

impl Client {
    fn new(jitter: bool) -> Self {
        Client { jitter, backoff: 16, wait: 0 }
    }

    fn sends(&self) -> bool {
        self.wait == 0
    }
}

impl Step for Client {
    #[inline]
    fn step(&mut self, rng: &mut PathRng) {
        if self.sends() {
            self.backoff *= 2;
            self.wait = if self.jitter { rng.random_range(1..=self.backoff) } else { self.backoff };
        }
        self.wait -= 1;
    }
}

fn main() -> Result<(), hyperpctl::Error> {
    for (jitter, expected) in [(true, Verdict::Holds), (false, Verdict::Violated)] {
        let rarely_collide = hyperpctl! {
            <Client = Client::new(jitter)> P[a, b](F[1..=100](a.sends() && b.sends())) <= 0.2
        };

        let report = rarely_collide.check(&Config::default())?;
        println!("jitter = {jitter}: {report}\n");
        assert_eq!(report.verdict(), expected);
    }
    Ok(())
}
