//! A report as a page, and the index of such pages.

pub(crate) mod index;
pub(super) mod markup;
pub(crate) mod page;
mod plot;
mod section;
