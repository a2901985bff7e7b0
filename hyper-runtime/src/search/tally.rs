//! Keeps what a report needs of the inputs that were tried, in memory that does not grow with them.

use std::collections::{BTreeSet, HashMap};

use super::runner::Runner;
use super::trial::{Drawn, JobOutcome};
use crate::abridge::one_line;
use crate::bindings::Bindings;
use crate::check::{Decision, Gap, PlanResult, Warning, WarningKind, WarningTally};
use crate::report::{
    Detail, DrawnInputs, Finding, Gist, InputPoint, Note, Number, Report, Verdict,
};

/// The search breeds from this many of the worst inputs.
pub(super) const PARENTS: usize = 8;
const MOST_UNDECIDED: usize = 3;
/// This many inputs are remembered, so that the search does not try them again.
const MOST_REMEMBERED: usize = 14_000;
const MOST_POINTS: usize = 400;
/// A premise should hold for this many times the share `input_delta`, or for half of the inputs.
const PREMISE_FACTOR: f64 = 4.0;

pub(super) struct Candidate {
    pub drawn: Drawn,
    pub gap: Gap,
}

impl Candidate {
    /// Sorts from the worst, and keeps one of any that are equal.
    pub fn rank(candidates: &mut Vec<Candidate>) {
        candidates.sort_by(|x, y| y.gap.score.total_cmp(&x.gap.score));
        let mut seen = BTreeSet::new();
        candidates.retain(|candidate| seen.insert(candidate.drawn.identity()));
    }
}

#[derive(Default)]
pub(super) struct InputTally {
    /// How many inputs the pass drew, and how many more the search gave [`Self::samples_to_see`].
    pub drawn: u64,
    pub searched: u64,
    pub is_found_by_search: bool,
    /// How many values the source has, if the pass checks each of them.
    pub values: Option<u64>,
    pub is_pass_complete: bool,
    /// About how many runs the whole pass takes.
    pub expected_runs: u64,
    /// Maps the identity of an input to the most samples that it has had.
    tried: HashMap<u64, u64>,
    /// No input of the pass could have been judged from fewer samples than this.
    pub samples_to_see: Option<u64>,
    /// The inputs that are nearest to being witnesses, the nearest first.
    pub leaders: Vec<Candidate>,
    /// How many draws got no verdict, and the first few of their inputs with their reports.
    pub undecided_count: u64,
    undecided: Vec<(Bindings, Report)>,
    /// How many of those draws lacked more than samples.
    pub obstacles: u64,
    /// The first input, and for each binder whether a later value differed.
    first: Option<(Drawn, Vec<bool>)>,
    /// An input whose check came out differently when it was done again.
    pub unrepeatable: Option<Bindings>,
    points: Vec<InputPoint>,
    pub warnings: WarningTally,
    /// This has the notes and the bands of all checks.
    limits: PlanResult,
    gist: Option<Gist>,
}

impl InputTally {
    pub fn new() -> Self {
        InputTally { tried: HashMap::with_capacity(MOST_REMEMBERED), ..InputTally::default() }
    }

    /// Returns the most samples that an input has had, as far as that is remembered.
    pub fn samples_of(&self, drawn: &Drawn) -> u64 {
        self.tried.get(&drawn.identity()).copied().unwrap_or(0)
    }

    fn remember(&mut self, drawn: &Drawn, samples: u64) {
        let earlier = self.samples_of(drawn);
        if earlier > 0 || self.tried.len() < MOST_REMEMBERED {
            self.tried.insert(drawn.identity(), samples.max(earlier));
        }
    }

    /// Notes an input that the search tried. It counts once, when it first has enough samples.
    pub fn add_searched(&mut self, drawn: &Drawn, samples: u64) {
        let enough = self.samples_to_see.unwrap_or(0).max(1);
        self.searched += u64::from(self.samples_of(drawn) < enough && samples >= enough);
        self.remember(drawn, samples);
    }

    pub fn worst(&self) -> Option<(&Bindings, Gap)> {
        self.leaders.first().map(|leader| (&leader.drawn.bindings, leader.gap))
    }

    pub fn add_draw(&mut self, drawn: &Drawn) {
        self.drawn += 1;
        let (first, varies) =
            self.first.get_or_insert_with(|| (drawn.clone(), vec![false; drawn.identities.len()]));
        for ((first, value), varies) in first.identities.iter().zip(&drawn.identities).zip(varies) {
            *varies |= first != value;
        }
    }

    /// Adds the outcome of a check in the pass.
    pub fn add_checked(&mut self, runner: &Runner<'_>, outcome: &JobOutcome) {
        let Some(result) = &outcome.result else { return };
        if runner.is_find(outcome) {
            return;
        }
        self.remember(&outcome.drawn, if result.samples == 0 { u64::MAX } else { result.samples });
        if result.samples > 0 {
            let samples = result.samples.min(result.effort.samples_to_see);
            self.samples_to_see = Some(self.samples_to_see.map_or(samples, |it| it.min(samples)));
        }
        self.warnings.add(result);
        self.limits.add_limits(&result.notes, result.deltas);
        self.limits.set_ups.extend(&result.set_ups);
        self.gist.get_or_insert_with(|| result.gist.clone()).keep_common(&result.gist);
        if result.value.is_none() && !runner.run.timed_out() {
            let report = outcome.report.as_ref().expect("an undecided input was checked here");
            self.undecided_count += 1;
            self.obstacles += u64::from(outcome.met_obstacle());
            // An obstacle fails a test that needs no pass, and more samples would not remove it.
            if self.obstacles > 0 {
                self.undecided.retain(|(_, report)| !report.lacks_only_samples);
            }
            let is_telling = outcome.met_obstacle() || self.obstacles == 0;
            let input = &outcome.drawn.bindings;
            let is_new = self.undecided.iter().all(|(other, _)| !other.values().eq(input.values()));
            if is_telling && is_new && self.undecided.len() < MOST_UNDECIDED {
                self.undecided.push((input.clone(), (**report).clone()));
            }
        }
        let gap = runner.gap(outcome);
        if self.points.len() < MOST_POINTS {
            self.points.extend(InputPoint::new(&outcome.drawn.bindings, gap.value, false));
        }
        self.add_leader(Candidate { drawn: outcome.drawn.clone(), gap });
    }

    pub fn add_leader(&mut self, candidate: Candidate) {
        self.leaders.push(candidate);
        Candidate::rank(&mut self.leaders);
        self.leaders.truncate(PARENTS);
    }

    pub fn with_witness(
        mut self,
        runner: &Runner<'_>,
        first: Bindings,
        witness: JobOutcome,
        remarks: Vec<String>,
    ) -> Decision {
        let gap = runner.gap(&witness);
        let JobOutcome { drawn, result, report, .. } = witness;
        let (mut result, mut report) = result.zip(report).expect("a witness has been checked here");
        self.points.extend(InputPoint::new(&drawn.bindings, gap.value, true));
        let mut inputs = self.inputs(runner);
        inputs.shrunk_from = (!first.values().eq(drawn.bindings.values())).then_some(first);
        inputs.witness = Some(drawn.bindings);
        inputs.remarks = remarks;
        let finding = Finding { is_cause: false, ..self.finding(runner, result.value, inputs) };
        report.findings.insert(0, finding);
        self.warn_if_unrepeatable(runner, &mut result.warnings);
        result.samples = runner.samples;
        result.runs = runner.runs;
        result.origin = runner.origin;
        Decision { result, report: *report }
    }

    pub fn without_witness(self, runner: &Runner<'_>) -> Decision {
        let run = runner.run;
        let is_decided = self.is_pass_complete && self.undecided_count == 0 && !run.timed_out();
        let value = is_decided.then_some(!runner.sought);
        let mut finding = self.finding(runner, value, self.inputs(runner));
        let figures = self.gist.iter().flat_map(|gist| &gist.figures);
        finding.detail.notes = figures.chain(&self.limits.notes).map(Note::words).collect();
        finding.detail.notes.extend(self.limits.set_ups.note());
        if self.limits.deltas.is_some_and(|[least, most]| least < most) {
            finding.detail.notes.extend(self.limits.deltas.into_iter().flatten().map(Note::delta));
        }
        let mut report = Report::empty(Verdict::of(value), run.listing, run.config());
        report.findings.push(finding);
        report.lacks_only_samples = !is_decided && !run.has_overrun() && self.obstacles == 0;
        for (input, undecided) in &self.undecided {
            let input = input.after("for ");
            report.reasons.extend(undecided.reasons.iter().map(|why| format!("{input}, {why}")));
            report.findings.extend(undecided.causes().cloned());
        }
        let share = run.config().input_delta;
        // A list leaves out no input that meets a premise, however few do.
        let least_share =
            if self.values.is_some() { 0.0 } else { (PREMISE_FACTOR * share).min(0.5) };
        let mut warnings = self.warnings.finish(least_share, share);
        warnings.extend(self.constant_input(runner));
        self.warn_if_unrepeatable(runner, &mut warnings);
        let worst = self.worst().map(|(_, gap)| if runner.sought { gap.negated() } else { gap });
        let mut limits = self.limits;
        if self.values.is_none() && run.scope.sought.is_some() {
            let share = Number::bound(100.0 * share);
            limits.add_limits(
                &[format!("an inner `from` may miss less than {share}% of its inputs")],
                None,
            );
        }
        let result = PlanResult {
            value,
            gap: worst,
            samples: runner.samples,
            runs: runner.runs,
            origin: runner.origin,
            warnings,
            ..limits
        };
        Decision { result, report }
    }

    fn warn_if_unrepeatable(&self, runner: &Runner<'_>, warnings: &mut Vec<Warning>) {
        if let Some(input) = &self.unrepeatable
            && warnings.iter().all(|warning| warning.kind != WarningKind::NotRepeatable)
        {
            let text = format!(
                "in `{}`, the check{} came out differently when it was done again, so this verdict cannot be \
                 replayed, and may be void. If a set-up has its own source of randomness, say so with \
                 `randomness = external`. Otherwise build it as `let y = |rng| …`",
                runner.spec.head,
                input.after(" for "),
            );
            warnings.push(Warning::new(WarningKind::NotRepeatable, text));
        }
    }

    fn constant_input(&self, runner: &Runner<'_>) -> Option<Warning> {
        if !self.is_pass_complete {
            return None;
        }
        let (first, varies) = self.first.as_ref()?;
        let binders = first.bindings.variables().into_iter().zip(first.bindings.values());
        let ((variable, value), _) = binders.zip(varies).find(|(_, varies)| !**varies)?;
        let text = format!(
            "in `{}`, each of the {} draws gave {variable} = {}: widen its range, or draw from the `rng` \
             that its source is given",
            runner.spec.head,
            self.drawn,
            one_line(value),
        );
        Some(Warning::new(WarningKind::ConstantInput, text))
    }

    fn inputs(&self, runner: &Runner<'_>) -> DrawnInputs {
        DrawnInputs {
            is_universal: runner.spec.is_universal,
            input_delta: runner.run.config().input_delta,
            drawn: self.drawn,
            searched: self.searched,
            is_found_by_search: self.is_found_by_search,
            values: self
                .values
                .zip(self.first.as_ref())
                .map(|(count, (first, _))| (count, first.bindings.variables().join(" and "))),
            witness: None,
            shrunk_from: None,
            remarks: Vec::new(),
            worst: self.worst().map(|(input, gap)| (input.clone(), gap.value)),
            undecided_count: self.undecided_count,
            undecided: self.undecided.iter().map(|(input, _)| input.clone()).collect(),
            points: self.points.clone(),
            gist: self.gist.clone().unwrap_or_default(),
            deltas: self.limits.deltas,
        }
    }

    fn finding(&self, runner: &Runner<'_>, value: Option<bool>, inputs: DrawnInputs) -> Finding {
        Finding {
            text: runner.spec.text,
            bindings: runner.run.scope.bindings.clone(),
            value,
            is_cause: true,
            delta: None,
            detail: Detail { inputs: Some(Box::new(inputs)), ..Detail::new("inputs", Vec::new()) },
            examples: Vec::new(),
            history: Vec::new(),
        }
    }
}
