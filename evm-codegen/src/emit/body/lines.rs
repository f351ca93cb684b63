//! Turns statements into lines that no formatter needs to break: what is too long goes into a
//! temporary. A temporary is used again once it is free, to spare the stack.

use super::blocks::{self, Code, Line, Text};
use super::names::{self, Names};
use super::plan::{Node, Plan, Statement};
use super::spell::{Plain, Scope, Yul};
use super::{Signature, Style, Task, Variable};
use crate::Panic;
use crate::ir::PureOp;

/// `forge fmt` breaks some lines that just fit.
const MARGIN: usize = 2;
/// Room for `uint256 t10 = ` and `;`.
const DECLARATION: usize = 16;
/// A part that is no longer than a temporary's name is never moved into one.
const SHORT: usize = 6;
/// solc puts every term of `a | b | c` on the stack before it joins any. With more parameters and
/// results, the first of them would then be out of reach, so each term gets a statement.
const MAX_VARIABLES_FOR_CHAINS: usize = 4;

struct Printer<'a> {
    task: &'a Task<'a>,
    signature: &'a Signature,
    style: Style,
    names: Names<'a>,
    scope: Scope,
    /// For each local, how many reads of it are yet to be printed.
    unread: Vec<usize>,
    /// Each temporary, and the local that it holds.
    temporaries: Vec<(String, usize)>,
    /// The names that locals asked for, and those that they got.
    wishes: Vec<(&'static str, String)>,
    lines: Vec<Line>,
}

pub(super) fn print<'a>(
    task: &'a Task<'a>,
    plan: Plan,
    signature: &'a Signature,
    names: Names<'a>,
    mut style: Style,
) -> Text {
    let plain = Plain::unnamed(task, signature);
    let is_yul: Vec<_> = (plan.statements.iter())
        .map(|statement| match statement {
            Statement::Check(node, _) => {
                signature.revert.is_none() || plain.condition(node).is_none()
            }
            Statement::Let(..) | Statement::Output(..) => !plan.is_plain,
        })
        .collect();
    let statements = || plan.statements.iter().zip(&is_yul);
    let is_unchecked = statements().any(|(it, is_yul)| !is_yul && it.node().has_arithmetic());
    style.columns =
        style.columns.saturating_sub(MARGIN + if is_unchecked { style.indent } else { 0 });
    let mut unread = vec![0; plan.locals.len()];
    for (statement, _) in statements() {
        statement.node().leaves(&mut |leaf| {
            if let Node::Local(at) = leaf {
                unread[*at] += 1
            }
        });
    }
    let written =
        |list: &[Variable]| list.iter().map(|it| it.name.clone().unwrap_or_default()).collect();
    let scope = Scope {
        parameters: written(&signature.parameters),
        results: written(&signature.results),
        locals: vec![String::new(); plan.locals.len()],
    };
    let (temporaries, wishes, lines) = Default::default();
    let mut printer =
        Printer { task, signature, style, names, scope, unread, temporaries, wishes, lines };
    printer.body(plan, &is_yul);
    let text = blocks::arrange(&printer.lines, style);
    if !is_unchecked {
        return text;
    }
    let inner = text.into_iter().map(|(depth, line)| (depth + 1, line));
    [(0, "unchecked {".into())].into_iter().chain(inner).chain([(0, "}".into())]).collect()
}

impl Printer<'_> {
    fn body(&mut self, plan: Plan, is_yul: &[bool]) {
        let signature = self.signature;
        let returns =
            !signature.outputs.is_empty() && signature.results.iter().any(|it| it.name.is_none());
        if is_yul.contains(&true) {
            self.reach_variables(plan.is_plain);
        }
        let mut returned = Vec::new();
        for (statement, &is_yul) in plan.statements.into_iter().zip(is_yul) {
            match statement {
                Statement::Let(at, mut node) => {
                    self.shorten(&mut node, is_yul, &|this, it| this.as_temporary(it, is_yul));
                    self.assign(at, plan.locals[at], &node, is_yul);
                }
                Statement::Check(node, panic) => self.check(node, panic, is_yul),
                Statement::Output(at, node) if returns && !is_yul => returned.push((at, node)),
                Statement::Output(at, node) => {
                    self.line(node, is_yul, &|this, it| this.output(at, it, is_yul))
                }
            }
        }
        if returns && !plan.is_plain {
            let values = self.scope.results.clone();
            self.give(values, Vec::new());
        } else if returns {
            self.give_plain(returned);
        } else if signature.outputs.is_empty() && !signature.results.is_empty() {
            self.solidity(format!("return {};", self.scope.parameters[0]));
        } else {
            for (variable, alias) in signature.results.iter().zip(self.scope.results.clone()) {
                if let Some(name) = variable.name.as_ref().filter(|&name| *name != alias) {
                    self.solidity(format!("{name} = {alias};"));
                }
            }
        }
    }

    /// Assembly cannot name a variable that is called like an opcode, nor a result without a name.
    fn reach_variables(&mut self, is_plain: bool) {
        for (at, variable) in self.signature.parameters.iter().enumerate() {
            if let Some(name) = variable.name.as_ref().filter(|name| names::is_builtin(name)) {
                self.scope.parameters[at] = self.names.fresh(name);
                self.solidity(format!("{} {} = {name};", variable.ty, self.scope.parameters[at]));
            }
        }
        let is_written = !is_plain && !self.signature.outputs.is_empty();
        for (at, variable) in self.signature.results.iter().enumerate().filter(|_| is_written) {
            let wanted = match &variable.name {
                Some(name) if !names::is_builtin(name) => continue,
                Some(name) => name.clone(),
                None => names::output(self.task, at),
            };
            self.scope.results[at] = self.names.fresh(&wanted);
            self.solidity(format!("{} {};", variable.ty, self.scope.results[at]));
        }
    }

    fn plain(&self) -> Plain<'_> {
        Plain { task: self.task, signature: self.signature, scope: Some(&self.scope) }
    }

    fn yul(&self) -> Yul<'_> {
        Yul { signature: self.signature, scope: &self.scope }
    }

    fn value(&self, node: &Node, is_yul: bool) -> Option<String> {
        if is_yul { Some(self.yul().expression(node)) } else { self.plain().number(node) }
    }

    /// A text as long as the line that would give `node` to a temporary.
    fn as_temporary(&self, node: &Node, is_yul: bool) -> Option<String> {
        Some(" ".repeat(DECLARATION) + &self.value(node, is_yul)?)
    }

    fn output(&self, at: usize, node: &Node, is_yul: bool) -> Option<String> {
        if is_yul {
            return Some(self.yul().output(at, node));
        }
        let (name, part) = match self.signature.outputs.get(at) {
            Some(part) => (&self.scope.results[part.variable], part),
            None => (&self.scope.parameters[0], &self.signature.inputs[0]),
        };
        Some(format!("{name}{} = {};", part.access, self.plain().output(at, node)?))
    }

    fn fits(&self, line: &str, depth: usize) -> bool {
        line.len() + depth * self.style.indent <= self.style.columns
    }

    /// Moves parts of `node` into temporaries until the line that `spell` makes of it fits.
    fn shorten(
        &mut self,
        node: &mut Node,
        is_yul: bool,
        spell: &dyn Fn(&Self, &Node) -> Option<String>,
    ) {
        let fits = |this: &Self, node: &Node| {
            spell(this, node).is_none_or(|it| this.fits(&it, is_yul.into()))
        };
        if let Node::Op(op, operands) = node {
            let variables = self.signature.parameters.len() + self.signature.results.len();
            for operand in operands {
                self.shorten(operand, is_yul, &|this, it| this.as_temporary(it, is_yul));
                let is_chain = *op == PureOp::Or && matches!(operand, Node::Op(PureOp::Or, _));
                if is_chain && variables > MAX_VARIABLES_FOR_CHAINS {
                    self.spill(None, operand, is_yul);
                }
            }
        }
        while !fits(self, node) {
            let Some((_, part)) = self.longest_part(node, is_yul) else { return };
            self.spill(None, part, is_yul);
        }
    }

    /// The longest operand below `node` that a temporary can hold, and the length of its text.
    fn longest_part<'n>(&self, node: &'n mut Node, is_yul: bool) -> Option<(usize, &'n mut Node)> {
        let Node::Op(_, operands) = node else { return None };
        let candidate = |operand: &'n mut Node| match self.value(operand, is_yul) {
            _ if matches!(operand, Node::Local(_)) => None,
            Some(text) => (text.len() > SHORT).then_some((text.len(), operand)),
            None => self.longest_part(operand, is_yul),
        };
        operands.iter_mut().filter_map(candidate).max_by_key(|(len, _)| *len)
    }

    fn spill(&mut self, wish: Option<&'static str>, node: &mut Node, is_yul: bool) {
        let at = self.unread.len();
        self.unread.push(1);
        self.scope.locals.push(String::new());
        self.assign(at, wish, &std::mem::replace(node, Node::Local(at)), is_yul);
    }

    /// The names of the locals in `node`, each of which has now been read.
    fn read(&mut self, node: &Node) -> Vec<String> {
        let mut reads = Vec::new();
        node.leaves(&mut |leaf| {
            if let Node::Local(at) = *leaf {
                self.unread[at] -= 1;
                reads.push(self.scope.locals[at].clone());
            }
        });
        reads
    }

    fn assign(&mut self, at: usize, wish: Option<&'static str>, node: &Node, is_yul: bool) {
        let value = self.value(node, is_yul).expect("the plan chose a language that has this");
        let reads = self.read(node);
        let name = match wish {
            Some(wish) => {
                let known = self.wishes.iter().position(|(wanted, _)| *wanted == wish);
                let known = known.unwrap_or_else(|| {
                    self.wishes.push((wish, self.names.fresh(wish)));
                    self.wishes.len() - 1
                });
                self.wishes[known].1.clone()
            }
            None => {
                let free = self.temporaries.iter().position(|(_, held)| self.unread[*held] == 0);
                let free = free.unwrap_or_else(|| {
                    let name = self.names.fresh(&format!("t{}", self.temporaries.len()));
                    self.temporaries.push((name, at));
                    self.temporaries.len() - 1
                });
                self.temporaries[free].1 = at;
                self.temporaries[free].0.clone()
            }
        };
        self.scope.locals[at].clone_from(&name);
        self.lines.push(Line { is_yul, code: Code::Assign(name, value), reads });
    }

    /// The text that `spell` makes of `node`, once that fits.
    fn fitted(
        &mut self,
        node: &mut Node,
        is_yul: bool,
        spell: &dyn Fn(&Self, &Node) -> Option<String>,
    ) -> String {
        let text = |this: &Self, node: &Node| {
            spell(this, node).expect("the plan chose a language that has this")
        };
        self.shorten(node, is_yul, spell);
        let is_movable = !matches!(node, Node::Local(_)) && self.value(node, is_yul).is_some();
        if is_movable && !self.fits(&text(self, node), is_yul.into()) {
            self.spill(None, node, is_yul);
        }
        text(self, node)
    }

    fn line(
        &mut self,
        mut node: Node,
        is_yul: bool,
        spell: &dyn Fn(&Self, &Node) -> Option<String>,
    ) {
        let code = Code::Other(vec![(0, self.fitted(&mut node, is_yul, spell))]);
        let reads = self.read(&node);
        self.lines.push(Line { is_yul, code, reads });
    }

    fn solidity(&mut self, line: String) {
        self.lines.push(Line {
            is_yul: false,
            code: Code::Other(vec![(0, line)]),
            reads: Vec::new(),
        });
    }

    fn check(&mut self, mut node: Node, panic: Panic, is_yul: bool) {
        let Some(revert) = &self.signature.revert else {
            self.fitted(&mut node, true, &|this, it| {
                Some(format!("if {} {{", this.yul().expression(it)))
            });
            let (code, reads) =
                (Code::Panic(self.yul().expression(&node), panic), self.read(&node));
            return self.lines.push(Line { is_yul, code, reads });
        };
        // The `revert` is Solidity's, so that the error stays in the ABI and can be searched for.
        if is_yul {
            self.shorten(&mut node, true, &|this, it| this.as_temporary(it, true));
            self.spill(Some("refused"), &mut node, true);
        }
        let head = self.fitted(&mut node, false, &|this, it| {
            Some(format!("if ({}) {{", this.plain().condition(it)?))
        });
        let one_line = format!("{}{revert};", head.trim_end_matches('{'));
        let text = match self.fits(&one_line, 0) {
            true => vec![(0, one_line)],
            false => [vec![(0, head)], self.long_revert(revert), vec![(0, "}".into())]].concat(),
        };
        let reads = self.read(&node);
        self.lines.push(Line { is_yul: false, code: Code::Other(text), reads });
    }

    /// The statement on a line of its own, or its arguments on one.
    fn long_revert(&self, revert: &str) -> Text {
        let fits = revert.len() + 1 + self.style.indent <= self.style.columns + MARGIN;
        match revert.strip_suffix(')').and_then(|it| it.split_once('(')) {
            Some((head, arguments)) if !fits && !arguments.is_empty() => {
                vec![(1, format!("{head}(")), (2, arguments.into()), (1, ");".into())]
            }
            _ => vec![(1, format!("{revert};"))],
        }
    }

    fn give_plain(&mut self, mut returned: Vec<(usize, Node)>) {
        if let [(at, node)] = &returned[..] {
            let spell =
                |this: &Self, it: &Node| Some(format!("return {};", this.plain().output(*at, it)?));
            return self.line(node.clone(), false, &spell);
        }
        let mut values = Vec::new();
        for (at, node) in &mut returned {
            let room =
                " ".repeat(self.style.indent + ", // ".len() + self.task.paths[*at].name.len());
            let spell = |this: &Self, it: &Node| Some(this.plain().output(*at, it)? + &room);
            values.push(self.fitted(node, false, &spell).trim_end().into());
        }
        let reads = returned.iter().flat_map(|(_, node)| self.read(node)).collect();
        self.give(values, reads);
    }

    /// Formatters break a long tuple in several ways, but leave one whose lines end in comments.
    fn give(&mut self, values: Vec<String>, reads: Vec<String>) {
        let one_line = match &values[..] {
            [value] => format!("return {value};"),
            _ => format!("return ({});", values.join(", ")),
        };
        let text = if values.len() == 1 || self.fits(&one_line, 0) {
            vec![(0, one_line)]
        } else {
            let items =
                values.iter().zip(&self.task.paths).enumerate().map(|(at, (value, path))| {
                    (
                        1,
                        format!(
                            "{value}{} // {}",
                            if at + 1 < values.len() { "," } else { "" },
                            path.name
                        ),
                    )
                });
            [(0, "return (".into())].into_iter().chain(items).chain([(0, ");".into())]).collect()
        };
        self.lines.push(Line { is_yul: false, code: Code::Other(text), reads });
    }
}
