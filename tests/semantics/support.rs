//! Assertions that the topics share.

use hyperpctl::prelude::*;

/// The estimate converges, and its interval contains `exact`.
#[track_caller]
pub fn is_near(query: impl Query, exact: f64) {
    let estimate = query.estimate(&Config::default()).unwrap();
    assert!(estimate.converged(), "{estimate}");
    assert!(estimate.low() <= exact && exact <= estimate.high(), "{exact} is not in {estimate}");
}
