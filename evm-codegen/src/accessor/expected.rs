//! What an accessor must do, by core's reference. Nothing here uses the lowering.

use super::{Accessor, Input, Op};
use crate::Panic;
use evm_bitfield_core::U256;

impl Accessor<'_> {
    /// What the accessor must do with `stack`, by core's reference; for `test`, any non-zero word
    /// stands for 1. `None` if the inputs break the promise of an unchecked write.
    ///
    /// # Panics
    /// Unless `stack` has an item for each of the [`inputs`](Self::inputs).
    pub fn expected(&self, stack: &[U256]) -> Option<Result<U256, Panic>> {
        assert_eq!(stack.len(), self.inputs.len(), "the number of inputs of {self}");
        let (mut word, mut operand, mut element) = (U256::ZERO, U256::ZERO, None);
        let mut writes: Vec<_> =
            self.constants.iter().map(|&(field, value)| (field.clone(), value)).collect();
        for (input, &item) in self.inputs.iter().zip(stack) {
            match input {
                Input::Word => word = item,
                Input::Index => match self.fields[0].element(item.saturating_to()) {
                    Some(found) => element = Some(found),
                    None => return Some(Err(Panic::BadIndex)),
                },
                Input::Value(field) => {
                    writes.push((element.as_ref().unwrap_or(field).clone(), item))
                }
                Input::Bits | Input::Amount | Input::Other => operand = item,
            }
        }
        let refusals = writes.iter().filter_map(|(field, value)| field.check(*value).err());
        let refusal = refusals.map(Panic::from).min();
        let written =
            writes.iter().fold(word, |word, (field, value)| field.set_truncated(word, *value));
        let (layout, field) = (self.layout, || element.as_ref().unwrap_or(self.fields[0]));
        Some(match self.op {
            Op::Get | Op::Test | Op::GetAt => field().get(word).map_err(Panic::from),
            Op::Set | Op::SetAt | Op::Pack | Op::Update => refusal.map_or(Ok(written), Err),
            Op::SetUnchecked | Op::SetUncheckedAt if refusal.is_some() => return None,
            Op::SetUnchecked | Op::SetUncheckedAt | Op::SetTruncated | Op::SetTruncatedAt => {
                Ok(written)
            }
            Op::GetRaw | Op::GetRawAt => Ok(field().get_bits(word)),
            Op::SetRaw | Op::SetRawAt if operand > field().mask() => Err(Panic::OutOfRange),
            Op::SetRaw | Op::SetRawAt => Ok(field().set_bits(word, operand)),
            Op::Add => field().checked_add(word, operand).map_err(Panic::from),
            Op::Sub => field().checked_sub(word, operand).map_err(Panic::from),
            Op::AddWords => layout.checked_add(word, operand).map_err(Panic::from),
            Op::SubWords => layout.checked_sub(word, operand).map_err(Panic::from),
            Op::Sanitize => Ok(layout.sanitize(word)),
            Op::IsValid => Ok(U256::from(layout.is_valid(word & layout.base_mask()))),
        })
    }
}
