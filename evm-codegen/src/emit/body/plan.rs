//! Picks the cheapest form of each step, and turns the forms into statements over trees.

use super::spell::Plain;
use super::{Action, Notation, Scalar, Signature, Task};
use crate::Panic;
use crate::ir::{Function, Inst, Operand, PureOp};
use crate::lower::bound::{self, Gives};
use evm_bitfield_core::U256;

/// An expression. Every value is one word.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Node {
    Const(U256),
    /// The task's input of this position, with its dirt.
    Input(usize),
    /// What the [`Statement::Let`] of this number gave.
    Local(usize),
    /// The operands are in Yul's order.
    Op(PureOp, Vec<Node>),
}

impl Node {
    /// Calls `visit` with each leaf.
    pub(super) fn leaves(&self, visit: &mut impl FnMut(&Self)) {
        match self {
            Self::Op(_, operands) => operands.iter().for_each(|operand| operand.leaves(visit)),
            leaf => visit(leaf),
        }
    }

    fn count(&self, leaf: &Self) -> usize {
        let mut count = 0;
        self.leaves(&mut |it| count += usize::from(it == leaf));
        count
    }

    fn replace(&mut self, leaf: &Self, new: &Self) {
        match self {
            Self::Op(_, operands) => operands.iter_mut().for_each(|it| it.replace(leaf, new)),
            _ if self == leaf => *self = new.clone(),
            _ => {}
        }
    }

    fn reads_narrow_input(&self, task: &Task<'_>) -> bool {
        match self {
            Self::Input(at) => task.inputs[*at].bits() < 256,
            Self::Op(_, operands) => operands.iter().any(|it| it.reads_narrow_input(task)),
            Self::Const(_) | Self::Local(_) => false,
        }
    }

    /// Whether Solidity would check this for overflow.
    pub(super) fn has_arithmetic(&self) -> bool {
        let Self::Op(op, operands) = self else { return false };
        matches!(op, PureOp::Add | PureOp::Sub | PureOp::Mul)
            || operands.iter().any(Self::has_arithmetic)
    }
}

#[derive(Debug)]
pub(super) enum Statement {
    /// Gives a value to the local of this number.
    Let(usize, Node),
    /// Refuses unless the value is zero.
    Check(Node, Panic),
    /// Gives the task's output of this position.
    Output(usize, Node),
}

impl Statement {
    pub(super) const fn node(&self) -> &Node {
        let (Self::Let(_, node) | Self::Check(node, _) | Self::Output(_, node)) = self;
        node
    }

    const fn node_mut(&mut self) -> &mut Node {
        let (Self::Let(_, node) | Self::Check(node, _) | Self::Output(_, node)) = self;
        node
    }
}

/// A body before it has names and lines.
pub(super) struct Plan {
    pub(super) statements: Vec<Statement>,
    /// For each local, the name that it would like. One without is a temporary.
    pub(super) locals: Vec<Option<&'static str>>,
    /// Whether all but the checks are written in Solidity.
    pub(super) is_plain: bool,
}

impl Plan {
    pub(super) fn new(task: &Task<'_>, signature: &Signature) -> Self {
        let mut plan = Self { statements: Vec::new(), locals: Vec::new(), is_plain: false };
        let mut word = Node::Input(0);
        for step in bound::steps(task) {
            let ty = if let Gives::Output(at) = step.gives { Some(task.outputs[at]) } else { None };
            let form = step.forms.iter().min_by_key(|form| cost(form, ty));
            let result = plan.add(form.expect("every step has a form"), &word, signature);
            match step.gives {
                Gives::Nothing => {}
                Gives::Word => word = plan.local(Some("word"), result),
                Gives::Output(at) => plan.statements.push(Statement::Output(at, result)),
            }
        }
        let plain = Plain::unnamed(task, signature);
        let is_sum = matches!(task.action, Action::Add | Action::Sub) && task.paths.is_empty();
        // viaIR does not always merge a cast's cleaning with our masks once it has inlined a body,
        // and the legacy pipeline makes longer code of a sum's locals than of Yul's.
        plan.is_plain = !is_sum
            && plan.statements.iter().all(|statement| match statement {
                Statement::Check(..) => true,
                _ if statement.node().reads_narrow_input(task) => false,
                Statement::Let(_, node) => plain.number(node).is_some(),
                Statement::Output(at, node) => plain.output(*at, node).is_some(),
            });
        match task.action {
            Action::Pack => {}
            _ if is_sum => ["left", "right"].into_iter().enumerate().for_each(|(at, name)| {
                plan.load_once(task, signature, at, name);
            }),
            _ => plan.load_once(task, signature, 0, "word"),
        }
        plan
    }

    fn local(&mut self, name: Option<&'static str>, node: Node) -> Node {
        self.statements.push(Statement::Let(self.locals.len(), node));
        self.locals.push(name);
        Node::Local(self.locals.len() - 1)
    }

    /// Adds the statements of `form`, and gives its result.
    fn add(&mut self, form: &Function, word: &Node, signature: &Signature) -> Node {
        let inputs = (0..form.param_count as usize - 1).map(Node::Input);
        let mut nodes: Vec<_> = inputs.chain([word.clone()]).collect();
        nodes.resize(form.value_count as usize, Node::Const(U256::ZERO));
        let uses = form.use_counts();
        let node = |nodes: &mut [Node], operand| match operand {
            Operand::Const(constant) => Node::Const(constant),
            Operand::Value(value) => match &mut nodes[value.index()] {
                // It has one use.
                tree @ Node::Op(..) => std::mem::replace(tree, Node::Const(U256::ZERO)),
                leaf => leaf.clone(),
            },
        };
        for inst in form.insts() {
            match *inst {
                Inst::Compute { dest, op, .. } => {
                    let mut operands: Vec<_> =
                        inst.operands().iter().map(|&it| node(&mut nodes, it)).collect();
                    // A reader expects the bits that are kept before those that are new.
                    if op == PureOp::Or && operands[0].count(word) < operands[1].count(word).min(1)
                    {
                        operands.reverse();
                    }
                    let tree = Node::Op(op, operands);
                    nodes[dest.index()] =
                        if uses[dest.index()] > 1 { self.local(None, tree) } else { tree };
                }
                Inst::RevertIf { condition, panic } => {
                    self.check(node(&mut nodes, condition), panic, signature.revert.is_some());
                }
                Inst::Statement(_) => unreachable!("an accessor has no statements"),
            }
        }
        node(&mut nodes, form.result())
    }

    /// Checks that follow each other and fail alike share one branch.
    fn check(&mut self, mut condition: Node, panic: Panic, has_one_error: bool) {
        let fails_alike = |last: &mut Statement| matches!(last, Statement::Check(_, other) if has_one_error || *other == panic);
        if let Some(Statement::Check(earlier, _)) = self.statements.pop_if(fails_alike) {
            condition = Node::Op(PureOp::Or, vec![earlier, condition]);
        }
        self.statements.push(Statement::Check(condition, panic));
    }

    /// Puts a word in a local if it would be loaded twice, or if its casts would bury a write.
    fn load_once(&mut self, task: &Task<'_>, signature: &Signature, at: usize, name: &'static str) {
        let (input, part, ty) = (Node::Input(at), &signature.inputs[at], task.inputs[at]);
        let uses: Vec<_> = self.statements.iter().map(|it| it.node().count(&input)).collect();
        let is_repeated = uses.iter().sum::<usize>() > 1;
        let is_wrapped = matches!(part.notation, Notation::Wrapped(_));
        let is_cast = self.is_plain && (is_wrapped || ty != Scalar::Uint(256));
        let is_needed = is_repeated && (is_cast || !part.access.is_empty())
            || is_cast && is_wrapped && task.action == Action::Set;
        let Some(first) = uses.iter().position(|&count| count > 0).filter(|_| is_needed) else {
            return;
        };
        let local = Node::Local(self.locals.len());
        self.statements.iter_mut().for_each(|it| it.node_mut().replace(&input, &local));
        self.statements.insert(first, Statement::Let(self.locals.len(), input));
        self.locals.push(Some(name));
    }
}

/// The gas of the operations, their constants, and a `DUP` for each further use of a value. Of
/// equals the first form wins, which is the one that readers know best. For a write it masks the
/// value itself, so viaIR merges the caller's cleaning with that mask.
fn cost(form: &Function, output: Option<Scalar>) -> u32 {
    let copies: u32 = form.use_counts().iter().map(|uses| uses.saturating_sub(1)).sum();
    let (mut gas, mut last) = (3 * copies, None);
    for inst in form.insts() {
        let Inst::Compute { op, .. } = *inst else { continue };
        let constants = inst.operands().iter().filter(|it| it.constant().is_some()).count();
        let penalty = match (op, inst.operands()) {
            // Under the legacy pipeline, `byte` costs more than the shift and mask that it replaces.
            (PureOp::Byte, _) => 9,
            // solc computes a constant of this length once it occurs often enough. A setter that
            // repeated its getter's mask would so make the getter dearer, which runs more often.
            (PureOp::Or, [_, Operand::Const(bit)]) if (41..=80).contains(&bit.bit_len()) => 6,
            _ => 0,
        };
        gas += u32::from(op.opcode().gas) + 3 * constants as u32 + penalty;
        last = Some(op);
    }
    // Some callers extend the sign of a narrow result, which merges with a `signextend` of ours.
    let is_cleaned_again =
        matches!(output, Some(Scalar::Int(..256))) && last != Some(PureOp::SignExtend);
    gas + if is_cleaned_again { 3 } else { 0 }
}
