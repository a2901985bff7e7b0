//! The manual. Begin with the [`tutorial`], or look a claim up in [`claims`].

macro_rules! pages {
    ($($name:ident)*) => {$(
        #[doc = hyper_macros::manual_page!($name)]
        pub mod $name {}
    )*};
}

pages! {
    tutorial claims recipes formulas inputs distributions guessing baselines budgets timing notation guarantee settings
    reports troubleshooting case_studies performance cluster
}

/// This is another name for the page [`distributions`].
pub mod laws {}

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
