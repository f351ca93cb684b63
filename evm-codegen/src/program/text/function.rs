//! Reads functions and their blocks, and resolves names.

use super::lex::{Kind, Token, Tokens};
use crate::ir::{Block, Inst, Operand, Span, Terminator, Type, Value, ValueMap};
use crate::program::diagnostic::{Problem, brief};
use crate::program::module::{Fields, Module, Routine, unsigned_field};
use evm_bitfield_core::{EnumLayout, FieldLayout, Layout};
use std::collections::HashMap;

/// What the text says about operands, for the verifier.
#[derive(Clone, Debug, Default)]
pub(in crate::program) struct Mentions {
    /// Each with the start of its statement, in the order of the text.
    spans: Vec<(u32, Operand, Span)>,
    /// Operands written with a type: the routine, the operand, the type, and where.
    pub(in crate::program) claims: Vec<(usize, Operand, Type, Span)>,
}

impl Mentions {
    /// Where `statement` names `operand`.
    pub(in crate::program) fn span(&self, statement: Span, operand: Operand) -> Span {
        let rest = &self.spans[self.spans.partition_point(|it| it.0 < statement.start)..];
        // Bounded, since a mistake in each of very many arguments would take quadratic time.
        let mut own = rest.iter().take(256).take_while(|it| it.0 == statement.start);
        own.find(|it| it.1 == operand).map_or(statement, |it| it.2)
    }

    pub(super) fn add(&mut self, statement: Span, operand: Operand, span: Span) {
        self.spans.push((statement.start, operand, span));
    }
}

/// After this many problems the rest of the text is not read.
const MAX_PROBLEMS: usize = 1000;

pub(in crate::program) fn parse(
    text: &str,
    layouts: &[Layout],
) -> Result<(Module, Mentions), Vec<Problem>> {
    let tokens = Tokens::new(text);
    let mut parser = Parser {
        function_names: tokens.function_names().collect(),
        function_indices: HashMap::new(),
        tokens,
        layouts,
        enums: None,
        word: unsigned_field(0, 256),
        routines: Vec::new(),
        fields: Fields::default(),
        mentions: Mentions::default(),
        problems: Vec::new(),
        scope: Scope::default(),
    };
    parser.index_functions();
    while parser.tokens.peek().kind != Kind::End && parser.problems.len() < MAX_PROBLEMS {
        if let Err(problem) = parser.function() {
            parser.problems.push(problem);
            while parser.tokens.peek().kind != Kind::End && !parser.tokens.at_function() {
                parser.tokens.bump();
            }
        }
    }
    let Parser { routines, fields, mentions, problems, .. } = parser;
    if problems.is_empty() { Ok((Module { routines, fields }, mentions)) } else { Err(problems) }
}

pub(super) struct Parser<'a> {
    pub(super) tokens: Tokens<'a>,
    pub(super) layouts: &'a [Layout],
    /// Those within the layouts, once a variant is named.
    pub(super) enums: Option<Vec<EnumLayout>>,
    /// Reads numbers.
    pub(super) word: FieldLayout,
    pub(super) function_names: Vec<Token<'a>>,
    pub(super) function_indices: HashMap<&'a str, usize>,
    pub(super) routines: Vec<Routine>,
    pub(super) fields: Fields,
    pub(super) mentions: Mentions,
    problems: Vec<Problem>,
    pub(super) scope: Scope<'a>,
}

/// The function being read.
#[derive(Default)]
pub(super) struct Scope<'a> {
    pub(super) routine: Routine,
    /// The first token of the statement being read.
    pub(super) statement: Span,
    values: HashMap<&'a str, Value>,
    /// Each value's first mention, in order.
    first_mentions: Vec<(Value, Token<'a>)>,
    definitions: ValueMap<Token<'a>>,
    pub(super) locals: HashMap<&'a str, usize>,
    labels: HashMap<&'a str, (usize, Span)>,
    /// Until the function ends, a terminator's target is an index into this.
    pub(super) jumps: Vec<Token<'a>>,
    /// The label of the last block, while that lacks its terminator.
    open: Option<Span>,
}

impl<'a> Scope<'a> {
    pub(super) fn value(&mut self, token: Token<'a>) -> Value {
        *self.values.entry(token.bare()).or_insert_with(|| {
            let value = self.routine.body.new_value();
            self.routine.names.insert(value, token.bare().into());
            self.first_mentions.push((value, token));
            value
        })
    }

    pub(super) fn define(&mut self, token: Token<'a>) -> Result<Value, Problem> {
        let value = self.value(token);
        self.definitions.insert(value, token).map_or(Ok(value), |first| {
            Err(Problem::new(token.span, format!("`{}` is assigned twice", brief(token.text)))
                .related(first.span, "first assigned here")
                .help("use a new name, or keep a changing value in `local[name: x]`"))
        })
    }

    fn block(&mut self) -> &mut Block {
        self.routine.body.blocks.last_mut().expect("a block is open")
    }

    fn start_block(&mut self, label: &str, span: Span) {
        self.routine.body.blocks.push(Block::default());
        self.block().label = label.into();
        self.open = Some(span);
    }
}

impl<'a> Parser<'a> {
    pub(super) fn push(&mut self, inst: Inst) {
        let span = self.tokens.since(self.scope.statement);
        self.scope.block().push(inst, span);
    }

    pub(super) fn terminate(&mut self, end: Terminator) {
        let span = self.tokens.since(self.scope.statement);
        let block = self.scope.block();
        (block.end, block.end_span) = (end, span);
        self.scope.open = None;
    }

    fn index_functions(&mut self) {
        for (index, name) in self.function_names.iter().enumerate() {
            if let Some(first) = self.function_indices.insert(name.text, index) {
                let message = format!("function `{}` is defined twice", brief(name.text));
                let first = self.function_names[first].span;
                self.problems.push(Problem::new(name.span, message).related(first, "first here"));
            }
        }
    }

    fn function(&mut self) -> Result<(), Problem> {
        self.scope = Scope::default();
        if !self.tokens.at_function() {
            let token = self.tokens.bump();
            let message = format!("expected a function, found `{}`", brief(token.text));
            return Err(Problem::new(token.span, message).help("write `function name() { … }`"));
        }
        self.signature()?;
        let known_problems = self.problems.len();
        while !self.tokens.eat("}") && self.problems.len() < MAX_PROBLEMS {
            if self.tokens.peek().kind == Kind::End || self.tokens.at_function() {
                return Err(self.tokens.expected("`}`"));
            }
            let start = self.tokens.at;
            if let Err(problem) = self.line(self.problems.len() == known_problems) {
                self.problems.push(problem);
                self.tokens.at = start + 1;
                while !self.tokens.at_statement_end() {
                    self.tokens.bump();
                }
            }
            while self.tokens.eat(";") {}
        }
        // A broken line may have been the definition or the terminator that seems to be missing.
        if self.problems.len() == known_problems {
            self.problems.extend(self.unterminated());
            self.resolve();
        }
        self.routines.push(std::mem::take(&mut self.scope.routine));
        Ok(())
    }

    fn signature(&mut self) -> Result<(), Problem> {
        self.tokens.bump();
        let name = self.tokens.bump();
        (self.scope.routine.name, self.scope.routine.span) = (name.text.into(), name.span);
        self.tokens.expect("(")?;
        while !self.tokens.eat(")") {
            let param = self.tokens.take(Kind::Value, "a parameter such as `%x: u256`")?;
            self.scope.define(param)?;
            self.tokens.expect(":")?;
            let ty = self.ty()?;
            self.scope.routine.params.push(ty);
            self.scope.routine.body.param_count += 1;
            if self.tokens.peek().text != ")" {
                self.tokens.expect(",")?;
            }
        }
        self.scope.routine.payable = self.tokens.eat("payable");
        if self.tokens.eat("->") && !self.tokens.eat("void") {
            self.scope.routine.returns = Some(self.ty()?);
        }
        self.tokens.expect("{")
    }

    /// A label or a statement. `strict` is false once a broken line has left the block's state in doubt.
    fn line(&mut self, strict: bool) -> Result<(), Problem> {
        let first = self.tokens.peek();
        if first.kind == Kind::Name && self.tokens.ahead(1).text == ":" {
            self.tokens.at += 2;
            self.problems
                .extend(self.unterminated().filter(|_| strict && self.scope.open.is_some()));
            let index = self.scope.routine.body.blocks.len();
            self.scope.start_block(first.text, first.span);
            let earlier = self.scope.labels.insert(first.text, (index, first.span));
            return earlier.map_or(Ok(()), |(_, earlier)| {
                let message = format!("label `{}` is defined twice", brief(first.text));
                Err(Problem::new(first.span, message).related(earlier, "first here"))
            });
        }
        if self.scope.open.is_none() {
            let last = self.scope.routine.body.blocks.last().map(|block| block.end_span);
            self.scope.start_block("", first.span);
            if let Some(last) = last.filter(|_| strict) {
                return Err(Problem::new(first.span, "a statement follows the end of its block")
                    .related(last, "the block ends here")
                    .help("start a new block with a label, such as `next:`"));
            }
        }
        self.scope.statement = first.span;
        self.statement()?;
        if self.tokens.at_statement_end() {
            Ok(())
        } else {
            Err(self.tokens.expected("a new line"))
        }
    }

    fn unterminated(&self) -> Option<Problem> {
        let routine = &self.scope.routine;
        let span = self.scope.open.or(routine.body.blocks.is_empty().then_some(routine.span))?;
        let help = "end it with `jump`, `branch`, `call`, `return`, `revert` or `unreachable`";
        Some(Problem::new(span, "this block has no terminator").help(help))
    }

    fn resolve(&mut self) {
        let Scope { routine, first_mentions, definitions, labels, jumps, .. } = &mut self.scope;
        let is_defined = |value: &Value| definitions.get(*value).is_some();
        let (defined, undefined): (Vec<_>, Vec<_>) =
            first_mentions.iter().partition(|(value, _)| is_defined(value));
        for &(_, token) in undefined.into_iter().take(MAX_PROBLEMS) {
            let known = defined.iter().map(|(_, token)| token.text);
            self.problems.push(Problem::unknown(token.span, "value", token.text, known));
        }
        for token in jumps.iter().filter(|it| !labels.contains_key(it.text)).take(MAX_PROBLEMS) {
            let known = routine.body.blocks.iter().map(|block| block.label.as_str());
            let known = known.filter(|label| !label.is_empty());
            self.problems.push(Problem::unknown(token.span, "label", token.text, known));
        }
        for target in routine.body.blocks.iter_mut().flat_map(|block| block.end.targets_mut()) {
            *target = labels.get(jumps[*target].text).map_or(0, |&(block, _)| block);
        }
    }
}
