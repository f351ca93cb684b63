//! What a fragment must do, and the conditions under which a path of it does something else.

use crate::symbolic::{Bit, End, Path, Range, Terms, Unknown, Word, Write};
use crate::{Accessor, Input, Op, Panic};
use evm_bitfield_core::{FieldLayout, Kind, U256};

/// Stacks that together stand for every input.
///
/// A shift by an unknown index takes a solver minutes, so each valid index is a case of its own.
pub(super) fn stacks(terms: &mut Terms, accessor: &Accessor<'_>) -> Vec<Vec<Word>> {
    let unknown: Vec<_> = (0..accessor.inputs().len()).map(|at| terms.input(at)).collect();
    if accessor.op() == Op::IsValid {
        return vec![vec![terms.by_fields(accessor.layout(), unknown[0])]];
    }
    let Some(position) = accessor.inputs().iter().position(|input| *input == Input::Index) else {
        return vec![unknown];
    };
    let len = accessor.fields()[0].elements().count();
    let mut indices: Vec<_> = (0..len).map(|index| terms.number(index)).collect();
    indices.push(terms.unknown(Unknown::Input(position), Range::new(U256::from(len), U256::MAX)));
    let with = |index| [&unknown[..position], &[index], &unknown[position + 1..]].concat();
    indices.into_iter().map(with).collect()
}

/// What an accessor must do with one stack.
pub(super) struct Duty {
    /// What the caller promises.
    pub(super) assumption: Bit,
    /// Conditions to meet. The first that fails decides the revert.
    checks: Vec<(Panic, Bit)>,
    result: Word,
    /// Whether only zero or not matters.
    is_test: bool,
}

impl Duty {
    pub(super) fn new(terms: &mut Terms, accessor: &Accessor<'_>, stack: &[Word]) -> Self {
        let (op, layout) = (accessor.op(), accessor.layout());
        let mut duty = Self {
            assumption: Bit::TRUE,
            checks: Vec::new(),
            result: Word::ZERO,
            is_test: op == Op::Test,
        };
        let (mut word, mut element) = (Word::ZERO, None);
        let mut operand = Word::ZERO;
        let mut writes: Vec<(FieldLayout, Write)> = Vec::new();
        for (input, &item) in accessor.inputs().iter().zip(stack) {
            match input {
                Input::Word => word = item,
                Input::Index => {
                    let index = terms.value(item).map(|index| index.saturating_to());
                    element = index.and_then(|index| accessor.fields()[0].element(index));
                    // A bad index reverts whatever the value, so the caller promises nothing then.
                    if element.is_none() {
                        return Self { checks: vec![(Panic::BadIndex, Bit::FALSE)], ..duty };
                    }
                }
                Input::Value(field) => {
                    let field = element.as_ref().unwrap_or(field);
                    writes.push((field.clone(), terms.write(field, item)));
                }
                Input::Bits | Input::Amount | Input::Other => operand = item,
            }
        }
        for &(field, value) in accessor.constants() {
            let value = terms.known(value);
            writes.push((field.clone(), terms.write(field, value)));
        }

        let field = || element.as_ref().unwrap_or(accessor.fields()[0]);
        match op {
            Op::Get | Op::Test | Op::GetAt => {
                word = terms.get(field(), word);
                duty.checks.push((Panic::InvalidVariant, terms.is_variant(field(), word)));
            }
            Op::Sanitize => word = terms.mask(word, layout.used_mask()),
            Op::Set | Op::SetAt | Op::Pack | Op::Update => {}
            Op::SetTruncated | Op::SetTruncatedAt => {
                writes.iter_mut().for_each(|(_, write)| write.is_taken = Bit::TRUE);
            }
            Op::SetUnchecked | Op::SetUncheckedAt => {
                duty.assumption = terms.all(writes.iter().map(|(_, write)| write.is_taken));
            }
            Op::GetRaw | Op::GetRawAt => word = terms.get_bits(field(), word),
            Op::SetRaw | Op::SetRawAt => {
                writes.push((field().raw(), terms.write(&field().raw(), operand)));
            }
            Op::Add | Op::Sub => {
                writes.push((field().clone(), terms.offset(field(), word, operand, op == Op::Sub)));
            }
            Op::AddWords | Op::SubWords => {
                for field in layout.fields() {
                    let amount = terms.get(field, operand);
                    writes.push((
                        field.clone(),
                        terms.offset(field, word, amount, op == Op::SubWords),
                    ));
                }
            }
            Op::IsValid => {
                let is_valid = terms.is_valid(layout, word);
                word = terms.flag(is_valid);
            }
        }

        for (panic, of_enums) in [(Panic::OutOfRange, false), (Panic::InvalidVariant, true)] {
            let checked =
                writes.iter().filter(|(it, _)| matches!(it.kind(), Kind::Enum(_)) == of_enums);
            duty.checks.push((panic, terms.all(checked.map(|(_, write)| write.is_taken))));
        }
        duty.result = writes
            .iter()
            .fold(word, |word, (field, write)| terms.set_bits(field, word, write.bits));
        duty
    }

    /// Conditions of which any one shows that `path` fails the duty.
    ///
    /// They are searched apart, so that each starts from its own facts.
    pub(super) fn breaches(&self, terms: &mut Terms, path: &Path) -> Vec<Bit> {
        let mut passes = Bit::TRUE;
        let mut wrong = Vec::new();
        for &(panic, check) in &self.checks {
            let is_right = match &path.end {
                End::Reverted(data) => {
                    let expected = terms.bytes(&panic.data());
                    terms.equal_bytes(data, &expected)
                }
                _ => Bit::FALSE,
            };
            wrong.push(terms.all([passes, !check, !is_right]));
            passes = terms.both(passes, check);
        }
        let is_right = match path.end {
            End::Left(word) if self.is_test => {
                let (actual, expected) = (terms.is_zero(word), terms.is_zero(self.result));
                !terms.differ(actual, expected)
            }
            End::Left(word) => terms.equal(word, self.result),
            _ => Bit::FALSE,
        };
        wrong.insert(0, terms.both(passes, !is_right));
        let taken = path.taken(terms);
        wrong.into_iter().map(|wrong| terms.all([self.assumption, taken, wrong])).collect()
    }
}
