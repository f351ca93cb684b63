//! What the macros of a file might define, judged from their tokens, since they are never expanded.

use super::attribute::Attribute;
use super::library::primitive;
use super::outline::Outline;
use super::scan::check_depth;
use super::tokens::{is_punct, word};
use crate::files::report::{Problem, Span, brief};
use crate::rust::name_of;
use proc_macro2::{Group, TokenTree};
use std::collections::{HashMap, HashSet};

/// Macros of the standard library, and ours, that define nothing in the scope of their call.
const EXPRESSIONS: [&str; 19] = [
    "assert",
    "assert_eq",
    "assert_ne",
    "dbg",
    "debug_assert",
    "debug_assert_eq",
    "debug_assert_ne",
    "eprint",
    "eprintln",
    "format",
    "matches",
    "pack",
    "panic",
    "print",
    "println",
    "unreachable",
    "vec",
    "write",
    "writeln",
];

/// The name of a macro, and where it is called.
pub(super) type Call = (String, Span);

#[derive(Default)]
pub(super) struct Macros {
    /// The names that the tokens of any macro define or import.
    defined: HashSet<String>,
    /// By scope.
    calls: HashMap<usize, Calls>,
}

/// The calls in one scope that could expand to items.
struct Calls {
    first: Call,
    /// The names among their arguments.
    mentioned: HashSet<String>,
    includes: bool,
}

impl Macros {
    /// A call in `scope`, if one there might define `name`.
    pub(super) fn might_define(&self, scope: usize, name: &str) -> Option<&Call> {
        let calls = self.calls.get(&scope)?;
        let named = primitive(name).is_none() && (calls.includes || calls.mentioned.contains(name));
        (named || self.defined.contains(name)).then_some(&calls.first)
    }

    /// The first call in `scope` that could expand to items.
    pub(super) fn first_call(&self, scope: usize) -> Option<&Call> {
        Some(&self.calls.get(&scope)?.first)
    }
}

impl Outline {
    /// Notes the arguments of a call, or the rules of a definition. `scope` is given for a call
    /// that stands where an item can.
    pub(super) fn skim_macro(
        &mut self,
        call: Call,
        body: &Group,
        scope: Option<usize>,
        depth: u32,
    ) -> Result<(), Problem> {
        let mut mentioned = HashSet::new();
        self.skim(&brief(&call.0), body, false, &mut mentioned, depth)?;
        if let Some(scope) = scope.filter(|_| !EXPRESSIONS.contains(&&*call.0)) {
            let includes = call.0 == "include";
            let fresh = || Calls { first: call, mentioned: HashSet::new(), includes };
            let calls = self.macros.calls.entry(scope).or_insert_with(fresh);
            calls.includes |= includes;
            calls.mentioned.extend(mentioned);
        }
        Ok(())
    }

    fn skim(
        &mut self,
        within: &str,
        body: &Group,
        in_use: bool,
        mentioned: &mut HashSet<String>,
        depth: u32,
    ) -> Result<(), Problem> {
        check_depth(body, depth)?;
        let tokens: Vec<TokenTree> = body.stream().into_iter().collect();
        let mut importing = in_use;
        for (at, token) in tokens.iter().enumerate() {
            match token {
                TokenTree::Group(inner) => {
                    self.skim(within, inner, importing, mentioned, depth + 1)?
                }
                TokenTree::Ident(ident) => {
                    let name = name_of(ident);
                    let keyword = word(at.checked_sub(1).map(|at| &tokens[at]));
                    let before_colon = is_punct(tokens.get(at + 1), ':');
                    let is_defined = match &*keyword {
                        "enum" | "mod" | "struct" | "type" => true,
                        // Without the colon, it is `*const T` or `&'static T`.
                        "const" | "static" => before_colon,
                        _ => importing && !before_colon,
                    };
                    if is_defined {
                        self.macros.defined.insert(name.clone());
                    }
                    importing |= name == "use";
                    mentioned.insert(name);
                }
                TokenTree::Punct(punct) if punct.as_char() == ';' => importing = in_use,
                _ => self.note_strays(Attribute::at(&tokens, at), Some(within)),
            }
        }
        Ok(())
    }
}
