//! Decides whether a path that starts at a function of a generator is that function or its result.
//!
//! Both meanings have been released, so this rule is frozen: any change to it breaks some formula.
//! `docs/formulas.md` states it, and `tests/first_attempts/functions.rs` pins it.

use std::rc::Rc;

use proc_macro2::Ident;
use syn::punctuated::Punctuated;
use syn::visit::{self, Visit};
use syn::{Expr, Token, UnOp};

use crate::formula::kind::Kind;
use crate::formula::rust::{self, as_variable, ungrouped};
use crate::formula::syntax::{Binder, ParsedStart, ParsedTerm, Role};

/// Returns whether `term` wants the function itself as the state of the path of `binder`. `code`
/// is all the Rust in the term, including its starts.
///
/// It does if it calls the path. It does too if the path is a bare name in a `P` or a `D`, and is
/// only ever passed to calls, one of which may also be given a generator.
pub(super) fn wants_function(
    binder: &Binder<'_>,
    term: &ParsedTerm<'_>,
    code: &[Rc<Expr>],
) -> bool {
    let Some(name) = binder.pattern.as_name() else { return false };
    let named: Vec<_> = term.paths.iter().filter(|path| starts_at_name(path)).collect();
    let mut uses = Uses {
        name,
        named_paths: named.iter().flat_map(|path| &path.pattern.variables).collect(),
        has_other_paths: named.len() < term.paths.len(),
        is_called: false,
        times_passed: 0,
        is_beside_generator: false,
    };
    for expr in code {
        uses.visit_expr(expr);
    }

    let is_bare = binder.role == Role::Path
        && binder.ty.is_none()
        && matches!(term.kind, Kind::Probability | Kind::Distribution | Kind::Guess);
    let names = code.iter().flat_map(|expr| rust::names(expr));
    let mentions = names.filter(|other| other.is_likely_variable() && other.is(name)).count();
    uses.is_called || (is_bare && uses.is_beside_generator && uses.times_passed >= mentions)
}

fn starts_at_name(binder: &Binder<'_>) -> bool {
    let ParsedStart::Rust(start) = binder.start else { return false };
    rust::expression(start).is_ok_and(|start| rust::is_place(&start) || rust::is_name(&start))
}

/// Removes any leading `&`, and any unary operator that `is_removed` accepts.
fn operand(expr: &Expr, is_removed: fn(&UnOp) -> bool) -> &Expr {
    match ungrouped(expr) {
        Expr::Reference(to) if to.mutability.is_none() => operand(&to.expr, is_removed),
        Expr::Unary(unary) if is_removed(&unary.op) => operand(&unary.expr, is_removed),
        expr => expr,
    }
}

/// Collects the ways in which a term uses the path `name`.
struct Uses<'a> {
    name: &'a Ident,
    /// These are the variables of the term's paths that start at a name or a place.
    named_paths: Vec<&'a Ident>,
    /// A path of any other kind may hold a generator, which a method could reach through `self`.
    has_other_paths: bool,
    is_called: bool,
    /// This counts how often the path is one of several arguments.
    times_passed: usize,
    is_beside_generator: bool,
}

impl Uses<'_> {
    /// Returns whether `callee` is `f`, `(*f)` or `wrap(f)`, where `f` is the path.
    fn is_callee(&self, callee: &Expr) -> bool {
        let inner = match ungrouped(callee) {
            Expr::Paren(paren) => &paren.expr,
            Expr::Call(syn::ExprCall { args, .. })
            | Expr::MethodCall(syn::ExprMethodCall { args, .. })
                if args.len() == 1 =>
            {
                &args[0]
            }
            callee => callee,
        };
        as_variable(operand(inner, |op| matches!(op, UnOp::Deref(_)))) == Some(self.name)
    }

    fn note_arguments(&mut self, arguments: &Punctuated<Expr, Token![,]>, is_method: bool) {
        let is_path =
            |argument: &&Expr| as_variable(operand(argument, |_| false)) == Some(self.name);
        let passed = arguments.iter().filter(is_path).count();
        if passed > 0 && arguments.len() > 1 {
            self.times_passed += passed;
            self.is_beside_generator |= (is_method && self.has_other_paths)
                || arguments.iter().any(|argument| self.may_be_generator(argument));
        }
    }

    /// A seed counts as a generator, so only literals and paths that start at a name do not.
    fn may_be_generator(&self, argument: &Expr) -> bool {
        let value = operand(argument, |op| matches!(op, UnOp::Neg(_)));
        match as_variable(value) {
            Some(name) => name != self.name && !self.named_paths.contains(&name),
            None => !matches!(value, Expr::Lit(_)),
        }
    }
}

impl Visit<'_> for Uses<'_> {
    fn visit_expr_call(&mut self, call: &syn::ExprCall) {
        self.is_called |= self.is_callee(&call.func);
        match &*call.func {
            // `run::<T>(f, x)` and `table[0](f, x)` have been released as passing the result.
            Expr::Path(to)
                if to.path.segments.last().is_some_and(|end| !end.arguments.is_none()) => {}
            Expr::Index(_) => {}
            _ => self.note_arguments(&call.args, false),
        }
        visit::visit_expr_call(self, call);
    }

    fn visit_expr_method_call(&mut self, call: &syn::ExprMethodCall) {
        if call.turbofish.is_none() {
            self.note_arguments(&call.args, true);
        }
        visit::visit_expr_method_call(self, call);
    }

    fn visit_macro(&mut self, call: &syn::Macro) {
        for expr in rust::expressions_in(call.tokens.clone()) {
            self.visit_expr(&expr);
        }
    }
}
