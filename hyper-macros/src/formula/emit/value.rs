//! Emits the code that reads the value of an `E` or a `D` from its paths.

use proc_macro2::TokenStream;
use quote::quote_spanned;

use super::monitor::as_plain;
use super::{Scope, enclosed};
use crate::formula::meaning::{Event, Rust, Value, ValueRange};
use crate::formula::rust::{self, blaming};
use crate::formula::tokens::stream;

/// Selects the type in which a value is read.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum ReadAs {
    /// The value keeps its own type. The type of a `count` is inferred, as a literal's is.
    Written,
    Real,
}

impl Scope {
    /// Emits a `ValueReader`.
    pub(super) fn value_reader(&self, value: &Value<'_>, read_as: ReadAs) -> TokenStream {
        let read = |source: &Rust<'_>| self.reader(self.read_value(source, read_as));
        let (zero, one) = if read_as == ReadAs::Real {
            (code!(0.0f64), code!(1.0f64))
        } else {
            (code!(0), code!(1))
        };
        let (name, arguments) = match value {
            Value::At(None, value) => (code!(At), vec![code!(0), read(value)]),
            Value::At(Some(steps), value) => (code!(At), vec![self.steps(steps), read(value)]),
            Value::Trace(window, value) => {
                let text = &window.text;
                (code!(Trace), vec![code!(__batch), code!(#text), self.window(window), read(value)])
            }
            Value::When(value, when) => {
                (code!(When), vec![read(value), self.reader(self.sure(when))])
            }
            Value::Sum(window, value) => (code!(Sum), vec![self.window(window), read(value)]),
            Value::SumUntil(value, until) => {
                (code!(SumUntil), vec![read(value), self.reader(self.sure(until))])
            }
            Value::Count(window, event) => {
                match as_plain(event).map(|condition| self.sure(condition)) {
                    Some(holds) => (
                        code!(Sum),
                        vec![
                            self.window(window),
                            self.reader(code!(if #holds { #one } else { #zero })),
                        ],
                    ),
                    None => (
                        code!(CountOfEvent),
                        vec![self.window(window), self.operand_signal(event), one],
                    ),
                }
            }
        };
        code!(__h::terms::value::#name::new(#(#arguments),*))
    }

    fn read_value(&self, source: &Rust<'_>, read_as: ReadAs) -> TokenStream {
        if read_as == ReadAs::Real {
            return self.as_real(source);
        }
        let value = self.reading(source, enclosed(source.tokens, rust::owned(&source.expr)));
        code!({ use __h::ToOwned as _; #value })
    }

    /// Emits the conversion of any primitive number or `bool` to an `f64`.
    fn as_real(&self, source: &Rust<'_>) -> TokenStream {
        let tokens = source.tokens;
        // Left to itself, a literal would be an `i32`.
        if let [sign @ .., literal] = tokens
            && sign.iter().all(|sign| sign.punct() == Some('-'))
            && matches!(literal.literal(), Some(syn::Lit::Int(int)) if int.suffix().is_empty())
        {
            return code!((#(#sign)* (#literal as u128 as f64)));
        }
        let value = enclosed(tokens, stream(tokens));
        self.reading(
            source,
            quote_spanned!(blaming(&tokens[0])=> __h::terms::mean::Numeric::to_real(#value)),
        )
    }

    pub(super) fn mean_observer(
        &self,
        value: &Value<'_>,
        range: Option<&ValueRange<'_>>,
        given: Option<&Event<'_>>,
    ) -> TokenStream {
        let range = match (range, value) {
            (Some(ValueRange::Ends(ends)), _) => {
                let [low, high] = ends.each_ref().map(|end| self.as_real(end));
                code!([#low, #high])
            }
            (Some(ValueRange::Whole(range)), _) => {
                let at = blaming(&range.tokens[0]);
                let range = self.reading(range, {
                    let tokens = enclosed(range.tokens, stream(range.tokens));
                    code!(&#tokens)
                });
                quote_spanned!(at=> __h::terms::mean::NumericRange::ends(#range))
            }
            (None, Value::Count(window, _)) => {
                let window = self.window(window);
                code!(__h::terms::mean::count_range(#window))
            }
            (None, _) => unreachable!("only a `count` has a range of its own"),
        };
        let reader = self.value_reader(value, ReadAs::Real);
        let mean = code!(__h::terms::mean::Mean::new(__batch, #range, #reader));
        match given.map(|given| self.monitor(given)) {
            Some(given) => code!(#mean.given(#given)),
            None => mean,
        }
    }
}
