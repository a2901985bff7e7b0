//! One run of a quantifier's generated code, which draws an input and checks the body for it.

use super::source::{Input, InputRng};
use crate::bindings::{Binding, Bindings};
use crate::check::{Decision, Goal, Plan, PlanResult, Run, SampleLimit, take_unwound_bindings};
use crate::debug_text::{as_rust, canonical, tells_values_apart};
use crate::error::Error;
use crate::fnv::Fnv;
use crate::level::Levels;
use crate::model::{PathRng, Stream};
use crate::report::{Gist, Part, Report};
use crate::sampler::{Preparation, SharedSampler, catch};
use crate::stats::Logic;

/// What the macro knows of a quantifier.
pub struct QuantifierSpec {
    /// The quantifier and its body, as they are written.
    pub text: &'static str,
    /// The quantifier without its body.
    pub head: &'static str,
    pub is_universal: bool,
    /// This is false if its binders are all `let`, so that its body is checked just once.
    pub draws: bool,
}

pub(super) type Body<'a> = dyn Fn(&mut Trial<'_>) + Sync + 'a;

#[derive(Clone, Copy, Debug)]
#[cfg_attr(feature = "mpi", derive(serde::Serialize, serde::Deserialize))]
pub(super) enum JobGoal {
    /// Only draw the input.
    Draw,
    /// Estimate the gap from this many samples.
    Screen(u64),
    Decide(Levels, SampleLimit),
}

#[derive(Clone, Debug)]
#[cfg_attr(feature = "mpi", derive(serde::Serialize, serde::Deserialize))]
pub(super) struct Job {
    pub input: Input,
    /// The generators of all samples derive from this.
    pub samples: Stream,
    pub goal: JobGoal,
    /// An input with one of these identities is only drawn.
    pub skipped: Vec<u64>,
}

impl Job {
    pub fn new(input: Input, samples: Stream, goal: JobGoal) -> Self {
        Job { input, samples, goal, skipped: Vec::new() }
    }
}

/// An input that has been drawn.
#[derive(Clone)]
pub(super) struct Drawn {
    /// Its script is the choices that were made.
    pub input: Input,
    /// The values of this quantifier's own binders.
    pub bindings: Bindings,
    /// Each binder has a hash that differs if its value does. That is a hash of its text if its type
    /// is known to print in full, and otherwise of its choices too.
    pub identities: Vec<u64>,
    /// Each binder has the name of its type, if that is known to print in full.
    plain_types: Vec<Option<&'static str>>,
    /// This is false if a source, or a `let` before one, panicked.
    pub is_complete: bool,
}

pub(super) struct JobOutcome {
    pub drawn: Drawn,
    /// This is `None` if the input was only drawn, or gave an error.
    pub result: Option<PlanResult>,
    /// A job that was to decide has a report, unless another rank cleared its input.
    pub report: Option<Box<Report>>,
    pub error: Option<Error>,
}

impl JobOutcome {
    /// Returns the outcome of a job that was not begun, since the time had run out.
    pub fn too_late(job: &Job) -> Self {
        let drawn = Drawn::before_any_choice(job);
        JobOutcome { drawn, result: None, report: None, error: None }
    }

    pub fn was_too_late(&self) -> bool {
        !self.drawn.is_complete && self.error.is_none()
    }

    /// Whether its check ended with no verdict, for another reason than a lack of samples.
    pub fn met_obstacle(&self) -> bool {
        let checked = self.result.as_ref().zip(self.report.as_ref());
        checked.is_some_and(|(result, report)| result.value.is_none() && !report.lacks_only_samples)
    }
}

/// What generated code calls to draw one input and to check it.
pub struct Trial<'a> {
    run: Run<'a>,
    job: &'a Job,
    rng: InputRng,
    drawn: Drawn,
    /// The variable and the seed of each `let` that has been given a generator.
    set_ups: Vec<(&'static str, u64)>,
    /// A watcher reads this to name the input of a source or a set-up that is stuck.
    preparation: Preparation,
    answer: Option<Result<(PlanResult, Option<Report>), Error>>,
}

impl<'a> Trial<'a> {
    pub(super) fn carry_out(run: Run<'a>, job: &'a Job, body: &Body<'_>) -> JobOutcome {
        let seed = run.config().seed;
        let mut trial = Trial {
            preparation: Preparation::begin(&run.scope.bindings),
            run,
            job,
            rng: InputRng::new(job.input.clone()),
            drawn: Drawn::before_any_choice(job),
            set_ups: Vec::new(),
            answer: None,
        };
        take_unwound_bindings();
        let ended = catch(|| body(&mut trial), || format!("(seed {seed}, outside any sample)"));
        let answer = match ended {
            Ok(()) => trial.answer.take().transpose(),
            Err(panic) => Err(panic.with_outer_input(&take_unwound_bindings())),
        };
        let (answer, error) = match answer {
            Ok(answer) => (answer, None),
            Err(error) => (None, Some(error.or_with_input(&trial.all_bindings()))),
        };
        let (result, report) = answer.unzip();
        let drawn = Drawn { input: trial.rng.into_input(), ..trial.drawn };
        JobOutcome { drawn, result, report: report.flatten().map(Box::new), error }
    }

    fn all_bindings(&self) -> Bindings {
        self.run.scope.bindings.followed_by(&self.drawn.bindings)
    }

    pub fn rng(&mut self) -> &mut InputRng {
        &mut self.rng
    }

    pub fn draw<T>(&mut self, source: impl FnOnce(&mut InputRng) -> T) -> T {
        source(&mut self.rng)
    }

    /// Notes the value that was just drawn, by its `Debug` text if it has one.
    pub fn bind<T>(&mut self, variable: &'static str, _value: &T, text: Option<String>) {
        let choices = self.rng.take_digest();
        let is_told_by_text =
            tells_values_apart::<T>() && text.as_ref().is_some_and(|text| !text.ends_with('…'));
        let value = text.unwrap_or_else(|| format!("value #{}", choices as u32));
        let mut identity = Fnv::of(&canonical(&value));
        self.drawn.bindings = self.drawn.bindings.with(Binding { variable, value });
        if !is_told_by_text {
            identity = identity.with(&choices.to_le_bytes());
            self.drawn.bindings = std::mem::take(&mut self.drawn.bindings).with_hidden(choices);
        }
        self.drawn.identities.push(identity.0);
        self.drawn.plain_types.push(is_told_by_text.then(std::any::type_name::<T>));
        self.preparation.update(&self.all_bindings());
    }

    /// Is called after the last draw. Returns whether the rest of the set-up and the plan are needed.
    pub fn is_wanted(&mut self) -> bool {
        self.drawn.is_complete = true;
        !matches!(self.job.goal, JobGoal::Draw)
            && !self.job.skipped.contains(&self.drawn.identity())
    }

    /// Builds the value of `let variable = |rng| …`. Its generator follows from the seed and from the
    /// input. If the printed input says all, it gets the same set-up when it is pasted into `forall(x in […])`.
    pub fn set_up<T>(
        &mut self,
        variable: &'static str,
        build: impl FnOnce(&mut PathRng) -> T,
    ) -> T {
        // Without brackets, `a = 1, b = 2` and `(a, b) = (1, 2)` are the same input.
        let input = self.all_bindings();
        let text = canonical(&input.values().collect::<Vec<_>>().join(",")).replace(['(', ')'], "");
        let stream = Stream::new(self.run.config().seed).child(Fnv::of(&text).0);
        let stream = input.hidden().into_iter().fold(stream, Stream::child);
        let shadowed = self.set_ups.iter().filter(|(earlier, _)| *earlier == variable).count();
        let seed = stream.child(Fnv::of(variable).0).state(shadowed as u64, 0) as u64;
        self.set_ups.push((variable, seed));
        build(&mut PathRng::new(seed))
    }

    pub fn plan<'p>(&self) -> Plan<'p, SharedSampler<'p>> {
        Plan::under(self.all_bindings())
    }

    pub fn check<'p>(&mut self, plan: Plan<'p, SharedSampler<'p>>, logic: Logic) {
        self.preparation.end();
        self.answer = Some(match self.job.goal {
            JobGoal::Screen(samples) => self.run.screen(plan, &logic, samples).map(|it| (it, None)),
            _ => self.run.decide(plan, &logic, Goal::Decide).map(|mut decision| {
                decision.result.gist = Gist::of(&decision.report.findings);
                self.describe_set_ups(&mut decision);
                (decision.result, Some(decision.report))
            }),
        });
    }

    /// Counts the set-ups, and gives the seeds of those that the printed input would not build again.
    fn describe_set_ups(&self, Decision { result, report }: &mut Decision) {
        let is_hidden = self.all_bindings().hidden().is_some();
        let mut cause = report.findings.iter_mut().find(|finding| finding.is_cause);
        for &(variable, seed) in &self.set_ups {
            result.set_ups.add(variable, seed);
            if let Some(cause) = cause.as_mut().filter(|_| is_hidden) {
                cause.detail.parts.push(Part::Remark(format!(
                    "To build this `{variable}` again for a pasted input, give its closure `&mut PathRng::new({seed})`."
                )));
            }
        }
    }
}

impl Drawn {
    fn before_any_choice(job: &Job) -> Self {
        let (input, bindings) = (Input::random(job.input.rest), Bindings::default());
        Drawn { input, bindings, identities: vec![], plain_types: vec![], is_complete: false }
    }

    /// Two draws with the same identity have the same values.
    pub fn identity(&self) -> u64 {
        self.identities.iter().fold(Fnv::EMPTY, |hash, each| hash.with(&each.to_le_bytes())).0
    }

    /// Says how to write the values that do not print as Rust, if there are any.
    pub fn how_to_paste(&self) -> Option<String> {
        let binders = self.bindings.variables().into_iter().zip(self.bindings.values());
        let rewrite = |((variable, text), plain_type): ((&str, &str), &Option<&str>)| {
            let rust = as_rust(text, (*plain_type)?);
            (rust != text).then(|| format!("{variable} = {rust}"))
        };
        let values: Vec<String> = binders.zip(&self.plain_types).filter_map(rewrite).collect();
        (!values.is_empty()).then(|| format!("To paste it, write {}.", values.join(", ")))
    }

    /// Hashes the printed values. Different inputs may print alike, so no verdict may rest on this.
    pub fn appearance(&self) -> u64 {
        Fnv::of(&self.bindings.in_full()).0
    }
}
