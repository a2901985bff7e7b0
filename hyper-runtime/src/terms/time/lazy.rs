//! Detects work whose result is lazy, such as a future. Timing it would miss any leak in it.
//!
//! The type system decides whether the result itself is lazy, which is an error. It cannot see
//! inside a tuple, an `Option` or a type parameter, so the name of the type is searched too. A
//! name is not reliable, so it only leads to a warning.

use std::any::{type_name, type_name_of_val};
use std::fmt;
use std::rc::Rc;
use std::sync::Arc;

use crate::error::Error;
use crate::sampler::{Batch, Fallback, Probe, SecondChoice};

impl<R: ?Sized> Probe<R> {
    pub fn type_name(&self) -> &'static str {
        type_name::<R>()
    }
}

impl<R: Future + ?Sized> Probe<R> {
    pub fn is_future(&self) -> bool {
        true
    }
}

impl<R: Iterator + ?Sized> Probe<R> {
    pub fn is_iterator(&self) -> bool {
        true
    }
}

/// A reference or a function pointer can be called, but the work may have been to look it up.
impl<R: Copy + fmt::Pointer> Probe<R> {
    pub fn is_closure(&self) -> bool {
        false
    }
}

/// A box implements `Future` only if its content is `Unpin`, so it needs a test of its own.
impl<F: Future + ?Sized> SecondChoice<Box<F>> {
    pub fn is_future(&self) -> bool {
        true
    }
}

/// Covers anything that can be called. The compiler infers `Arguments`, which keeps the impls
/// disjoint. An inherent impl can have no such parameter.
pub trait Callable<Arguments> {
    fn is_closure(&self) -> bool {
        true
    }
}

macro_rules! callable_with_up_to {
    () => {
        impl<Function: FnOnce() -> R + ?Sized, R> Callable<()> for SecondChoice<Function> {}
    };
    ($first:ident $($rest:ident)*) => {
        impl<Function: FnOnce($first, $($rest),*) -> R + ?Sized, R, $first, $($rest),*>
            Callable<($first, $($rest),*)> for SecondChoice<Function> {}
        callable_with_up_to!($($rest)*);
    };
}
callable_with_up_to!(A B C D E F G H I J K L);

impl<F: ?Sized, A> Callable<Rc<A>> for SecondChoice<Rc<F>> where SecondChoice<F>: Callable<A> {}
impl<F: ?Sized, A> Callable<Arc<A>> for SecondChoice<Arc<F>> where SecondChoice<F>: Callable<A> {}

impl<R: ?Sized> Fallback<R> {
    pub fn is_future(&self) -> bool {
        false
    }

    pub fn is_iterator(&self) -> bool {
        false
    }

    pub fn is_closure(&self) -> bool {
        false
    }
}

#[inline]
pub fn refuse_lazy(batch: &Batch<'_>, is_future: bool, is_iterator: bool, is_closure: bool) {
    let (what, fix) = if is_future {
        ("a future", "run it to its end with an executor's `block_on`")
    } else if is_iterator {
        ("an iterator", "consume it, as with `collect` or `sum`")
    } else if is_closure {
        ("a closure or a function", "call it, or write the work itself, with no `||`")
    } else {
        return;
    };
    let place = batch.context.term.text;
    batch.fail(Error::new(format!(
        "the work in `{place}` gives {what}, which does nothing while it is timed: {fix}"
    )));
}

/// Tells whether the type with this name may contain something lazy.
pub(super) fn may_be_lazy(name: &str) -> bool {
    let known_lazy = [
        type_name_of_val(&|| ()),
        type_name_of_val(&async {}),
        type_name::<dyn FnOnce()>(),
        type_name::<dyn Future<Output = ()>>(),
        type_name::<dyn Iterator<Item = ()>>(),
    ];
    may_be_lazy_given(name, &known_lazy)
}

/// The format of type names is not stable. If one of the `known_lazy` names is not recognised,
/// the format has changed, and no name can be cleared.
fn may_be_lazy_given(name: &str, known_lazy: &[&str]) -> bool {
    looks_lazy(name) || !known_lazy.iter().all(|known| looks_lazy(known))
}

fn looks_lazy(name: &str) -> bool {
    const MARKERS: [&str; 4] =
        ["{{closure}}", "core::ops::function::", "core::future::", "core::iter::"];
    // A type that is declared inside a closure has that closure in its path.
    let name = name.replace("{{closure}}::", "");
    MARKERS.iter().any(|marker| name.contains(marker))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn this_compilers_type_names_are_understood() {
        assert!(!may_be_lazy(type_name::<Result<Vec<u8>, String>>()));
        assert!(may_be_lazy(type_name::<Option<Box<dyn Fn(u8)>>>()));
    }

    #[test]
    fn an_unknown_format_of_type_names_clears_no_type() {
        assert!(!may_be_lazy_given("u64", &["f::{{closure}}"]));
        assert!(may_be_lazy_given("u64", &["f::{{closure}}", "f::{async block#0}"]));
    }
}
