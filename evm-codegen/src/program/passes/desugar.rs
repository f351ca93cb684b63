//! Spells out what statements imply, so that later passes see only whole words.

use super::forms::Forms;
use super::growth::Ceiling;
use super::locks::Locks;
use super::rewrite::Rewriter;
use crate::ir::{
    Action, Block, Builder, Env, FieldId, Inst, Location, Narrowing, Operand, Part, Statement,
    Terminator, Type,
};
use crate::lower::splice;
use crate::program::cfg::Cfg;
use crate::program::memory::ADDRESS_BITS;
use crate::program::module::{Fields, Routine, local_index};
use crate::{Panic, Target};
use evm_bitfield_core::{Kind, U256};

pub(super) fn run(
    routine: &mut Routine,
    fields: &mut Fields,
    locks: Locks,
    target: Target,
    ceiling: Ceiling,
) {
    add_entry(routine);
    let mut desugar = Desugar { fields, locks, target, forms: Forms::default() };
    Rewriter::each(routine, |b, inst| match &inst {
        _ if ceiling.is_passed(b) => b.keep(inst),
        Inst::Statement(statement) => desugar.statement(b, statement),
        Inst::Compute { .. } | Inst::RevertIf { .. } => b.keep(inst),
    });
}

/// Adds an entry that nothing jumps to, and that zeroes each local that could be read unwritten.
fn add_entry(routine: &mut Routine) {
    let function = &mut routine.body;
    function.blocks.iter_mut().flat_map(|block| block.end.targets_mut()).for_each(|to| *to += 1);
    function.blocks.insert(0, Block::ending(Terminator::Jump(1), routine.span));
    Cfg::sort(function);
    let cfg = Cfg::new(function);
    let mut first_write = vec![None; routine.locals.len()];
    for index in 0..function.blocks.len() {
        let mut unset = Vec::new();
        for inst in function.blocks[index].insts() {
            let overwrites = match inst.action() {
                Some(Action::Write(Location::Local, part, _)) => part == Part::Word,
                Some(Action::Read(Location::Local, _)) => false,
                _ => continue,
            };
            let local = inst.operands()[0];
            let first = &mut first_write[local_index(local)];
            if overwrites {
                first.get_or_insert(index);
            } else if !first.is_some_and(|first| cfg.dominates(first, index)) {
                *first = Some(0);
                unset.push(local);
            }
        }
        for local in unset {
            let zero = Inst::statement(None, write_word(Location::Local), &[local, 0.into()]);
            function.blocks[0].push(zero, routine.span);
        }
    }
}

pub(super) const fn write_word(location: Location) -> Action {
    Action::Write(location, Part::Word, Narrowing::Checked)
}

struct Desugar<'a> {
    fields: &'a mut Fields,
    locks: Locks,
    target: Target,
    forms: Forms,
}

impl Desugar<'_> {
    fn statement(&mut self, b: &Builder, statement: &Statement) -> Option<Operand> {
        let args = &statement.args[..];
        match statement.action {
            Action::Const => return Some(args[0]),
            Action::Cast(ty) => return Some(self.cast(b, args[0], ty)),
            // It keeps its value, and so its type.
            Action::Read(Location::Local, Part::Word) => {
                return b.keep(Inst::Statement(statement.clone()));
            }
            Action::Read(location, part) => return Some(self.read(b, location, part, args)),
            Action::ArraySlot => {
                return Some(b.add(args[1], b.get(Action::ArraySlot, &[args[0], 0.into()])));
            }
            Action::FieldSlot => return Some(b.add(b.shr(5, args[1]), args[0])),
            Action::Offset => return Some(b.add(b.mul(args[2], args[1]), args[0])),
            Action::Write(location, part, narrowing) => {
                self.write(b, location, part, narrowing, args);
            }
            Action::Guard => b.abort_if(b.iszero(args[0])),
            Action::Lock => self.locks.set(b, args[0], true),
            Action::Unlock => self.locks.set(b, args[0], false),
            Action::CallExternal => return self.locks.call(b, Inst::Statement(statement.clone())),
            _ => return b.keep(Inst::Statement(statement.clone())),
        }
        None
    }

    fn cast(&mut self, b: &Builder, value: Operand, ty: Type) -> Operand {
        match ty {
            Type::Pointer(..) | Type::Uint(256) | Type::Int(256) => value,
            Type::Bool => b.iszero(b.iszero(value)),
            Type::Int(bits) => b.signextend(bits as u32 / 8 - 1, value),
            Type::Uint(_) | Type::Address => b.and(ty.range().bounds().1, value),
            Type::Bytes(len) => b.and(!(U256::MAX >> (8 * len)), value),
        }
    }

    fn read(&mut self, b: &Builder, location: Location, part: Part, args: &[Operand]) -> Operand {
        if location == Location::Returndata {
            return self.read_returndata(b, part, args);
        }
        let bytes = self.byte_range(b, location, part, args);
        check_address(b, location, args[0]);
        let word = b.get(Action::Read(location, Part::Word), &args[..1]);
        match bytes {
            Some(Bytes::Fixed(id)) => b.get(Action::Extract(id), &[word]),
            Some(Bytes::Moving { shift, mask }) => b.and(mask, b.shr(shift, word)),
            None => self.read_field(b, word, part, args),
        }
    }

    /// Copying past the end would burn all the gas, so revert first. A short read stays short.
    fn read_returndata(&mut self, b: &Builder, part: Part, args: &[Operand]) -> Operand {
        let len = if part == Part::Bytes { args[2] } else { 32.into() };
        b.revert_if(b.gt(len, 32), Panic::BadIndex);
        let size = b.get(Action::Env(Env::RETURNDATASIZE), &[]);
        b.abort_if(b.or(b.shr(ADDRESS_BITS, args[0]), b.gt(b.add(len, args[0]), size)));
        let read = Action::Read(Location::Returndata, Part::Bytes);
        self.read_field(b, b.get(read, &[args[0], 0.into(), len]), part, args)
    }

    fn read_field(&mut self, b: &Builder, word: Operand, part: Part, args: &[Operand]) -> Operand {
        match part {
            Part::Word | Part::Bytes => word,
            Part::Field(id) => {
                let (field, value) = (&self.fields[id], b.get(Action::Extract(id), &[word]));
                if matches!(field.kind(), Kind::Enum(layout) if !layout.fills(field.width())) {
                    b.act(Action::Check(id), &[value]);
                }
                value
            }
            Part::Element(id) => {
                let key = vec![(Action::Extract(id), None)];
                let get = || splice::get_at(&self.fields[id], self.target);
                self.forms.splice(b, key, &[word, args[1]], get)
            }
        }
    }

    fn write(
        &mut self,
        b: &Builder,
        location: Location,
        part: Part,
        narrowing: Narrowing,
        args: &[Operand],
    ) {
        let (address, value) = (args[0], args[args.len() - 1]);
        if location == Location::Storage {
            self.locks.check_write(b, address);
        }
        let bytes = self.byte_range(b, location, part, args);
        check_address(b, location, address);
        if (location, part) == (Location::Memory, Part::Bytes) && args[2] == 1.into() {
            return b.act(Action::Write(location, part, narrowing), args);
        }
        let old = || b.get(Action::Read(location, Part::Word), &[address]);
        let word = match (bytes, part) {
            (Some(Bytes::Fixed(id)), _) => {
                b.get(Action::Insert(id, Narrowing::Truncated), &[old(), value])
            }
            (Some(Bytes::Moving { shift, mask }), _) => {
                let old = old();
                b.xor(b.shl(shift, b.and(mask, b.xor(value, b.shr(shift, old)))), old)
            }
            (None, Part::Field(id)) => {
                let old = old();
                if narrowing == Narrowing::Checked {
                    b.act(Action::Check(id), &[value]);
                }
                b.get(Action::Insert(id, narrowing), &[old, value])
            }
            (None, Part::Element(id)) => {
                let key = vec![(Action::Insert(id, narrowing), None)];
                let set = || splice::set_at(&self.fields[id], narrowing, self.target);
                self.forms.splice(b, key, &[old(), args[1], value], set)
            }
            (None, Part::Word | Part::Bytes) => value,
        };
        b.act(write_word(location), &[address, word]);
    }

    /// The bits of a [`Part::Bytes`], which is checked to lie within the word.
    fn byte_range(
        &mut self,
        b: &Builder,
        location: Location,
        part: Part,
        args: &[Operand],
    ) -> Option<Bytes> {
        let len = (part == Part::Bytes).then(|| args[2])?;
        // The bytes at an address are the highest of the word that starts there.
        let offset = if location.counts_bytes() { b.sub(32, len) } else { args[1] };
        if let (Some(offset), Some(len)) = (offset.constant(), len.constant())
            && !len.is_zero()
            // The verifier sees only literals, and this may have come from a `const`.
            && offset.saturating_add(len) <= U256::from(32)
        {
            return Some(Bytes::Fixed(
                self.fields.bits(8 * offset.to::<u32>(), 8 * len.to::<u32>()),
            ));
        }
        let outside = if location.counts_bytes() {
            b.gt(len, 32)
        } else {
            b.or(b.gt(len, 32), b.gt(offset, b.sub(32, len)))
        };
        b.revert_if(outside, Panic::BadIndex);
        Some(Bytes::Moving { shift: b.shl(3, offset), mask: b.sub(b.shl(b.shl(3, len), 1), 1) })
    }
}

enum Bytes {
    Fixed(FieldId),
    /// The mask is not shifted.
    Moving {
        shift: Operand,
        mask: Operand,
    },
}

fn check_address(b: &Builder, location: Location, address: Operand) {
    if location == Location::Memory {
        b.abort_if(b.shr(ADDRESS_BITS, address));
    }
}
