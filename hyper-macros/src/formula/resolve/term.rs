//! Resolves a term: its paths, and what it observes of them.

use super::function_use::wants_function;
use super::scope::{Frame, Resolver};
use super::value::RANGE_NEEDED;
use crate::formula::kind::KindRow;
use crate::formula::meaning::{
    InitialForm, Named, Number, Observed, OwnPath, Start, Term, Value, ValueRange,
};
use crate::formula::rust;
use crate::formula::syntax::{Node, ParsedObserved, ParsedTerm};
use crate::formula::text::quoted;
use crate::formula::tokens::error;

impl Resolver {
    /// `node` must be the node that holds `term`.
    pub(super) fn term<'t>(
        &mut self,
        node: &Node<'t>,
        term: &ParsedTerm<'t>,
    ) -> syn::Result<Term<'t>> {
        if let Some(outer) = self.frames.last_mut() {
            if let KindRow { symbol, why_not_nested: Some(fix), .. } = term.kind.row() {
                let message = format!("a `{symbol}` cannot stand inside another term: {fix}");
                return error(&node.tokens[..2], message);
            }
            outer.nests = true;
        }
        self.frames.push(Frame { quantifiers: self.quantified.len(), ..Frame::default() });
        let visible = self.visible.len();
        let term_begins = self.seen_code.len();
        let mut own: Vec<OwnPath<'t>> =
            term.paths.iter().map(|binder| self.bind(binder)).collect::<syn::Result<_>>()?;
        let body_begins = self.seen_code.len();
        let observed = self.observed(node, &term.observed)?;
        for (path, binder) in own.iter_mut().zip(&term.paths) {
            // A closure that is written out as the start is always called.
            if let Start::Rust(start) = &mut path.start
                && rust::as_closure(&start.code.expr).is_none()
                && wants_function(binder, term, &self.seen_code[term_begins..])
            {
                start.form = InitialForm::Value;
            }
        }
        let body = &node.tokens[2].inner;
        let body_code = self.seen_code[body_begins..].to_vec();
        self.visible.truncate(visible);
        let Frame { moving, premises, nests, .. } = self.frames.pop().unwrap_or_default();
        self.refuse_unused(&own, &body_code)?;
        let moving =
            moving.into_iter().map(|(path, name)| Named { path, name, pattern: None }).collect();
        Ok(Term {
            kind: term.kind,
            text: quoted(node.tokens),
            body,
            body_code,
            own,
            moving,
            observed,
            nests,
            premises,
        })
    }

    fn observed<'t>(
        &mut self,
        node: &Node<'t>,
        observed: &ParsedObserved<'t>,
    ) -> syn::Result<Observed<'t>> {
        Ok(match observed {
            ParsedObserved::Event { event, given: Some(given) } if event.is_number() => {
                return error(
                    given.tokens,
                    "an expected value cannot have `given`: make the condition true in the path's \
                     start, or compare the inner term, as in `P[a](P[b](…) >= 0.9 given a.ready)`",
                );
            }
            ParsedObserved::Event { event, .. } if event.is_number() => {
                let inner = self.number(event)?;
                refuse_reads(&inner)?;
                Observed::InnerTerm(inner)
            }
            ParsedObserved::Event { event, given } => Observed::Event {
                event: self.event(event)?,
                given: given.as_ref().map(|given| self.event(given)).transpose()?,
            },
            ParsedObserved::Mean { value, range, given } => {
                let value = self.value(value)?;
                if range.is_none()
                    && !matches!(&value, Value::Count(window, _) if window.high.is_some())
                {
                    return error(&node.tokens[2..], RANGE_NEEDED);
                }
                let range = range.map(|range| self.value_range(range)).transpose()?;
                Observed::Mean {
                    value,
                    range,
                    given: given.as_ref().map(|given| self.event(given)).transpose()?,
                }
            }
            ParsedObserved::Values(values) => Observed::Values(
                values.iter().map(|value| self.value(value)).collect::<syn::Result<_>>()?,
            ),
            ParsedObserved::Work(work) => Observed::Work(self.code(work)?),
        })
    }
}

/// Refuses constants that read a path, since the range of an expected value must be known before
/// any path is drawn.
fn refuse_reads(number: &Number<'_>) -> syn::Result<()> {
    let constants = match number {
        Number::Apply(_, operand) => return refuse_reads(operand),
        Number::Fold(first, rest) => {
            refuse_reads(first)?;
            return rest.iter().try_for_each(|(_, operand)| refuse_reads(operand));
        }
        Number::Integer(_) | Number::Baseline => Vec::new(),
        Number::Rust(code) | Number::Arithmetic(code, _) => vec![code],
        Number::Term(term) => match &term.observed {
            Observed::Mean { range: Some(ValueRange::Ends(ends)), .. } => ends.iter().collect(),
            Observed::Mean { range: Some(ValueRange::Whole(range)), .. } => vec![range],
            Observed::Mean { value: Value::Count(window, _), .. } => {
                window.low.iter().chain(window.high.iter().map(|(_, high)| high)).collect()
            }
            _ => Vec::new(),
        },
    };
    let Some(Named { name, .. }) = constants.into_iter().flat_map(|code| &code.reads).next() else {
        return Ok(());
    };
    let message = format!(
        "the constants in an expected value determine its range, so they cannot read the path \
         `{name}`: read it inside a `P`"
    );
    Err(syn::Error::new(name.span(), message))
}
