//! Reads operands and types.

use super::function::Parser;
use super::lex::Kind;
use crate::ir::{Location, Operand, Type};
use crate::program::diagnostic::{Problem, brief};
use evm_bitfield_core::{self as core, EnumLayout, Layout, U256};
use std::collections::HashSet;

impl Parser<'_> {
    /// A value, a number, `true`, `false`, or a variant such as `Side.Bid`.
    pub(super) fn operand(&mut self) -> Result<Operand, Problem> {
        let first = self.tokens.peek();
        let next = self.tokens.ahead(1);
        let operand = match (first.kind, first.text) {
            // With `=` it starts the next statement.
            (Kind::Value, _) if next.text != "=" => {
                Operand::Value(self.scope.value(self.tokens.bump()))
            }
            (Kind::Number, _) | (_, "-") => self.number()?.into(),
            (_, "true" | "false") => u32::from(self.tokens.bump().text == "true").into(),
            (Kind::Name, _) if next.text == "." => self.variant()?.into(),
            _ => return Err(self.tokens.expected("a value or a number")),
        };
        self.mentions.add(self.scope.statement, operand, self.tokens.since(first.span));
        Ok(operand)
    }

    /// Operands between commas, each perhaps with a type: at least one, and all that follow.
    ///
    /// A type after the last is left for the result, unless an earlier one has a type too.
    pub(super) fn operands(&mut self) -> Result<Vec<Operand>, Problem> {
        let (mut operands, mut annotated) = (Vec::new(), false);
        loop {
            let first = self.tokens.peek().span;
            let operand = self.operand()?;
            operands.push(operand);
            let (before_type, span) = (self.tokens.at, self.tokens.since(first));
            if self.tokens.ahead(1).text != "void" && self.tokens.eat(":") {
                let ty = self.ty()?;
                annotated |= matches!(self.tokens.peek().text, "," | ")" | ":");
                if annotated {
                    self.mentions.claims.push((self.routines.len(), operand, ty, span));
                } else {
                    self.tokens.at = before_type;
                }
            }
            if !self.tokens.eat(",") {
                return Ok(operands);
            }
        }
    }

    pub(super) fn number(&mut self) -> Result<U256, Problem> {
        let negative = self.tokens.eat("-");
        let token = self.tokens.take(Kind::Number, "a number")?;
        let magnitude = self.word.parse_value(token.text);
        let magnitude = magnitude.map_err(|error| Problem::new(token.span, error.to_string()))?;
        if negative && magnitude > U256::ONE << 255 {
            return Err(Problem::new(token.span, "this number is below -2^255, the least word"));
        }
        Ok(if negative { -magnitude } else { magnitude })
    }

    fn variant(&mut self) -> Result<U256, Problem> {
        let name = self.tokens.bump();
        self.tokens.bump();
        let variant = self.tokens.take(Kind::Name, "a variant")?;
        let enums = self.enums.get_or_insert_with(|| enums_within(self.layouts));
        let layout = enums.iter().find(|layout| layout.name() == name.text).ok_or_else(|| {
            Problem::unknown(name.span, "enum", name.text, enums.iter().map(EnumLayout::name))
        })?;
        let found = layout.variants().iter().find(|it| it.name() == variant.text);
        found.map(|found| U256::from(found.value())).ok_or_else(|| {
            let known = layout.variants().iter().map(|it| it.name());
            Problem::unknown(variant.span, "variant", variant.text, known)
        })
    }

    pub(super) fn ty(&mut self) -> Result<Type, Problem> {
        let name = self.tokens.peek();
        let composite = |problem: Problem| {
            problem
                .help("a value is one word: keep a struct or an array in memory, behind `ptr<0>`")
        };
        if matches!(name.text, "(" | "[" | "{" | "struct" | "string" | "bytes") {
            return Err(composite(Problem::new(name.span, "there are no composite types")));
        }
        self.tokens.take(Kind::Name, "a type")?;
        if self.tokens.peek().text == "[" {
            return Err(composite(Problem::new(name.span, "there are no array types")));
        }
        if name.text == "ptr" {
            return self.pointer();
        }
        Type::named(name.text).ok_or_else(|| {
            Problem::new(name.span, format!("there is no type `{}`", brief(name.text))).help(
                "use `bool`, `address`, `uN` or `iN` in steps of 8 bits, `bytesN` or `ptr<space>`",
            )
        })
    }

    fn pointer(&mut self) -> Result<Type, Problem> {
        self.tokens.expect("<")?;
        let span = self.tokens.peek().span;
        let location = match Type::SPACES.get(self.number()?.saturating_to::<usize>()) {
            Some(location @ (Location::Storage | Location::Transient)) => {
                let message = format!("{} has keys, not pointers", location.name());
                return Err(Problem::new(span, message).help("use `u256`"));
            }
            Some(&location) => location,
            None => {
                return Err(Problem::new(span, "there is no such address space")
                    .help("use 0 for memory, 2 for calldata or 4 for code"));
            }
        };
        let mut size = None;
        if self.tokens.eat(",") {
            self.tokens.expect("size")?;
            self.tokens.expect("=")?;
            let span = self.tokens.peek().span;
            let too_large = |_| Problem::new(span, "a pointer's size must be below 2^32 bytes");
            size = Some(u32::try_from(self.number()?).map_err(too_large)?);
        }
        self.tokens.expect(">")?;
        Ok(Type::Pointer(location, size))
    }
}

fn enums_within(layouts: &[Layout]) -> Vec<EnumLayout> {
    let (mut enums, mut seen) = (Vec::new(), HashSet::new());
    let mut fields: Vec<_> = layouts.iter().flat_map(Layout::fields).cloned().collect();
    while let Some(field) = fields.pop() {
        match field.scalar().kind() {
            core::Kind::Enum(layout) if seen.insert(layout.name().to_owned()) => {
                enums.push(layout.clone());
            }
            core::Kind::Nested(layout) if seen.insert(layout.name().to_owned()) => {
                fields.extend_from_slice(layout.fields());
            }
            _ => {}
        }
    }
    enums
}
