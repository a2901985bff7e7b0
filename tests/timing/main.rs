//! `Time` on the real clock.
//!
//! No test here depends on the machine being quiet. Each leak is microseconds wide, or the test
//! counts what was called and where. The statistics are tested on simulated clocks, in the runtime.

mod fairness;
mod forms;
mod measured;
mod support;
mod turns;
mod verdicts;
