//! The report of a disagreement.

use super::Behaviour;
use crate::{Accessor, Op};
use evm_bitfield_core::U256;
use std::fmt;

/// An input on which an implementation differs from the reference.
#[derive(Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Mismatch {
    /// The layout's name.
    pub layout: String,
    /// The name of the field or group, if the operation has one.
    pub field: Option<String>,
    /// The operation.
    pub op: Op,
    /// What went wrong: the opcodes for some target, or a Rust accessor by name.
    pub implementation: String,
    /// The stack, named, with the last item on top.
    pub inputs: Vec<(String, U256)>,
    /// What the reference does.
    pub expected: Behaviour,
    /// What the implementation did.
    pub actual: Behaviour,
}

impl Mismatch {
    pub(crate) fn new(
        accessor: &Accessor<'_>,
        implementation: String,
        stack: &[U256],
        expected: Behaviour,
        actual: Behaviour,
    ) -> Box<Self> {
        Box::new(Self {
            layout: accessor.layout().name().into(),
            field: accessor.name().map(String::from),
            op: accessor.op(),
            implementation,
            inputs: accessor.input_names().into_iter().zip(stack.iter().copied()).collect(),
            expected,
            actual,
        })
    }
}

impl fmt::Display for Mismatch {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let field = self.field.as_ref().map(|field| format!(".{field}")).unwrap_or_default();
        writeln!(
            f,
            "`{}` of `{}{field}` is wrong in {}",
            self.op, self.layout, self.implementation
        )?;
        for (name, item) in &self.inputs {
            writeln!(f, "  input {name}: {item:#x}")?;
        }
        write!(f, "  expected: {}\n  actual: {}", self.expected, self.actual)
    }
}

/// As `Display`, because this is what `unwrap` shows in a test.
impl fmt::Debug for Mismatch {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl std::error::Error for Mismatch {}
