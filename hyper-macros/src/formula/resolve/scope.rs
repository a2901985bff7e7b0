//! Tracks which names stand for which paths, and where each path is read.

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use proc_macro2::Ident;
use syn::Expr;
use syn::ext::IdentExt;

use crate::formula::meaning::{Named, PathId, Premise, Quantifier, Rust};
use crate::formula::rust::{self, Usage};
use crate::formula::syntax::{Form, Node, ParsedQuantifier, Role, Tokens};
use crate::formula::text::quoted;
use crate::formula::tokens::error;

pub(super) struct Path {
    /// This is the nesting depth of the term that binds the path.
    pub frame: usize,
    pub role: Role,
    pub is_used: bool,
    /// If this is set, the path starts in the same state in every sample, provided that the starts
    /// of the listed paths draw no random numbers.
    pub fixed_start: Option<Vec<PathId>>,
}

/// A path variable in scope.
#[derive(Clone)]
pub(super) struct Variable {
    /// This names the path that the variable reads. Under `@`, that is not `own_path`.
    pub named: Named,
    pub own_path: PathId,
}

/// A quantifier in scope.
pub(super) struct Quantified {
    variables: Vec<Ident>,
    pub has_fixed_order: bool,
}

/// A term that is being resolved.
#[derive(Default)]
pub(super) struct Frame {
    /// This counts the term's temporal operators around the current node.
    pub time: usize,
    pub moving: BTreeMap<PathId, Ident>,
    pub premises: Vec<String>,
    pub nests: bool,
    /// This counts the quantifiers around the term.
    pub quantifiers: usize,
}

/// Collects what a nested test reads of the paths outside it.
#[derive(Default)]
pub(super) struct OuterReads {
    /// This is the nesting depth of the term that contains the test.
    pub frame: usize,
    pub states: BTreeSet<PathId>,
    pub futures: BTreeSet<PathId>,
}

#[derive(Default)]
pub(super) struct Resolver {
    /// If the formula has an `<M>`, this tells whether its start is something other than a closure.
    pub model_is_fixed: Option<bool>,
    pub paths: Vec<Path>,
    pub visible: Vec<Variable>,
    /// This is the path named by the innermost `@`.
    pub anchor: Option<Named>,
    pub frames: Vec<Frame>,
    pub outer_reads: Vec<OuterReads>,
    pub sites: u64,
    /// The whole formula is one comparison by `~[_]`.
    pub is_distance_query: bool,
    pub quantified: Vec<Quantified>,
    /// Every Rust expression that has been resolved is listed here, in order.
    pub seen_code: Vec<Rc<Expr>>,
    /// This holds the path variables of every term in the formula.
    all_names: BTreeSet<String>,
}

fn collect_names(node: &Node<'_>, names: &mut BTreeSet<String>) {
    if let Form::Term(term) = &node.form {
        names.extend(
            term.paths
                .iter()
                .flat_map(|binder| &binder.pattern.variables)
                .map(|name| name.to_string()),
        );
    }
    for part in node.form.parts() {
        if part.has.term {
            collect_names(part, names);
        }
    }
}

impl Resolver {
    pub fn new(body: &Node<'_>) -> Self {
        let mut all_names = BTreeSet::new();
        collect_names(body, &mut all_names);
        Resolver { all_names, ..Resolver::default() }
    }

    fn lookup(&self, name: &str) -> Option<Variable> {
        let name = name.trim_start_matches("r#");
        self.visible.iter().find(|variable| variable.named.name.unraw() == name).cloned()
    }

    fn is_quantified(&self, name: &str) -> bool {
        self.quantified.iter().flat_map(|each| &each.variables).any(|variable| variable == name)
    }

    /// Refuses a new variable that would hide a path variable, or a new path that would hide either kind.
    pub fn require_fresh(&self, name: &Ident, is_path: bool) -> syn::Result<()> {
        let text = name.to_string();
        if self.lookup(&text).is_some() || (is_path && self.is_quantified(&text)) {
            return Err(syn::Error::new(
                name.span(),
                format!("`{name}` is already bound here: give this one another name"),
            ));
        }
        Ok(())
    }

    /// Finds the path that `name` stands for after `from` or `@`.
    pub fn path_named(&mut self, name: &Ident) -> syn::Result<Named> {
        let Some(Variable { named, own_path }) = self.lookup(&name.to_string()) else {
            return Err(syn::Error::new(
                name.span(),
                format!(
                    "`{name}` is not a path here: name one that a `P` around this binds, as `P[{name} = …](…)` would"
                ),
            ));
        };
        if named.pattern.is_some() {
            let message = format!(
                "`{name}` is only a part of its path: to branch off that path, give it a name in place of the pattern"
            );
            return Err(syn::Error::new(name.span(), message));
        }
        self.paths[own_path.0].is_used = true;
        self.seen_code.push(Rc::new(syn::parse_quote!(#name)));
        Ok(Named { name: name.clone(), ..named })
    }

    /// Notes that the current node needs the current state of a path.
    pub fn read(&mut self, Named { path, name, .. }: &Named) {
        let Path { frame: home, role, .. } = self.paths[path.0];
        let mut deepest_mover = None;
        for (depth, frame) in self
            .frames
            .iter_mut()
            .enumerate()
            .skip(home)
            .filter(|(_, frame)| frame.time > 0 && role == Role::Path)
        {
            frame.moving.entry(*path).or_insert_with(|| name.clone());
            deepest_mover = Some(depth);
        }
        for reads in self.outer_reads.iter_mut().filter(|reads| home <= reads.frame) {
            reads.states.insert(*path);
            if deepest_mover > Some(reads.frame) {
                reads.futures.insert(*path);
            }
        }
    }

    /// Resolves a Rust expression. The name of another term's path is taken for a local, as a start
    /// needs.
    pub fn start_code<'t>(&mut self, tokens: Tokens<'t>) -> syn::Result<Rust<'t>> {
        let expr = Rc::new(rust::expression(tokens)?);
        let mut reads: Vec<Named> = Vec::new();
        for name in rust::names(&expr) {
            let Some(Variable { mut named, own_path }) = self.lookup(&name.text) else { continue };
            if !name.is_likely_variable() || reads.iter().any(|read| name.is(&read.name)) {
                continue;
            }
            // The path is bound with the hygiene of its use, so that an expression that is passed
            // into a `macro_rules!` macro can read a path that the macro names.
            if let Usage::Variable(written) = name.usage {
                named.name = written;
            }
            self.paths[own_path.0].is_used = true;
            self.read(&named);
            reads.push(named);
        }
        self.seen_code.push(expr.clone());
        Ok(Rust { tokens, expr, reads })
    }

    /// Resolves a Rust expression outside a start, where another term's path may be a mistake.
    pub fn code<'t>(&mut self, tokens: Tokens<'t>) -> syn::Result<Rust<'t>> {
        let code = self.start_code(tokens)?;
        // A local may share its name with another term's path, so only a name that is used as a
        // state, in code that reads no other, is taken for a mistake. Rust reports the rest.
        let is_suspect =
            !self.frames.is_empty() && code.reads.is_empty() && rust::is_simple(&code.expr);
        let is_path_elsewhere =
            |name: &str| self.all_names.contains(name) && !self.is_quantified(name);
        match rust::owners(&code.expr)
            .into_iter()
            .find(|name| is_suspect && is_path_elsewhere(&name.to_string()))
        {
            Some(name) => Err(syn::Error::new(
                name.span(),
                format!(
                    "the path `{name}` belongs to another term: use one of this term's paths, or add `{name}` to its brackets"
                ),
            )),
            None => Ok(code),
        }
    }

    /// Resolves Rust that is evaluated once for many samples of the current term, before its paths
    /// exist.
    pub fn constant_code<'t>(&mut self, tokens: Tokens<'t>, what: &str) -> syn::Result<Rust<'t>> {
        let time = self.frames.last_mut().map(|frame| std::mem::take(&mut frame.time));
        let code = self.code(tokens)?;
        if let Some((frame, time)) = self.frames.last_mut().zip(time) {
            frame.time = time;
        }
        match code.reads.iter().find(|read| self.paths[read.path.0].frame + 1 == self.frames.len())
        {
            Some(Named { name, .. }) => Err(syn::Error::new(
                name.span(),
                format!(
                    "{what} is the same for every sample, so it cannot read the path `{name}`: keep a counter in the model, or use a local"
                ),
            )),
            None => Ok(code),
        }
    }

    pub fn premise(&mut self, warning: String) -> Premise {
        let Some(frame) = self.frames.last_mut() else { return Premise(0) };
        frame.premises.push(warning);
        Premise(frame.premises.len() - 1)
    }

    /// Brings the variables of a quantifier's `pattern` into scope.
    pub fn enter_quantifier(
        &mut self,
        pattern: &rust::Pattern,
        has_fixed_order: bool,
    ) -> syn::Result<()> {
        let mut variables = pattern.variables.clone();
        // A capitalised name may be a unit struct, which hides nothing.
        variables.retain(|name| !name.to_string().starts_with(char::is_uppercase));
        variables.iter().try_for_each(|variable| self.require_fresh(variable, false))?;
        self.quantified.push(Quantified { variables, has_fixed_order });
        Ok(())
    }

    /// Resolves `body` with the variables of a quantifier over `values` in scope.
    pub fn quantify<'t, T>(
        &mut self,
        quantifier: &ParsedQuantifier<'t>,
        values: Rust<'t>,
        body: impl FnOnce(&mut Self) -> syn::Result<T>,
    ) -> syn::Result<(Quantifier<'t>, Box<T>)> {
        let &ParsedQuantifier { junction, tokens, ref pattern, .. } = quantifier;
        self.enter_quantifier(pattern, rust::has_fixed_order(&values.expr))?;
        let body = Box::new(body(self)?);
        self.quantified.pop();
        Ok((
            Quantifier {
                junction,
                text: quoted(tokens),
                depth: self.quantified.len(),
                pattern: pattern.clone(),
                values,
            },
            body,
        ))
    }

    /// Resolves `body` as the operand of `@name`.
    pub fn anchored<T>(
        &mut self,
        name: &Ident,
        body: impl FnOnce(&mut Self) -> syn::Result<T>,
    ) -> syn::Result<T> {
        let anchor = self.path_named(name)?;
        let mut redirected = self.visible.clone();
        for variable in &mut redirected {
            variable.named.path = anchor.path;
        }
        let outer_visible = std::mem::replace(&mut self.visible, redirected);
        let outer_anchor = self.anchor.replace(anchor);
        let body = body(self)?;
        self.visible = outer_visible;
        self.anchor = outer_anchor;
        Ok(body)
    }

    /// Resolves `body` as the operand of a temporal operator.
    pub fn later<T>(&mut self, body: impl FnOnce(&mut Self) -> syn::Result<T>) -> syn::Result<T> {
        if let Some(frame) = self.frames.last_mut() {
            frame.time += 1;
        }
        let body = body(self)?;
        if let Some(frame) = self.frames.last_mut() {
            frame.time -= 1;
        }
        Ok(body)
    }

    /// Resolves both operands of a binary operator, in order.
    pub fn both<'t, T>(
        &mut self,
        sides: &[Node<'t>; 2],
        side: fn(&mut Self, &Node<'t>) -> syn::Result<T>,
    ) -> syn::Result<Box<[T; 2]>> {
        Ok(Box::new([side(self, &sides[0])?, side(self, &sides[1])?]))
    }
}

pub(super) fn never_held(premise: &Node<'_>) -> String {
    format!("the premise `{}` never held", quoted(premise.bare().tokens))
}

pub(super) fn no_values(quantifier: &ParsedQuantifier<'_>) -> String {
    format!("`{}` ranged over no values", quoted(quantifier.tokens))
}

pub(super) fn not_compared<T>(term: &Node<'_>) -> syn::Result<T> {
    error(
        term.tokens,
        "this is a number, where something true or false is needed: compare it, as in `P[a](…) >= 0.9`",
    )
}
