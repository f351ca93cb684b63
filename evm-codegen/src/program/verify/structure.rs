//! Checks that each value is assigned once, before its uses.

use crate::ir::{Function, Inst, Operand, Span, Value, ValueMap};
use crate::program::cfg::Cfg;

/// Each use that its definition does not dominate: the value, the use, and the definition.
pub(super) fn early_uses(function: &Function, cfg: &Cfg) -> Vec<(Value, Span, Option<Span>)> {
    // The block, how many of its instructions must have run, and the place.
    let mut definitions = ValueMap::sized_for(function);
    definitions.extend(function.params().map(|param| (param, (0, 0, Span::default()))));
    for (block_index, block) in function.blocks.iter().enumerate() {
        for (index, (inst, span)) in block.iter().enumerate() {
            if let Some(dest) = inst.dest() {
                let earlier =
                    definitions.insert(dest, (block_index as u32, index as u32 + 1, span));
                assert!(earlier.is_none(), "{dest:?} is assigned once");
            }
        }
    }
    let mut found = Vec::new();
    for &block_index in &cfg.order {
        let block = &function.blocks[block_index];
        let last = block.end.operand();
        let insts = block.iter().map(|(inst, span)| (Inst::operands(inst), span));
        for (index, (operands, span)) in
            insts.chain([(last.as_slice(), block.end_span)]).enumerate()
        {
            for value in operands.iter().copied().filter_map(Operand::value) {
                let definition = definitions.get(value).copied();
                match definition.map(|(home, after, span)| (home as usize, after as usize, span)) {
                    Some((home, after, _)) if home == block_index && after <= index => {}
                    Some((home, ..)) if home != block_index && cfg.dominates(home, block_index) => {
                    }
                    definition => found.push((value, span, definition.map(|(.., span)| span))),
                }
            }
        }
    }
    found
}

/// Stops at a fault of ours, rather than emit code from a function that `pass` broke.
pub(in crate::program) fn assert_well_formed(function: &Function, pass: &str) {
    let cfg = Cfg::new(function);
    let in_order = cfg.order.iter().copied().eq(0..function.blocks.len());
    assert!(in_order && cfg.preds[0].is_empty(), "`{pass}` keeps the blocks in order");
    let early = early_uses(function, &cfg);
    assert!(early.is_empty(), "`{pass}` keeps definitions before their uses: {early:?}");
}
