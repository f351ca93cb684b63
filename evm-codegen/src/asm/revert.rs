//! The code that reverts with a [`Panic`].

use super::{Instr, assemble};
use crate::evm::{Fork, Opcode, Panic};
use evm_bitfield_core::U256;

impl Panic {
    /// A `JUMPDEST` and the revert, to place once in a contract whose fragments have
    /// [shared reverts](crate::Target::shared_reverts). It has no jump, so it runs at any offset.
    pub fn block(self, fork: Fork) -> Vec<u8> {
        let mut instrs = vec![Instr::Op(Opcode::JUMPDEST)];
        instrs.extend(self.revert());
        assemble(&instrs, fork).expect("the block is short").code
    }

    /// The selector is stored right-aligned and the data starts at byte 28, which saves a shift.
    pub(crate) fn revert(self) -> [Instr; 9] {
        let push = |value: u32| Instr::Push(U256::from(value));
        let (store, revert) = (Instr::Op(Opcode::MSTORE), Instr::Op(Opcode::REVERT));
        [
            push(Self::SELECTOR),
            push(0),
            store,
            push(self.code().into()),
            push(32),
            store,
            push(36),
            push(28),
            revert,
        ]
    }
}
