//! One walk that folds constants, tracks ranges, shares equal results and forwards loads.
//! They feed one another: a forwarded load gives a constant, which makes two slots the same.

mod arithmetic;
mod conditions;
mod field;
#[cfg(test)]
mod tests;

use super::alias::{Logs, Obstacle};
use super::forward::Contents;
use super::rewrite::Rewriter;
use super::scoped::{Scope, Scoped, ScopedValues};
use crate::ir::{Action, Builder, Inst, Location, Operand, PureOp, Range, Statement, Terminator};
use crate::program::cfg::Cfg;
use crate::program::memory::POINTER_BITS;
use crate::program::module::{Fields, Routine};
use alloy_primitives::keccak256;
use evm_bitfield_core::U256;

/// Something that gives the same result whenever it runs. Operands that it lacks are zero.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Expr {
    Pure(PureOp, Operand, Operand),
    Act(Action, Operand, Operand),
}

struct Simplifier<'a> {
    fields: &'a Fields,
    scope: Scope,
    /// Of each value that this walk has made. They are numbered from `first_made`.
    definitions: Vec<Expr>,
    first_made: usize,
    available: Scoped<Expr, Operand>,
    ranges: ScopedValues<Range>,
    contents: Contents,
}

pub(super) fn run(routine: &mut Routine, fields: &Fields) {
    let cfg = Cfg::new(&routine.body);
    let mut rewriter = Rewriter::new(&routine.body);
    let mut pass = Simplifier::new(routine, fields);
    pass.scope.end = cfg.scope_end[0];
    for (param, ty) in routine.body.params().zip(&routine.params) {
        pass.narrow(Operand::Value(param), ty.range());
    }
    for index in 0..routine.body.blocks.len() {
        pass.scope = Scope { block: index, end: cfg.scope_end[index] };
        pass.contents.enter(&routine.body, &cfg, index);
        if let [pred] = cfg.preds[index][..]
            && let Terminator::Branch(condition, [yes, _]) = routine.body.blocks[pred].end
        {
            pass.assume(condition, yes == index);
        }
        let block = &mut routine.body.blocks[index];
        rewriter.block(block, &mut routine.names, |b, inst, _| {
            // Of a callee's result, or a local after a merge, only the type is known.
            let ty = inst.dest().and_then(|dest| routine.types.get(dest));
            let result = pass.inst(b, inst)?;
            pass.narrow(result, ty.map_or(Range::ANY, |ty| ty.range()));
            Some(result)
        });
        let (end, span) = (block.end.clone(), block.end_span);
        block.end = rewriter.append(block, span, |b| pass.terminator(b, end));
    }
    rewriter.finish(&mut routine.body);
}

impl<'a> Simplifier<'a> {
    fn new(routine: &Routine, fields: &'a Fields) -> Self {
        Self {
            fields,
            scope: Scope { block: 0, end: 1 },
            definitions: Vec::new(),
            first_made: routine.body.value_count as usize,
            available: Scoped::default(),
            ranges: ScopedValues::default(),
            contents: Contents::new(routine),
        }
    }

    fn inst(&mut self, b: &Builder, mut inst: Inst) -> Option<Operand> {
        inst.operands_mut().iter_mut().for_each(|operand| *operand = self.resolve(*operand));
        if let Some((original, _)) = inst.as_failure() {
            let condition = self.condition(b, original);
            inst.operands_mut()[0] = condition;
            if condition != 0.into() {
                b.keep(inst);
                self.assume(original, false);
                self.assume(condition, false);
            }
            return None;
        }
        match inst {
            Inst::Compute { op, args: [x, y], .. } => Some(self.compute(b, op, x, y)),
            Inst::Statement(statement) => self.statement(b, statement),
            Inst::RevertIf { .. } => unreachable!("it is a failure"),
        }
    }

    fn statement(&mut self, b: &Builder, statement: Statement) -> Option<Operand> {
        let action = statement.action;
        let [x, y] = [0, 1].map(|index| statement.args.get(index).copied().unwrap_or(0.into()));
        let keep = || b.keep(Inst::Statement(statement));
        match action {
            Action::Extract(id) => Some(self.extract(b, id, x)),
            Action::Test(id) => Some(self.test(b, id, x)),
            Action::Insert(id, narrowing) => Some(self.insert(b, id, narrowing, x, y)),
            Action::Check(id) => {
                self.check(b, id, x);
                None
            }
            Action::MappingSlot | Action::ArraySlot => Some(self.hash(b, action, x, y)),
            Action::Env(env) if env.is_fixed() => {
                Some(self.share(b, Expr::Act(action, x, y), 0, env.ty().range()))
            }
            Action::Read(Location::Calldata | Location::Code, _) => {
                Some(self.share(b, Expr::Act(action, x, y), 1, Range::ANY))
            }
            Action::Read(location, _) if Logs::tracks(location) => {
                self.contents.known(self.scope, location, x).or_else(|| {
                    keep().inspect(|&word| self.contents.read(self.scope, location, x, word))
                })
            }
            Action::Write(location, ..) if Logs::tracks(location) => {
                self.contents.write(self.scope, location, x, y);
                keep()
            }
            Action::Alloc | Action::Slice => {
                keep().inspect(|&pointer| self.narrow(pointer, Range::unsigned(POINTER_BITS)))
            }
            Action::Call(_) | Action::CallExternal => {
                self.contents.forget(Obstacle::Call);
                let range = if action == Action::CallExternal { Range::BOOL } else { Range::ANY };
                keep().inspect(|&result| self.narrow(result, range))
            }
            _ => keep(),
        }
    }

    fn terminator(&mut self, b: &Builder, end: Terminator) -> Terminator {
        match end {
            Terminator::Branch(condition, [yes, no]) => {
                let condition = self.condition(b, condition);
                match self.definition(condition) {
                    Some(Expr::Pure(PureOp::IsZero, negated, _)) => {
                        Terminator::Branch(negated, [no, yes])
                    }
                    _ => Terminator::Branch(condition, [yes, no]),
                }
            }
            Terminator::Return(Some(result)) => Terminator::Return(Some(self.resolve(result))),
            end => end,
        }
    }

    fn hash(&mut self, b: &Builder, action: Action, slot: Operand, key: Operand) -> Operand {
        let (Some(slot), Some(key)) = (slot.constant(), key.constant()) else {
            return self.share(b, Expr::Act(action, slot, key), 2, Range::ANY);
        };
        let bytes = [key, slot].map(|word| word.to_be_bytes::<32>()).concat();
        let hashed = if action == Action::MappingSlot { &bytes[..] } else { &bytes[32..] };
        U256::from_be_bytes(keccak256(hashed).0).into()
    }

    /// The result of `expr`, which has `arity` operands and lies in `range`, computed at most once.
    fn share(&mut self, b: &Builder, expr: Expr, arity: usize, range: Range) -> Operand {
        let result = self.available.get(self.scope, &expr).unwrap_or_else(|| {
            let dest = b.new_value();
            let inst = match expr {
                Expr::Pure(op, x, y) => Inst::Compute { dest, op, args: [x, y] },
                Expr::Act(action, x, y) => Inst::statement(Some(dest), action, &[x, y][..arity]),
            };
            self.contents.keys.note(&inst);
            b.keep(inst);
            debug_assert_eq!(dest.index(), self.first_made + self.definitions.len());
            self.definitions.push(expr);
            self.available.insert(self.scope, expr, Operand::Value(dest));
            Operand::Value(dest)
        });
        self.narrow(result, range);
        self.resolve(result)
    }

    fn definition(&self, operand: Operand) -> Option<Expr> {
        Some(self.definitions[operand.value()?.index().checked_sub(self.first_made)?])
    }

    fn range(&mut self, operand: Operand) -> Range {
        match operand {
            Operand::Const(constant) => Range::exactly(constant),
            Operand::Value(value) => self.ranges.get(self.scope, value).unwrap_or(Range::ANY),
        }
    }

    /// Notes that from here on `operand` lies in `range`.
    fn narrow(&mut self, operand: Operand, range: Range) {
        if let Some(value) = operand.value().filter(|_| range != Range::ANY) {
            let range = self.range(operand).meet(range);
            self.ranges.insert(self.scope, value, range);
        }
    }

    /// The constant, if `operand` can be only one.
    fn resolve(&mut self, operand: Operand) -> Operand {
        self.range(operand).constant().map_or(operand, Operand::Const)
    }
}
