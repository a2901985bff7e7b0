//! Models whose step is a `match` on a phase, and takes a few nanoseconds.
//!
//! Whether a step can be inlined depends on the crate that it is in, so a macro defines them: three
//! times here, and once more in the benchmark.

/// Defines the models, with these attributes on each method of `Step`.
#[macro_export]
macro_rules! phase_models {
    ($(#[$attribute:meta])*) => {
        use hyperpctl::prelude::*;

        /// Sends frames over a lossy link, and gives up on one after three retries.
        pub struct Sender {
            phase: SenderPhase,
            frames_left: u32,
            retries: u32,
            /// How many frames it gave up on.
            pub dropped: u32,
        }

        #[derive(Clone, Copy)]
        enum SenderPhase {
            Send,
            Wait(u32),
            Resend,
            Advance,
            Done,
        }

        impl Sender {
            /// Starts with this many frames to send.
            pub fn new(frames: u32) -> Self {
                Sender { phase: SenderPhase::Send, frames_left: frames, retries: 0, dropped: 0 }
            }
        }

        impl Step for Sender {
            $(#[$attribute])*
            fn step(&mut self, rng: &mut PathRng) {
                use SenderPhase::*;
                self.phase = match self.phase {
                    Send => Wait(2),
                    Wait(0) if rng.random_bool(0.25) => Resend,
                    Wait(0) => Advance,
                    Wait(ticks) => Wait(ticks - 1),
                    Resend if self.retries < 3 => {
                        self.retries += 1;
                        Send
                    }
                    Resend => {
                        self.dropped += 1;
                        Advance
                    }
                    Advance => {
                        (self.frames_left, self.retries) = (self.frames_left - 1, 0);
                        if self.frames_left == 0 { Done } else { Send }
                    }
                    Done => Done,
                };
            }

            $(#[$attribute])*
            fn is_absorbing(&self) -> bool {
                matches!(self.phase, SenderPhase::Done)
            }
        }

        /// A machine that wears, breaks down and is repaired, for ever.
        #[derive(Default)]
        pub struct Machine {
            phase: MachinePhase,
            /// How often it broke down.
            pub failures: u32,
        }

        #[derive(Clone, Copy, Default)]
        enum MachinePhase {
            #[default]
            Working,
            Worn,
            Broken,
            InRepair,
        }

        impl Step for Machine {
            $(#[$attribute])*
            fn step(&mut self, rng: &mut PathRng) {
                use MachinePhase::*;
                self.phase = match self.phase {
                    Working if rng.random_ratio(1, 32) => Worn,
                    Worn if rng.random_ratio(1, 8) => Broken,
                    Broken => {
                        self.failures += 1;
                        InRepair
                    }
                    InRepair if rng.random_ratio(1, 4) => Working,
                    unchanged => unchanged,
                };
            }
        }

        /// A station on a shared channel, which backs off after each collision. Its step is so long
        /// that the compiler inlines it only where it is called once, or in a loop that seems hot.
        pub struct Station {
            noise: f64,
            phase: StationPhase,
            collisions: u32,
            /// How many packets it gave up on.
            pub dropped: u32,
        }

        #[derive(Clone, Copy)]
        enum StationPhase {
            Idle,
            Sensing,
            Sending(u32),
            BackingOff(u32),
        }

        impl Station {
            /// `noise` is the chance of each delay and each collision.
            pub fn new(noise: f64) -> Self {
                Station { noise, phase: StationPhase::Idle, collisions: 0, dropped: 0 }
            }
        }

        impl Step for Station {
            $(#[$attribute])*
            fn step(&mut self, rng: &mut PathRng) {
                use StationPhase::*;
                self.phase = match self.phase {
                    Idle if rng.random_bool(self.noise) => Idle,
                    Idle => Sensing,
                    Sensing if rng.random_bool(1.0 - self.noise) => Sending(3),
                    Sensing if self.collisions == 3 => {
                        self.collisions = 0;
                        self.dropped += 1;
                        Idle
                    }
                    Sensing => {
                        self.collisions += 1;
                        BackingOff(rng.random_range(0..1 << self.collisions))
                    }
                    Sending(0) => {
                        self.collisions = 0;
                        Idle
                    }
                    Sending(slots) => Sending(slots - 1),
                    BackingOff(0) => Sensing,
                    BackingOff(slots) => BackingOff(slots - 1),
                };
            }
        }
    };
}

/// The models as most users write them.
pub mod plain {
    phase_models!();
}

/// The models with `#[inline]`.
pub mod inline {
    phase_models!(#[inline]);
}

/// The models with `#[inline(always)]`.
pub mod inline_always {
    phase_models!(#[inline(always)]);
}
