//! The threads of a direct call of `check`, which needs no project.

use std::cell::RefCell;
use std::collections::HashSet;
use std::sync::{Mutex, mpsc};
use std::thread;
use std::time::Duration;

use hyperpctl::prelude::*;
use rayon::prelude::*;

/// Each sample is slow enough to be shared among the threads.
fn check_with(threads: usize, effect: impl Fn() + Sync) {
    let toss = |rng: &mut PathRng| {
        thread::sleep(Duration::from_micros(200));
        effect();
        rng.random_bool(0.7)
    };
    let report =
        hyperpctl! { P[x = |rng| toss(rng)](*x) > 0.5 }.check(&Config::default().threads(threads));
    assert_eq!(report.unwrap().verdict(), Verdict::Holds);
}

#[test]
fn a_model_may_wait_for_a_rayon_task() {
    check_with(2, || {
        assert_eq!(rayon::current_thread_index(), None);
        let (sender, reply) = mpsc::channel();
        rayon::spawn(move || sender.send(()).unwrap());
        reply.recv_timeout(Duration::from_secs(60)).unwrap();
    });
}

#[test]
fn a_model_may_use_par_iter_under_a_thread_local_borrow() {
    thread_local!(static SCRATCH: RefCell<u64> = const { RefCell::new(0) });
    check_with(4, || {
        SCRATCH.with_borrow_mut(|sum| {
            *sum = (0..1000u64).into_par_iter().sum();
            assert_eq!(*sum, 499_500);
        });
    });
}

#[test]
fn the_callers_thread_samples_only_if_one_thread_is_asked_for() {
    let used = |threads| {
        let ids = Mutex::new(HashSet::new());
        check_with(threads, || {
            ids.lock().unwrap().insert(thread::current().id());
        });
        ids.into_inner().unwrap()
    };
    let caller = thread::current().id();
    assert_eq!(used(1), HashSet::from([caller]));
    let several = used(3);
    assert!((2..=3).contains(&several.len()) && !several.contains(&caller), "{several:?}");
}
