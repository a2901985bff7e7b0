//! Holds the `let` values of one sample where another thread can read them.

use std::sync::{Arc, Mutex, PoisonError};

use crate::bindings::{Binding, Bindings};

/// The `let` values that a sample has computed so far. Clones share them.
#[derive(Clone, Default)]
pub(crate) struct LetLog(Arc<Mutex<Bindings>>);

impl LetLog {
    pub fn values(&self) -> Bindings {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }

    pub(super) fn push(&self, binding: Binding) {
        let mut values = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        *values = values.with(binding);
    }
}
