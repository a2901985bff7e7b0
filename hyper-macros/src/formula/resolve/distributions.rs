//! Resolves comparisons of distributions, and of times.

use quote::quote;
use syn::visit::{self, Visit};
use syn::{BinOp, ExprBinary};

use super::scope::Resolver;
use crate::formula::kind::Kind;
use crate::formula::meaning::{
    Body, Claim, Distribution, DistributionForm, Link, StatedDistribution,
};
use crate::formula::rust;
use crate::formula::syntax::{
    Form, Junction, Node, ParsedLink, ParsedObserved, ParsedTerm, ParsedValue, Relation, Tokens,
};
use crate::formula::text::quoted;
use crate::formula::tokens::{error, split_commas, ungrouped};

const STATED: [(&str, DistributionForm, &str); 3] = [
    ("uniform", DistributionForm::Uniform, "uniform(1..=6)"),
    ("weights", DistributionForm::Weights, "weights([(true, 3.0), (false, 1.0)])"),
    ("cdf", DistributionForm::Cdf, "cdf(|x| 1.0 - f64::exp(-x))"),
];

fn is_distribution(node: &Node<'_>) -> bool {
    node.kind() == Some(Kind::Distribution)
}

/// Refuses `node`, which stands where a term of this `kind` could.
fn not_comparable<T>(node: &Node<'_>, kind: Kind) -> syn::Result<T> {
    error(node.tokens, kind.row().usage.expect("only a number has no usage"))
}

impl Resolver {
    /// Resolves the formulas that look at a distribution and claim nothing: a bare term that is no
    /// number, or a comparison by `~[_]`. Gives `None` if `body`, the whole formula, is neither.
    pub(super) fn look<'t>(&mut self, body: &Node<'t>) -> syn::Result<Option<Body<'t>>> {
        let body = body.bare();
        Ok(Some(match &body.form {
            _ if body.usage().is_some() => {
                Body::Summary(self.unordered_chain(std::slice::from_ref(body), &[])?)
            }
            Form::Chain(sides, links)
                if matches!(&links[..], [only] if only.has_open_epsilon())
                    && sides.iter().any(|side| side.usage().is_some()) =>
            {
                self.is_distance_query = true;
                Body::Distance(self.claim(body)?)
            }
            _ => return Ok(None),
        }))
    }

    /// Resolves a chain in which some term is no number.
    pub(super) fn unordered_chain<'t>(
        &mut self,
        sides: &[Node<'t>],
        links: &[ParsedLink<'t>],
    ) -> syn::Result<Claim<'t>> {
        if !sides.iter().any(is_distribution) {
            return self.times(sides, links);
        }
        // Under `items` the whole values are not kept, so no other link can read the same samples.
        if links.len() > 1 && links.iter().any(|link| link.says_items) {
            let pairs = sides.windows(2).zip(links.chunks(1));
            let claims = pairs.map(|(pair, link)| self.distributions(pair, link));
            return Ok(Claim::Junction(Junction::And, claims.collect::<syn::Result<_>>()?));
        }
        self.distributions(sides, links)
    }

    fn distributions<'t>(
        &mut self,
        sides: &[Node<'t>],
        links: &[ParsedLink<'t>],
    ) -> syn::Result<Claim<'t>> {
        let distributions =
            sides.iter().map(|side| self.distribution(side.bare())).collect::<syn::Result<_>>()?;
        for (link, pair) in links.iter().zip(sides.windows(2)) {
            if !pair.iter().any(is_distribution) {
                return error(
                    link.whole,
                    "both of these distributions are stated, so there is nothing to sample: put \
                     the `D` between them",
                );
            }
            if let Some(other) = pair.iter().find(|side| link.says_items && !is_distribution(side))
            {
                let instead = match other.bare().form {
                    Form::Baseline => {
                        "a baseline does not keep the items: keep the old code in the test, and write `D[x = new](*x) ~[0, items] D[x = old](*x)`"
                    }
                    _ => {
                        "this one is stated: draw it in a second `D`, as in `D[key = keygen](*key) ~[0, items] D[key = |rng| rng.random::<[u8; 32]>()](*key)`"
                    }
                };
                return error(other.tokens, format!("`items` samples both sides, and {instead}"));
            }
            if link.shift.is_some() {
                return error(
                    link.sign,
                    "`shift` is for comparing two `Time`s: between distributions, write `~[ε]`, \
                     with `ratio = r` or `ranges` if need be",
                );
            }
        }
        Ok(Claim::Distributions(distributions, self.unordered_links(links, Kind::Distribution)?))
    }

    fn times<'t>(
        &mut self,
        sides: &[Node<'t>],
        links: &[ParsedLink<'t>],
    ) -> syn::Result<Claim<'t>> {
        if let Some(other) = sides.iter().find(|side| side.kind() != Some(Kind::Time)) {
            return not_comparable(other, Kind::Time);
        }
        if let Some(link) =
            links.iter().find(|link| link.ratio.is_some() || link.is_over_ranges || link.says_items)
        {
            return error(
                link.sign,
                "between two `Time`s, write `~[ε]` or `~[ε, shift = duration]`",
            );
        }
        let mut terms = Vec::new();
        for side in sides.iter().map(Node::bare) {
            if let Form::Term(term) = &side.form {
                terms.push(self.term(side, term)?);
            }
        }
        Ok(Claim::Times(terms, self.unordered_links(links, Kind::Time)?))
    }

    fn unordered_links<'t>(
        &mut self,
        links: &[ParsedLink<'t>],
        kind: Kind,
    ) -> syn::Result<Vec<Link<'t>>> {
        let symbol = kind.row().symbol;
        let link = |link: &ParsedLink<'t>| match link.relation {
            Relation::Equal | Relation::Unequal | Relation::Within => self.link(link),
            _ => error(
                link.sign,
                format!(
                    "distributions have no order: compare two `{symbol}`s by `==`, `!=` or `~[ε]`"
                ),
            ),
        };
        links.iter().map(link).collect()
    }

    fn distribution<'t>(&mut self, node: &Node<'t>) -> syn::Result<Distribution<'t>> {
        if let Form::Term(term) = &node.form
            && let (Kind::Distribution, ParsedObserved::Values(values)) =
                (term.kind, &term.observed)
        {
            let label = label(node, term, &values[0]);
            return Ok(Distribution::Sampled(label, self.term(node, term)?.into()));
        }
        if matches!(node.form, Form::Baseline) {
            return Ok(Distribution::Baseline);
        }
        let [name, arguments] = ungrouped(node.tokens) else {
            return not_comparable(node, Kind::Distribution);
        };
        let Some((word, form, example)) =
            STATED.into_iter().find(|(word, ..)| name.is(word) && arguments.is_parens())
        else {
            return not_comparable(node, Kind::Distribution);
        };
        let parts = match &arguments.inner[..] {
            whole if rust::is_expression(whole) => vec![whole],
            list => split_commas(list),
        };
        let [argument @ [_, ..]] = parts[..] else {
            return error(node.tokens, format!("`{word}` takes one argument, as in `{example}`"));
        };
        let argument = self.start_code(argument)?;
        if form == DistributionForm::Weights {
            let mut fractions = IntegerFractions { first: None };
            fractions.visit_expr(&argument.expr);
            if let Some(error) = fractions.first {
                return Err(error);
            }
        }
        Ok(Distribution::Stated(StatedDistribution { text: quoted(node.tokens), form, argument }))
    }
}

/// Finds divisions such as `1 / k` and `2 / 3`, which Rust would round down.
struct IntegerFractions {
    first: Option<syn::Error>,
}

impl Visit<'_> for IntegerFractions {
    fn visit_expr_binary(&mut self, binary: &ExprBinary) {
        visit::visit_expr_binary(self, binary);
        let ExprBinary { left, op: op @ BinOp::Div(_), right, .. } = binary else { return };
        let integer = |expr| rust::as_untyped_integer(expr)?.base10_parse::<u128>().ok();
        let fraction = match (integer(left), integer(right)) {
            (Some(above), Some(below @ 1..)) if above % below != 0 => {
                format!("{above}.0 / {below}.0")
            }
            (Some(1), None) => "1.0 / …".into(),
            _ => return,
        };
        let message = format!(
            "the argument of `weights` is plain Rust, where integers divide without a fraction: write `{fraction}`, with floats on both sides"
        );
        self.first.get_or_insert(syn::Error::new_spanned(quote!(#left #op), message));
    }

    fn visit_macro(&mut self, call: &syn::Macro) {
        for expr in rust::expressions_in(call.tokens.clone()) {
            self.visit_expr(&expr);
        }
    }
}

/// Makes a short name for what a `D` observes: `share` for `a.share`, `*share` or `share.clone()`.
fn label(node: &Node<'_>, term: &ParsedTerm<'_>, value: &ParsedValue<'_>) -> String {
    let mut tokens: Tokens<'_> = match value {
        ParsedValue::Now(value)
        | ParsedValue::When(value, _)
        | ParsedValue::Next(_, value)
        | ParsedValue::Trace(_, value) => value,
        _ => return quoted(&node.tokens[2].inner),
    };
    if let [rest @ .., dot, method, call] = tokens
        && dot.punct() == Some('.')
        && method.is_any(&["clone", "to_owned", "to_vec"])
        && call.is_parens()
    {
        tokens = rest;
    }
    let is_only_path =
        |name| matches!(&term.paths[..], [only] if only.pattern.variables.iter().eq([name]));
    quoted(match tokens {
        [star, _] if star.punct() == Some('*') => &tokens[1..],
        [path, dot, field, rest @ ..]
            if path.ident().is_some_and(is_only_path)
                && dot.punct() == Some('.')
                && field.ident().is_some()
                && !rest.first().is_some_and(|next| next.is_parens()) =>
        {
            &tokens[2..]
        }
        _ => tokens,
    })
}
