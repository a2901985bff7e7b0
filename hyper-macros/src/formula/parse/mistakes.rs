//! Names the fix for what does not parse, and for the habits of PRISM and of the paper.

use super::words::{FUNCTIONS, term_kind};
use crate::formula::syntax::{Form, Node};
use crate::formula::text::quoted;
use crate::formula::tokens::{Token, error, operator};

/// Refuses an operand that begins like another tool's probability operator.
pub(super) fn at_operand(tokens: &[Token]) -> syn::Result<()> {
    let [name, after @ ..] = tokens else { return Ok(()) };
    if name.is("not") && after.first().is_some_and(|next| next.ident().is_some() && !next.is("as"))
    {
        return error(&tokens[..1], "negation is written `!`");
    }
    let is_reward =
        matches!(after, [sign, mark, ..] if sign.punct() == Some('=') && mark.punct() == Some('?'));
    if name.is_any(&["R", "Rmin", "Rmax"]) && is_reward {
        return error(
            &tokens[..3],
            "an expected reward is a mean: write `E[a = Model::new()](sum(a.cost) until a.done in 0..=1000)`",
        );
    }
    if !name.is_any(&["P", "Pr", "Pmin", "Pmax", "D"]) {
        return Ok(());
    }
    let sign = operator(after);
    match (sign, &after[sign.len()..]) {
        ("=", [mark, ..]) if mark.punct() == Some('?') => error(
            &tokens[..3],
            "to ask for a probability, write the bare term `P[a = Model::new()](F a.done)` and call `.estimate(…)` on the result",
        ),
        ("<" | "<=" | ">" | ">=", [bound, body, ..])
            if body.is_brackets() && bound.literal().is_some() =>
        {
            let body = quoted(&body.inner);
            let bound = &bound.tree;
            error(
                &tokens[..sign.len() + 2],
                format!(
                    "the threshold follows the term, and the term names its path: write `P[a = Model::new()]({body}) {sign} {bound}`, and read the state through `a`"
                ),
            )
        }
        ("", [body, ..]) if name.is_any(&["P", "D"]) && body.is_parens() => error(
            &tokens[..1],
            format!("name the path that this is about: write `{}[a = Model::new()](…)`", name.tree),
        ),
        ("", [paths, ..])
            if name.is_any(&["P", "D"]) && paths.is_brackets() && !is_index(paths, &after[1..]) =>
        {
            error(
                &tokens[..2],
                format!(
                    "a term has its paths in brackets and then its formula in parentheses: write `{}[a = Model::new()](…)`",
                    name.tree
                ),
            )
        }
        _ => Ok(()),
    }
}

/// Returns whether `P[…]` may be an entry of a user's array named `P`.
fn is_index(brackets: &Token, after: &[Token]) -> bool {
    let is_followed = after.first().is_some_and(|next| {
        next.ident().is_some() && !next.is_any(&["as", "U", "W", "R", "given"])
    });
    let has_path_or_operator = match &brackets.inner[..] {
        [first, second, ..] => {
            matches!(second.punct(), Some('=' | ',')) || first.is_any(&["X", "F", "G"])
        }
        _ => false,
    };
    !is_followed && !has_path_or_operator
}

/// Explains `rest`, which is left over after the formula `read`.
pub(super) fn after_operand<T>(read: &[Token], rest: &[Token]) -> syn::Result<T> {
    let sign = operator(rest);
    let at = &rest[..sign.len().max(1)];
    let message = match sign {
        "=" => "equality is written `==`",
        "->" | "==>" => "implication is written `=>`",
        "<->" => "equivalence is written `<=>`",
        "," | ";" => "a formula is one expression: join its parts with `&&`",
        _ if rest[0].is("and") => "conjunction is written `&&`",
        _ if rest[0].is("or") => "disjunction is written `||`",
        _ if rest[0].is("given") => {
            "`given` stands once, directly inside a `P` or an `E`: write `P[a](event given condition)`"
        }
        _ if rest[0].is("when") => {
            "`when` belongs to a `D` or an `E`, as in `D[a](a.output when a.done)`; a `P` is conditioned with `given`"
        }
        _ if read.last().is_some_and(|last| last.is_any(&["X", "F", "G"])) => {
            return error(
                &read[read.len() - 1..],
                "a temporal formula is not a Rust value: combine it with `&&`, `||`, `=>` or `<=>`",
            );
        }
        _ => {
            return error(
                at,
                format!("expected an operator such as `&&`, `U` or `>=` before `{}`", quoted(at)),
            );
        }
    };
    error(at, message)
}

pub(super) fn foreign_operator<T>(sign: &[Token]) -> syn::Result<T> {
    let message = match operator(sign) {
        "&" => "formulas are joined with `&&`, not `&`".into(),
        "|" => "formulas are joined with `||`, not `|`; a condition is written `given`".into(),
        "^" => "a power of a term is written `pow(base, exponent)`".into(),
        other => format!("`{other}` does not apply to terms, which have `+`, `-`, `*` and `/`"),
    };
    error(sign, message)
}

fn function_names() -> String {
    FUNCTIONS.map(|(name, _)| name).join(", ")
}

/// Refuses a term in what would be handed to Rust. Braces are always plain Rust.
pub(super) fn term_in_rust(tokens: &[Token]) -> syn::Result<()> {
    for (at, token) in tokens.iter().enumerate() {
        if term_kind(&tokens[at..]).is_some()
            && !tokens[..at].last().is_some_and(|before| matches!(before.punct(), Some('.' | ':')))
        {
            let message = format!(
                "a term is not a Rust value, so Rust's functions and methods cannot take it: use `+ - * /` and these functions: {}",
                function_names()
            );
            return error(&tokens[at..at + 2], message);
        }
        if !token.is_braces() {
            term_in_rust(&token.inner)?;
        }
    }
    Ok(())
}

pub(super) fn rust_after_term<T>(rest: &[Token]) -> syn::Result<T> {
    match rest {
        [dot, method, ..] if dot.punct() == Some('.') => error(
            &rest[..2],
            format!(
                "a term has no method `{}`: write a call such as `sqrt(P[a](…))`, with one of these functions: {}",
                method.tree,
                function_names()
            ),
        ),
        _ => error(&rest[..1], "expected an operator such as `*` or `>=` after this term"),
    }
}

/// Refuses what PRISM and the textbooks would group differently.
pub(super) fn around_connective(left: &Node<'_>, sign: &str, right: &Node<'_>) -> syn::Result<()> {
    let left = last_operand(left);
    let next = first_operand(right);
    let refuse = |name: &[Token], narrow: String, wide: String| {
        error(
            name,
            format!(
                "`{}` beside `{sign}` can be read in two ways: write `{narrow}` or `{wide}`",
                quoted(&name[..1])
            ),
        )
    };
    let [before, after] = [left, next].map(|side| move || quoted(side.tokens));
    if let Form::Infix(_, bound, sides) = &left.form {
        let [first, name, second] = [sides[0].tokens, bound.tokens, sides[1].tokens].map(quoted);
        return refuse(
            bound.tokens,
            format!("({}) {sign} {}", before(), after()),
            format!("{first} {name} ({second} {sign} {})", after()),
        );
    }
    if let Form::Infix(_, bound, sides) = &next.form {
        let [first, name, second] = [sides[0].tokens, bound.tokens, sides[1].tokens].map(quoted);
        return refuse(
            bound.tokens,
            format!("{} {sign} ({})", before(), after()),
            format!("({} {sign} {first}) {name} {second}", before()),
        );
    }
    let mut open = left;
    while let Form::Not(operand) = &open.form {
        open = operand;
    }
    match &open.form {
        Form::Next(bound, operand) | Form::Prefix(_, bound, operand) if !matches!(operand.tokens, [group] if group.is_parens() || group.is_braces()) =>
        {
            let name = quoted(bound.tokens);
            let operand = quoted(operand.tokens);
            refuse(
                bound.tokens,
                format!("({name} {operand}) {sign} {}", after()),
                format!("{name} ({operand} {sign} {})", after()),
            )
        }
        _ => Ok(()),
    }
}

fn is_connective(node: &Node<'_>) -> bool {
    matches!(node.form, Form::Junction(..) | Form::Implies(_) | Form::Iff(_))
}

fn first_operand<'n, 't>(node: &'n Node<'t>) -> &'n Node<'t> {
    if is_connective(node) {
        node.form.parts().first().map_or(node, |first| first_operand(first))
    } else {
        node
    }
}

fn last_operand<'n, 't>(node: &'n Node<'t>) -> &'n Node<'t> {
    if is_connective(node) {
        node.form.parts().last().map_or(node, |last| last_operand(last))
    } else {
        node
    }
}
