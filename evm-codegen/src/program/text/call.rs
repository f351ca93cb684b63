//! Reads calls, and the signatures that external ones name.

use super::function::Parser;
use super::lex::Kind;
use crate::ir::{Action, Inst, Operand, Statement, Terminator, Type, Value};
use crate::program::diagnostic::{Problem, brief, wrong_arity};
use crate::program::module::selector;

impl Parser<'_> {
    /// A call ends its block: in the IR it is a statement and a jump.
    pub(super) fn call(&mut self, dest: Option<Value>) -> Result<(), Problem> {
        let name = self.tokens.take(Kind::Name, "the name of a function")?;
        self.tokens.expect("(")?;
        let (action, args) = if name.text == "external" {
            (Action::CallExternal, self.external_arguments()?)
        } else {
            let callee = *self.function_indices.get(name.text).ok_or_else(|| {
                let known = self.function_names.iter().map(|token| token.text);
                Problem::unknown(name.span, "function", name.text, known)
            })?;
            let args = if self.tokens.peek().text == ")" { Vec::new() } else { self.operands()? };
            (Action::Call(callee), args)
        };
        self.tokens.expect(")")?;
        self.annotation(dest)?;
        self.push(Inst::Statement(Statement { dest, action, args }));
        let help = "a call ends its block: name the block that follows, as in `call f() -> next`";
        self.tokens.expect("->").map_err(|problem| problem.help(help))?;
        let next = self.target()?;
        self.terminate(Terminator::Jump(next));
        Ok(())
    }

    /// `address, value: wei, selector, words…`. All but the address may be left out.
    fn external_arguments(&mut self) -> Result<Vec<Operand>, Problem> {
        let mut args = vec![self.operand()?, 0.into()];
        let mut more = self.tokens.eat(",");
        if more && self.tokens.eat_key("value") {
            args[1] = self.operand()?;
            more = self.tokens.eat(",");
        }
        let signature = (more && self.tokens.peek().kind == Kind::Text).then(|| self.tokens.bump());
        let has_words = if signature.is_some() { self.tokens.eat(",") } else { more };
        let words = if has_words { self.operands()? } else { Vec::new() };
        if let Some(token) = signature {
            let problem =
                |what: &str| Problem::new(token.span, format!("`{}` {what}", brief(token.bare())));
            let types = parameter_types(token.bare()).ok_or_else(|| {
                problem("is not a canonical signature")
                    .help("write it as the ABI does, such as \"transfer(address,uint256)\"")
            })?;
            // The caller encodes any other type by hand.
            if types.iter().all(|ty| Type::named(ty).is_some()) && types.len() != words.len() {
                return Err(problem(&wrong_arity(types.len(), words.len())));
            }
            args.push(selector(token.bare()).into());
        }
        Ok([args, words].concat())
    }
}

/// `None` unless `signature` is spelt as a selector needs it: a slip would call another function.
fn parameter_types(signature: &str) -> Option<Vec<&str>> {
    let (name, list) = signature.strip_suffix(')')?.split_once('(')?;
    let is_name = name.starts_with(|c: char| !c.is_ascii_digit())
        && name.chars().all(|c| c.is_ascii_alphanumeric() || "_$".contains(c));
    let types: Vec<_> = list.split(',').filter(|_| !list.is_empty()).collect();
    let mut open_tuples = 0_usize;
    for ty in &types {
        let bare = ty.trim_start_matches('(');
        open_tuples += ty.len() - bare.len();
        let (base, mut rest) = bare.split_at(bare.find([')', '[']).unwrap_or(bare.len()));
        let is_word = Type::named(base).is_some_and(|ty| ty.abi_name() == base);
        if !is_word && !matches!(base, "bytes" | "string" | "function") {
            return None;
        }
        while !rest.is_empty() {
            if let Some(after) = rest.strip_prefix(')') {
                (open_tuples, rest) = (open_tuples.checked_sub(1)?, after);
            } else {
                let after_len =
                    rest.strip_prefix('[')?.trim_start_matches(|c: char| c.is_ascii_digit());
                rest = after_len.strip_prefix(']')?;
            }
        }
    }
    (is_name && open_tuples == 0).then_some(types)
}
