//! Draws inputs from proptest's strategies, and replays the steps of their shrinking.

use proptest::strategy::ValueTree;
use proptest::test_runner::{Config, RngAlgorithm, TestRng, TestRunner};
use rand::RngExt;

use super::{InputRng, KeySpan, Kind, Strategy};
use crate::model::PathRng;

#[diagnostic::do_not_recommend]
impl<S: proptest::strategy::Strategy + ?Sized> Strategy for S {
    type Value = S::Value;

    #[track_caller]
    fn value(&self, rng: &mut InputRng) -> S::Value {
        let place = rng.count;
        let mut moves = rng.scripted(Kind::Strategy).map(|it| it.moves.clone()).unwrap_or_default();
        let word = rng.choose(KeySpan::of_words(Kind::Strategy)) as u64;
        let seed: [u8; 32] = PathRng::new(word).random();
        let generator = TestRng::from_seed(RngAlgorithm::ChaCha, &seed);
        // The default settings follow proptest's environment variables, and a result should not. Only
        // the default size of a collection cannot be set here, so a replay command repeats that.
        let config = Config {
            max_local_rejects: 65_536,
            max_flat_map_regens: 1_000_000,
            failure_persistence: None,
            ..Config::with_cases(256)
        };
        let mut tree = match self.new_tree(&mut TestRunner::new_with_rng(config, generator)) {
            Ok(tree) => tree,
            Err(reason) => panic!("the strategy gave no value: {reason}"),
        };
        let has_effect = |&&simplifies: &&bool| match simplifies {
            true => tree.simplify(),
            false => tree.complicate(),
        };
        moves.truncate(moves.iter().take_while(has_effect).count());
        rng.digest = moves.iter().fold(rng.digest, |hash, &step| hash.with(&[step.into()]));
        if let Some(choice) = rng.choices.get_mut(place) {
            choice.moves = moves;
        }
        tree.current()
    }
}
