//! Infers the type of each value, and finds the operands that do not suit their use.

use super::need::{NUMBER, Need};
use crate::ir::{
    Action, Inst, Location, Narrowing, Operand, Part, PureOp, Range, Span, Terminator, Type, Value,
    ValueMap,
};
use crate::program::cfg::Cfg;
use crate::program::diagnostic::Problem;
use crate::program::module::{Module, Routine, local_index};
use evm_bitfield_core::{FieldLayout, Kind, U256};

pub(in crate::program) struct Mismatch {
    pub(in crate::program) block: usize,
    /// The index of the instruction; past the last for the terminator.
    pub(in crate::program) index: usize,
    /// Which of its operands.
    pub(in crate::program) position: usize,
    pub(in crate::program) operand: Operand,
    pub(in crate::program) need: Need,
    pub(super) span: Span,
}

#[derive(Default)]
pub(in crate::program) struct Typing {
    pub(in crate::program) types: ValueMap<Type>,
    /// In the order of each block's instructions.
    pub(in crate::program) mismatches: Vec<Mismatch>,
    pub(super) problems: Vec<Problem>,
    /// For each local, a type that holds all that has been written to it.
    written: Vec<Option<Type>>,
    /// `written` as the first round left it.
    locals: Option<Vec<Option<Type>>>,
}

impl Typing {
    /// A loop can read a local before the write that widens it, so there are two rounds. The first
    /// finds what each local can hold, assuming nothing; the second relies on that, and checks it.
    pub(in crate::program) fn infer(module: &Module, routine: &Routine, cfg: &Cfg) -> Self {
        let round = |locals| {
            let written = vec![None; routine.locals.len()];
            let mut typing = Self { locals, written, ..Self::default() };
            typing.routine(module, routine, cfg);
            typing
        };
        let first = round(None);
        if routine.locals.is_empty() { first } else { round(Some(first.written)) }
    }

    pub(super) fn of(&self, value: Value) -> Option<Type> {
        self.types.get(value).copied()
    }

    /// A value without a type is used too early, which is reported elsewhere.
    pub(in crate::program) fn meets(&self, operand: Operand, need: Need) -> bool {
        match (operand, need) {
            (_, Need::Anything) | (Operand::Const(_), Need::Address(_)) => true,
            (Operand::Const(constant), Need::Type(ty) | Need::Local(ty)) => ty.has(constant),
            (Operand::Value(value), Need::Type(ty) | Need::Local(ty)) => {
                self.of(value).is_none_or(|found| found.widens_to(ty))
            }
            (_, Need::LowBits) => !matches!(self.type_of(operand), Type::Bytes(..32)),
            (Operand::Const(constant), Need::LeadingBytes(len)) => {
                constant.is_zero() || constant.leading_zeros() < 8 * len
            }
            (_, Need::LeadingBytes(_)) => !self.type_of(operand).is_narrow_number(),
            (_, Need::Address(location)) => self.pointer(operand).is_none_or(|it| it.0 == location),
        }
    }

    fn type_of(&self, operand: Operand) -> Type {
        match operand {
            Operand::Value(value) => self.of(value).unwrap_or(Type::WORD),
            Operand::Const(constant) => Type::holding(Range::exactly(constant)),
        }
    }

    fn pointer(&self, operand: Operand) -> Option<(Location, Option<u32>)> {
        match self.of(operand.value()?)? {
            Type::Pointer(location, size) => Some((location, size)),
            _ => None,
        }
    }

    fn routine(&mut self, module: &Module, routine: &Routine, cfg: &Cfg) {
        self.types.extend(routine.body.params().zip(routine.params.iter().copied()));
        let unreachable = (0..routine.body.blocks.len()).filter(|&block| !cfg.is_reachable(block));
        for block_index in cfg.order.iter().copied().chain(unreachable) {
            let block = &routine.body.blocks[block_index];
            for (index, (inst, span)) in block.iter().enumerate() {
                let (mut needs, result) = self.inst(module, routine, inst, span);
                if let Some(need) = self.misaligned_write(module, inst) {
                    needs.resize(inst.operands().len() - 1, NUMBER);
                    needs.push(need);
                }
                self.require(inst.operands(), &needs, (block_index, index), span);
                if let Some(dest) = inst.dest() {
                    let ty = self.declared(routine, inst, result, span).unwrap_or(result);
                    self.types.insert(dest, ty);
                }
            }
            let need = match (&block.end, routine.returns) {
                (Terminator::Branch(..), _) => Need::Type(Type::Bool),
                (_, returns) => returns.map_or(Need::Anything, Need::Type),
            };
            let at = (block_index, block.insts().len());
            self.require(block.end.operand().as_slice(), &[need], at, block.end_span);
        }
    }

    /// An operand past the last of `needs` must be a number.
    fn require(&mut self, operands: &[Operand], needs: &[Need], at: (usize, usize), span: Span) {
        for (position, &operand) in operands.iter().enumerate() {
            let need = needs.get(position).copied().unwrap_or(NUMBER);
            if !self.meets(operand, need) {
                let (block, index) = at;
                self.mismatches.push(Mismatch { block, index, position, operand, need, span });
            }
        }
    }

    /// The type that the text gives to the result of `inst`.
    fn declared(
        &mut self,
        routine: &Routine,
        inst: &Inst,
        found: Type,
        span: Span,
    ) -> Option<Type> {
        let declared = *routine.types.get(inst.dest()?)?;
        let fits = match inst.action() {
            Some(Action::Const) => self.meets(inst.operands()[0], Need::Type(declared)),
            _ => found.widens_to(declared),
        };
        if !fits {
            self.problems.push(Need::Type(declared).explain(span, "the result", Some(found)));
        }
        Some(declared)
    }

    /// What `inst` needs of its operands, and the type of its result if it has one.
    fn inst(
        &mut self,
        module: &Module,
        routine: &Routine,
        inst: &Inst,
        span: Span,
    ) -> (Vec<Need>, Type) {
        let args = inst.operands();
        let action = match *inst {
            Inst::Compute { op, args, .. } => return self.compute(op, args),
            Inst::RevertIf { .. } => Action::Abort,
            Inst::Statement(ref statement) => statement.action,
        };
        let memory = |size| Type::Pointer(Location::Memory, size);
        match action {
            Action::Const => (vec![], self.type_of(args[0])),
            Action::Cast(ty) => (vec![Need::to_cut(ty)], ty),
            Action::Env(env) => (vec![], env.ty()),
            Action::Read(Location::Local, part) => {
                let whole = self.read_local(routine, local_index(args[0]), span);
                (vec![], part_type(module, part, args).unwrap_or(whole))
            }
            Action::Write(Location::Local, part, _) => {
                let whole = (part == Part::Word).then_some(args[1]);
                (vec![NUMBER, self.write_local(local_index(args[0]), whole)], Type::WORD)
            }
            Action::Read(location, part) | Action::Write(location, part, _) => {
                let len = if part == Part::Bytes { args[2].constant() } else { None };
                let is_dynamic = part == Part::Bytes && len.is_none();
                self.advance(args[0], len.or((!is_dynamic).then_some(U256::from(32))), span);
                // A whole word of memory may hold a pointer.
                let holds_pointers = (location, part) == (Location::Memory, Part::Word);
                let next = if holds_pointers { Need::Anything } else { NUMBER };
                let ty = part_type(module, part, args).unwrap_or(Type::WORD);
                (vec![Need::Address(location), next], ty)
            }
            Action::Offset => {
                let step = args[1].constant().zip(args[2].constant());
                let step = step.map(|(index, stride)| index * stride).filter(|step| !step.bit(255));
                (vec![Need::Anything], self.advance(args[0], step, span).unwrap_or(Type::WORD))
            }
            Action::Alloc => (vec![], memory(args[0].constant().and_then(|it| it.try_into().ok()))),
            Action::Slice => (vec![Need::Address(Location::Memory)], memory(None)),
            Action::Guard => (vec![Need::Type(Type::Bool)], Type::WORD),
            Action::Call(callee) => {
                let Routine { params, returns, .. } = &module.routines[callee];
                let needs = params.iter().take(args.len()).copied().map(Need::Type);
                (needs.collect(), returns.unwrap_or(Type::WORD))
            }
            Action::CallExternal => {
                (vec![Need::Type(Type::Address), NUMBER, Need::Type(Type::Uint(32))], Type::Bool)
            }
            _ => (vec![], Type::WORD),
        }
    }

    /// What the value of a write lacks, if the part that is kept is not where the value lies.
    fn misaligned_write(&self, module: &Module, inst: &Inst) -> Option<Need> {
        let (Action::Write(_, part, narrowing), args) = (inst.action()?, inst.operands()) else {
            return None;
        };
        let need = match part {
            Part::Bytes if args[2] != 32.into() => Need::LowBits,
            Part::Field(id) | Part::Element(id) if narrowing == Narrowing::Truncated => {
                Need::to_cut(field_type(&module.fields[id].scalar()))
            }
            _ => return None,
        };
        (!self.meets(*args.last()?, need)).then_some(need)
    }

    fn compute(&self, op: PureOp, [a, b]: [Operand; 2]) -> (Vec<Need>, Type) {
        use PureOp::{And, Byte, Eq, Gt, IsZero, Lt, Or, Sar, Sgt, Shr, SignExtend, Slt, Xor};
        let range = |operand: Operand| {
            operand.constant().map_or_else(|| self.type_of(operand).range(), Range::exactly)
        };
        match (op, self.pointer(a)) {
            (Lt | Gt | Eq, Some((location, _))) => {
                (vec![Need::Type(Type::Pointer(location, None)); 2], Type::Bool)
            }
            (Lt | Gt | Eq, None) => {
                let beside = |operand, other| match self.type_of(other) {
                    ty @ Type::Bytes(_) if !self.meets(operand, Need::to_cut(ty)) => {
                        Need::to_cut(ty)
                    }
                    _ => NUMBER,
                };
                (vec![beside(a, b), beside(b, a)], Type::Bool)
            }
            (Slt | Sgt | IsZero, _) => (vec![], Type::Bool),
            (And | Or | Xor | Byte | Shr | Sar | SignExtend, _) => {
                (vec![], Type::holding(Range::of(op, range(a), range(b))))
            }
            _ => (vec![], Type::WORD),
        }
    }

    /// If `base` is a pointer, its type `step` bytes further on, which must be within its size.
    fn advance(&mut self, base: Operand, step: Option<U256>, span: Span) -> Option<Type> {
        let (location, size) = self.pointer(base)?;
        let rest = size.zip(step).and_then(|(size, step)| {
            let rest = size.checked_sub(step.saturating_to()).filter(|_| step.bit_len() <= 32);
            if rest.is_none() {
                let message = format!("this reaches {step} bytes into a region of {size}");
                self.problems.push(Problem::new(span, message));
            }
            rest
        });
        Some(Type::Pointer(location, rest))
    }

    fn read_local(&mut self, routine: &Routine, local: usize, span: Span) -> Type {
        let Some(locals) = &self.locals else {
            return self.written[local].filter(|ty| ty.is_pointer()).unwrap_or(Type::WORD);
        };
        locals[local].unwrap_or_else(|| {
            let message = format!("local `{}` is never written", routine.locals[local]);
            self.problems.push(Problem::new(span, message));
            Type::WORD
        })
    }

    /// `whole` is the value, unless only a part is written.
    fn write_local(&mut self, local: usize, whole: Option<Operand>) -> Need {
        let ty = match whole.map_or(Type::WORD, |value| self.type_of(value)) {
            Type::Pointer(location, _) => Type::Pointer(location, None),
            ty => ty,
        };
        self.written[local] = Some(match self.written[local] {
            Some(old) if old.is_pointer() || ty.widens_to(old) => old,
            Some(old) if !ty.is_pointer() && !old.widens_to(ty) => Type::WORD,
            _ => ty,
        });
        let settled = self.locals.as_ref().and_then(|locals| locals[local]);
        settled.filter(|_| whole.is_some()).map_or(NUMBER, Need::Local)
    }
}

/// The type of what is read, unless that is the whole word.
fn part_type(module: &Module, part: Part, args: &[Operand]) -> Option<Type> {
    match part {
        Part::Word => None,
        Part::Bytes => {
            let len = args[2].constant().map_or(32, |len| len.saturating_to::<usize>().min(32));
            Some(Type::holding(Range::unsigned(8 * len)))
        }
        Part::Field(id) | Part::Element(id) => Some(field_type(&module.fields[id].scalar())),
    }
}

/// The narrowest type that holds whatever the field's bits can give.
fn field_type(field: &FieldLayout) -> Type {
    let bits = field.meaning().value_bits().next_multiple_of(8) as usize;
    match field.kind() {
        Kind::Bool => Type::Bool,
        Kind::Bytes => Type::Bytes(field.width() as usize / 8),
        Kind::Int => Type::Int(bits),
        Kind::Address => Type::Address,
        Kind::Uint | Kind::Enum(_) | Kind::Nested(_) | Kind::Array { .. } => Type::Uint(bits),
    }
}
