//! Tells a refusal of a valid value from a condition on the caller or on other state.

use super::duty::Duty;
use super::function::Seen;
use super::witness::name_of;
use crate::{Operation, Role};
use evm_bitfield_codegen::Panic;
use evm_bitfield_codegen::symbolic::{Bit, Path, Terms};
use evm_bitfield_core::U256;

/// The branch at which `path` leaves the last of `successes`. `None` if there are none.
pub(super) fn deciding_branch(path: &Path, successes: &[&Path]) -> Option<Bit> {
    let shared = |other: &&Path| {
        path.branches.iter().zip(&other.branches).take_while(|(a, b)| a == b).count()
    };
    path.branches.get(successes.iter().map(shared).max()?).copied()
}

/// Whether solc's own check of arithmetic or of an enum failed. Nobody states a precondition so.
pub(super) fn is_accident(terms: &mut Terms, seen: &Seen) -> bool {
    let Seen::Refused(Some(data)) = seen else { return false };
    [Panic::OutOfRange, Panic::InvalidVariant].into_iter().any(|panic| {
        let expected = terms.bytes(&panic.data());
        terms.equal_bytes(data, &expected) == Bit::TRUE
    })
}

impl Duty<'_> {
    /// Cuts `branch` into the reasons of which one is enough. Gives whether one holds that is only
    /// about the function's own values, and names what the others depend on.
    pub(super) fn reasons(&self, terms: &mut Terms, branch: Bit) -> (Bit, Vec<String>) {
        let (mut own, mut others) = (Vec::new(), Vec::new());
        for reason in terms.conjuncts(!branch) {
            let subjects = self.foreign_subjects(terms, reason);
            own.extend(subjects.is_empty().then_some(!reason));
            for subject in subjects {
                if !others.contains(&subject) {
                    others.push(subject);
                }
            }
        }
        (terms.any(own), others)
    }

    /// What `condition` depends on, or nothing if that is only the values and the indices. Where it
    /// mixes those with other state they are named too, since it may then hide a wrong bound.
    fn foreign_subjects(&self, terms: &mut Terms, condition: Bit) -> Vec<String> {
        let (mut subjects, mut values) = (Vec::new(), Vec::new());
        let flag = terms.flag(condition);
        let words = terms.unknowns([self.raw_word], false);
        for unknown in terms.unknowns([flag], false) {
            let mut operands = self.binding.parameters.iter().zip(&self.case.arguments);
            let operand = operands.find(|(_, it)| terms.unknowns([**it], false).contains(&unknown));
            match operand.map(|(operand, _)| operand) {
                _ if words.contains(&unknown) => {
                    subjects.extend(self.other_fields(terms.bits_used(&[flag], unknown)));
                }
                Some(operand) => {
                    let is_foreign = matches!(operand.role, Role::Key | Role::Word);
                    let list = if is_foreign { &mut subjects } else { &mut values };
                    list.push(format!("the argument `{}`", operand.name));
                }
                // No caller can be asked to leave something in scratch space.
                None if self.case.guards.contains(&unknown) => {}
                None => subjects.push(name_of(terms, unknown)),
            }
        }
        if !subjects.is_empty() {
            subjects.append(&mut values);
        }
        subjects
    }

    /// The fields among `bits` that are not the function's operands. The old value of a field that
    /// is set is state like any other. A getter must read any word: one that refuses because of
    /// another field has most likely forgotten a mask.
    fn other_fields(&self, bits: U256) -> Vec<String> {
        let own = match self.binding.operation {
            Operation::Set | Operation::Pack => U256::ZERO,
            Operation::Get | Operation::Valid | Operation::Sanitize => U256::MAX,
            Operation::Add | Operation::Sub => {
                self.parts.iter().fold(U256::ZERO, |mask, part| mask | part.field.shifted_mask())
            }
        };
        let (layout, bits) = (&self.binding.layout, bits & !own);
        let fields = layout.fields().iter().filter(|field| !(field.used_mask() & bits).is_zero());
        let unused = (!(bits & !layout.used_mask()).is_zero()).then(|| "unused bits".into());
        fields.map(|field| format!("the field `{}`", field.name())).chain(unused).collect()
    }
}
