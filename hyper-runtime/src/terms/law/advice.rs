//! Why a comparison of laws has no verdict, and why a pass may be empty.

use super::histogram::EventClass;
use super::test::LawTest;
use super::values::{INFINITIES, NAN};
use crate::check::{Label, Warning, WarningKind};
use crate::report::Number;
use crate::sampler::Key;
use crate::stats::{Obstacle, Relation};

const COARSER: &str =
    "observe something coarser, such as a few bits of the value or the bucket that it falls in";

/// Up to this many values, a certificate costs more for its error bound than for the support.
const NARROW_SUPPORT: usize = 56;

impl LawTest<'_> {
    /// Why the support stands in the way of a certificate, if it does.
    pub(super) fn too_wide(&self, label: &Label, obstacle: Option<Obstacle>) -> Option<String> {
        let values = self.counts.slots[..self.counts.keys.len()].iter();
        let distinct = values.filter(|slot| slot.sides != [0; 2]).count();
        let is_full = obstacle == Some(Obstacle::TooWide);
        let is_noisy = self.class == EventClass::Sets
            && distinct > NARROW_SUPPORT
            && self.distance(&self.histogram()).noise() > self.edges.high / 2.0;
        if !is_full && !is_noisy {
            return None;
        }
        let megabytes = Number(self.capacity.bytes as f64 / 1e6);
        let memory = is_full.then(|| format!(", which fill the {megabytes} MB that it may keep"));
        Some(format!(
            "{} met {distinct} distinct values in {}{}, a support too wide to certify: {}",
            label.quoted(),
            Number::count(self.counts.rounds, "sample"),
            memory.unwrap_or_default(),
            self.fix_for_width(),
        ))
    }

    fn fix_for_width(&self) -> String {
        let (link, values) = (&self.comparison.link, self.counts.values);
        let ratio = (link.ratio != 1.0).then(|| format!(", ratio = {}", Number(link.ratio)));
        let sign = format!(
            "~[{}{}, ranges]",
            Number(self.comparison.epsilon()),
            ratio.unwrap_or_default()
        );
        let form =
            if link.relation == Relation::Unequal { format!("!(… {sign} …)") } else { sign };
        match self.class {
            EventClass::Sets if values.number_kind().is_some() => format!(
                "write `{form}` to compare only ranges of the value, at a cost that does not depend on the \
                 support, and its low bits in a `D` of their own; or {COARSER}"
            ),
            EventClass::Sets if values.is_ordered() => format!(
                "compare each field in a `D` of its own, or {COARSER}; `{form}` is cheap on any support, but ranges \
                 of a tuple, a list or a string see little beyond how it begins"
            ),
            EventClass::Sets => format!("compare each field in a `D` of its own, or {COARSER}"),
            EventClass::Ranges if self.comparison.can_coarsen() => {
                format!("widen `delta`, put fewer comparisons in one property, or {COARSER}")
            }
            EventClass::Ranges => {
                format!("write the chain as separate comparisons joined by `&&`, or {COARSER}")
            }
        }
    }

    /// The most samples of any sampled side that were decided, and none of `keys`.
    fn samples_other_than(&self, keys: &[Key]) -> u64 {
        let counts = &self.counts;
        let others = |side: usize| {
            let slots = counts.keys.iter().zip(&counts.slots).filter(|(key, _)| keys.contains(key));
            counts.rounds
                - counts.undecided[side]
                - slots.map(|(_, slot)| slot.sides[side]).sum::<u64>()
        };
        (0..2)
            .filter(|&side| self.comparison.sampled()[side].is_some())
            .map(others)
            .max()
            .unwrap_or(0)
    }

    /// Why a certificate says little. Values that are rarer than ε + δ could be anything.
    pub(super) fn empty_pass(&self, label: &Label) -> Option<Warning> {
        let (place, rounds) = (label.quoted(), self.counts.rounds);
        if self.comparison.epsilon() >= 1.0 {
            let text = format!(
                "{place} holds for any two laws, as no distance is above 1: its tolerance is a difference of \
                 probabilities, not of values, so state one below 1"
            );
            return Some(Warning::new(WarningKind::TrivialComparison, text));
        }
        let are_too_few =
            |count: u64| self.witness.is_none() && (count as f64) < self.edges.high * rounds as f64;
        let observed = self.samples_other_than(&[Key::Never]);
        let finite = self.samples_other_than(&[Key::Never, NAN, INFINITIES[0], INFINITIES[1]]);
        let text = match observed {
            0 if are_too_few(0) => format!(
                "the condition of `when` or `until` never held in any sample of {place}, so no value was compared: \
                 check the condition, and whether `is_absorbing` ends the paths before it can hold"
            ),
            _ if are_too_few(observed) => format!(
                "the condition of `when` or `until` held in at most {observed} of the {rounds} samples of {place}, \
                 which is less than ε + δ, so any values would pass: start the paths nearer to it, or set a smaller \
                 tolerance and `delta`"
            ),
            _ if self.comparison.has_floats() && finite < observed && are_too_few(finite) => {
                format!(
                    "all but {finite} of the {rounds} samples of {place} gave NaN or an infinity, so any numbers would \
                 pass: check the model's arithmetic"
                )
            }
            _ => return None,
        };
        Some(Warning::new(WarningKind::NeverObserved, text))
    }
}
