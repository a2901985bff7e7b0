//! What a quantifier over drawn inputs found.

use super::Number;
use crate::abridge::printable;
use crate::bindings::Bindings;

#[derive(Clone, Debug)]
pub(crate) struct DrawnInputs {
    /// This is true for `forall`, and false for `exists`.
    pub is_universal: bool,
    pub input_delta: f64,
    /// How many independent draws were made, and how many more inputs the search tried.
    pub drawn: u64,
    pub searched: u64,
    pub is_found_by_search: bool,
    /// If each value of the source was checked, this is their number and their variables.
    pub values: Option<(u64, String)>,
    /// The input that decided the quantifier, and the one that it was shrunk from.
    pub witness: Option<Bindings>,
    pub shrunk_from: Option<Bindings>,
    /// Further sentences about the witness.
    pub remarks: Vec<String>,
    /// The input that came nearest to being a witness, and its estimated gap.
    pub worst: Option<(Bindings, f64)>,
    /// How many draws got no verdict, and the first few of them.
    pub undecided_count: u64,
    pub undecided: Vec<Bindings>,
    pub points: Vec<InputPoint>,
    pub gist: Gist,
    /// The narrowest and the widest band of the checks in the pass.
    pub deltas: Option<[f64; 2]>,
}

/// What a verdict line can say of several checks of one body, because they have it in common.
#[derive(Clone, Debug, Default)]
#[cfg_attr(feature = "mpi", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct Gist {
    /// If the body is one comparison, this is its short form and its truth value.
    pub(super) claim: Option<(String, bool)>,
    /// The clauses with a figure other than δ, such as `after a shift of 100 ns`.
    pub figures: Vec<String>,
}

impl Gist {
    pub fn keep_common(&mut self, other: &Gist) {
        if self.claim != other.claim {
            self.claim = None;
        }
        self.figures.retain(|figure| other.figures.contains(figure));
    }
}

/// One input in the plot of gaps.
#[derive(Clone, Debug)]
pub(crate) struct InputPoint {
    /// The variables whose values are numbers. A `Duration` is in seconds.
    pub values: Vec<(&'static str, f64)>,
    /// How far the input looks beyond the threshold, on the side of a witness.
    pub gap: f64,
    pub is_witness: bool,
}

impl InputPoint {
    /// Returns `None` if there is nothing to plot.
    pub fn new(input: &Bindings, gap: f64, is_witness: bool) -> Option<Self> {
        let binders = input.variables().into_iter().zip(input.values());
        let values: Vec<_> =
            binders.filter_map(|(variable, text)| Some((variable, number_in(text)?))).collect();
        (!values.is_empty() && gap.is_finite()).then_some(InputPoint { values, gap, is_witness })
    }
}

/// Reads the `Debug` text of a number or a `Duration`.
fn number_in(text: &str) -> Option<f64> {
    let units = [("", 1.0), ("s", 1.0), ("ms", 1e-3), ("µs", 1e-6), ("ns", 1e-9)];
    let read = |(unit, size)| Some(text.strip_suffix(unit)?.parse::<f64>().ok()? * size);
    units.into_iter().find_map(read).filter(|value| value.is_finite())
}

impl DrawnInputs {
    /// Says what was shown, if there is no witness. `value` is that of the quantifier. With
    /// `spells_out_true`, a claim that is true is followed by those words.
    pub fn statement(&self, value: Option<bool>, spells_out_true: bool) -> String {
        let searched = match self.searched {
            0 => String::new(),
            searched => format!(", {} more searched", Number::whole(searched)),
        };
        let (counts, noun) = match self.values {
            Some((count, _)) => (format!("(of {count})"), "value"),
            None => (format!("({} drawn{searched})", self.drawn), "draw"),
        };
        let Some(value) = value else {
            return match self.undecided_count {
                0 => format!("the claim is {} for no input so far {counts}", !self.is_universal),
                count => {
                    format!("the claim is undecided for {} {counts}", Number::count(count, noun))
                }
            };
        };
        let claim = match &self.gist.claim {
            Some((claim, true)) if !spells_out_true => claim.clone(),
            Some((claim, value)) => format!("{claim} is {value}"),
            None => format!("the claim is {value}"),
        };
        let tolerance = match self.deltas {
            Some([least, most]) if least == most => format!(" to within {}", Number(most)),
            Some(_) => " to within δ".into(),
            None => String::new(),
        };
        let share = Number::bound(100.0 * self.input_delta);
        let inputs = match &self.values {
            Some((1, variables)) => format!(" for the only value of {variables}"),
            Some((count, variables)) => format!(" for all {count} values of {variables}"),
            None => format!(", except for less than {share}% of inputs {counts}"),
        };
        format!("{claim}{tolerance}{inputs}")
    }

    /// Names the witness, and says how it was found.
    pub fn account_of_witness(&self) -> String {
        let witness = self.witness.clone().unwrap_or_default();
        let draws = Number::count(self.drawn, "draw");
        let found = match self.values {
            Some((count, _)) => format!("was found among {}", Number::count(count, "value")),
            None if self.is_found_by_search => format!("was found by a search, after {draws}"),
            None => format!("was found within {draws}"),
        };
        let account = match &self.shrunk_from {
            Some(first) => format!("The input {witness} was shrunk from {first}, which {found}."),
            None => format!("The input {witness} {found}."),
        };
        self.remarks.iter().fold(account, |text, remark| format!("{text} {}", printable(remark)))
    }
}
