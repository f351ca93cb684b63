//! What is known about fields: reads after writes, and checks that must pass.

use super::{Expr, Simplifier};
use crate::ir::{Action, Builder, FieldId, Narrowing, Operand, Range};
use evm_bitfield_core::{FieldLayout, Kind, U256};

/// How many writes to other fields a read looks past.
const MAX_SKIPPED: usize = 64;

impl Simplifier<'_> {
    pub(super) fn extract(&mut self, b: &Builder, id: FieldId, word: Operand) -> Operand {
        let range = readable(&self.fields[id]);
        self.look_back(id, word).unwrap_or_else(|word| {
            self.share(b, Expr::Act(Action::Extract(id), word, 0.into()), 1, range)
        })
    }

    /// The `Test` of a `bool` field, if `expr` reads one.
    pub(super) fn flag_test(&mut self, b: &Builder, expr: Expr) -> Option<Operand> {
        let Expr::Act(Action::Extract(id), word, _) = expr else { return None };
        (self.fields[id].kind() == Kind::Bool).then(|| self.test(b, id, word))
    }

    pub(super) fn test(&mut self, b: &Builder, id: FieldId, word: Operand) -> Operand {
        // Its form is chosen later, so nothing may rely on which non-zero word it gives.
        self.look_back(id, word).unwrap_or_else(|word| {
            self.share(b, Expr::Act(Action::Test(id), word, 0.into()), 1, Range::ANY)
        })
    }

    /// The field's value in `word`, or else the earliest word in which it has that value.
    fn look_back(&mut self, id: FieldId, mut word: Operand) -> Result<Operand, Operand> {
        let field = &self.fields[id];
        for _ in 0..MAX_SKIPPED {
            let Some(Expr::Act(Action::Insert(other, narrowing), old, value)) =
                self.definition(word)
            else {
                break;
            };
            if (other, narrowing) == (id, Narrowing::Checked) {
                return Ok(self.resolve(value));
            } else if !(self.fields[other].shifted_mask() & field.shifted_mask()).is_zero() {
                break;
            }
            word = old;
        }
        word.constant().map(|word| stored(field, word).into()).ok_or(word)
    }

    pub(super) fn insert(
        &mut self,
        b: &Builder,
        id: FieldId,
        mut narrowing: Narrowing,
        word: Operand,
        mut value: Operand,
    ) -> Operand {
        let field = &self.fields[id];
        if let Operand::Const(constant) = value {
            if let Operand::Const(word) = word {
                return field.set_truncated(word, constant).into();
            }
            value = stored(field, field.set_truncated(U256::ZERO, constant)).into();
        }
        if self.fits(id, value) {
            narrowing = Narrowing::Checked;
        }
        self.share(b, Expr::Act(Action::Insert(id, narrowing), word, value), 2, Range::ANY)
    }

    pub(super) fn check(&mut self, b: &Builder, id: FieldId, value: Operand) {
        if !self.fits(id, value) {
            b.act(Action::Check(id), &[value]);
            if value.value().is_some() {
                self.available.insert(self.scope, passed(id, value), value);
            }
            let field = &self.fields[id];
            self.narrow(value, Range::between(field.min(), field.max()));
        }
    }

    fn fits(&mut self, id: FieldId, value: Operand) -> bool {
        let field = &self.fields[id];
        if let Operand::Const(constant) = value {
            return field.check(constant).is_ok();
        }
        let in_range = Range::between(field.min(), field.max()).covers(self.range(value));
        let by_kind = match (field.kind(), self.definition(value)) {
            (Kind::Bytes, Some(Expr::Act(Action::Extract(from), ..))) => {
                self.fields[from].kind() == Kind::Bytes
                    && self.fields[from].width() <= field.width()
            }
            (Kind::Bytes, _) => field.width() == 256,
            (Kind::Enum(layout), _) => {
                in_range && field.max() - field.min() == U256::from(layout.variants().len() - 1)
            }
            _ => in_range,
        };
        by_kind || self.available.get(self.scope, &passed(id, value)).is_some()
    }
}

fn passed(id: FieldId, value: Operand) -> Expr {
    Expr::Act(Action::Check(id), value, 0.into())
}

/// What an `Extract` gives.
fn stored(field: &FieldLayout, word: U256) -> U256 {
    field.get(word).unwrap_or_else(|_| field.get_bits(word))
}

/// What an `Extract` can give.
fn readable(field: &FieldLayout) -> Range {
    match field.kind() {
        Kind::Enum(_) => Range::unsigned(field.width() as usize),
        _ => Range::between(field.min(), field.max()),
    }
}
