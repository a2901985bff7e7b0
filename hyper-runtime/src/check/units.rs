//! How δ is chosen for a number. That depends on its units, which each kind of term states itself.

use super::{Label, Setup, TermSpec, band};
use crate::config::Config;
use crate::error::Error;
use crate::sampler::TermId;
use crate::stats::{Accumulator, Accumulators, DEFAULT_DELTA, Expr, Interval, Relation};

/// The parts of a comparison of numbers that its δ may depend on.
pub(crate) struct Compared {
    /// The left side minus the right side.
    pub difference: Expr,
    pub relation: Relation,
    /// The value of the side that has no term, if there is such a side.
    pub constant: Option<f64>,
    /// Whether the threshold depends on a drawn input, and there is no ε for δ to follow.
    pub has_drawn_threshold: bool,
    /// The values that the other side can have or, without a constant, that the difference can have.
    pub extent: Interval,
    /// How large the compared terms are, if a baseline tells that.
    pub size: Option<f64>,
}

/// Draws a pilot run, and returns its accumulators.
pub(crate) type RunPilot<'a> = &'a mut dyn FnMut() -> Result<Vec<Box<dyn Accumulator>>, Error>;

pub(crate) trait Units: Sync {
    /// Whether [`Self::delta`] needs to see a pilot run of the difference.
    fn needs_pilot(&self, _compared: &Compared, _setup: &Setup<'_>) -> bool {
        false
    }

    /// Chooses the width of a comparison's band. It fails if the settings do not suit these units.
    fn delta(&self, compared: &Compared, setup: &Setup<'_>) -> Result<f64, Error>;

    /// Chooses the δ of an estimate of `expr`.
    fn delta_of_estimate(
        &self,
        expr: &Expr,
        label: &Label,
        config: &Config,
        pilot: RunPilot<'_>,
    ) -> Result<f64, Error>;

    fn wording(&self) -> &'static Wording;
}

/// What reports say about numbers in some units.
pub(crate) struct Wording {
    /// Whether δ is printed with each comparison, because the settings alone do not tell it.
    pub shows_delta: bool,
    /// The advice for a pass that would take more samples than anyone can draw.
    pub out_of_reach: &'static str,
    /// The likely cause of a default δ that is all but 0, and the fix.
    pub tiny_delta: Option<&'static str>,
    /// The advice for a term whose range is far wider than its values, if the user can change that.
    pub wide_range: Option<&'static str>,
    /// Describes terms that were all at the low end of their ranges, and all within δ of it.
    pub at_low_end: [&'static str; 2],
    /// The same for the high end, if that too makes a comparison empty.
    pub at_high_end: Option<[&'static str; 2]>,
}

/// Returns the units of arithmetic over `terms`. `specs` and `accumulators` are indexed by term.
pub(crate) fn units_of(
    terms: &[TermId],
    specs: &[&'static TermSpec],
    accumulators: &Accumulators,
) -> &'static dyn Units {
    let own = |term: &TermId| specs[term.0].kind.0.units(&*accumulators[term.0]);
    terms.iter().find_map(own).unwrap_or(&Unitless)
}

/// The units of probabilities, and of whatever is computed from them alone.
struct Unitless;

impl Units for Unitless {
    fn delta(&self, compared: &Compared, setup: &Setup<'_>) -> Result<f64, Error> {
        let mut delta = setup.unitless_delta(compared.relation, compared.constant)?;
        if compared.has_drawn_threshold && setup.config.delta.is_none() {
            delta = delta.max(band::LEAST_DRAWN);
        }
        Ok(band::for_probabilities_at(delta, setup.config, setup.depth))
    }

    fn delta_of_estimate(
        &self,
        _: &Expr,
        label: &Label,
        config: &Config,
        _: RunPilot<'_>,
    ) -> Result<f64, Error> {
        Ok(require_fraction(config.delta, label)?.unwrap_or(DEFAULT_DELTA))
    }

    fn wording(&self) -> &'static Wording {
        &Wording {
            shows_delta: false,
            out_of_reach: "n samples say nothing about events rarer than 1/n, so state a looser \
            bound, widen `delta`, or write `expect = not_violated` to only look for a violation",
            tiny_delta: Some(
                "a constant in it is extremely close to 0 or 1: if rounding put it there, write \
                 it exactly; otherwise set \
                 `delta` to the least gap that matters",
            ),
            wide_range: None,
            at_low_end: ["none of the events was ever seen", "each event is rarer than δ"],
            at_high_end: Some([
                "each event happened in every sample",
                "each event fails more rarely than δ",
            ]),
        }
    }
}

/// Refuses a δ of 1 or more for the probabilities at `label`.
pub(super) fn require_fraction(delta: Option<f64>, label: &Label) -> Result<Option<f64>, Error> {
    match delta {
        Some(delta @ 1.0..) => Err(Error::new(format!(
            "the setting `delta` must be below 1 for {}, but it is {delta:?}: only a mean `E` can have a wider band",
            label.quoted()
        ))),
        delta => Ok(delta),
    }
}
