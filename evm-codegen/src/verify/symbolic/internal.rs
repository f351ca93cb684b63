//! Keeps an internal function from being proved on what only its harness's call makes true.

use super::frame::{Frame, Step};
use super::{Call, Range, Terms, Unknown};
use revm::bytecode::opcode::{self as op, OpCode};

const READS_CALLDATA: &str = "it reads the calldata, as `msg.sig` and `msg.data` do";
const READS_RETURN_DATA: &str = "it reads `returndatasize`, which its caller may have set";

impl Frame {
    /// Looks at the next instruction of a call that [is internal](Call::is_internal), and gives
    /// whether that has run it.
    pub(super) fn step_internal(
        &mut self,
        terms: &mut Terms,
        call: &Call,
        info: OpCode,
    ) -> Step<bool> {
        let opcode = info.get();
        if opcode == op::CALLDATALOAD {
            let start = terms.value(self.peek(0)?).map(|start| start.saturating_to::<usize>());
            let is_argument = start.is_some_and(|it| it % 32 == 4 && it < call.data.len());
            if self.is_entered && !is_argument {
                return Err(self.lost(READS_CALLDATA));
            }
            self.is_entered |= start == Some(call.data.len());
        }
        match opcode {
            _ if !self.is_entered => {}
            op::RETURNDATASIZE => return Err(self.lost(READS_RETURN_DATA)),
            // solc clears memory with a copy from the end of the calldata. The size is therefore an
            // unknown that may be moved about and start such a copy, and be used for nothing else.
            op::CALLDATASIZE => {
                let size = terms.unknown(Unknown::Context(opcode), Range::ALL);
                self.calldata_size = Some(size);
                return self.push(size).map(|()| true);
            }
            op::CALLDATACOPY if self.holds_calldata_size(1) => {
                let (target, _, len) = (self.pop()?, self.pop()?, self.pop()?);
                [len, terms.number(call.data.len()), target]
                    .into_iter()
                    .try_for_each(|operand| self.push(operand))?;
            }
            op::CALLDATACOPY => return Err(self.lost(READS_CALLDATA)),
            op::POP | op::DUP1..=op::SWAP16 => {}
            _ if (0..info.inputs()).any(|at| self.holds_calldata_size(at)) => {
                return Err(self.lost(READS_CALLDATA));
            }
            _ => {}
        }
        Ok(false)
    }

    fn holds_calldata_size(&self, above: u8) -> bool {
        self.calldata_size.is_some_and(|size| self.peek(above) == Ok(size))
    }
}
