//! Solidity's declarations and statements, laid out as `forge fmt` leaves them.

use super::Item;
use crate::emit::comment;
use crate::emit::writer::Writer;
use crate::yul::panic_body;
use crate::yul::statement::Statement;
use std::collections::HashSet;

/// A statement in the body of a function.
#[derive(Clone, Debug)]
pub(super) enum Code {
    Line(String),
    /// Neighbours share one `assembly` block.
    Yul(Statement),
    RevertIf {
        condition: String,
        error: String,
    },
    Block(String, Vec<Code>),
    DoWhile(Vec<Code>, String),
}

pub(super) fn yul(statements: impl IntoIterator<Item = Statement>) -> impl Iterator<Item = Code> {
    statements.into_iter().map(Code::Yul)
}

/// A `pure` function.
#[derive(Clone, Debug)]
pub(super) struct Function {
    pub(super) item: Item,
    /// Which accessor it is, as a `@custom:bitfield` tag would say. `==` and `!=` are none.
    pub(super) tag: Option<String>,
    pub(super) natspec: Vec<String>,
    pub(super) name: String,
    pub(super) params: Vec<String>,
    pub(super) returns: Vec<String>,
    pub(super) body: Vec<Code>,
}

impl Function {
    pub(super) fn print(&self, out: &mut Writer, attributes: &[&str]) {
        out.gap();
        out.comment("///", &self.natspec);
        self.print_head(out, attributes);
        out.indented(|out| print_body(out, &self.body));
        out.line("}");
    }

    /// Every identifier in its signature and its body.
    pub(super) fn identifiers(&self) -> HashSet<String> {
        let mut out = Writer::default();
        self.print_head(&mut out, &[]);
        print_body(&mut out, &self.body);
        words(&out.finish()).map(String::from).collect()
    }

    /// Whether it calls the function `name`, which only Solidity can do.
    pub(super) fn calls(&self, name: &str) -> bool {
        fn any(body: &[Code], name: &str) -> bool {
            body.iter().any(|code| match code {
                Code::Line(line) => words(line).any(|word| word == name),
                Code::Block(_, body) | Code::DoWhile(body, _) => any(body, name),
                Code::Yul(_) | Code::RevertIf { .. } => false,
            })
        }
        any(&self.body, name)
    }

    /// One line; or else the attributes each on their own; and before that the parameters, if those do not fit.
    fn print_head(&self, out: &mut Writer, attributes: &[&str]) {
        let open = format!("function {}(", self.name);
        let head = format!("{open}{})", self.params.join(", "));
        let tail = format!("{} returns ({}) {{", attributes.join(" "), self.returns.join(", "));
        if out.fits(&format!("{head} {tail}")) {
            out.line(&format!("{head} {tail}"));
        } else if out.fits(&head) || self.params.len() == 1 {
            out.line(&head);
            out.indented(|out| {
                attributes.iter().for_each(|attribute| out.line(attribute));
                out.list("returns (", &self.returns, ")");
            });
            out.line("{");
        } else {
            out.broken_list(&open, &self.params, &format!(") {tail}"));
        }
    }
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| !c.is_ascii_alphanumeric() && c != '_')
}

fn print_body(out: &mut Writer, body: &[Code]) {
    for run in body.chunk_by(|a, b| matches!((a, b), (Code::Yul(_), Code::Yul(_)))) {
        match run[0] {
            Code::Yul(_) => out.block("assembly (\"memory-safe\")", |out| {
                run.iter().for_each(|code| print_statement(out, code));
            }),
            _ => print_statement(out, &run[0]),
        }
    }
}

fn print_statement(out: &mut Writer, code: &Code) {
    match code {
        Code::Line(line) => out.line(line),
        Code::Block(head, body) => out.block(head, |out| print_body(out, body)),
        Code::DoWhile(body, condition) => {
            out.line("do {");
            out.indented(|out| print_body(out, body));
            out.line(&format!("}} while ({condition});"));
        }
        // Always a block: forge keeps that, but breaks a one-line `if` by a rule of its own.
        Code::RevertIf { condition, error } => {
            out.block(&format!("if ({condition})"), |out| out.line(&format!("revert {error}();")));
        }
        Code::Yul(Statement::Let(variable, expr)) => out.yul_let(variable, expr),
        Code::Yul(Statement::Assign(variable, expr)) => {
            out.expr(&format!("{variable} := "), expr, "")
        }
        Code::Yul(Statement::Call(call)) => out.expr("", call, ""),
        Code::Yul(Statement::PanicIf(condition, panic)) => {
            out.yul_if(condition, &panic_body(&format!("{:#x}", panic.code())));
        }
    }
}

pub(super) fn constant(out: &mut Writer, ty: &str, name: &str, value: &str) {
    definition(out, &format!("{ty} internal constant {name}"), value);
}

pub(super) fn definition(out: &mut Writer, declaration: &str, value: &str) {
    let head = format!("{declaration} =");
    if out.fits(&format!("{head} {value};")) {
        out.line(&format!("{head} {value};"));
    } else {
        out.line(&head);
        out.indented(|out| out.line(&format!("{value};")));
    }
}

/// The user's `docs` as a `@notice`, if there are any.
pub(super) fn notice(docs: &str) -> Vec<String> {
    let mut lines = comment::lines(docs);
    if let Some(first) = lines.first_mut() {
        first.insert_str(0, "@notice ");
    }
    lines
}
