//! Parses an operand: a term, a `count`, a function, parentheses, or a stretch of plain Rust.

use proc_macro2::Delimiter;

use super::temporal::find_dots;
use super::words::FUNCTIONS;
use super::{Parser, Place, mistakes};
use crate::formula::rust::length_of;
use crate::formula::syntax::{Form, MathFunction, Node, Operation};
use crate::formula::tokens::{
    Token, angle_length, closure_head_length, error, operator, split_commas,
};

const BASELINE_IN_TERM: &str = "`@baseline` cannot stand inside a term, since only a whole term is recorded: compare the outer term with it, as in `P[…](…) >= @baseline`";

fn begins_baseline(tokens: &[Token]) -> bool {
    matches!(tokens, [at, word, ..] if at.punct() == Some('@') && word.is("baseline"))
}

/// Finds `@baseline` in the plain Rust of a term, where an operand would begin. Elsewhere those
/// tokens may be a pattern, an anchor, or the input of a macro.
fn refuse_baseline_in_term(tokens: &[Token]) -> syn::Result<()> {
    for (at, token) in tokens.iter().enumerate() {
        let before = at.checked_sub(1).map(|before| tokens[before].punct());
        if begins_baseline(&tokens[at..]) && before != Some(None) {
            return error(&tokens[at..at + 2], BASELINE_IN_TERM);
        }
        if before != Some(Some('!')) {
            refuse_baseline_in_term(&token.inner)?;
        }
    }
    Ok(())
}

/// Returns whether `tokens` go on with a Rust operand that came before them.
fn continues_rust(tokens: &[Token]) -> bool {
    matches!(operator(tokens), "." | "?")
        || tokens
            .first()
            .is_some_and(|next| next.is("as") || next.is_parens() || next.is_brackets())
}

impl<'t> Parser<'t> {
    pub(super) fn operand(&mut self) -> syn::Result<Node<'t>> {
        let start = self.at;
        let Some(form) = self.own_operand()? else {
            mistakes::at_operand(self.rest())?;
            self.skip_rust()?;
            mistakes::term_in_rust(self.since(start))?;
            return self.anchored(self.node(Form::Rust, start), start);
        };
        if continues_rust(self.rest()) {
            return mistakes::rust_after_term(self.rest());
        }
        self.anchored(self.node(form, start), start)
    }

    fn anchored(&mut self, operand: Node<'t>, start: usize) -> syn::Result<Node<'t>> {
        if !self.eat("@") {
            return Ok(operand);
        }
        let Some(path) = self.peek(0).and_then(Token::ident) else {
            return error(
                self.since(self.at - 1),
                "expected a path variable after `@`, as in `(…)@a`",
            );
        };
        self.at += 1;
        Ok(self.node(Form::At(Box::new(operand), path.clone()), start))
    }

    /// Returns `None`, and reads nothing, if the operand is plain Rust.
    fn own_operand(&mut self) -> syn::Result<Option<Form<'t>>> {
        if let Some(kind) = self.term_here() {
            refuse_baseline_in_term(&self.rest()[1..3])?;
            return self.term(kind).map(Some);
        }
        match self.rest() {
            rest if begins_baseline(rest) && self.place == Place::InTerm => {
                error(&rest[..2], BASELINE_IN_TERM)
            }
            rest if begins_baseline(rest) => {
                self.at += 2;
                Ok(Some(Form::Baseline))
            }
            [group, after @ ..]
                if group.delimiter() == Some(Delimiter::None)
                    && !continues_rust(after)
                    && mistakes::term_in_rust(&group.inner).is_err() =>
            {
                self.grouped(group).map(Some)
            }
            [name, window, body, ..]
                if name.is("count")
                    && window.is_brackets()
                    && body.is_parens()
                    && find_dots(window).is_some() =>
            {
                let bound = self.window()?;
                self.at += 1;
                Ok(Some(Form::Count(bound, Box::new(self.within(body, &body.inner)?.whole()?))))
            }
            [group, after @ ..]
                if group.is_parens() && !continues_rust(after) && is_one_formula(&group.inner) =>
            {
                self.grouped(group).map(Some)
            }
            [name, group, after @ ..] if group.is_parens() && !continues_rust(after) => {
                let function = FUNCTIONS.iter().find(|(known, _)| name.is(known));
                function.map_or(Ok(None), |&(_, function)| self.call(function))
            }
            _ => Ok(None),
        }
    }

    /// Reads parentheses, or the invisible group that `macro_rules!` puts around a fragment.
    fn grouped(&mut self, group: &'t Token) -> syn::Result<Form<'t>> {
        let inner = self.within(group, &group.inner)?.whole()?;
        self.at += 1;
        Ok(Form::Parens(Box::new(inner)))
    }

    /// Reads a call such as `min(…)`. If it has no term and the wrong arguments for our function,
    /// it calls a function of the user's, and the result is `None`.
    fn call(&mut self, function: MathFunction) -> syn::Result<Option<Form<'t>>> {
        let call = &self.rest()[..2];
        let parts = split_commas(&call[1].inner);
        let (counts, wanted) = match function {
            MathFunction::Unary(_) => (1..=1, "one argument"),
            MathFunction::Fold(Operation::Pow) => (2..=2, "two arguments, a base and an exponent"),
            MathFunction::Fold(_) => (2..=usize::MAX, "two or more arguments"),
            MathFunction::Entropy => (1..=usize::MAX, "one probability for each outcome"),
        };
        let arguments = if counts.contains(&parts.len()) {
            parts.into_iter().map(|part| self.within(&call[1], part)?.whole()).collect()
        } else {
            error(call, format!("`{}` takes {wanted}", call[0].tree))
        };
        match arguments {
            Err(_) if mistakes::term_in_rust(call).is_ok() => Ok(None),
            arguments => {
                self.at += 2;
                Ok(Some(Form::Call(function, arguments?)))
            }
        }
    }

    /// Moves past one operand of Rust, with its prefixes, calls, fields and casts.
    fn skip_rust(&mut self) -> syn::Result<()> {
        self.skip_while(|token| {
            matches!(token.punct(), Some('*' | '&' | '!' | '-')) || token.is("mut")
        });
        let block_length = block_length(self.rest())?;
        match self.peek(0) {
            _ if block_length > 0 => self.at += block_length,
            Some(first)
                if first.ident().is_some() || matches!(self.operator(), "<" | "<<" | "::") =>
            {
                self.skip_path()?;
                let is_macro = self.operator() == "!"
                    && self.peek(1).is_some_and(|next| next.delimiter().is_some());
                self.at += if is_macro {
                    2
                } else {
                    usize::from(self.peek(0).is_some_and(Token::is_braces))
                };
            }
            Some(first) if first.punct().is_none() => self.skip_path()?,
            _ => return self.expected_operand(),
        }
        while continues_rust(self.rest()) {
            let is_field = self.operator() == ".";
            let is_cast = self.rest()[0].is("as");
            self.at += 1;
            if is_cast {
                self.skip_while(|token| {
                    matches!(token.punct(), Some('*' | '&')) || token.is_any(&["const", "mut"])
                });
            }
            if is_field || is_cast {
                self.skip_path()?;
            }
        }
        Ok(())
    }

    fn skip_while(&mut self, is_skipped: impl Fn(&Token) -> bool) {
        self.at += self.rest().iter().take_while(|token| is_skipped(token)).count();
    }

    /// Moves past `a::b::<T>::c`, or any one token that is not punctuation.
    fn skip_path(&mut self) -> syn::Result<()> {
        self.eat("::");
        loop {
            match (self.peek(0).map(Token::punct), angle_length(self.rest())) {
                (Some(None), _) => self.at += 1,
                (_, Some(length)) => self.at += length,
                _ => return self.expected_operand(),
            }
            if !self.eat("::") {
                return Ok(());
            }
        }
    }

    fn expected_operand<T>(&self) -> syn::Result<T> {
        match (self.operator(), self.since(0).last()) {
            ("", None) => Err(syn::Error::new(
                self.end,
                "expected a formula, such as `P[a = Model::new()](F a.done) >= 0.9`",
            )),
            ("", Some(last)) => Err(syn::Error::new(
                last.span(),
                "the formula ends too soon: something must follow this",
            )),
            (sign, _) => error(
                &self.rest()[..sign.len()],
                format!("expected a formula or a value before `{sign}`"),
            ),
        }
    }
}

/// Counts the tokens of the `if`, `match` or similar with which `tokens` begin, or gives 0.
fn block_length(tokens: &[Token]) -> syn::Result<usize> {
    let keyword = match tokens {
        [quote, _, colon, keyword, ..]
            if quote.punct() == Some('\'') && colon.punct() == Some(':') =>
        {
            if keyword.is_braces() {
                return Ok(4);
            }
            keyword
        }
        [keyword, ..] => keyword,
        [] => return Ok(0),
    };
    match keyword.ident().map(ToString::to_string).as_deref() {
        Some("const") => length_of::<syn::ExprConst>(tokens),
        Some("for") => length_of::<syn::ExprForLoop>(tokens),
        Some("if") => length_of::<syn::ExprIf>(tokens),
        Some("loop") => length_of::<syn::ExprLoop>(tokens),
        Some("match") => length_of::<syn::ExprMatch>(tokens),
        Some("unsafe") => length_of::<syn::ExprUnsafe>(tokens),
        Some("while") => length_of::<syn::ExprWhile>(tokens),
        _ => Ok(0),
    }
}

/// Returns whether parentheses around `tokens` only group them: they are no tuple, closure or open range.
fn is_one_formula(tokens: &[Token]) -> bool {
    let is_open =
        |end: Option<&Token>| end.is_none_or(|end| matches!(end.punct(), Some('.' | ',')));
    !is_open(tokens.first())
        && !is_open(tokens.last())
        && split_commas(tokens).len() == 1
        && closure_head_length(tokens).is_none()
}
