//! Runs a fragment in revm's interpreter, from a given stack.

use crate::{Fork, Panic};
use alloy_primitives::hex;
use evm_bitfield_core::U256;
use revm::bytecode::Bytecode;
use revm::context_interface::DummyHost;
use revm::interpreter::instructions::{
    GasTable, InstructionTable, gas_table_spec, instruction_table,
};
use revm::interpreter::interpreter::{EthInterpreter, ExtBytecode};
use revm::interpreter::interpreter_types::{Jumps, LoopControl, MemoryTr};
use revm::interpreter::{Gas, InstructionResult, Interpreter, InterpreterAction};
use revm::primitives::hardfork::SpecId;
use std::fmt;

/// Ends a loop in somebody else's code.
const GAS_LIMIT: u64 = 1_000_000;

/// Items under the inputs, which a fragment must leave alone.
const BELOW: [U256; 2] = [U256::from_limbs([0xb0; 4]), U256::from_limbs([0xb1; 4])];

/// What a piece of code did.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Behaviour {
    /// It ran off its end, with this word in place of its inputs and nothing else changed.
    Returned(U256),
    /// It reverted with this data.
    Reverted(Vec<u8>),
    /// It did something that no fragment may do.
    Misbehaved(String),
}

impl From<Result<U256, Panic>> for Behaviour {
    fn from(result: Result<U256, Panic>) -> Self {
        result.map_or_else(|panic| Self::Reverted(panic.data()), Self::Returned)
    }
}

impl fmt::Display for Behaviour {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Returned(word) => write!(f, "{word:#x}"),
            Self::Reverted(data) => match Panic::ALL.iter().find(|panic| panic.data() == *data) {
                Some(panic) => write!(f, "a revert with {panic}"),
                None => write!(f, "a revert with data {}", hex::encode_prefixed(data)),
            },
            Self::Misbehaved(what) => f.write_str(what),
        }
    }
}

/// One revm interpreter, reused from run to run.
///
/// ```
/// use evm_bitfield_codegen::Fork;
/// use evm_bitfield_codegen::check::{Behaviour, Machine};
/// use evm_bitfield_core::U256;
///
/// let mut machine = Machine::new(Fork::default());
/// machine.load(&[0x60, 0x04, 0x1c]); // PUSH1 4 SHR
/// assert_eq!(machine.run(&[U256::from(0xab)]), Behaviour::Returned(U256::from(0xa)));
/// assert_eq!(machine.gas_used(), 6);
/// ```
pub struct Machine {
    interpreter: Interpreter,
    instructions: Box<InstructionTable<EthInterpreter, DummyHost>>,
    gas_table: GasTable,
    host: DummyHost,
    code_len: usize,
}

impl Machine {
    /// A machine with the opcodes and prices of `fork`, and no code.
    pub fn new(fork: Fork) -> Self {
        let spec = spec_id(fork);
        let mut interpreter = Interpreter::default_ext();
        interpreter.runtime_flag.spec_id = spec;
        // A fragment has no effects, so let revm refuse them.
        interpreter.runtime_flag.is_static = true;
        let instructions = Box::new(instruction_table());
        Self {
            interpreter,
            instructions,
            gas_table: gas_table_spec(spec),
            host: DummyHost::new(spec),
            code_len: 0,
        }
    }

    /// Sets the code that [`run`](Self::run) runs.
    pub fn load(&mut self, code: &[u8]) {
        self.interpreter.bytecode = ExtBytecode::new(Bytecode::new_legacy(code.to_vec().into()));
        self.code_len = code.len();
    }

    /// Runs the code with `inputs` on the stack, the last one on top.
    pub fn run(&mut self, inputs: &[U256]) -> Behaviour {
        let interpreter = &mut self.interpreter;
        interpreter.bytecode.absolute_jump(0);
        interpreter.bytecode.reset_action();
        interpreter.gas = Gas::new(GAS_LIMIT);
        MemoryTr::resize(&mut interpreter.memory, 0);
        interpreter.stack.data_mut().clear();
        if !BELOW.iter().chain(inputs).all(|&item| interpreter.stack.push(item)) {
            return Behaviour::Misbehaved("more inputs than the stack holds".into());
        }

        let action = interpreter.run_plain(&self.instructions, &self.gas_table, &mut self.host);
        let InterpreterAction::Return(end) = action else {
            return Behaviour::Misbehaved("a call".into());
        };
        let fault = match (end.result, &interpreter.stack.data()[..]) {
            (InstructionResult::Revert, _) => return Behaviour::Reverted(end.output.into()),
            // revm pads the code with a `STOP`, and has stepped over it.
            (InstructionResult::Stop, _) if interpreter.bytecode.pc() != self.code_len + 1 => {
                "a stop that is not at the end of the code".into()
            }
            (InstructionResult::Stop, _) if interpreter.memory.size() != 0 => {
                "a use of memory".into()
            }
            (InstructionResult::Stop, [below @ .., result]) if *below == BELOW => {
                return Behaviour::Returned(*result);
            }
            (InstructionResult::Stop, stack) if stack.len() == BELOW.len() + 1 => {
                "a change to the stack below the inputs".into()
            }
            (InstructionResult::Stop, stack) => {
                format!(
                    "{} items left in place of the inputs",
                    stack.len() as isize - BELOW.len() as isize
                )
            }
            (halt, _) => format!("a halt with {halt:?}"),
        };
        Behaviour::Misbehaved(fault)
    }

    /// The gas that the last run used.
    pub fn gas_used(&self) -> u64 {
        self.interpreter.gas.total_gas_spent()
    }
}

impl fmt::Debug for Machine {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Machine")
            .field("spec", &self.interpreter.runtime_flag.spec_id)
            .finish_non_exhaustive()
    }
}

pub(crate) const fn spec_id(fork: Fork) -> SpecId {
    match fork {
        Fork::Petersburg => SpecId::PETERSBURG,
        Fork::Istanbul => SpecId::ISTANBUL,
        Fork::Berlin => SpecId::BERLIN,
        Fork::London => SpecId::LONDON,
        Fork::Paris => SpecId::MERGE,
        Fork::Shanghai => SpecId::SHANGHAI,
        Fork::Cancun => SpecId::CANCUN,
        Fork::Prague => SpecId::PRAGUE,
        Fork::Osaka => SpecId::OSAKA,
        Fork::Amsterdam => SpecId::AMSTERDAM,
    }
}
