//! Skims the tokens of a file for its items, without parsing them. So code that no layout needs
//! costs little, and cannot stand in the way.

use super::attribute::Attribute;
use super::imports::Prefix;
use super::library::attribute_macro;
use super::outline::{Binding, Candidate, Deferred, Item, Namespace, Outline, ROOT, Scope, Stray};
use super::tokens::{self, group, is_punct, span, word};
use crate::files::depth::{Lazy, too_deep};
use crate::files::report::Problem;
use crate::rust::name_of;
use evm_bitfield_core::MAX_DEPTH;
use proc_macro2::{Delimiter, Group, Ident, TokenStream, TokenTree};

/// Keywords that may stand before `!(…)` without being a macro.
const BEFORE_NOT: [&str; 7] = ["break", "if", "in", "match", "mut", "return", "while"];

pub(super) fn scan(tokens: TokenStream) -> Result<Outline, Problem> {
    let mut outline = Outline::default();
    outline.scopes.push(Scope { is_module: true, ..Scope::default() });
    outline.statements(tokens, Place { scope: ROOT, depth: 0, binds: true })?;
    Ok(outline)
}

pub(super) fn check_depth(group: &Group, depth: u32) -> Result<(), Problem> {
    if depth < MAX_DEPTH { Ok(()) } else { Err(too_deep(span(group.span_open()), "this bracket")) }
}

#[derive(Clone, Copy)]
struct Place {
    scope: usize,
    /// The number of brackets around it.
    depth: u32,
    /// Whether an item here gives its scope a name. In an `impl` or a trait it does not.
    binds: bool,
}

/// An item, or a statement or some part of one.
struct Statement<'a> {
    tokens: &'a [TokenTree],
    /// The index after the attributes.
    head: usize,
    /// The index after the visibility and the qualifiers.
    start: usize,
    keyword: String,
}

impl<'a> Statement<'a> {
    /// The one that `tokens` start with.
    fn first(tokens: &'a [TokenTree]) -> Self {
        let is_attribute = |at: &usize| {
            is_punct(tokens.get(*at), '#')
                && group(tokens.get(at + 1), Delimiter::Bracket).is_some()
        };
        let head = (0..).step_by(2).take_while(is_attribute).count() * 2;
        let start = (head..).find(|&at| !is_modifier(tokens, at)).unwrap_or(head);
        let keyword = word(tokens.get(start));
        let has_no_body = matches!(&*keyword, "const" | "static" | "type" | "use")
            && group(tokens.get(start + 1), Delimiter::Brace).is_none()
            || keyword == "use";
        let is_last = |&at: &usize| {
            // Braces before `>` are a generic argument.
            let is_body = group(tokens.get(at), Delimiter::Brace).is_some()
                && !is_punct(tokens.get(at + 1), '>');
            is_punct(tokens.get(at), ';') || is_body && !has_no_body
        };
        let end = (start..tokens.len()).find(is_last).map_or(tokens.len(), |last| last + 1);
        Self { tokens: &tokens[..end], head, start, keyword }
    }

    fn ident(&self, after_keyword: usize) -> Option<&'a Ident> {
        if let TokenTree::Ident(ident) = self.tokens.get(self.start + after_keyword)? {
            Some(ident)
        } else {
            None
        }
    }

    fn body(&self) -> Option<&'a Group> {
        group(self.tokens.last(), Delimiter::Brace)
    }
}

/// Whether a token is part of a visibility, or a qualifier such as the `const` of `const fn`.
fn is_modifier(tokens: &[TokenTree], at: usize) -> bool {
    let (before, after) =
        (word(at.checked_sub(1).and_then(|at| tokens.get(at))), word(tokens.get(at + 1)));
    match tokens.get(at) {
        Some(TokenTree::Group(group)) => {
            before == "pub" && group.delimiter() == Delimiter::Parenthesis
        }
        Some(TokenTree::Literal(_)) => before == "extern",
        token => match &*word(token) {
            "pub" | "unsafe" | "async" => true,
            "extern" => after != "crate",
            "const" => matches!(&*after, "fn" | "unsafe" | "async" | "extern"),
            _ => false,
        },
    }
}

impl Outline {
    fn statements(&mut self, tokens: TokenStream, place: Place) -> Result<(), Problem> {
        let tokens: Vec<TokenTree> = tokens.into_iter().collect();
        let mut rest = &tokens[..];
        while !rest.is_empty() {
            let is_inner_attribute = is_punct(rest.first(), '#') && is_punct(rest.get(1), '!');
            let len = if is_inner_attribute {
                rest.get(2).map_or(Ok(()), |attribute| check_nesting(attribute, place.depth))?;
                rest.len().min(3)
            } else {
                let statement = Statement::first(rest);
                self.statement(&statement, place)?;
                statement.tokens.len()
            };
            rest = &rest[len..];
        }
        Ok(())
    }

    fn statement(&mut self, statement: &Statement<'_>, place: Place) -> Result<(), Problem> {
        let Statement { tokens, head, start, .. } = *statement;
        let (keyword, name) = (&*statement.keyword, statement.ident(1));
        tokens[..head].iter().try_for_each(|attribute| check_nesting(attribute, place.depth))?;
        let is_data = matches!(keyword, "struct" | "enum") && name.is_some() && place.binds;
        if !is_data {
            Attribute::leading(tokens)
                .for_each(|attribute| self.note_strays(Some(attribute), None));
        }
        let (before_body, inner_scope) =
            (&tokens[head..tokens.len().max(head + 1) - 1], self.scopes.len());
        match (keyword, statement.body()) {
            ("mod" | "fn", Some(body)) => {
                let scope = Scope {
                    is_module: keyword == "mod",
                    label: name.map(name_of),
                    ..Scope::default()
                };
                self.block(body, scope, place)?;
                self.walk(before_body, place)?;
            }
            ("impl" | "trait", Some(body)) => {
                check_depth(body, place.depth)?;
                self.walk(before_body, place)?;
                self.statements(
                    body.stream(),
                    Place { depth: place.depth + 1, binds: false, ..place },
                )?;
            }
            _ => match macro_call(&tokens[start..]) {
                Some((name, body)) => {
                    let scope =
                        Some(place.scope).filter(|_| place.binds && keyword != "macro_rules");
                    self.skim_macro((name_of(name), span(name.span())), body, scope, place.depth)?;
                }
                None => self.walk(&tokens[head..], place)?,
            },
        }
        if place.binds {
            self.define(statement, place.scope, inner_scope);
        }
        Ok(())
    }

    fn block(&mut self, body: &Group, scope: Scope, place: Place) -> Result<(), Problem> {
        check_depth(body, place.depth)?;
        self.scopes.push(Scope { parent: Some(place.scope), ..scope });
        let index = self.scopes.len() - 1;
        self.statements(
            body.stream(),
            Place { scope: index, depth: place.depth + 1, binds: true },
        )?;
        // Most blocks hold no item, and nothing refers to them.
        let scope = &self.scopes[index];
        let is_unused = !scope.is_module && scope.names.is_empty() && scope.globs.is_empty();
        if is_unused && index + 1 == self.scopes.len() && self.macros.first_call(index).is_none() {
            self.scopes.pop();
        }
        Ok(())
    }

    /// Looks for blocks and macros among tokens that are not items.
    fn walk(&mut self, tokens: &[TokenTree], place: Place) -> Result<(), Problem> {
        for (at, token) in tokens.iter().enumerate() {
            let TokenTree::Group(inner) = token else { continue };
            if let Some((name, _)) = macro_call(&tokens[at.saturating_sub(2)..=at]) {
                self.skim_macro((name_of(name), span(name.span())), inner, None, place.depth)?;
            } else if inner.delimiter() == Delimiter::Brace {
                self.block(inner, Scope::default(), place)?;
            } else {
                check_depth(inner, place.depth)?;
                self.walk(
                    &inner.stream().into_iter().collect::<Vec<_>>(),
                    Place { depth: place.depth + 1, ..place },
                )?;
                self.note_strays(Attribute::at(tokens, at.saturating_sub(1)), None);
            }
        }
        Ok(())
    }

    pub(super) fn note_strays(&mut self, attribute: Option<Attribute>, within: Option<&str>) {
        let Some(attribute) = attribute.filter(Attribute::may_change_item) else { return };
        for attribute in attribute.conditional().iter().chain([&attribute]) {
            let name = attribute.name();
            if !matches!(&*name, "at" | "bits" | "cfg" | "inline" | "test") {
                self.strays.push(Stray {
                    name,
                    span: attribute.span(),
                    within: within.map(String::from),
                });
            }
        }
    }

    /// Binds the names that an item defines. `inner_scope` is that of a module's body.
    fn define(&mut self, statement: &Statement<'_>, scope: usize, inner_scope: usize) {
        let (tokens, keyword) = (statement.tokens, &*statement.keyword);
        if keyword == "use" {
            return self.define_use(statement, scope);
        }
        let Some(mut name) = statement.ident(1) else { return };
        let item = match keyword {
            "mod" if statement.body().is_some() => Item::Module(inner_scope),
            "mod" => Item::ModuleFile,
            "const" => {
                Item::Constant(defer(&mut self.constants, scope, &tokens[statement.start..]))
            }
            "type" => Item::Alias(defer(&mut self.aliases, scope, &tokens[statement.start..])),
            "struct" | "enum" => self.define_data(statement, name, scope),
            "union" | "trait" => Item::Other(Namespace::Type),
            "fn" | "static" => {
                self.is_crate_root |= scope == ROOT && name == "main";
                Item::Other(Namespace::Value)
            }
            "extern" => {
                let Some(library) = statement.ident(2) else { return };
                name = statement.ident(4).unwrap_or(library);
                Item::Import(self.add_import(scope, Prefix::Absolute, library))
            }
            _ => return,
        };
        self.bind(scope, name_of(name), self.binding(statement, scope, item, name));
    }

    fn define_use(&mut self, statement: &Statement<'_>, scope: usize) {
        let keyword = statement.ident(0).expect("`use` is an identifier");
        let like = self.binding(statement, scope, Item::Other(Namespace::Type), keyword);
        match self.report.check(tokens::parse::<syn::ItemUse>(&statement.tokens[statement.start..]))
        {
            Some(item) => {
                let prefix =
                    if item.leading_colon.is_some() { Prefix::Absolute } else { Prefix::None };
                self.add_use(scope, prefix, &item.tree, &like);
            }
            // It could have imported anything.
            None => self.scopes[scope].globs.push(like),
        }
    }

    fn define_data(&mut self, statement: &Statement<'_>, name: &Ident, scope: usize) -> Item {
        for attribute in Attribute::leading(statement.tokens) {
            if attribute_macro(&attribute.name()).is_some() {
                self.library_paths.extend(attribute.crate_path());
            }
        }
        let (span, tokens) = (span(name.span()), statement.tokens.to_vec());
        self.candidates.push(Candidate { scope, name: name_of(name), span, tokens });
        Item::Candidate(self.candidates.len() - 1)
    }

    fn binding(
        &self,
        statement: &Statement<'_>,
        scope: usize,
        item: Item,
        name: &Ident,
    ) -> Binding {
        let visibility = &statement.tokens[statement.head..];
        let restriction =
            group(visibility.get(1), Delimiter::Parenthesis).map(|it| it.stream().to_string());
        let visible_in = match (&*word(visibility.first()), restriction.as_deref()) {
            ("pub", None | Some("crate")) => Some(ROOT),
            ("pub", Some("super")) => Some(self.parent_module(scope).unwrap_or(ROOT)),
            ("pub", Some(path)) if path != "self" => None,
            _ => Some(self.module(scope)),
        };
        // A declaration answers for its own attributes, and a module's macro is taken to keep its items.
        let only_cfg = matches!(item, Item::Candidate(_) | Item::Module(_));
        let doubt = Attribute::leading(statement.tokens)
            .find(
                |attribute| if only_cfg { attribute.is_cfg() } else { attribute.may_change_item() },
            )
            .map(|attribute| (attribute.name(), attribute.span()).into());
        Binding { item, span: span(name.span()), visible_in, doubt }
    }
}

fn defer<T>(list: &mut Vec<Deferred<T>>, scope: usize, tokens: &[TokenTree]) -> usize {
    list.push(Deferred { scope, tokens: tokens.to_vec(), value: Lazy::default() });
    list.len() - 1
}

fn check_nesting(token: &TokenTree, depth: u32) -> Result<(), Problem> {
    let TokenTree::Group(group) = token else { return Ok(()) };
    check_depth(group, depth)?;
    group.stream().into_iter().try_for_each(|token| check_nesting(&token, depth + 1))
}

/// The macro's name and its tokens, if `tokens` are one call or one `macro_rules!`.
fn macro_call(tokens: &[TokenTree]) -> Option<(&Ident, &Group)> {
    let in_path =
        |token: &&TokenTree| matches!(token, TokenTree::Ident(_)) || is_punct(Some(token), ':');
    let (path, rest) = tokens.split_at(tokens.iter().take_while(in_path).count());
    let rest = if is_punct(rest.last(), ';') { &rest[..rest.len() - 1] } else { rest };
    let is_one_path = path.len() == 1 || is_punct(path.get(path.len().wrapping_sub(2)), ':');
    let is_call =
        is_one_path && is_punct(rest.first(), '!') && !BEFORE_NOT.contains(&&*word(path.last()));
    match (path.last()?, rest) {
        (TokenTree::Ident(name), [_, TokenTree::Group(body)]) if is_call => Some((name, body)),
        (TokenTree::Ident(keyword), [_, TokenTree::Ident(name), TokenTree::Group(body)])
            if is_call && keyword == "macro_rules" =>
        {
            Some((name, body))
        }
        _ => None,
    }
}
