//! Chooses δ for a number. For a mean it is in the units of the value, so it follows a constant or a pilot run.

use super::band;
use crate::check::{Depth, StartContext};
use crate::config::Method;
use crate::error::Error;
use crate::sampler::TermId;
use crate::stats::{
    Accumulators, DEFAULT_DELTA, Expr, Interval, Relation, VALUE_DIVISOR, delta_from_pilot,
    relative_delta, two_digits,
};

/// The parts of a comparison of numbers that its δ may depend on.
pub(super) struct Compared {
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

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Units {
    /// The number is a probability, or is computed from probabilities alone.
    Probability,
    /// The number has a mean of the user's values in it.
    Value,
}

impl Units {
    /// Returns the units of arithmetic over `terms`.
    pub fn of(terms: &[TermId], accumulators: &Accumulators) -> Self {
        let has_units = terms.iter().any(|term| accumulators[term.0].has_units());
        if has_units { Units::Value } else { Units::Probability }
    }

    /// Whether [`Self::delta`] needs to see a pilot run of the difference.
    pub(super) fn needs_pilot(self, compared: &Compared, context: &StartContext<'_>) -> bool {
        self == Units::Value
            && context.config.method != Method::Sprt
            && delta_without_pilot(compared, context).is_none()
    }

    /// Chooses the width of a comparison's band. It fails if the settings do not suit these units.
    pub(super) fn delta(
        self,
        compared: &Compared,
        context: &StartContext<'_>,
    ) -> Result<f64, Error> {
        Ok(context.scale * self.plain_delta(compared, &context.unscaled())?)
    }

    /// Chooses the width that the band has with no budget.
    fn plain_delta(self, compared: &Compared, context: &StartContext<'_>) -> Result<f64, Error> {
        if self == Units::Probability {
            let mut delta = context.unitless_delta(compared.relation, compared.constant)?;
            if compared.has_drawn_threshold && context.config.delta.is_none() {
                delta = delta.max(band::LEAST_DRAWN);
            }
            return Ok(band::for_probabilities_at(delta, context.config, context.depth));
        }
        if context.config.method == Method::Sprt {
            return Err(
                context.refusal("the paper's algorithms compare probabilities, not means `E`")
            );
        }
        if let Some(delta) = delta_without_pilot(compared, context) {
            return Ok(at_depth(delta, context));
        }
        let delta = at_depth(delta_from_pilot(&compared.difference, context.pilot), context);
        if compared.has_drawn_threshold {
            return Ok(delta);
        }
        let relative =
            relative_delta(&compared.difference, context.pilot, context.config.max_samples);
        Ok(relative.map_or(delta, |relative| delta.min(relative)))
    }

    pub fn wording(self) -> &'static Wording {
        match self {
            Units::Probability => &Wording {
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
            },
            Units::Value => &Wording {
                shows_delta: true,
                out_of_reach: "narrow the range of each `E`, or widen `delta`",
                tiny_delta: None,
                wide_range: Some("narrow it"),
                at_low_end: [
                    "each value was always the low end of its range",
                    "each mean is within δ of the low end of its range",
                ],
                at_high_end: None,
            },
        }
    }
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

fn delta_without_pilot(compared: &Compared, context: &StartContext<'_>) -> Option<f64> {
    if context.depth == Depth::Outermost && context.config.delta.is_some() {
        return context.config.delta;
    }
    match (compared.relation, compared.constant) {
        (Relation::Within(epsilon), _) if epsilon > 0.0 => Some(epsilon / 2.0),
        (_, Some(constant)) if constant != 0.0 && !compared.has_drawn_threshold => {
            let ends = [compared.extent.low, compared.extent.high];
            let rooms = ends.into_iter().map(|end| (end - constant).abs() / 2.0);
            Some(rooms.filter(|&room| room > 0.0).fold(constant.abs() / VALUE_DIVISOR, f64::min))
        }
        _ => compared.size.map(|size| two_digits(size / VALUE_DIVISOR)),
    }
}

/// Adjusts `delta` for a nested comparison. There the setting `delta` may be meant for a
/// probability outside, so it widens the default only in proportion.
fn at_depth(delta: f64, context: &StartContext<'_>) -> f64 {
    let delta = match (context.depth, context.config.delta) {
        (Depth::Nested, Some(set)) => set.min(delta * set / DEFAULT_DELTA),
        _ => delta,
    };
    context.depth.narrow(delta)
}
