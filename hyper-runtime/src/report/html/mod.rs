//! Renders a report as an HTML page, and the index of those pages.

mod curves;
pub(crate) mod index;
mod inputs;
mod markup;
pub(crate) mod page;
mod parts;
mod plot;
mod positions;
mod section;
