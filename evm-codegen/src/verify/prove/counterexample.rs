//! Inputs on which revm has seen code go wrong.

use crate::check::{Behaviour, Machine, Mismatch};
use crate::{Accessor, Fork, Input, Op};
use evm_bitfield_core::{FieldLayout, U256};
use revm::bytecode::Bytecode;
use revm::context_interface::DummyHost;
use revm::interpreter::instructions::{gas_table_spec, instruction_table};
use revm::interpreter::interpreter::ExtBytecode;
use revm::interpreter::{Gas, InstructionResult, Interpreter};
use serde_json::{Value, json};
use std::fmt;

/// Ends a loop in somebody else's code.
const GAS_LIMIT: u64 = 1_000_000;

/// Inputs on which the code, run in revm, differs from the reference.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Counterexample {
    /// The inputs, what the reference does with them, and what revm did.
    pub mismatch: Mismatch,
    /// Each input read through the layout, such as `Slot0 { tick: -1, … }` or `-1`.
    pub decoded_inputs: Vec<String>,
    /// The expected word read through the layout, unless a revert is expected.
    pub decoded_expected: Option<String>,
    /// The actual word read through the layout, if the code gave one.
    pub decoded_actual: Option<String>,
}

impl Counterexample {
    /// Runs `code` on `stack`. `None` if it does what it must.
    pub(super) fn replay(
        accessor: &Accessor<'_>,
        code: &[u8],
        fork: Fork,
        stack: &[U256],
        name: &str,
    ) -> Option<Box<Self>> {
        let expected = Behaviour::from(accessor.expected(stack)?);
        let mut machine = Machine::new(fork);
        machine.load(code);
        let mut actual = machine.run(stack);
        let agrees = match (&expected, &actual) {
            (Behaviour::Returned(a), Behaviour::Returned(b)) if accessor.op() == Op::Test => {
                a.is_zero() == b.is_zero()
            }
            _ => expected == actual,
        };
        if agrees {
            actual = underflows(code, stack)
                .then(|| Behaviour::Misbehaved("a use of the stack below the inputs".into()))?;
        }

        let decode_input = |(input, &item): (&Input, &U256)| match input {
            Input::Word | Input::Other => accessor.layout().decoded(item).to_string(),
            Input::Index | Input::Bits | Input::Amount => item.to_string(),
            Input::Value(field) => decode_value(field, item),
        };
        Some(Box::new(Self {
            decoded_inputs: accessor.inputs().iter().zip(stack).map(decode_input).collect(),
            decoded_expected: decode_result(accessor, &expected),
            decoded_actual: decode_result(accessor, &actual),
            mismatch: *Mismatch::new(accessor, name.into(), stack, expected, actual),
        }))
    }

    pub(super) fn to_json(&self) -> Value {
        let hex = |word: &U256| format!("{word:#066x}");
        let behaviour = |behaviour: &Behaviour, decoded| match behaviour {
            Behaviour::Returned(word) => json!({ "word": hex(word), "decoded": decoded }),
            Behaviour::Reverted(data) => {
                json!({ "revert": alloy_primitives::hex::encode_prefixed(data) })
            }
            Behaviour::Misbehaved(what) => json!({ "fault": what }),
        };
        let inputs = self.mismatch.inputs.iter().zip(&self.decoded_inputs).map(
            |((name, word), decoded)| json!({ "name": name, "word": hex(word), "decoded": decoded }),
        );
        json!({
            "inputs": inputs.collect::<Value>(),
            "expected": behaviour(&self.mismatch.expected, &self.decoded_expected),
            "actual": behaviour(&self.mismatch.actual, &self.decoded_actual),
        })
    }
}

/// One indented line for each input, then what was expected and what happened.
impl fmt::Display for Counterexample {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Mismatch { inputs, expected, actual, .. } = &self.mismatch;
        for ((name, word), decoded) in inputs.iter().zip(&self.decoded_inputs) {
            writeln!(f, "  input {name}: {word:#x} = {decoded}")?;
        }
        let meaning = |decoded: &Option<String>| {
            decoded.as_ref().map_or(String::new(), |d| format!(" = {d}"))
        };
        writeln!(f, "  expected: {expected}{}", meaning(&self.decoded_expected))?;
        write!(f, "  actual: {actual}{}", meaning(&self.decoded_actual))
    }
}

fn decode_value(field: &FieldLayout, value: U256) -> String {
    match field.check(value) {
        Ok(()) => field.display_value(value).to_string(),
        Err(_) => format!("no value of `{}`", field.name()),
    }
}

fn decode_result(accessor: &Accessor<'_>, behaviour: &Behaviour) -> Option<String> {
    let &Behaviour::Returned(word) = behaviour else { return None };
    Some(match accessor.op() {
        Op::Test => (!word.is_zero()).to_string(),
        Op::Get | Op::GetAt => decode_value(&accessor.fields()[0].scalar(), word),
        _ => accessor.layout().decoded(word).to_string(),
    })
}

/// Whether `code`, which ends on a [`Machine`], fails once there is nothing below its inputs.
/// A machine keeps items there, and code that reads them can be right by luck.
fn underflows(code: &[u8], stack: &[U256]) -> bool {
    let mut interpreter: Interpreter = Interpreter::default_ext();
    let spec = interpreter.runtime_flag.spec_id;
    interpreter.bytecode = ExtBytecode::new(Bytecode::new_legacy(code.to_vec().into()));
    interpreter.gas = Gas::new(GAS_LIMIT);
    interpreter.stack.data_mut().extend(stack);
    let action = interpreter.run_plain(
        &instruction_table(),
        &gas_table_spec(spec),
        &mut DummyHost::new(spec),
    );
    // revm reports a `DUP` or `SWAP` that reaches too deep as either of these.
    matches!(
        action.instruction_result(),
        Some(InstructionResult::StackUnderflow | InstructionResult::StackOverflow)
    )
}
