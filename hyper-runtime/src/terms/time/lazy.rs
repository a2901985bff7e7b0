//! Refuses work whose result has yet to do the work, since any leak in that would pass.

use std::any::type_name;

use crate::error::Error;
use crate::sampler::{Batch, Probe};

pub trait WithFuture {
    fn is_future(&self) -> bool {
        true
    }
}

impl<T: Future> WithFuture for Probe<T> {}

/// A box is itself a future only if its content is `Unpin`.
impl<T: Future + ?Sized> Probe<Box<T>> {
    pub fn is_future(&self) -> bool {
        true
    }
}

pub trait WithoutFuture {
    fn is_future(&self) -> bool {
        false
    }
}

impl<T> WithoutFuture for &Probe<T> {}

pub trait WithIterator {
    fn is_iterator(&self) -> bool {
        true
    }
}

impl<T: Iterator> WithIterator for Probe<T> {}

pub trait WithoutIterator {
    fn is_iterator(&self) -> bool {
        false
    }
}

impl<T> WithoutIterator for &Probe<T> {}

/// Gives the probe of a result. One that has no size, such as a slice, is not lazy.
pub struct Returned<'a, R: ?Sized>(pub &'a R);

impl<R> Returned<'_, R> {
    pub fn probe(&self) -> Probe<R> {
        Probe::of(self.0)
    }
}

pub trait WithoutSize {
    fn probe(&self) -> Probe<()> {
        Probe::of(&())
    }
}

impl<R: ?Sized> WithoutSize for &Returned<'_, R> {}

/// Whether this type is a closure, or owns one through pointers. No trait covers all signatures.
#[inline]
fn is_closure(mut name: &str) -> bool {
    const POINTERS: [&str; 3] = ["alloc::boxed::Box<", "alloc::rc::Rc<", "alloc::sync::Arc<"];
    while let Some(target) =
        POINTERS.iter().find_map(|pointer| name.strip_prefix(pointer)?.strip_suffix('>'))
    {
        name = target;
    }
    name.ends_with("{{closure}}") || name.starts_with("dyn core::ops::function::Fn")
}

#[inline]
pub fn refuse_lazy<R>(batch: &Batch<'_>, _: &Probe<R>, is_future: bool, is_iterator: bool) {
    let (what, fix) = if is_future {
        ("a future", "run it to its end with an executor's `block_on`")
    } else if is_iterator {
        ("an iterator", "consume it, as with `collect` or `sum`")
    } else if is_closure(type_name::<R>()) {
        ("a closure", "write the work itself, with no `||`")
    } else {
        return;
    };
    let place = batch.context.term.text;
    batch.fail(Error::new(format!(
        "the work in `{place}` gives {what}, which does nothing while it is timed: {fix}"
    )));
}
