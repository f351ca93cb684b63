//! What programs do and accessors do not: reach state, call, and name fields.

use super::{Operand, Type, Value};
use crate::evm::Opcode;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Statement {
    pub(crate) dest: Option<Value>,
    pub(crate) action: Action,
    pub(crate) args: Vec<Operand>,
}

/// The index of a field in its module's table.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct FieldId(pub(crate) usize);

/// Each variant lists its arguments.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Action {
    /// `constant`.
    Const,
    /// `value`.
    Cast(Type),
    Env(Env),
    /// `address`, then the part's arguments. The address of a local is its index.
    Read(Location, Part),
    /// As `Read`, then `value`.
    Write(Location, Part, Narrowing),
    /// `base, key`.
    MappingSlot,
    /// `base, index`.
    ArraySlot,
    /// `base, byte_offset`.
    FieldSlot,
    /// `base, index, stride`.
    Offset,
    /// `byte_len`.
    Alloc,
    /// `object, start, end`.
    Slice,
    /// `condition`: reverts without data if it is zero.
    Guard,
    /// `condition`: reverts without data unless it is zero.
    Abort,
    /// `slot`.
    Lock,
    /// `slot`.
    Unlock,
    /// The arguments of the routine with this index.
    Call(usize),
    /// `address, wei`, then any calldata: `selector, words…`.
    CallExternal,

    // The rest exist only between passes, and have no text.
    /// `lock`: an `Abort` that is a compile error when it is certain.
    AbortIfLocked,
    /// `word`: the field's value, valid or not.
    Extract(FieldId),
    /// `word`: zero if the `bool` field is false.
    Test(FieldId),
    /// `word, value`: the new word, with the value encoded and perhaps rounded. A value that is not
    /// truncated has passed its `Check`.
    Insert(FieldId, Narrowing),
    /// `value`: panics unless the field can hold it.
    Check(FieldId),
    /// The opcode's inputs, the top of the stack first.
    Opcode(Opcode),
    /// `to, from, byte_len`: `MCOPY` for the forks that lack it.
    CopyBytes,
}

impl Action {
    /// Whether the statement may go when nothing uses its result.
    pub(crate) fn is_removable(self) -> bool {
        match self {
            Self::Const | Self::Cast(_) | Self::Env(_) | Self::Offset => true,
            Self::MappingSlot | Self::ArraySlot | Self::FieldSlot => true,
            Self::Extract(_) | Self::Test(_) | Self::Insert(..) => true,
            // A far read of memory runs out of gas.
            Self::Read(location, _) => location != Location::Memory,
            Self::Write(..) | Self::Alloc | Self::Slice | Self::Lock | Self::Unlock => false,
            Self::Guard | Self::Abort | Self::AbortIfLocked | Self::Check(_) => false,
            Self::Call(_) | Self::CallExternal | Self::Opcode(_) | Self::CopyBytes => false,
        }
    }
}

/// What a write does with a value that does not fit its field.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Narrowing {
    Checked,
    Truncated,
}

/// How much of a word is read or written.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Part {
    Word,
    /// `byte_offset, byte_len`. The offset counts from a slot's low end, and is 0 where the address counts bytes.
    Bytes,
    Field(FieldId),
    /// `index`, into an array field.
    Element(FieldId),
}

/// Where data is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Location {
    Storage,
    Transient,
    Memory,
    Calldata,
    Returndata,
    Code,
    Local,
}

impl Location {
    pub(crate) const ALL: [Self; 7] = [
        Self::Storage,
        Self::Transient,
        Self::Memory,
        Self::Calldata,
        Self::Returndata,
        Self::Code,
        Self::Local,
    ];

    pub(crate) const fn name(self) -> &'static str {
        match self {
            Self::Storage => "storage",
            Self::Transient => "transient",
            Self::Memory => "memory",
            Self::Calldata => "calldata",
            Self::Returndata => "returndata",
            Self::Code => "code",
            Self::Local => "local",
        }
    }

    /// What the text calls an address here.
    pub(crate) const fn address_key(self) -> &'static str {
        match self {
            Self::Storage | Self::Transient => "slot",
            Self::Memory | Self::Calldata | Self::Returndata | Self::Code => "offset",
            Self::Local => "name",
        }
    }

    /// Whether an address counts bytes, rather than naming a word.
    pub(crate) const fn counts_bytes(self) -> bool {
        matches!(self, Self::Memory | Self::Calldata | Self::Returndata | Self::Code)
    }

    pub(crate) const fn is_writable(self) -> bool {
        !matches!(self, Self::Calldata | Self::Returndata | Self::Code)
    }
}

/// A fact about the call or the chain.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Env {
    pub(crate) name: &'static str,
    pub(crate) opcode: Opcode,
}

impl Env {
    pub(crate) const CALLVALUE: Self = Self::new("msg_value", Opcode::CALLVALUE);
    pub(crate) const CALLDATASIZE: Self = Self::new("calldata_size", Opcode::CALLDATASIZE);
    pub(crate) const RETURNDATASIZE: Self = Self::new("returndata_size", Opcode::RETURNDATASIZE);
    pub(crate) const ALL: [Self; 10] = [
        Self::new("msg_sender", Opcode::CALLER),
        Self::CALLVALUE,
        Self::new("tx_origin", Opcode::ORIGIN),
        Self::new("this", Opcode::ADDRESS),
        Self::new("block_number", Opcode::NUMBER),
        Self::new("block_timestamp", Opcode::TIMESTAMP),
        Self::new("chain_id", Opcode::CHAINID),
        Self::new("code_size", Opcode::CODESIZE),
        Self::CALLDATASIZE,
        Self::RETURNDATASIZE,
    ];

    const fn new(name: &'static str, opcode: Opcode) -> Self {
        Self { name, opcode }
    }

    /// Whether it keeps its value through a call of the contract.
    pub(crate) fn is_fixed(self) -> bool {
        self != Self::RETURNDATASIZE
    }

    pub(crate) fn ty(self) -> Type {
        let is_address = [Opcode::CALLER, Opcode::ORIGIN, Opcode::ADDRESS].contains(&self.opcode);
        if is_address { Type::Address } else { Type::WORD }
    }
}
