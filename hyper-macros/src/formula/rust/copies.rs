//! Rewrites an expression so that it copies what it would otherwise move.

use proc_macro2::{Ident, Span, TokenStream};
use quote::{ToTokens, quote_spanned};
use syn::visit_mut::{self, VisitMut};
use syn::{Expr, Token};

use super::shape::as_local;
use super::{Pattern, as_closure, is_place, print};

/// Makes a value own what it holds: a place, or each place in a tuple, is copied out.
pub fn owned(expr: &Expr) -> TokenStream {
    fn copy_out(expr: &mut Expr) {
        match expr {
            Expr::Tuple(tuple) if tuple.elems.len() > 1 => {
                tuple.elems.iter_mut().for_each(copy_out)
            }
            _ if is_place(expr) => {
                let place = print(expr.clone());
                *expr = Expr::Verbatim(quote_spanned!(blaming(&place)=> (#place).to_owned()));
            }
            _ => {}
        }
    }

    let mut expr = expr.clone();
    copy_out(&mut expr);
    print(expr)
}

/// Makes `expr` fit to run many times: each captured local that it gives away whole, to a call, a
/// tuple, an array or a struct, is cloned. Code that runs many times could not have moved it anyway.
///
/// If `expr` is a closure, its body is rewritten. Blocks, inner closures and macro calls are left
/// as they are, since they can bind locals of their own, which need not be `Clone`.
pub fn repeatable(expr: &Expr) -> TokenStream {
    repeatable_moving(expr, &[]).0
}

/// Does what [`repeatable`] does, but leaves the variables in `moved` to be moved. Also
/// returns those of them that the code gives away.
pub fn repeatable_moving(expr: &Expr, moved: &[Ident]) -> (TokenStream, Vec<Ident>) {
    let mut cloner = Cloner { moved: moved.to_vec(), given_away: Vec::new() };
    let code = rewrite(expr, &mut cloner);
    cloner.given_away.retain(|name| moved.contains(name));
    (code, cloner.given_away)
}

fn rewrite(expr: &Expr, cloner: &mut Cloner) -> TokenStream {
    let Some(closure) = as_closure(expr) else {
        let mut expr = expr.clone();
        cloner.give_away(&mut expr);
        return print(expr);
    };
    let mut closure = closure.clone();
    cloner.moved.extend(closure.inputs.iter().flat_map(Pattern::variables_of));
    cloner.give_away(&mut closure.body);
    // The closure is called where it stands, so it needs no `move`.
    closure.capture = None;
    // With the user's span on the bars, clippy would advise `f` for `|rng| f(rng)`, which as a
    // start can mean something else.
    let span = blaming(&closure.inputs_begin);
    closure.inputs_begin = Token![|](span);
    closure.inputs_end = Token![|](span);
    print(Expr::Closure(closure))
}

fn blaming(code: &impl ToTokens) -> Span {
    let first = code.to_token_stream().into_iter().next();
    Span::mixed_site().located_at(first.map_or_else(Span::call_site, |first| first.span()))
}

struct Cloner {
    /// These variables are made anew for each run of the code, so they need no clone.
    moved: Vec<Ident>,
    given_away: Vec<Ident>,
}

impl Cloner {
    /// Visits an expression whose value is moved.
    fn give_away(&mut self, expr: &mut Expr) {
        if let Some(name) = as_local(expr) {
            self.given_away.push(name.clone());
            if name != "self" && !self.moved.contains(name) {
                let clone = quote_spanned!(blaming(name)=> __h::Captured(&#name).again());
                *expr = Expr::Verbatim(clone);
            }
            return;
        }
        match expr {
            Expr::Group(group) => self.give_away(&mut group.expr),
            Expr::MethodCall(call)
                if call.method == "into_iter" && as_local(&call.receiver).is_some() =>
            {
                self.give_away(&mut call.receiver);
            }
            _ => self.visit_expr_mut(expr),
        }
    }

    fn give_away_all<'e>(&mut self, operands: impl IntoIterator<Item = &'e mut Expr>) {
        for operand in operands {
            self.give_away(operand);
        }
    }
}

impl VisitMut for Cloner {
    fn visit_expr_mut(&mut self, expr: &mut Expr) {
        match expr {
            Expr::Array(array) => self.give_away_all(&mut array.elems),
            Expr::Tuple(tuple) => self.give_away_all(&mut tuple.elems),
            Expr::Paren(paren) => self.give_away(&mut paren.expr),
            Expr::Call(call) => {
                self.visit_expr_mut(&mut call.func);
                self.give_away_all(&mut call.args);
            }
            Expr::MethodCall(call) => {
                self.visit_expr_mut(&mut call.receiver);
                self.give_away_all(&mut call.args);
            }
            Expr::Index(index) => {
                self.visit_expr_mut(&mut index.expr);
                self.give_away(&mut index.index);
            }
            Expr::Struct(literal) => {
                for field in &mut literal.fields {
                    self.give_away(&mut field.expr);
                    // A shorthand field has to be written out once its value is a clone.
                    if let Expr::Verbatim(_) = field.expr {
                        field.colon_token.get_or_insert_default();
                    }
                }
                if let Some(base) = &mut literal.rest {
                    self.visit_expr_mut(base);
                }
            }
            // The length is a constant, where nothing can be cloned.
            Expr::Repeat(repeat) => self.visit_expr_mut(&mut repeat.expr),
            Expr::If(branch) if has_let(&branch.cond) => {}
            Expr::Closure(_) | Expr::ForLoop(_) | Expr::Match(_) | Expr::While(_) => {}
            _ => visit_mut::visit_expr_mut(self, expr),
        }
    }

    fn visit_block_mut(&mut self, _: &mut syn::Block) {}

    fn visit_type_mut(&mut self, _: &mut syn::Type) {}
}

fn has_let(condition: &Expr) -> bool {
    match condition {
        Expr::Binary(chain) => has_let(&chain.left) || has_let(&chain.right),
        _ => matches!(condition, Expr::Let(_)),
    }
}
