//! Emits the code through which an error can name the `let` values of its sample.

use proc_macro2::{Ident, TokenStream};

use super::variable;
use crate::formula::meaning::{Observed, OwnPath, Term};
use crate::formula::syntax::Role;

/// The statements for the loggers of a term's `let`s.
#[derive(Default)]
pub(super) struct LetLoggers {
    /// These come before the term's starts.
    pub declare: TokenStream,
    /// These come after all code that may tell the compiler the types of the values.
    pub choose_formats: TokenStream,
}

impl LetLoggers {
    pub fn of(term: &Term<'_>) -> Self {
        let mut loggers = LetLoggers::default();
        for own in &term.own {
            let Some(logger) = logger(term, own) else { continue };
            let text = &own.text;
            loggers.declare.extend(code!(let #logger = __h::LetLogger::new(__batch, #text);));
            loggers.choose_formats.extend(code!({
                #logger.format_with(#logger.probe().debug());
            }));
        }
        loggers
    }

    pub fn is_empty(&self) -> bool {
        self.declare.is_empty()
    }
}

/// Returns the variable of the logger of `own`, if it has one.
///
/// The values of `P[…](term)` get none. They may borrow from each other, and so cannot be named in
/// a type outside their sample.
pub(super) fn logger(term: &Term<'_>, own: &OwnPath<'_>) -> Option<Ident> {
    let is_logged = own.role == Role::Value && !matches!(term.observed, Observed::InnerTerm(_));
    is_logged.then(|| variable("let", own.named.path.0))
}
