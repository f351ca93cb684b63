//! Gives a lowered module types again, so that its text is a program too.
//!
//! The passes know ranges that types cannot express, and treat pointers as numbers. The casts added
//! here say so, and change no value that matters.

use super::rewrite::Rewriter;
use crate::ir::{Action, Inst, Operand, Type};
use crate::program::cfg::Cfg;
use crate::program::module::{Module, Routine};
use crate::program::verify::{Need, Typing};

pub(in crate::program) fn retype(module: &mut Module) {
    module.routines.iter_mut().for_each(erase_pointers);
    for index in 0..module.routines.len() {
        let cfg = Cfg::new(&module.routines[index].body);
        let typing = Typing::infer(module, &module.routines[index], &cfg);
        add_casts(&mut module.routines[index], typing);
    }
}

fn erase_pointers(routine: &mut Routine) {
    routine.types = Default::default();
    let signature = routine.params.iter_mut().chain(&mut routine.returns);
    signature.filter(|ty| ty.is_pointer()).for_each(|ty| *ty = Type::WORD);
    Rewriter::each(routine, |b, inst| match inst.action() {
        Some(action @ (Action::Alloc | Action::Slice)) => {
            Some(b.get(Action::Cast(Type::WORD), &[b.get(action, inst.operands())]))
        }
        _ => b.keep(inst),
    });
}

fn add_casts(routine: &mut Routine, mut typing: Typing) {
    let mut mismatches = std::mem::take(&mut typing.mismatches).into_iter().peekable();
    for block_index in 0..routine.body.blocks.len() {
        let mut block = std::mem::take(&mut routine.body.blocks[block_index]);
        let mut insts: Vec<_> = block.take().map(Some).chain([None]).collect();
        for (index, pair) in insts.iter_mut().enumerate() {
            while let Some(found) =
                mismatches.next_if(|it| (it.block, it.index) == (block_index, index))
            {
                let ty = match found.need {
                    Need::Type(ty) | Need::Local(ty) => ty,
                    Need::LowBits | Need::LeadingBytes(_) => Type::WORD,
                    Need::Anything | Need::Address(_) => continue,
                };
                // Only a whole word may be cut at either end.
                let detour = (!typing.meets(found.operand, Need::to_cut(ty))).then_some(Type::WORD);
                let cast = detour.into_iter().chain([ty]).fold(found.operand, |operand, ty| {
                    let dest = routine.body.new_value();
                    typing.types.insert(dest, ty);
                    let cast = Inst::statement(Some(dest), Action::Cast(ty), &[operand]);
                    block.push(cast, block.end_span);
                    Operand::Value(dest)
                });
                let operand = match pair {
                    Some((inst, _)) => inst.operands_mut().get_mut(found.position),
                    None => block.end.operand_mut(),
                };
                *operand.expect("a mismatch is of an operand") = cast;
            }
            block.extend(pair.take());
        }
        routine.body.blocks[block_index] = block;
    }
    routine.types = typing.types;
}
