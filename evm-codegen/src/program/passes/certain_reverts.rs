//! Finds the writes that revert whenever they run.

use crate::Panic;
use crate::ir::{Action, FieldId, Inst, Operand, Part, Span};
use crate::program::diagnostic::Problem;
use crate::program::module::{Fields, Routine};
use crate::program::text::{Constant, Mentions};
use evm_bitfield_core::{FieldLayout, Kind};
use std::collections::{HashMap, HashSet};

/// Statements by their spans, which the instructions that they become keep.
pub(super) struct Written {
    /// The field and the value of each write.
    writes: HashMap<Span, (FieldId, Operand)>,
    locks: HashSet<Span>,
}

impl Written {
    /// Takes `routine` as it was written.
    pub(super) fn of(routine: &Routine) -> Self {
        let write = |(inst, span): (&Inst, Span)| match inst.action()? {
            Action::Write(_, Part::Field(id) | Part::Element(id), _) => {
                Some((span, (id, *inst.operands().last()?)))
            }
            _ => None,
        };
        let insts = routine.body.blocks.iter().flat_map(|block| block.iter());
        let locks = routine.actions().filter(|it| it.0 == Action::Lock).map(|(_, span)| span);
        Self { writes: insts.filter_map(write).collect(), locks: locks.collect() }
    }

    /// Takes `routine` simplified, so that a check of a constant is one that fails.
    pub(super) fn certain_failures(
        &self,
        routine: &Routine,
        fields: &Fields,
        mentions: &Mentions,
    ) -> Vec<Problem> {
        let (mut errors, mut last_lock) = (Vec::new(), None);
        let too_much = |span: Span, folded: Option<Operand>| {
            let &(id, value) = self.writes.get(&span)?;
            let shown = folded.unwrap_or(value).constant().map(|it| Constant(it).to_string());
            let shown = shown.as_deref().unwrap_or("this value");
            let message = format!("`{}` cannot hold {shown}", fields.path(id));
            Some(Problem::new(mentions.span(span, value), message).help(held(&fields[id].scalar())))
        };
        for (inst, span) in routine.body.blocks.iter().flat_map(|block| block.iter()) {
            match (inst.action(), inst.operands()) {
                (Some(Action::Check(_)), &[value @ Operand::Const(_)]) => {
                    errors.extend(too_much(span, Some(value)));
                }
                // An element's check is arithmetic already.
                (None, [Operand::Const(_)]) if is_range_check(inst) => {
                    errors.extend(too_much(span, None));
                }
                _ if self.locks.contains(&span) => last_lock = Some(span),
                (Some(Action::AbortIfLocked), [Operand::Const(_)]) => {
                    let problem = Problem::new(span, "this writes to a slot that is locked")
                        .help("put `unlock storage[slot*]` before it");
                    let relate =
                        |problem: Problem, lock| problem.related(lock, "the last lock before it");
                    errors.push(last_lock.into_iter().fold(problem, relate));
                }
                _ => {}
            }
        }
        errors
    }
}

fn is_range_check(inst: &Inst) -> bool {
    matches!(inst, Inst::RevertIf { panic: Panic::OutOfRange | Panic::InvalidVariant, .. })
}

/// What `field` can hold.
fn held(field: &FieldLayout) -> String {
    match field.kind() {
        Kind::Enum(layout) => {
            let example = layout.variants()[0].name();
            format!("use a variant, such as `{}.{example}`", layout.name())
        }
        Kind::Bytes => format!("it holds the first {} bytes of a word", field.width() / 8),
        _ => {
            let (valid, encoding) = (field.meaning().valid(), field.encoding());
            let range = format!("it holds {}..={}", valid.min, valid.max);
            if encoding.has_raw() {
                format!("{range}, as far as `{encoding}` can store them")
            } else if encoding.has_range() {
                range
            } else {
                let (min, max) = (Constant(field.min()), Constant(field.max()));
                format!(
                    "it holds {min}..={max}; `truncate` before the value keeps the bits that fit"
                )
            }
        }
    }
}
