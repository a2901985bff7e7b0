//! Code that compares times. Each comparison is one term, whose sample times both sides.

use proc_macro2::TokenStream;

use super::{Scope, variable};
use crate::formula::likeness::is_work_alike;
use crate::formula::meaning::{Link, Observed, Term};
use crate::formula::rust;

impl<'t> Scope<'t> {
    /// A `Logic`.
    pub(super) fn times(&self, terms: &[Term<'t>], links: &[Link<'t>]) -> TokenStream {
        let pairs = links.iter().zip(terms.windows(2)).map(|(link, sides)| self.pair(link, sides));
        let is_unoptimised = crate::attribute::is_unoptimised();
        self.chain(pairs.collect(), links, |link, index, pair, relation, _| {
            let (text, left, right) = (&link.text, &terms[index].text, &terms[index + 1].text);
            let shift = match &link.shift {
                // A variable may be a reference, as those of a quantifier often are.
                Some(shift) if rust::is_place(shift.tokens) => {
                    let (span, shift) = (rust::blaming(&shift.tokens[0]), self.plain(shift));
                    quote::quote_spanned!(span=> *<_ as ::core::borrow::Borrow<::core::time::Duration>>::borrow(&#shift))
                }
                Some(shift) => self.plain(shift),
                None => code!(::core::time::Duration::ZERO),
            };
            let source = code!(__h::terms::time::Source { text: #text, sides: [#left, #right], is_unoptimised: #is_unoptimised });
            code!(__h::terms::time::compare(&__plan, #source, #pair, #relation, #shift))
        })
    }

    /// Adds the term that times both `sides` to the plan, and gives its `Expr`.
    fn pair(&self, link: &Link<'t>, sides: &[Term<'t>]) -> TokenStream {
        let (values, unpack) = self.environment(code!(__owned));
        let (left, right) = (&sides[0], &sides[1]);
        let (text, paths) = (&link.text, (left.own.len() + right.own.len()) as u64);
        let spec = code!(&__h::TermSpec { text: #text, kind: __h::terms::time::KIND, paths: #paths, nests: false, premises: &[] });
        let [left_start, right_start] = [left, right].map(start);
        let [left_work, right_work] = [left, right].map(work);
        let timer = if is_work_alike(left, right) { code!(timer) } else { code!(separate_timer) };
        // The order serves inference: one side's type may follow from the other's, or from the work.
        code!(__plan.term(#spec, #values, |__owned, __batch| {
            use __h::terms::time::{WithClone as _, WithOneType as _, WithTwoTypes as _, WithoutClone as _};
            #unpack
            let (__left, __left_start) = __h::terms::time::Side::of(#left_start);
            let (__right, __right_start) = __h::terms::time::Side::of(#right_start);
            let __timer = (&__h::terms::time::Starts::of(&__left, &__right)).#timer();
            let (__left_work, __right_work) = (__left.work(#left_work), __right.work(#right_work));
            __timer(
                __batch,
                __left.closures(&__left_start, &__left_work, (&__left).cloner()),
                __right.closures(&__right_start, &__right_work, (&__right).cloner()),
            );
        }))
    }
}

/// A closure from a side's generators to its input, which is a list `(a, (b, ()))`.
fn start(term: &Term<'_>) -> TokenStream {
    let starts = Scope::default().starts(term);
    let input = term.own.iter().rfold(code!(()), |rest, own| {
        let path = variable("path", own.named.path.0);
        code!((__h::terms::time::Input(#path), #rest))
    });
    code!(|__batch| { #starts #input })
}

/// A closure from a side's input to the time that its work took.
fn work(term: &Term<'_>) -> TokenStream {
    let Observed::Work(work) = &term.observed else { unreachable!("only a `Time` is timed") };
    let (mut scope, mut cell) = (Scope::default(), code!(__input));
    for own in &term.own {
        scope.held.push((own.named.path, code!(#cell.0.0)));
        cell = code!(#cell.1);
    }
    // The borrow keeps the result until the clock has been read, and lets it be a place.
    let result = super::enclosed(work.tokens, super::stream(work.tokens));
    let timed = scope.reading(work, code!({ let __result = &#result; __stopwatch.stop(__result) }));
    code!(|__input| {
        let (__stopwatch, __input) = __h::terms::time::Stopwatch::start(__input);
        #timed
    })
}
