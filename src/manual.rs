//! The manual has three parts.
//!
//! **The [`guide`]** is read in order. It goes from installing, through a first bug, to keys and
//! traces, inputs, baselines, budgets and CI.
//!
//! **The reference** is for looking things up: [`recipes`], [`formulas`], [`distributions`],
//! [`guessing`], [`timing`], [`inputs`], [`baselines`], [`budgets`], [`guarantee`], [`settings`],
//! [`reports`], [`troubleshooting`], [`glossary`] and [`compatibility`].
//!
//! **The appendix** has the evidence, and what few users need: [`proofs`], [`calibration`],
//! [`case_studies`], [`audit`], [`performance`], [`formats`], [`notation`], [`cluster`] and
//! [`architecture`].

macro_rules! pages {
    ($($name:ident)*) => {$(
        #[doc = hyper_macros::manual_page!($name)]
        pub mod $name {}
    )*};
}

pages! { guide }

pages! {
    recipes formulas distributions guessing timing inputs baselines budgets guarantee settings reports
    troubleshooting glossary compatibility
}

pages! { proofs calibration case_studies audit performance formats notation cluster architecture }

/// This is another name for the page [`guide`].
pub mod tutorial {}

/// This is another name for the page [`recipes`].
pub mod claims {}

/// This is another name for the page [`distributions`].
pub mod laws {}

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
