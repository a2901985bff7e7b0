//! Emits comparisons of times. Each comparison is one term, whose sample times both sides.

use proc_macro2::TokenStream;

use super::discarded::{KeptWork, keep_values};
use super::lets::LetLoggers;
use super::{Scope, enclosed, variable};
use crate::formula::likeness::{if_work_alike, timed_paths};
use crate::formula::meaning::{Link, Observed, OwnPath, PathId, Term};
use crate::formula::rust;

impl Scope {
    /// Emits the `Logic` of a chain of `Time` comparisons, or of a bare `Time`.
    pub(super) fn times(&self, terms: &[Term<'_>], links: &[Link<'_>]) -> TokenStream {
        if let [only] = terms {
            let source = source(&only.text, only, only);
            let pair = self.pair(&only.text, only, only);
            return code!(__h::terms::time::overview(&__plan, #source, &#pair));
        }
        let pairs = links
            .iter()
            .zip(terms.windows(2))
            .map(|(link, sides)| self.pair(&link.text, &sides[0], &sides[1]));
        self.chain(pairs.collect(), links, |link, index, pair, relation, _| {
            let shift = match &link.shift {
                // A variable may be a reference, as those of a quantifier often are.
                Some(shift) if rust::is_place(&shift.expr) => {
                    let span = rust::blaming(&shift.tokens[0]);
                    let shift = self.plain(shift);
                    quote::quote_spanned!(span=> *<_ as ::core::borrow::Borrow<::core::time::Duration>>::borrow(&#shift))
                }
                Some(shift) => self.plain(shift),
                None => code!(::core::time::Duration::ZERO),
            };
            let source = source(&link.text, &terms[index], &terms[index + 1]);
            code!(__h::terms::time::compare(&__plan, #source, #pair, #relation, #shift))
        })
    }

    /// Adds the term that times both sides to the plan, and gives its `Expr` and its `Caveats`.
    fn pair(&self, text: &str, left: &Term<'_>, right: &Term<'_>) -> TokenStream {
        let (values, unpack) = self.environment(code!(&__owned.0));
        let paths = (left.own.len() + right.own.len()) as u64;
        let loggers = [left, right].map(LetLoggers::of);
        let has_lets = !loggers.iter().all(LetLoggers::is_empty);
        let declare = loggers.iter().map(|loggers| &loggers.declare);
        let choose_formats = loggers.iter().map(|loggers| &loggers.choose_formats);
        let spec = code!(&__h::TermSpec { text: #text, kind: __h::terms::time::KIND, paths: #paths, has_lets: #has_lets, nests: false, premises: &[] });
        let [left_start, right_start] = [left, right].map(start);
        let left_work = work(left, 0);
        let right_work = work(right, 1);
        let left_renew = renew(left, code!(__left));
        let right_renew = renew(right, code!(__right));
        let timer = if_work_alike(
            [left, right],
            code!(__left.beside(&__right).timer()),
            code!(__h::terms::time::TwoCopies),
        );
        // The order of these statements matters to type inference: one side's type may follow from
        // the other's, or from the work, and `renew` needs both to be known.
        let sampler = code!(|__owned, __batch| {
            use __h::terms::time::Callable as _;
            #unpack
            let __caveats = &__owned.1;
            #(#declare)*
            let (__left, __left_start) = __h::terms::time::SideType::of(#left_start);
            let (__right, __right_start) = __h::terms::time::SideType::of(#right_start);
            let __timer = #timer;
            let __left_work = __left.work(#left_work);
            let __right_work = __right.work(#right_work);
            #(#choose_formats)*
            __timer.draw(
                __batch,
                __caveats,
                __h::terms::time::Closures { start: &__left_start, work: &__left_work, renew: &__left.renew(#left_renew) },
                __h::terms::time::Closures { start: &__right_start, work: &__right_work, renew: &__right.renew(#right_renew) },
            );
        });
        code!({
            let __caveats = <__h::terms::time::Caveats as ::core::default::Default>::default();
            (__plan.term(#spec, (#values, ::core::clone::Clone::clone(&__caveats)), #sampler), __caveats)
        })
    }
}

/// Emits the `Source` of the comparison that is written as `text`.
fn source(text: &str, left: &Term<'_>, right: &Term<'_>) -> TokenStream {
    let sides = [&left.text, &right.text];
    let is_unoptimised = crate::attribute::is_unoptimised();
    code!(__h::terms::time::TimedSource { text: #text, sides: [#(#sides),*], is_unoptimised: #is_unoptimised })
}

/// Nests the items as `(a, (b, ()))`.
fn list(items: impl DoubleEndedIterator<Item = TokenStream>) -> TokenStream {
    items.rfold(code!(()), |rest, item| code!((#item, #rest)))
}

/// Returns the place of each timed path in the list `__input`.
fn places(term: &Term<'_>) -> Vec<(PathId, TokenStream)> {
    let mut cell = code!(__input);
    let place = |own: &OwnPath<'_>| {
        let place = code!(#cell.0);
        cell = code!(#cell.1);
        (own.named.path, place)
    };
    timed_paths(term).into_iter().map(place).collect()
}

/// Emits a closure that builds a side's input. It returns the unread paths too, to keep them alive.
fn start(term: &Term<'_>) -> TokenStream {
    let starts = Scope { logs_lets: true, ..Scope::default() }.starts(term);
    let timed = places(term);
    let input = list(timed.iter().map(|(path, _)| {
        let path = variable("path", path.0);
        code!(__h::terms::time::TimedInput::of(#path))
    }));
    let paths = term.own.iter().map(|own| own.named.path);
    let unread = paths.filter(|path| timed.iter().all(|(timed, _)| timed != path));
    let unread = unread.map(|path| variable("path", path.0));
    code!(|__batch| { #starts (#input, (#(#unread,)*)) })
}

/// Emits a closure that clones each path of an input if it can, and otherwise moves it. The code
/// also records which of the two it does. `side` names the `SideType` that has the input's type.
fn renew(term: &Term<'_>, mut side: TokenStream) -> TokenStream {
    let mut notes = Vec::new();
    let mut renewed = Vec::new();
    for (own, (_, place)) in timed_paths(term).into_iter().zip(places(term)) {
        let name = &own.text;
        let input_type = code!(#side.first());
        notes.push(code!(__caveats.note_input(#name, #input_type.renewer().is_clone, #input_type.owns_its_data());));
        renewed.push(code!((#input_type.renewer().renew)(&mut #place)));
        side = code!(#side.rest());
    }
    let input = list(renewed.into_iter());
    code!({ #(#notes)* |__input| #input })
}

/// Emits a closure that runs the work on a side's input, and returns the time that it took.
fn work(term: &Term<'_>, side: usize) -> TokenStream {
    let Observed::Work(work) = &term.observed else { unreachable!("only a `Time` is timed") };
    let scope = Scope { held: places(term), ..Scope::default() };
    let KeptWork { code, unkept_macro } = keep_values(&work.expr);
    let result = enclosed(work.tokens, code);
    let note_macro = unkept_macro.map(|name| code!(__caveats.note_unkept_macro(#name);));
    // The borrow keeps the result until the clock has been read, and lets it be a place.
    let timed = code!({
        let __result = &#result;
        let __time = __stopwatch.stop(__result);
        let __returned = __h::Probe::of(__result);
        __h::terms::time::refuse_lazy(__batch, __returned.is_future(), __returned.is_iterator(), __returned.is_closure());
        __caveats.note_result(#side, __returned.type_name());
        #note_macro
        __time
    });
    let timed = scope.reading(work, timed);
    code!(|__input| {
        let (__stopwatch, __input) = __h::terms::time::Stopwatch::start(__input);
        #timed
    })
}
