//! Turns the statements about fields into the accessors' arithmetic. When optimizing, a run of
//! inserts into one word gets one clear, and a run of checks one branch.

use super::forms::Forms;
use super::growth::Ceiling;
use super::rewrite::{Rewriter, joins_next};
use crate::Target;
use crate::ir::{Action, Block, Builder, FieldId, Inst, Narrowing, Operand, Value};
use crate::lower::splice;
use crate::program::Options;
use crate::program::module::{Fields, Routine};
use evm_bitfield_core::{FieldLayout, Kind, U256};
use std::collections::{HashMap, HashSet};

/// Values wait on the stack for their shared check.
const MAX_JOINED_CHECKS: usize = 8;

/// Writes that are yet to be made to `word`. They share no bit.
struct Update {
    word: Operand,
    writes: Vec<(FieldId, Narrowing, Operand)>,
}

struct Lowering<'a> {
    fields: &'a Fields,
    target: Target,
    /// By the result of the last insert.
    updates: HashMap<Operand, Update>,
    checks: Vec<(FieldId, Operand)>,
    forms: Forms,
}

pub(super) fn run(routine: &mut Routine, fields: &Fields, options: Options, ceiling: Ceiling) {
    let (uses, mut rewriter) = (routine.body.use_counts(), Rewriter::new(&routine.body));
    let target = options.target;
    let mut lowering = Lowering {
        fields,
        target,
        updates: HashMap::new(),
        checks: Vec::new(),
        forms: Forms::default(),
    };
    let is_enum = |id: FieldId| matches!(fields[id].kind(), Kind::Enum(_));
    for block in &mut routine.body.blocks {
        let continued = continued_inserts(block, &uses);
        let joins = joins_next(block, |inst| match inst.action()? {
            Action::Check(id) => Some(is_enum(id)),
            _ => None,
        });
        rewriter.block(block, &mut routine.names, |b, inst, index| {
            if ceiling.is_passed(b) {
                return b.keep(inst);
            }
            let more = joins[index] || inst.dest().is_some_and(|dest| continued.contains(&dest));
            lowering.inst(b, inst, more && options.optimize)
        });
    }
    rewriter.finish(&mut routine.body);
}

/// The bits that an `Insert` of `value` stores. A checked one of a refused value never runs, because
/// its `Check` reverts, and so may store anything.
pub(super) fn stored_bits(field: &FieldLayout, narrowing: Narrowing, value: U256) -> U256 {
    match narrowing {
        Narrowing::Checked => field.meaning().encode(value).unwrap_or_default(),
        Narrowing::Truncated => field.get_bits(field.set_truncated(U256::ZERO, value)),
    }
}

/// The words whose only use is as the word of an insert in this block.
fn continued_inserts(block: &Block, uses: &[u32]) -> HashSet<Value> {
    let inserts = block.insts().iter().filter(|it| matches!(it.action(), Some(Action::Insert(..))));
    let words = inserts.filter_map(|inst| inst.operands()[0].value());
    words.filter(|word| uses[word.index()] == 1).collect()
}

impl Lowering<'_> {
    /// `more` says that a later instruction continues this one's run.
    fn inst(&mut self, b: &Builder, inst: Inst, more: bool) -> Option<Operand> {
        let args = inst.operands();
        match inst.action() {
            Some(action @ Action::Extract(id)) => {
                let field = &self.fields[id];
                Some(self.forms.splice(b, vec![(action, None)], args, || match field.kind() {
                    Kind::Enum(_) => splice::get(&field.raw(), self.target),
                    _ => splice::get(field, self.target),
                }))
            }
            Some(action @ Action::Test(id)) => {
                let test = || splice::test(&self.fields[id], self.target);
                Some(self.forms.splice(b, vec![(action, None)], args, test))
            }
            Some(Action::Insert(id, narrowing)) => {
                let update = self.extend(b, args[0], (id, narrowing, args[1]));
                let placeholder = Operand::Value(inst.dest()?);
                if more {
                    self.updates.insert(placeholder, update);
                    return Some(placeholder);
                }
                Some(self.apply(b, update))
            }
            Some(Action::Check(id)) => {
                self.checks.push((id, args[0]));
                if !more || self.checks.len() == MAX_JOINED_CHECKS {
                    let key =
                        self.checks.iter().map(|&(id, _)| (Action::Check(id), None)).collect();
                    let checks = self.checks.drain(..).map(|(id, value)| (&self.fields[id], value));
                    let (fields, values): (Vec<_>, Vec<_>) = checks.unzip();
                    self.forms.splice(b, key, &values, || splice::check(&fields, self.target));
                }
                None
            }
            Some(Action::AbortIfLocked) => b.keep(Inst::failure(args[0], None)),
            _ => b.keep(inst),
        }
    }

    /// The update of `word`, with one more write. The last write to a bit wins.
    fn extend(
        &mut self,
        b: &Builder,
        word: Operand,
        write: (FieldId, Narrowing, Operand),
    ) -> Update {
        let mut update = self.updates.remove(&word).unwrap_or(Update { word, writes: Vec::new() });
        let mask = |&(id, ..): &(FieldId, _, _)| self.fields[id].shifted_mask();
        let new = mask(&write);
        update.writes.retain(|old| mask(old) & !new != U256::ZERO);
        if update.writes.iter().any(|old| mask(old) & new != U256::ZERO) {
            update = Update { word: self.apply(b, update), writes: Vec::new() };
        }
        update.writes.push(write);
        update
    }

    fn apply(&mut self, b: &Builder, mut update: Update) -> Operand {
        // Rising offsets let the bits be gathered by Horner's rule.
        update.writes.sort_by_key(|&(id, ..)| self.fields[id].offset());
        let (mut args, mut fields, mut constants) = (vec![update.word], Vec::new(), Vec::new());
        let mut key = Vec::new();
        for (id, narrowing, value) in update.writes {
            key.push((Action::Insert(id, narrowing), value.constant().map(Operand::Const)));
            if let Operand::Const(constant) = value {
                let field = &self.fields[id];
                constants.push((field.raw(), stored_bits(field, narrowing, constant)));
            } else {
                fields.push((&self.fields[id], narrowing));
                args.push(value);
            }
        }
        let constants: Vec<_> = constants.iter().map(|(raw, bits)| (raw, *bits)).collect();
        self.forms.splice(b, key, &args, || splice::update(&fields, &constants, self.target))
    }
}
