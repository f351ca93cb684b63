//! What is known about fields: reads after writes, and checks that must pass.

use super::{Expr, Simplifier};
use crate::ir::{Action, Builder, FieldId, Narrowing, Operand, Range};
use crate::program::passes::fields::stored_bits;
use evm_bitfield_core::meaning::{Formula, Interval, Meaning};
use evm_bitfield_core::{FieldLayout, Kind, U256};

/// How many writes to other fields a read looks past.
const MAX_SKIPPED: usize = 64;

impl Simplifier<'_> {
    pub(super) fn extract(&mut self, b: &Builder, id: FieldId, word: Operand) -> Operand {
        // Stored bits need not be valid, so a declared range says nothing about a read.
        let range = as_range(self.fields[id].meaning().readable());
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
                match self.resolve(value) {
                    Operand::Const(value) => return Ok(read_back(field, narrowing, value).into()),
                    value if field.meaning().rounding().is_none() => return Ok(value),
                    // What was stored is the rounded value, which only a read gives.
                    _ => break,
                }
            } else if !(self.fields[other].shifted_mask() & field.shifted_mask()).is_zero() {
                break;
            }
            word = old;
        }
        word.constant().map(|word| field.meaning().decode(field.get_bits(word)).into()).ok_or(word)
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
                return field.set_bits(word, stored_bits(field, narrowing, constant)).into();
            } else if narrowing == Narrowing::Truncated {
                value = read_back(field, narrowing, constant).into();
            }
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
            self.narrow(value, as_range(self.fields[id].meaning().valid()));
        }
    }

    /// Whether a checked write is sure to take `value`.
    fn fits(&mut self, id: FieldId, value: Operand) -> bool {
        let field = &self.fields[id];
        if let Operand::Const(constant) = value {
            return field.check(constant).is_ok();
        }
        let meaning = field.meaning();
        let in_range = as_range(meaning.ordinary()).covers(self.range(value));
        let is_taken = match (meaning.formula(), self.definition(value)) {
            (Formula::LeftAligned, Some(Expr::Act(Action::Extract(from), ..))) => {
                let from = self.fields[from].meaning();
                from.formula() == Formula::LeftAligned && from.width() <= meaning.width()
            }
            (Formula::LeftAligned, _) => meaning.width() == 256,
            _ => in_range && has_no_gap(&meaning),
        };
        is_taken || self.available.get(self.scope, &passed(id, value)).is_some()
    }
}

fn passed(id: FieldId, value: Operand) -> Expr {
    Expr::Act(Action::Check(id), value, 0.into())
}

/// What an `Extract` gives after an `Insert` of `value`.
fn read_back(field: &FieldLayout, narrowing: Narrowing, value: U256) -> U256 {
    field.meaning().decode(stored_bits(field, narrowing, value))
}

fn as_range(interval: Interval) -> Range {
    Range::between(interval.min.to_word(), interval.max.to_word())
}

/// Whether a checked write is known to take every value of [`Meaning::ordinary`].
fn has_no_gap(meaning: &Meaning<'_>) -> bool {
    let Interval { min, max } = meaning.ordinary();
    let names_all = |count: usize| max.to_word() - min.to_word() == U256::from(count - 1);
    let has_sentinel = meaning.sentinel().is_some();
    match meaning.formula() {
        // The one value that would store zeros is 0, which a sentinel takes out of the interval.
        Formula::Unsigned => meaning.variants().is_none_or(|variants| names_all(variants.len())),
        Formula::Flag { .. } | Formula::Signed | Formula::Biased { .. } => !has_sentinel,
        Formula::Scaled { .. } | Formula::Float { .. } => {
            !has_sentinel && meaning.rounding().is_some()
        }
        Formula::LeftAligned => false,
    }
}
